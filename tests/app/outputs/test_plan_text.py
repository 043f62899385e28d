import json

from hypothesis import given
from hypothesis import strategies as st

import lexfront
from lexfront.exact.solving.plans import Plan
from lexfront.outputs.plan_text import json_variables
from lexfront.scenarios.files.json_text import pieces

rows = st.just([1.0] * 5) | st.lists(st.floats(1e-300, 1e15), min_size=5, max_size=5).map(sorted)


@given(st.lists(st.dictionaries(st.integers(0, 3), rows)))
def test_each_plan_is_written_exactly_whatever_came_before(plans):
    problem = lexfront.generate(2, 2)
    texts, names = json_variables(problem, [Plan.of(plan, 5) for plan in plans]), problem.variables.names
    for plan, text in zip(plans, texts, strict=True):
        assert json.loads("".join(pieces(text))) == {names[v]: row for v, row in plan.items()}

import numpy as np
import pytest

import lexfront
from lexfront.exact.numbers.shapes import SHAPES


@pytest.mark.mostly_slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("options", [{}, {"conveyances": 3}, {"fixed_charge": True}])
def test_a_geographic_network_is_fuzzy_feasible_and_reads_back(tmp_path, shape, options):
    problem = lexfront.generate(2, 3, geographic=True, shape=shape, out=tmp_path, **options)
    rates = problem.objectives.forms.coefficient
    assert (np.diff(rates, prepend=0) > 0).all()
    np.testing.assert_array_equal(rates, rates.round(2))
    np.testing.assert_array_equal(lexfront.load(tmp_path, shape=shape).objectives.forms.coefficient, rates)
    assert lexfront.solve(problem).status == "complete"


def test_a_conveyance_is_filled():
    problem = lexfront.generate(3, 8, conveyances=2, geographic=True)
    (point,) = lexfront.solve(problem)
    flows = [[x.parameters[-1] for name, x in point.variables.items() if name.endswith(c)] for c in ("C1", "C2")]
    assert np.isclose(list(map(sum, flows)), problem.constraints.right.constant[-2:, -1]).any()

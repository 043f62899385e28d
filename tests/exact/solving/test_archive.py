import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import lexfront
from lexfront.exact.solving.archive import Archive
from lexfront.exact.solving.tasks import Solved


@given(st.lists(st.lists(st.integers(0, 2), min_size=4, max_size=4), min_size=1, max_size=25), st.randoms())
def test_the_archive_keeps_exactly_the_undominated(rows, random):
    problem = lexfront.load("mahajan-gupta")
    values = [
        np.array([[a - 9, a - 9, b, 9 - b, 9 - b], [c - 9, c - 9, d, 9 - d, 9 - d]], float) for a, b, c, d in rows
    ]
    archive = Archive(problem)
    for value in values:
        archive.add(Solved(None, value * (1 + random.uniform(-1e-12, 1e-12)), None, True, 0.0))
    expected = {v.tobytes() for v in values if not any(lexfront.dominates(other, v) for other in values)}
    assert sorted((p.objectives.round() + 0.0).tobytes() for p in archive.points) == sorted(expected)

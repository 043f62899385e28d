"""The search over sites on networks with every feature crossed, beside a reference that has no lexfront."""

import numpy as np
import pytest

from lexfront.exact.clock import Clock
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.checking import weighted_level
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Status, Task
from lexfront.hybrid import sites
from tests.designs import least_level
from tests.scenarios.networks.test_designs import LEVELS, case

pytestmark = pytest.mark.slow


class Helpless:
    """A next back end that adds nothing."""

    def solve(self, task, clock):
        return Outcome(Status.LIMIT)


def agrees(seed):
    """Whether the search had a plan. It is checked if so."""
    design, switches, shape, problem = case(seed)
    weights = {"cost": 1.0, "co2": 0.5} | ({"shortage": 12.0} if switches["shortage"] else {})
    own = tuple(weights[name] for name in problem.objectives.names)
    asked = Scalarisation(0, own, (None,) * len(own))
    point = sites.build(Instance(problem, Settings()), Helpless).solve(Task(asked, seconds=60), Clock()).point
    if point is None:
        return False
    best, level = (
        least_level(design, switches, weights, LEVELS[shape]),
        weighted_level(problem, asked, point.objectives),
    )
    assert level - point.gap * abs(level) - 1e-5 <= best <= level + 1e-5
    return True


def test_every_gap_is_valid():
    assert np.count_nonzero([agrees(seed) for seed in range(40)]) >= 10

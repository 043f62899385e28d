from itertools import product

import numpy as np
import pytest
from scipy import sparse

from lexfront.exact.clock import Clock
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.hybrid.heuristics.sub_mips import incumbents

SIZES, VALUES = np.random.default_rng(0).integers(10, 60, (2, 10)).astype(float)


def knapsack(capacity):
    rows = Rows.at_most(sparse.csr_array(SIZES[None]), np.array([capacity], float))
    return Program.of(rows, np.zeros(10), np.ones(10), np.ones(10, bool))


@pytest.mark.parametrize("start", [None, np.eye(10)[0]])
def test_the_plans_are_feasible_and_the_last_is_the_best_of_all(start):
    plans, ended = incumbents(knapsack(150), -VALUES, Clock(), 1000, start)
    best = max(VALUES @ plan for plan in product((0, 1), repeat=10) if SIZES @ plan <= 150)
    assert ended and VALUES @ plans[-1] == pytest.approx(best)
    assert all(SIZES @ plan.round() <= 150 for plan in plans)


def test_having_no_plan_is_an_end_and_having_no_time_is_not():
    assert incumbents(knapsack(-1), -VALUES, Clock(), 1000) == ([], True)
    assert incumbents(knapsack(150), -VALUES, Clock().within(0), 1000) == ([], False)

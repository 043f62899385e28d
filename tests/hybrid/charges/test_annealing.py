"""The search over pivots, alone, against optima that branch and bound proves."""

import numpy as np
import pytest

import lexfront
from lexfront.exact.clock import Clock
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.plans import objectives_of, violations_of
from lexfront.hybrid.charges.annealing import Annealer, Goal, Schedule

pytestmark = pytest.mark.slow


def annealed(problem, ceiling=np.inf, moves=60_000):
    """The levels of the plan with the least cost, starting from the one that is best in the other objective."""
    start = lexfront.solve(problem, priority=problem.objectives.names[1], mip_gap=0.5, jobs=1)[0].solved.plan
    goal = Goal(np.array([1.0, 0]), np.array([np.inf, ceiling]), np.array([0, 1.0]))
    annealer = Annealer(Instance(problem, Settings()).layers)
    told = []
    plan = annealer.anneal(start, goal, Schedule(moves, Clock(), 0), lambda cost: told.append(cost) or True)
    levels = problem.ranking.level(objectives_of(problem, plan))
    assert not violations_of(problem, plan) and told[-1] == pytest.approx(levels[0])
    return levels


def least_cost(problem, **bounds):
    (point,) = lexfront.solve(problem, weights={"time": 0}, jobs=1, **bounds)
    assert point.proven
    return point.levels["cost"]


def crisp(seed, limits=False):
    """Decimals, few sources, a depot, and if asked limits on the routes."""
    random = np.random.default_rng(seed)
    ends = [(s, d) for s in ("A", "B", "C", "Hub") for d in ("U", "V", "W", "X", "Hub") if s != d]
    routes = {
        pair: {"cost": random.integers(1, 90) / 10, "cost (fixed)": random.integers(20, 99), "time": random.random()}
        for pair in ends
    }
    if limits:
        routes["A", "U"]["minimum"], routes["B", "V"]["maximum"], routes["C", "W"]["maximum"] = 1.5, 2.25, 3
    return lexfront.transportation(
        supply={name: random.integers(200, 300) / 10 for name in "ABC"},
        demand={name: random.integers(50, 150) / 10 for name in "UVWX"},
        routes=routes,
        depots={"Hub": 12} if limits else None,
    )


def test_the_search_alone_finds_nine_optima_in_ten():
    fuzzy = [lexfront.generate(3, 3, fixed_charge=True, shape="triangular", seed=seed) for seed in range(4)]
    problems = [*fuzzy, *(crisp(seed, seed > 3) for seed in range(6))]
    excess = np.array([annealed(problem)[0] / least_cost(problem) - 1 for problem in problems])
    assert excess.min() > -1e-9
    assert (excess < 1e-9).sum() >= 9


def test_side_rows_and_a_bound_on_a_level_are_kept():
    problem = lexfront.generate(2, 3, conveyances=2, fixed_charge=True, shape="triangular", seed=1)
    ceiling = lexfront.solve(problem, priority="time", jobs=1)[0].levels["time"] * 1.2
    cost, time = annealed(problem, ceiling, 200_000)
    assert time <= ceiling
    assert cost == pytest.approx(least_cost(problem, level_bounds={"time": ceiling}), rel=0.05)

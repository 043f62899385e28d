import numpy as np
import pytest
from models import least_cost_level
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import lexfront
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.solving.tasks import Status


@pytest.mark.slow
def test_sifting_and_steering_by_weights_reach_the_true_optimum():
    problem = lexfront.generate(65, 60, seed=2)
    front = lexfront.front(problem, solves=14, jobs=1)
    assert len(front) == 14
    assert least_cost_level(problem, front.levels[6, 1:]) == pytest.approx(front.levels[6, 0], rel=1e-7)
    bounded = lexfront.solve(problem, weights={"time": 1e-6}, level_bounds={"time": front.levels[6, 1]})
    assert bounded.levels[0] == pytest.approx(front.levels[6], rel=1e-7)
    assert lexfront.solve(problem, level_bounds={"time": front.levels[-1, 1] * 0.999}).status == "infeasible"


def tied_program(random, width):
    """Feasible and bounded, with every kind of row and bound."""
    matrix = random.integers(-1, 3, (12, width)) * (random.random((12, width)) < 0.3)
    lower = -1.0 * (random.random(width) < 0.05)
    upper = np.where(random.random(width) < 0.3, random.integers(0, 3, width), np.inf)
    activity = matrix @ np.minimum(random.random(width) < 10 / width, upper)
    below, above = random.choice([0, 2, np.inf], (2, 12))
    rows = Rows(
        sparse.csr_array(np.vstack([matrix, np.ones(width)])),
        np.append(activity - below, -np.inf),
        np.append(activity + above, 40),
    )
    return Program.of(rows, lower, upper)


def lexicographic_minimum(program, costs):
    rows, values = [LinearConstraint(program.matrix, program.row_lower, program.row_upper)], []
    for cost in costs:
        values.append(milp(cost, constraints=rows, bounds=Bounds(program.lower, program.upper)).fun)
        rows.append(LinearConstraint(cost, ub=values[-1] + 1e-11))
    return values


@pytest.mark.mostly_slow
@pytest.mark.parametrize("width", [15, 60, 900])
@pytest.mark.parametrize("seed", range(12))
def test_every_stage_is_optimal_from_any_start(seed, width):
    random, simplex, start = np.random.default_rng(seed), Simplex(), None
    program = tied_program(random, width)
    for density in (0.02, 0.2, 0.6, 1):  # Sparse costs of few values leave ties for the later stages.
        costs = list(random.integers(-1, 3, (4, width)) * (random.random((4, width)) < density) * 1.0)
        solution = simplex.solve(program, Costs(costs), Clock(), start)
        assert solution.status is Status.SOLVED and program.admits(solution.dense(width))
        assert costs @ solution.dense(width) == pytest.approx(lexicographic_minimum(program, costs), abs=1e-5)
        start = solution.basis

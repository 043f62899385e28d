"""Calling each kernel once on a tiny knapsack, which loads it or compiles it."""

import numpy as np
from scipy import sparse

from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.bulk_checking import all_with_noise, clearly_feasible
from lexfront.exact.solving.plans import Plan, Plans
from lexfront.hybrid.local import local_search  # noqa: F401 (Its libraries load here, in the background.)
from lexfront.hybrid.local.dominance_tree import finds_of, undominated
from lexfront.hybrid.local.ejection_chains import Prices, chain_for, explore, steps_for
from lexfront.hybrid.local.iterated_search import trail_for, wander
from lexfront.hybrid.local.relinking import relink
from lexfront.hybrid.local.space import lines_of, matrix_of
from lexfront.hybrid.local.walker import walker_for


def rehearse(problem: Problem) -> None:
    """The problem serves for the kernels that will check the plans."""
    ones, places, plans = np.ones(2), np.arange(2), lines_of(sparse.csr_array(np.eye(2)))
    program = Program.of(Rows.at_most(sparse.csr_array(ones[None]), ones[:1]), 0 * ones, ones, ones > 0)
    matrix, finds = matrix_of(program, -np.eye(2)), finds_of(np.zeros((0, 2)), ones, 4, 8)
    walker = walker_for(matrix, 0)
    undominated(np.eye(2), ones, places)
    wander(matrix, walker, finds, trail_for(matrix), plans, 0, ones, ones, places, 0.0, 0)
    prices = Prices(np.eye(2), ones, np.eye(2), ones)
    explore(matrix, walker, finds, prices, steps_for(matrix), chain_for(matrix), 0, 1.0, 1.0, 0)
    relink(matrix, walker, finds, plans, np.eye(2), np.array([[0, 1]]), np.zeros(2), places, 0)
    nothing = Plans.of([Plan.of({}, problem.shape.size)], problem.shape.size)
    clearly_feasible(problem, nothing)
    all_with_noise(problem, nothing)

"""The vertices of continuous fronts, against Bensolve's dual algorithm through benpy, which needs GLPK to build."""

import argparse
import time
import warnings

import benpy
import numpy as np
from common import level_rows, time_front
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial import KDTree

import lexfront


def balanced(size: int, objectives: int, seed: int) -> lexfront.Problem:
    """A complete fuzzy network whose supplies and demands are equalities."""
    random, model = np.random.default_rng(seed), lexfront.Model(f"balanced-{size}x{size}-{seed}")

    def number(parameters: np.ndarray) -> lexfront.TIFN:
        lowest, low, likely, high, highest = parameters.tolist()
        return lexfront.TIFN(low, likely, high, lowest, likely, highest)

    flows = [[model.fuzzy(f"S{i}->D{j}") for j in range(size)] for i in range(size)]
    for r in range(objectives):
        rates = random.integers([5, 1, 1, 1, 1], [80, 8, 8, 8, 8], (size, size, 5)).cumsum(axis=2)
        model.minimize(f"z{r}", sum(number(rates[i, j]) * flows[i][j] for i in range(size) for j in range(size)))
    hidden = random.integers(0, [12, 3, 3, 3, 3], (size, size, 5)).cumsum(axis=2)
    for i in range(size):
        model.constrain(sum(flows[i]) == number(hidden[i].sum(axis=0)))
    for j in range(size):
        model.constrain(sum(row[j] for row in flows) == number(hidden[:, j].sum(axis=0)))
    return model.build()


def bensolve(problem: lexfront.Problem) -> tuple[np.ndarray, float]:
    """The vertices and the seconds. The variables are the flows' increments, so that no row has to order them."""
    routes, size, constraints = len(problem.variables.names), problem.shape.size, problem.constraints
    sums = sparse.coo_array((np.ones(constraints.left.row.size), (constraints.left.row, constraints.left.variable)))
    amounts = np.diff(constraints.right.constant, axis=1, prepend=0).ravel()
    costs = level_rows(problem) @ sparse.kron(sparse.eye_array(routes), np.tri(size))
    matrix = sparse.kron(sums, sparse.eye_array(size)).toarray()
    program = benpy.vlpProblem(B=matrix, a=amounts, b=amounts, l=np.zeros(routes * size), P=costs, opt_dir=1)
    program.options = program.default_options | {"bounded": True, "alg_phase2": "dual", "message_level": 0}
    started = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        primal = benpy.solve(program).Primal
    return np.array(primal.vertex_value)[np.array(primal.vertex_type) == 1], time.perf_counter() - started


def beyond(points: np.ndarray, others: np.ndarray) -> tuple[int, float]:
    """How many points have none of the others within 1e-6 of the range, and how far the worst is from their hull."""
    best, spread = others.min(axis=0), np.ptp(others, axis=0)
    points, others = (points - best) / spread, (others - best) / spread
    tree, worst = KDTree(others), 0.0
    lone = points[tree.query(points, p=np.inf)[0] > 1e-6]
    for point in lone:
        near = others[tree.query(point, min(400, len(others)))[1]]
        cost, rows = np.append(np.zeros(len(near)), 1), np.column_stack([(near - point).T, -np.ones(len(point))])
        worst = max(worst, linprog(cost, rows, 0 * point, [1 - cost], [1]).fun)
    return len(lone), worst


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("cases", nargs="*", default=["12,3", "5,4"], metavar="SIZE,OBJECTIVES")
    arguments = parser.parse_args()
    for case in arguments.cases:
        problem = balanced(*map(int, case.split(",")), arguments.seed)
        theirs, seconds = bensolve(problem)
        ours = time_front(problem, "--method", "complete")
        print(f"{case}: {ours.result['status']}, {len(ours.levels):,} vertices in {ours.seconds:.1f} s", end="; ")
        print(f"Bensolve {len(theirs):,} in {seconds:.1f} s; ratio {ours.seconds / seconds:.2f}")
        print("  only Bensolve's: {}, at most {:.1e} beyond ours".format(*beyond(theirs, ours.levels)))
        print("  only ours: {}, at most {:.1e} beyond Bensolve's".format(*beyond(ours.levels, theirs)))


if __name__ == "__main__":
    main()

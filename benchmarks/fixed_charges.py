"""A 60-second front at 30×30 with fixed charges, against plans got by rounding weighted LP relaxations."""

import sys

import numpy as np
from common import highs_with, level_rows, minimise, network_rows, time_front
from scipy import sparse

import lexfront

SIDE = 30


def rounded_plans(problem: lexfront.Problem) -> np.ndarray:
    """The levels of the rounded relaxation for 11 weights, with tight links and ascending indicators."""
    routes, size, amounts = SIDE * SIDE, problem.shape.size, problem.constraints.right.constant
    (matrix, limits), levels = network_rows(problem, routes), level_rows(problem)
    capacity = np.minimum(amounts[:SIDE, None], amounts[None, SIDE:]).ravel()
    ascending = sparse.kron(sparse.eye_array(2 * routes), -np.diff(np.eye(size), axis=0))
    links = sparse.hstack([sparse.eye_array(routes * size), sparse.diags_array(-capacity)])
    rows = sparse.vstack([sparse.hstack([matrix, 0 * matrix]), links, ascending])
    highs = highs_with(rows, np.pad(limits, (0, rows.shape[0] - len(limits))))
    flows = [minimise(highs, np.array([w, 1 - w]) @ levels)[: routes * size] for w in np.linspace(0.02, 0.98, 11)]
    return np.array([levels @ np.concatenate([flow, flow > 1e-7]) for flow in flows])


for seed in map(int, sys.argv[1:] or [101, 102]):
    problem = lexfront.generate(SIDE, SIDE, fixed_charge=True, seed=seed)
    ours = time_front(problem, "--time-limit", 60)
    better = [(1 - ours.levels / plan).min(axis=1).max() for plan in rounded_plans(problem)]
    gaps = [point["gap"] for point in ours.result["points"]]
    print(
        f"seed {seed}: {len(ours.levels)} points in {ours.seconds:.1f} s; better in both objectives by "
        f"{np.median(better):.1%} at the median ({min(better):.1%} at least); median gap {np.median(gaps):.0%}"
    )

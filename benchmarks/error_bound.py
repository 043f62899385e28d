"""The proven error bound against the true error. Name the parts to run: target, methods, overhead."""

import sys
import time
from functools import cache
from typing import Any

import numpy as np

import lexfront
from lexfront.exact.clock import Clock
from lexfront.exact.fronts.error_bound import error_bound
from lexfront.exact.fronts.hull import Facets, facets_of
from lexfront.exact.fronts.upper_bounds import local_upper_bounds
from lexfront.exact.settings import Settings
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import run_method

SEEDS = (202, 203)


@cache
def network(seed: int) -> tuple[lexfront.Problem, Facets]:
    problem = lexfront.generate(12, 12, objectives=3, seed=seed)
    return problem, facets_of(lexfront.front(problem, "complete", jobs=1).levels)


def true_error(levels: Any, facets: Facets) -> float:
    """Over the whole surface: the way from each local upper bound down the diagonal, to the first facet."""
    spread, deepest = np.ptp(levels, axis=0), 0.0
    for upper in local_upper_bounds(levels, 10**7):
        closed = np.isfinite(upper)
        facing = ~facets.normals[:, ~closed].any(axis=1)
        normals = facets.normals[facing][:, closed]
        deepest = max(deepest, ((normals @ upper[closed] - facets.offsets[facing]) / (normals @ spread[closed])).min())
    return deepest


def target() -> None:
    for seed in SEEDS:
        problem, facets = network(seed)
        front = lexfront.front(problem, max_error=0.02, jobs=1)
        solves, error = int(front.stats["solves"]), true_error(front.levels, facets)
        print(f"seed {seed}: {solves} solves, bound {front.error_bound:.2%}, true error {error:.2%}", flush=True)
        grid = lexfront.front(problem, "grid", solves=2 * solves, jobs=1)
        print(f"  the grid with twice the solves: true error {true_error(grid.levels, facets):.2%}", flush=True)


def methods() -> None:
    problem, facets = network(SEEDS[0])
    for method in ("hybrid", "grid", "sobol"):
        front = lexfront.front(problem, method, jobs=1)
        print(f"{method}: bound {front.error_bound:.1%}, true error {true_error(front.levels, facets):.1%}", flush=True)


def overhead() -> None:
    for size, objectives in ((4, 2), (4, 3), (12, 3), (12, 4), (12, 6)):
        problem, started = lexfront.generate(size, size, objectives=objectives, seed=201), time.process_time()
        ledger = run_method(problem, Settings(), Options(jobs=1), Clock()).ledger
        middle, bound = time.process_time(), error_bound(ledger)
        share = (time.process_time() - middle) / (middle - started)
        print(f"{size}×{size}, {objectives} objectives: bound {bound:.1%}, {share:.1%} of the run's time", flush=True)


if __name__ == "__main__":
    PARTS = {part.__name__: part for part in (target, methods, overhead)}
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()

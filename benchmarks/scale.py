"""Large continuous networks. Name the parts to run: sweep, lexicographic; the default is all."""

import itertools
import sys
import time

import highspy
import numpy as np
from common import highs_with, level_rows, minimise, network_rows, time_front
from scipy import sparse

import lexfront

SOLVES = 300


def warm_sweep(problem: lexfront.Problem) -> float:
    """Seconds per point for one warm-started HiGHS model that steps through ε in order, first stage only.

    The baseline has increments as columns, and is charged neither for building nor for its payoff table.
    """
    routes, size = len(problem.variables.names), problem.shape.size
    increments = sparse.kron(sparse.eye_array(routes), np.tri(size), format="csr")
    (matrix, limits), levels = network_rows(problem, routes), level_rows(problem) @ increments
    highs = highs_with(matrix @ increments, limits)
    table = np.array([levels @ minimise(highs, row + 1e-3 * levels.sum(axis=0)) for row in levels[::-1]])
    for row in levels[1:]:
        highs.addRow(-np.inf, np.inf, row.size, np.arange(row.size), row)
    steps = round(SOLVES ** (1 / (len(levels) - 1)))
    axes = [np.linspace(column.max(), column.min(), steps) for column in table.T[1:]]
    cells = sorted(itertools.product(range(steps), repeat=len(axes)), key=lambda c: (c[0], c[-1] * (-1) ** c[0]))
    started, points = time.perf_counter(), 0
    for cell in cells:
        for r, place in enumerate(cell):
            highs.changeRowBounds(len(limits) + r, -np.inf, axes[r][place])
        highs.run()
        points += highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(f"  the sweep: {points} points from {len(cells)} solves in {time.perf_counter() - started:.0f} s")
    return (time.perf_counter() - started) / len(cells)


def sweep() -> None:
    for side, objectives in ((100, 3), (200, 2)):
        problem = lexfront.generate(side, side, objectives=objectives, seed=101)
        ours, theirs = time_front(problem, "--solves", SOLVES), warm_sweep(problem)
        print(
            f"{side}×{side}, {objectives} objectives: {1000 * ours.per_point:.0f} ms a point against "
            f"{1000 * theirs:.0f} ms a solve: {theirs / ours.per_point:.1f} times faster"
        )


def lexicographic() -> None:
    for seed in (101, 102):
        problem = lexfront.generate(50, 50, seed=seed)
        plain, ranked = (time_front(problem, "--solves", 50, "--order", o) for o in ("componentwise", "lexicographic"))
        gap = max(point["gap"] for point in ranked.result["points"])
        print(
            f"50×50, seed {seed}: lexicographic takes {ranked.seconds / plain.seconds:.2f} times as long; gap {gap:.1e}"
        )


for part in sys.argv[1:] or ["sweep", "lexicographic"]:
    {"sweep": sweep, "lexicographic": lexicographic}[part]()

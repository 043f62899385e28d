"""The hybrid against the grid and Sobol sampling. Name the parts to run: networks, curves, time, small."""

import sys
from typing import Any

import lexfront


def show(label: str, problem: Any, measure: str = "missing", **options: Any) -> None:
    result = lexfront.compare(problem, **{"jobs": 2, **options})
    hybrid, grid, sobol = (result.methods[method][measure] for method in ("hybrid", "grid", "sobol"))
    rival = grid if measure != "missing" else min(grid, sobol)
    solves, seconds = (
        "/".join(f"{m[key]:.{d}f}" for m in result.methods.values()) for key, d in (("solves", 0), ("seconds", 1))
    )
    errors, bounds = (
        "/".join("–" if m[key] is None else f"{m[key]:.1%}" for m in result.methods.values())
        for key in ("true_error", "error_bound")
    )
    print(
        f"{label}: {measure} {hybrid:.2%}, grid {grid:.2%}, sobol {sobol:.2%}; ratio {hybrid / rival:.2f}; "
        f"true error {errors}; bound {bounds}; solves {solves}; seconds {seconds}; "
        f"reference {result.reference['points']}, complete {result.reference['complete']}",
        flush=True,
    )


def networks() -> None:
    for size, objectives, instances in ((12, 3, 2), (6, 3, 3), (3, 4, 3)):
        for seed in range(201, 201 + instances):
            network = lexfront.generate(size, size, objectives=objectives, seed=seed)
            show(f"{size}×{size}, {objectives} objectives, seed {seed}", network, reference_time=600, jobs=1)


def curves() -> None:
    for seed in (201, 202, 203):
        show(f"12×12, 2 objectives, seed {seed}", lexfront.generate(12, 12, seed=seed), "largest_gap")


def time() -> None:
    for seed in (201, 202):
        show(f"30×30, 3 objectives, 5 s, seed {seed}", lexfront.generate(30, 30, objectives=3, seed=seed), time_limit=5)


def small() -> None:
    show("4×4, 3 objectives, 1 s, one process", lexfront.generate(4, 4, objectives=3, seed=101), time_limit=1, jobs=1)
    show("mahajan-gupta", "mahajan-gupta", "largest_gap")
    show("12×12, 6 objectives", lexfront.generate(12, 12, objectives=6, seed=101), seeds=1)


PARTS = {part.__name__: part for part in (networks, curves, time, small)}
for name in sys.argv[1:] or PARTS:
    PARTS[name]()

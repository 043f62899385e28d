"""The hybrid against the grid and Sobol sampling. Name the parts to run: networks, curves, knapsacks, time, small."""

import sys
from typing import Any

import numpy as np

import lexfront


def knapsack(items: int, objectives: int, seed: int) -> lexfront.Model:
    random, model = np.random.default_rng(seed), lexfront.Model()
    chosen = [model.binary(f"x{i}") for i in range(items)]
    weights, *profits = random.integers(10, 101, (objectives + 1, items)).tolist()
    for r, row in enumerate(profits):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(row, chosen, strict=True)))
    model.constrain(sum(w * x for w, x in zip(weights, chosen, strict=True)) <= sum(weights) // 2)
    return model


def show(label: str, problem: Any, measure: str = "missing", **options: Any) -> None:
    result = lexfront.compare(problem, **{"jobs": 2, **options})
    hybrid, grid, sobol = (result.methods[method][measure] for method in ("hybrid", "grid", "sobol"))
    rival = grid if measure != "missing" else min(grid, sobol)
    solves, seconds = (
        "/".join(f"{m[key]:.{d}f}" for m in result.methods.values()) for key, d in (("solves", 0), ("seconds", 1))
    )
    print(
        f"{label}: {measure} {hybrid:.2%}, grid {grid:.2%}, sobol {sobol:.2%}; ratio {hybrid / rival:.2f}; "
        f"solves {solves}; seconds {seconds}; "
        f"reference {result.reference['points']}, complete {result.reference['complete']}",
        flush=True,
    )


def networks() -> None:
    for objectives in (3, 4):
        for seed in (201, 202, 203):
            show(
                f"12×12, {objectives} objectives, seed {seed}",
                lexfront.generate(12, 12, objectives=objectives, seed=seed),
            )


def curves() -> None:
    for seed in (201, 202, 203):
        show(f"12×12, 2 objectives, seed {seed}", lexfront.generate(12, 12, seed=seed), "largest_gap")


def knapsacks() -> None:
    for items, objectives, seed in ((50, 3, 201), (50, 3, 202), (30, 4, 201), (30, 4, 202)):
        show(f"{items} items, {objectives} objectives, seed {seed}", knapsack(items, objectives, seed))


def time() -> None:
    for seed in (201, 202):
        show(f"30×30, 3 objectives, 5 s, seed {seed}", lexfront.generate(30, 30, objectives=3, seed=seed), time_limit=5)


def small() -> None:
    show("4×4, 3 objectives, 1 s, one process", lexfront.generate(4, 4, objectives=3, seed=101), time_limit=1, jobs=1)
    show("mahajan-gupta", "mahajan-gupta", "largest_gap")
    show("12×12, 6 objectives", lexfront.generate(12, 12, objectives=6, seed=101), seeds=1)


PARTS = {part.__name__: part for part in (networks, curves, knapsacks, time, small)}
for name in sys.argv[1:] or PARTS:
    PARTS[name]()

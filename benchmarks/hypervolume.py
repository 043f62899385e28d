"""The hybrid against the grid and Sobol sampling, on networks whose exact fronts can be listed."""

from typing import Any

import lexfront


def show(label: str, problem: Any, **options: Any) -> None:
    result = lexfront.compare(problem, **{"jobs": 2, **options})
    hybrid, grid, sobol = (result.methods[method]["missing"] for method in ("hybrid", "grid", "sobol"))
    rival = min(grid, sobol)
    solves, seconds = (
        "/".join(f"{m[key]:.{d}f}" for m in result.methods.values()) for key, d in (("solves", 0), ("seconds", 1))
    )
    errors, bounds = (
        "/".join("–" if m[key] is None else f"{m[key]:.1%}" for m in result.methods.values())
        for key in ("true_error", "error_bound")
    )
    print(
        f"{label}: missing {hybrid:.2%}, grid {grid:.2%}, sobol {sobol:.2%}; ratio {hybrid / rival:.2f}; "
        f"true error {errors}; bound {bounds}; solves {solves}; seconds {seconds}; "
        f"reference {result.reference['points']}, complete {result.reference['complete']}",
        flush=True,
    )


def networks() -> None:
    for size, objectives, instances in ((12, 3, 2), (6, 3, 3), (3, 4, 3)):
        for seed in range(201, 201 + instances):
            network = lexfront.generate(size, size, objectives=objectives, seed=seed)
            show(f"{size}×{size}, {objectives} objectives, seed {seed}", network, reference_time=600, jobs=1)


if __name__ == "__main__":
    networks()

"""The complete method beside pyaugmecon, on the knapsacks that it ships: HiGHS, gap 0 and two workers for both.

Needs Python 3.12 or newer and the `benchmark` extra.
"""

import multiprocessing
import sys
import tempfile
import time
from importlib import resources
from typing import Any

import numpy as np
from common import time_front
from pyaugmecon import PyAugmecon, PyAugmeconConfig
from pyaugmecon.example_models import kp_model

import lexfront


def table(instance: str, name: str) -> Any:
    with resources.files("pyaugmecon").joinpath("data", instance, f"{name}.csv").open() as file:
        return np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2)[:, 1:]


def knapsack(instance: str) -> lexfront.Problem:
    weights, capacities, profits = (table(instance, name) for name in "abc")
    model = lexfront.Model(instance)
    chosen = [model.binary(f"x{i}") for i in range(weights.shape[1])]
    for r, row in enumerate(profits):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(row, chosen, strict=True)))
        model.constrain(sum(w * x for w, x in zip(weights[r], chosen, strict=True)) <= capacities[r, 0])
    return model.build()


def main() -> None:
    # pyaugmecon spawns its workers, but makes their locks by the default method.
    multiprocessing.set_start_method("spawn", force=True)
    for instance in sys.argv[1:] or ["2kp50", "2kp100", "3kp40"]:
        published = table(instance, "pareto_sols")
        ours = time_front(knapsack(instance), "--method", "complete")
        assert ours.result["status"] == "complete" and set(map(tuple, ours.levels)) == set(map(tuple, published))
        with tempfile.TemporaryDirectory() as folder:
            config = PyAugmeconConfig(
                workers=2,
                nadir_points=published.min(axis=0)[1:].tolist(),  # lexfront is not told the nadir.
                solver_options={"mip_rel_gap": 0.0},
                artifact_folder=folder,
                write_csv=False,
                progress_bar=False,
                log_to_console=False,
            )
            started = time.perf_counter()
            theirs = PyAugmecon(kp_model(instance, published.shape[1]), config).solve()
            seconds = time.perf_counter() - started
        print(
            f"{instance}: {len(ours.levels)} points in {ours.seconds:.1f} s; "
            f"pyaugmecon {theirs.count} in {seconds:.1f} s; ratio {ours.seconds / seconds:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()

"""The hybrid against the grid and Sobol sampling on knapsacks, at equal solves and at equal processor time."""

import time
from dataclasses import dataclass
from statistics import median

import numpy as np

import lexfront
from lexfront.hybrid.comparing.indicators import Yardstick
from lexfront.hybrid.comparing.references import Points

INSTANCES = ((50, 3, 301), (50, 3, 302), (25, 4, 301), (25, 4, 302))
SOLVES, SEEDS = 100, (0, 1, 2)


@dataclass(frozen=True)
class Trial:
    front: lexfront.Front
    seconds: float


def knapsack(items: int, objectives: int, seed: int) -> lexfront.Model:
    random, model = np.random.default_rng(seed), lexfront.Model()
    chosen = [model.binary(f"x{i}") for i in range(items)]
    weights, *profits = random.integers(10, 101, (objectives + 1, items)).tolist()
    for r, row in enumerate(profits):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(row, chosen, strict=True)))
    model.constrain(sum(w * x for w, x in zip(weights, chosen, strict=True)) <= sum(weights) // 2)
    return model


def run(model: lexfront.Model, method: str, solves: int, seed: int = 0) -> Trial:
    started = time.process_time()
    front = lexfront.front(model, method=method, solves=solves, seed=seed, jobs=1)
    return Trial(front, time.process_time() - started)


def run_for(seconds: float, trial: Trial, model: lexfront.Model, method: str, seed: int) -> Trial:
    """Repeat a trial with more solves until it has had at least this long. The grid plans for its budget."""
    solves = SOLVES
    while trial.seconds < seconds and solves < 100 * SOLVES:
        solves = int(1.05 * solves * seconds / trial.seconds)
        trial = run(model, method, solves, seed)
    return trial


def measure(items: int, objectives: int, instance: int) -> None:
    model = knapsack(items, objectives, instance)
    whole = run(model, "complete", 100_000)
    assert whole.front.status == "complete"
    yardstick = Yardstick(Points(-whole.front.levels))
    print(f"{items} items, {objectives} objectives, seed {instance}: {len(whole.front)} points, {whole.seconds:.1f} s")

    def show(label: str, methods: dict[str, list[Trial]]) -> None:
        missing = {name: median(yardstick.missing(-t.front.levels) for t in runs) for name, runs in methods.items()}
        cells = (f"{name} {missing[name]:.2%} in {median(t.seconds for t in methods[name]):.2f} s" for name in methods)
        ratio = missing["hybrid"] / min(missing["grid"], missing["sobol"])
        print(f"  equal {label}: {', '.join(cells)}; ratio {ratio:.2f}", flush=True)

    seeds = {"hybrid": SEEDS, "grid": SEEDS[:1], "sobol": SEEDS}
    trials = {method: [run(model, method, SOLVES, seed) for seed in own] for method, own in seeds.items()}
    show("solves", trials)
    seconds = median(trial.seconds for trial in trials["hybrid"])
    for method in ("grid", "sobol"):
        trials[method] = [run_for(seconds, trials[method][i], model, method, s) for i, s in enumerate(seeds[method])]
    show("time", trials)


if __name__ == "__main__":
    for name in ("hybrid", "sobol"):  # Loading libraries is no part of a method's time.
        run(knapsack(20, 3, 0), name, 20)
    for case in INSTANCES:
        measure(*case)

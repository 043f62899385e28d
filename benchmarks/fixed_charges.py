"""Fixed charges: single plans against the best published and against proofs, and fronts against another release."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import Timed, time_command

import lexfront

BEST_KNOWN = {"N3300": 236_806, "N3700": 1_189_266, "roberti-30x30-2": 12_979}
"""Of Sun, Aronson, McKeown and Drinka (1998), and of Roberti, Bartolini and Mingozzi (2015)."""
SIDE = 30


def read_instance(path: Path) -> lexfront.Problem:
    """The sizes, supplies and demands; then Sun's two matrices, or Roberti's line for each route."""
    numbers = np.array(path.read_text("utf-8").split(), float)
    m, n = numbers[:2].astype(int)
    supplies, demands, rest = np.split(numbers[2:], [m, m + n])
    if rest.size == 4 * m * n:
        lines = rest.reshape(-1, 4)
        rest = lines[np.lexsort((lines[:, 1], lines[:, 0])), 2:].T
    rates, charges = rest.reshape(2, m, n).tolist()
    model, terms = lexfront.Model(path.stem), []
    flows = [[model.continuous(f"S{i + 1}->D{j + 1}") for j in range(n)] for i in range(m)]
    for i, j in np.ndindex(m, n):
        used = model.indicator(f"S{i + 1}->D{j + 1} used", flows[i][j])
        terms.append(rates[i][j] * flows[i][j] + charges[i][j] * used)
    model.minimize("cost", sum(terms))
    for i, supply in enumerate(supplies.tolist()):
        model.constrain(sum(flows[i]) <= supply, f"supply S{i + 1}")
    for j, demand in enumerate(demands.tolist()):
        model.constrain(sum(row[j] for row in flows) >= demand, f"demand D{j + 1}")
    return model.build()


def run(command: str, problem: lexfront.Problem, seconds: float, python: str = sys.executable) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        lexfront.save(problem, model := Path(folder, "model.json"))
        return time_command([command, model, "--time-limit", seconds, "--jobs", 2], python)


def median_gap(timed: Timed) -> str:
    """Over the points that state a gap."""
    gaps = [point["gap"] for point in timed.result["points"] if point["gap"] is not None]
    return f"{np.median(gaps):.1%} (of {len(gaps)})" if gaps else "unknown"


def public(folder: Path, instances: list[str], seconds: float) -> None:
    for name in instances:
        timed = run("solve", read_instance(folder / f"{name}.txt"), seconds)
        if not timed.result["points"]:
            print(f"{name}: no plan in {timed.seconds:.1f} s")
            continue
        point, cost = timed.result["points"][0], timed.levels.item()
        distance = f", {cost / BEST_KNOWN[name] - 1:+.2%} from the best known" if name in BEST_KNOWN else ""
        gap = "unknown" if point["gap"] is None else f"{point['gap']:.2%}"
        proof = "proven" if point["proven"] else "not proven"
        print(f"{name}: {cost:,.0f} in {timed.seconds:.1f} s{distance}; gap {gap}; {proof}")


def fronts(against: str, seeds: list[int], seconds: float) -> None:
    for seed in seeds:
        problem = lexfront.generate(SIDE, SIDE, fixed_charge=True, seed=seed)
        ours, theirs = run("front", problem, seconds), run("front", problem, seconds, against)
        print(f"seed {seed}:")
        for name, timed in (("this release", ours), ("the other", theirs)):
            print(f"  {name}: {len(timed.levels)} points in {timed.seconds:.1f} s, median gap {median_gap(timed)}")
        if len(ours.levels) and len(theirs.levels):
            gains = [(1 - ours.levels / point).min(axis=1).max() for point in theirs.levels]
            print(
                f"  the other's points are beaten in both objectives by {np.median(gains):.1%} at the median, "
                f"{gains[len(gains) // 2]:.1%} in the middle of its front, and {min(gains):.1%} at least"
            )


def small(cases: int) -> None:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from charged import trial

    searched, bound, optimum = np.array([trial(seed) for seed in range(cases)]).T
    missed, invalid = np.flatnonzero(searched > optimum * (1 + 1e-9)), np.flatnonzero(bound > optimum * (1 + 1e-9))
    print(f"{cases} cases: the search alone found {cases - missed.size} optima; it missed those of {missed.tolist()}")
    print(f"{invalid.size} bounds passed the optimum {invalid.tolist()}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(required=True)
    single, whole = parts.add_parser("public"), parts.add_parser("fronts")
    single.add_argument("folder", type=Path, help="holds NAME.txt for each instance")
    single.add_argument("--instances", nargs="+", default=list(BEST_KNOWN), metavar="NAME")
    whole.add_argument("--against", required=True, metavar="PYTHON", help="a Python that has the other release")
    whole.add_argument("--seeds", nargs="+", type=int, default=[203, 204], metavar="N")
    for part, measure in ((single, public), (whole, fronts)):
        part.add_argument("--seconds", type=float, default=60, help="the time limit of each run")
        part.set_defaults(measure=measure)
    proven = parts.add_parser("small")
    proven.add_argument("--cases", type=int, default=256, metavar="N")
    proven.set_defaults(measure=small)
    arguments = vars(parser.parse_args())
    arguments.pop("measure")(**arguments)

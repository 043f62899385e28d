"""`lexfront.solve` beside plain HiGHS on a folder of MPS files, in processor time after reading."""

import argparse
import math
import statistics
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import highspy

import lexfront

NOTICEABLE = 0.02
"""Files that take HiGHS fewer seconds than this are left out of the median."""
AGREEMENT = 1e-6
"""Optima agree if they differ by at most this share of the larger of their size and 1."""


@dataclass(frozen=True)
class Run:
    seconds: float
    optimum: float | None
    """None unless it is proven."""
    status: str


def by_highs(path: Path, limit: float) -> Run:
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("time_limit", limit), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    started = time.process_time()
    highs.run()
    seconds, status = time.process_time() - started, highs.getModelStatus()
    optimum = highs.getObjectiveValue() if status == highspy.HighsModelStatus.kOptimal else None
    return Run(seconds, optimum, highs.modelStatusToString(status))


def by_lexfront(path: Path, limit: float) -> Run:
    try:
        problem = lexfront.load(path)
        started = time.process_time()
        front = lexfront.solve(problem, jobs=1, time_limit=limit)
    except lexfront.InputError as error:
        return Run(math.inf, None, f"refused: {error}")
    seconds = time.process_time() - started
    if len(front) and front[0].proven:
        return Run(seconds, float(front.levels[0, 0]), "proven")
    return Run(seconds, None, f"NOT PROVEN ({front.status})")


def agree(ours: Run, theirs: Run) -> bool:
    if ours.optimum is None or theirs.optimum is None:
        return False
    return math.isclose(ours.optimum, theirs.optimum, rel_tol=AGREEMENT, abs_tol=AGREEMENT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", action="append", metavar="NAME", help="a file's name without suffixes; may repeat")
    parser.add_argument("--time-limit", type=float, default=30.0, metavar="SECONDS")
    arguments = parser.parse_args()
    files = {path.name.split(".")[0]: path for path in sorted(arguments.folder.glob("*.mps*"))}
    if unknown := set(arguments.only or ()) - set(files) or not files:
        parser.error(f"no MPS file in {arguments.folder}" + (f" is named {min(unknown)}" if files else ""))
    lexfront.solve("aneja-nair", jobs=1)  # The first call imports the solver.
    ratios, shares, wrong = [], {}, []
    print(f"{'':12}{'HiGHS':>8}{'lexfront':>10}{'ratio':>8}")
    for name in arguments.only or files:
        theirs, ours = (run(files[name], arguments.time_limit) for run in (by_highs, by_lexfront))
        ratio, shares[name] = ours.seconds / max(theirs.seconds, 1e-6), ours.seconds / (5 * theirs.seconds + 1)
        if theirs.seconds > NOTICEABLE:
            ratios.append(ratio)
        verdict = "agrees"
        if not agree(ours, theirs):
            wrong.append(name)
            verdict = f"{ours.optimum} AGAINST {theirs.optimum} ({theirs.status})"
        print(f"{name:12}{theirs.seconds:8.3f}{ours.seconds:10.3f}{ratio:8.1f}  {ours.status}, {verdict}", flush=True)
    print(
        f"Proven and in agreement: {len(shares) - len(wrong)} of {len(shares)}", *wrong, sep="; not " if wrong else ""
    )
    if ratios:
        print(f"Median ratio of the {len(ratios)} that take HiGHS over 20 ms: {statistics.median(ratios):.2f}")
    worst = max(shares, key=shares.__getitem__)
    print(f"Worst against five times plus a second: {worst}, at {shares[worst]:.2f} of that")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())

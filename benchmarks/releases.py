"""This lexfront beside earlier releases, on a spread of sizes and kinds of problem. It takes about ten minutes.

Each run is a whole process, from the model's file to the result file. The releases take turns, and the least of each
one's times counts. A ratio is ours over the release's, so below 1 is quicker.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean

import moocore
import numpy as np
import psutil
from cases import Case, generated_cases, public_cases

ROUNDS, SECONDS_FOR_A_REPEAT = 3, 3.0
"""A release gets further turns on a case, up to so many in all, while it has spent less than this on it."""
LONGEST = 30.0
"""A run is stopped after so many seconds, and has no answer."""
AGREEMENT, AS_GOOD = 1e-6, 0.99
"""Optima agree within the first share. A front is as good with the second share of the other's hypervolume."""
NOISE = 1.1
"""A ratio of wall time above this is marked as slower."""


@dataclass(frozen=True, eq=False)
class Run:
    wall: float
    processor: float
    levels: np.ndarray | None
    """Signed so that less is better. None if there is no answer."""
    proven: bool = False


def run(python: str, case: Case, model: Path) -> Run:
    out = model.parent / "result.json"
    out.unlink(missing_ok=True)
    command = [python, "-m", "lexfront", case.command, model, *case.options, "--out", out]
    before, started = os.times(), time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            process.communicate(timeout=LONGEST)
        except subprocess.TimeoutExpired:
            for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                member.kill()
    wall, after = time.perf_counter() - started, os.times()
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    points = json.loads(out.read_text("utf-8"))["points"] if out.exists() else []
    levels = np.array([list(point["levels"].values()) for point in points]) * case.sign if points else None
    return Run(wall, processor, levels, all(point["proven"] for point in points))


def measure(pythons: list[str], case: Case, model: Path) -> list[Run]:
    turns: list[list[Run]] = [[] for _ in pythons]
    for _ in range(ROUNDS):
        for python, own in zip(pythons, turns, strict=True):
            if sum(turn.wall for turn in own) < SECONDS_FOR_A_REPEAT:
                own.append(run(python, case, model))
    return [
        replace(own[0], wall=min(turn.wall for turn in own), processor=min(turn.processor for turn in own))
        for own in turns
    ]


def judge(case: Case, ours: Run, theirs: Run) -> tuple[bool, str]:
    """Whether our answer is as good, and in what way."""
    if ours.levels is None or theirs.levels is None:
        return ours.levels is not None, "no answer of ours" if ours.levels is None else "only ours answers"
    if case.command == "solve":
        mine, other = ours.levels[0, 0], theirs.levels[0, 0]
        if theirs.proven and not ours.proven:
            return False, "ours is not proven"
        if math.isclose(mine, other, rel_tol=AGREEMENT, abs_tol=AGREEMENT):
            return True, "same optimum"
        return mine < other and not theirs.proven, f"{mine:.9g} against {other:.9g}"
    both = np.vstack([ours.levels, theirs.levels])
    ideal, spread = both.min(axis=0), np.ptp(both, axis=0).clip(min=1e-300)
    mine, other = (moocore.hypervolume((r.levels - ideal) / spread, ref=[1.1] * ideal.size) for r in (ours, theirs))
    return mine >= AS_GOOD * other, f"hypervolume {mine / other:.4f}"


def warm_up(pythons: list[str]) -> None:
    """Compiling happens once only, and is no part of a run's time. A release with no such back end just refuses."""
    with tempfile.TemporaryDirectory() as folder:
        for python in pythons:
            for kind, options in (([], ["--back-end", "flow"]), (["--fixed-charge"], ["--time-limit", "10"])):
                model, lexfront = f"{folder}/model{len(kind)}.json", [python, "-m", "lexfront"]
                size = ["--sources", "6", "--destinations", "6"]
                subprocess.run([*lexfront, "generate", *size, *kind, "--out", model], capture_output=True, check=False)
                subprocess.run([*lexfront, "front", model, "--solves", "6", *options], capture_output=True, check=False)


def report(case: Case, runs: list[Run], ratios: list[list[tuple[float, float]]]) -> bool:
    """Print the case's line and note its ratios. False if our answer is worse."""
    ours, cells, good = runs[0], [], True
    for theirs, own in zip(runs[1:], ratios, strict=True):
        as_good, how = judge(case, ours, theirs)
        wall, processor = ours.wall / theirs.wall, ours.processor / max(theirs.processor, 1e-3)
        compared = ours.levels is not None and theirs.levels is not None and not case.timed
        if compared:
            own.append((wall, processor))
        marks = " SLOWER" * (compared and wall > NOISE) + " WORSE" * (not as_good)
        times = f"{wall:5.2f} {processor:5.2f}" if compared else f"{'-':>5} {'-':>5}"
        cells.append(f"{times} {how + marks:26}")
        good &= as_good
    print(f"{case.name:28}{ours.wall:6.1f}{ours.processor:6.1f}", *cells, sep=" | ", flush=True)
    return good


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", action="append", required=True, metavar="PYTHON", help="has an earlier release")
    parser.add_argument("--public", type=Path, metavar="FOLDER", help="has MPS files in netlib/ and miplib/")
    parser.add_argument("--only", action="append", metavar="NAME", help="the cases whose names start so; * is any text")
    arguments = parser.parse_args()
    every = [*generated_cases(), *(public_cases(arguments.public) if arguments.public else [])]
    cases = [case for case in every if any(fnmatch(case.name, f"{start}*") for start in arguments.only or [""])]
    if not cases:
        parser.error("no such case; there are " + ", ".join(case.name for case in every))
    pythons, ratios = [sys.executable, *arguments.against], [[] for _ in arguments.against]
    for python in arguments.against:
        if subprocess.run([python, "-c", "import lexfront"], capture_output=True, check=False).returncode:
            parser.error(f"{python} has no lexfront")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # A working copy would be compiled afresh in every run.
    warm_up(pythons)
    print(f"{'Seconds, then ratios':28}  wall  cpu ", *(f" wall   cpu {p[-26:]:26}" for p in pythons[1:]), sep=" | ")
    worse = []
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            if not report(case, measure(pythons, case, case.write(Path(folder))), ratios):
                worse.append(case.name)
    for python, own in zip(arguments.against, ratios, strict=True):
        if own:
            wall, processor = zip(*own, strict=True)
            print(
                f"{python}: geometric means of {len(own)} cases: wall {geometric_mean(wall):.2f}, "
                f"processor {geometric_mean(processor):.2f}; the worst wall time {max(wall):.2f}"
            )
    print(f"Worse answers: {', '.join(worse) or 'none'}")
    return bool(worse)


if __name__ == "__main__":
    sys.exit(main())

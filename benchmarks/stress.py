"""A stress test of one plan beside a front, on a geographic 20×2,000 network; and its memory as the draws grow."""

import os
import tempfile
from pathlib import Path

from common import Timed, time_command

import lexfront

COUNT = 300


def measured(*arguments: object) -> tuple[Timed, float]:
    """A run with two workers, and its processor time."""
    before = os.times()
    run = time_command([*arguments, "--jobs", 2])
    after = os.times()
    return run, after.children_user + after.children_system - before.children_user - before.children_system


with tempfile.TemporaryDirectory() as folder:
    tables, plan = Path(folder, "tables"), Path(folder, "plan.json")
    problem = lexfront.generate(20, 2000, objectives=3, geographic=True, seed=101, out=tables)
    few = lexfront.front(problem, solves=12, points=5)
    few.save(plan)
    stress = ("stress", tables, plan, "--point", few.index(few.choose()) + 1)
    measured(*stress, "--draws", 2, "--correlation", 0.5)  # Compiles what has not been compiled.
    front, front_work = measured("front", tables, "--solves", COUNT)
    print(f"a front of {COUNT} solves: {front.seconds:.1f} s, and {front_work:.1f} s of processor time")
    for draws, correlation in ((COUNT, 0), (COUNT, 0.5), (4 * COUNT, 0)):
        run, work = measured(*stress, "--draws", draws, "--correlation", correlation)
        assert run.result["plans"][0]["draws"] == draws
        print(
            f"{draws:,} draws, correlation {correlation}: {run.seconds / front.seconds:.2f} times as long, "
            f"{work / front_work:.2f} times the processor time, in {run.gigabytes:.2f} GB"
        )

"""Complete two-objective fronts in whole numbers, against the published ones and beside an earlier release.

Usage: python benchmarks/whole_fronts.py MODEL... [--against PYTHON] [--seconds 120]. Beside each NAME.mop.gz lies
NAME.front.txt.gz, with a published point on each line. Each run is a whole process with two workers.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from common import time_command


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--against", action="append", default=[], metavar="PYTHON")
    parser.add_argument("--seconds", type=float, default=120)
    options = parser.parse_args()
    for path in options.models:
        published = set(map(tuple, np.loadtxt(path.with_name(path.name.replace(".mop", ".front.txt")))))
        for python in (sys.executable, *options.against):
            arguments = ["front", path, "--method", "complete", "--jobs", 2, "--time-limit", options.seconds]
            run = time_command(arguments, python)
            listed = zip(map(tuple, run.levels.round(6)), run.result["points"], strict=True)
            proven = {levels for levels, point in listed if point["proven"]}
            print(
                f"{path.name}, {python}: {run.result['status']}, {len(proven & published):,} of {len(published):,} "
                f"published points proven and {len(proven - published)} others, {run.seconds:.1f} s, "
                f"{run.gigabytes:.2f} GB",
                flush=True,
            )


if __name__ == "__main__":
    main()

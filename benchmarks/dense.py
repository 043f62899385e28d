"""Dense fronts of integer problems: the hypervolume that `front --time-limit` misses, beside pymoo's NSGA-II.

FOLDER has `NAME.mop.gz` files, and for most of them the published front as `NAME.front.txt.gz`. Where there is none,
the reference is the union of the runs here, one of ours four times as long among them.
"""

import argparse
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

import moocore
import numpy as np
from common import time_command
from variable_genes import nsga2_front

import lexfront

NETWORK = "network-30x30"
"""A generated fuzzy network in whole units with three objectives. It needs no folder."""


def run(python, model, seconds, *options):
    return time_command(["front", model, "--time-limit", seconds, "--jobs", 2, *options], python)


def missing(levels, reference):
    best, spread = reference.min(axis=0), np.ptp(reference, axis=0)
    own, whole = (moocore.hypervolume((points - best) / spread, ref=1.1) for points in (levels, reference))
    return f"{100 * (1 - own / whole):.3f}% ({len(levels):,})"


def row(name, model, published, arguments):
    options = ["--whole-units"] if name == NETWORK else ["--spread", arguments.spread] if arguments.spread else []
    timed = run(sys.executable, model, arguments.seconds, *options)
    ours, bound = timed.levels, timed.result.get("error_bound")
    rivals = {
        Path(python).parts[-3]: run(python, model, arguments.seconds, *options).levels for python in arguments.against
    }
    if arguments.pymoo and name != NETWORK:
        rivals["pymoo"] = nsga2_front(model, 2 * arguments.seconds)  # One core, so twice the time.
    if published is not None and published.exists():
        reference = np.loadtxt(published)
    else:
        longer = run(sys.executable, model, 4 * arguments.seconds, *options, "--seed", 1).levels
        reference = moocore.filter_dominated(np.vstack([ours, longer, *rivals.values()]))
    cells = [f"{rival} {missing(levels, reference)}" for rival, levels in rivals.items()]
    stated = "none" if bound is None else f"{bound:.2%}"
    cost = f"{timed.seconds:4.1f} s {timed.gigabytes:.2f} GB"
    print(f"{name:18} {missing(ours, reference):18} bound {stated:7} {cost}", *cells, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--only", action="append", metavar="PATTERN")
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--spread", metavar="SPREAD", help='such as "z*=10%%", which leaves the levels as they are')
    parser.add_argument("--against", action="append", default=[], metavar="PYTHON", help="has an earlier release")
    parser.add_argument("--pymoo", action="store_true", help="also run NSGA-II on the variables")
    arguments = parser.parse_args()
    lexfront.front("aneja-nair", solves=3, jobs=1, local_search=True)  # Compiling is no part of a run's time.
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder, "network.json")
        generate = ["generate", "--sources", "30", "--destinations", "30", "--objectives", "3", "--seed", "211"]
        subprocess.run([sys.executable, "-m", "lexfront", *generate, "--out", network], check=True, capture_output=True)
        models = (
            {path.name.split(".")[0]: path for path in sorted(arguments.folder.glob("*.mop.gz"))}
            if arguments.folder
            else {}
        )
        for name, model in (models | {NETWORK: network}).items():
            if any(fnmatch(name, pattern) for pattern in arguments.only or "*"):
                row(name, model, model.with_name(f"{name}.front.txt.gz"), arguments)


if __name__ == "__main__":
    main()

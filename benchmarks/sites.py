"""Networks with sites: OR-Library's capacitated warehouse problems from tables, and a fuzzy front.

FOLDER has OR-Library's files as `NAME.txt.gz`. Those that are missing are skipped.
"""

import argparse
import gzip
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

import numpy as np
from common import time_command

OPTIMA = {
    ("cap124", None): 946_051.325,
    ("capc", 5000): 11_646_596.974,
    ("capc", 5750): 11_570_340.289,
    ("capc", 6500): 11_518_743.744,
    ("capc", 7250): 11_505_767.394,
}


def write_tables(path, capacity, folder):
    """The file gives the cost of serving a customer's whole demand, and the tables that of a unit."""
    words = gzip.decompress(path.read_bytes()).decode().replace("capacity", str(capacity)).split()
    count, numbers = int(words[0]), np.array(words[2:], dtype=float)
    sites, customers = (
        numbers[: 2 * count].reshape(-1, 2).tolist(),
        numbers[2 * count :].reshape(-1, count + 1).tolist(),
    )
    tables = {
        "supply": ["source,amount,cost (fixed)", *(f"S{i},{most},{fixed}" for i, (most, fixed) in enumerate(sites))],
        "demand": ["destination,amount", *(f"C{j},{row[0]}" for j, row in enumerate(customers))],
        "routes": [
            "source,destination,cost",
            *(f"S{i},C{j},{row[1 + i] / row[0]}" for i in range(count) for j, row in enumerate(customers)),
        ],
    }
    for name, lines in tables.items():
        Path(folder, f"{name}.csv").write_text("\n".join(lines) + "\n", "utf-8")


def public(arguments):
    for (name, capacity), optimum in OPTIMA.items():
        path, label = Path(arguments.folder, f"{name}.txt.gz"), f"{name}-{capacity}" if capacity else name
        if not path.exists() or not fnmatch(label, arguments.only):
            continue
        with tempfile.TemporaryDirectory() as folder:
            write_tables(path, capacity, folder)
            flags = ["--single-source"] * arguments.single_source
            run = time_command(["solve", folder, "--time-limit", arguments.seconds, *flags])
        point = run.result["points"][0]
        verdict = "proven" if point["proven"] else f"gap {point['gap']:.2%}"
        above = run.levels[0, 0] / optimum - 1
        print(
            f"{label}: {above:.3%} above the optimum, {verdict}, {run.seconds:.0f} s, {run.gigabytes:.2f} GB",
            flush=True,
        )


def front(arguments):
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.json")
        sizes = ["--sources", 40, "--destinations", 400, "--objectives", 2, "--seed", arguments.seed]
        command = [sys.executable, "-m", "lexfront", "generate", *sizes, "--sites", "--out", model]
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
        run = time_command(["front", model, "--time-limit", arguments.seconds, "--jobs", 2])
    gaps = [np.inf if point["gap"] is None else point["gap"] for point in run.result["points"]]
    print(f"{len(gaps):,} points, median gap {np.median(gaps):.2%}, largest {max(gaps):.2%}")
    print(f"error bound {run.result.get('error_bound')}, {run.seconds:.0f} s, {run.gigabytes:.2f} GB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    one = commands.add_parser("public")
    one.add_argument("folder")
    one.add_argument("--only", default="*")
    one.add_argument("--seconds", type=float, default=30)
    one.add_argument("--single-source", action="store_true")
    one.set_defaults(run=public)
    other = commands.add_parser("front")
    other.add_argument("--seed", type=int, default=301)
    other.add_argument("--seconds", type=float, default=60)
    other.set_defaults(run=front)
    parsed = parser.parse_args()
    parsed.run(parsed)

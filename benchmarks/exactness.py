"""Seeded small models against a reference in exact fractions. The exit status is 1 if the target is missed.

The target: no wrong answer, no false infeasibility, and at most 1 model in 1,000 that fails or is undecided.
"""

import argparse
import itertools
import json
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from oracle.families import FAMILIES, case_of, family_of
from oracle.judging import FAILED, FALSELY_INFEASIBLE, KINDS, NOT_PROVEN, WRONG, judge


def findings_of(seed):
    return judge(case_of(seed))


def show(seed):
    case, path = case_of(seed), Path(f"exactness-{seed}.json")
    path.write_text(json.dumps(case.rounded or case.document, indent=1), "utf-8")
    print(f"{case.family} {seed}, {case.variant}: model = {str(path)!r}")
    return all(finding.kind == NOT_PROVEN for finding in judge(case, print))


def survey(seeds, results):
    counts, started = defaultdict(Counter), time.perf_counter()
    for seed, findings in zip(seeds, results, strict=True):
        counts[family_of(seed)].update({"models", *(finding.kind for finding in findings)})
        for kind, call, detail in findings:
            if kind != NOT_PROVEN:
                print(f"{family_of(seed)} {seed}: {kind}: {call}: {detail}", flush=True)
    total, columns = sum(counts.values(), Counter()), ("models", *KINDS)
    print(f"\nModels with at least one such answer, in {time.perf_counter() - started:.0f} s:")
    print(f"{'family':22}", *columns, sep="  ")
    for family, count in [*counts.items(), ("all", total)]:
        print(f"{family:22}", *(f"{count[column]:{len(column)}}" for column in columns), sep="  ")
    return not total[WRONG] and not total[FALSELY_INFEASIBLE] and 1000 * total[FAILED] <= total["models"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=5000, metavar="N")
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--family", choices=FAMILIES, metavar="NAME", help=", ".join(FAMILIES))
    parser.add_argument("--jobs", type=int, default=1, metavar="J")
    parser.add_argument("--show", type=int, metavar="SEED", help="write exactness-SEED.json, and print every call")
    arguments = parser.parse_args()
    if arguments.show is not None:
        return show(arguments.show)
    wanted = (seed for seed in itertools.count(arguments.first) if arguments.family in (None, family_of(seed)))
    seeds = list(itertools.islice(wanted, arguments.models))
    if arguments.jobs == 1:
        return survey(seeds, map(findings_of, seeds))
    with ProcessPoolExecutor(arguments.jobs) as pool:
        return survey(seeds, pool.map(findings_of, seeds))


if __name__ == "__main__":
    sys.exit(0 if main() else 1)

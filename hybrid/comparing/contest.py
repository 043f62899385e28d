"""Running the hybrid, the grid and Sobol sampling side by side, and finding a reference front to judge them by."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from statistics import median

from lexfront.exact.clock import Clock
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solving.archive import Archive
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import Run, run_method

RIVALS = ("hybrid", "grid", "sobol")

_DENSER = 5
"""Each of the two runs behind a sampled reference has this many times the solves of a compared run."""
_COMPLETE_SOLVES, _LEAST_SECONDS = 20, 20.0
"""The complete front is affordable within this many times the solves, and the time that all the runs took, or this."""


@dataclass
class Contest:
    """The runs, and the reference front. `status` is that of the run that ended the contest early, if one did."""

    reference: Archive
    runs: dict[str, list[Run]] = field(default_factory=lambda: {method: [] for method in RIVALS})
    status: str = "complete"
    exact: bool = False
    description: str = "the union of the compared fronts"


class _Stopped(Exception):
    pass


def hold_contest(
    problem: Problem, settings: Settings, options: Options, seeds: int, announce: Callable[[str], None]
) -> Contest:
    """Run each method at the options' solves or time limit, the seeded ones from `seeds` consecutive seeds."""
    # Loading libraries is no part of a method's time.
    for module in ("hybrid", "zone_screen", "sobol"):
        importlib.import_module(f"lexfront.hybrid.search.{module}")
    contest = Contest(Archive(problem))

    def run(label: str, own: Options) -> Run:
        announce(label)
        result = run_method(problem, settings, own, Clock().within(own.time_limit))
        if result.status in ("infeasible", "unbounded", "interrupted") or result.ledger.rays:
            contest.status = "unbounded" if result.ledger.rays else result.status
            raise _Stopped
        for point in result.ledger.archive.points:
            contest.reference.add(point)
        return result

    try:
        for seed in range(options.seed, options.seed + seeds):
            for method in ("hybrid", "sobol"):
                contest.runs[method].append(run(f"{method}, seed {seed}", replace(options, method=method, seed=seed)))
        contest.runs["grid"].append(_best_grid(run, options, contest.runs["sobol"]))
        if len(contest.reference):
            _extend_reference(contest, run, replace(options, seed=options.seed + seeds))
        else:
            contest.status = contest.runs["hybrid"][0].status
    except _Stopped:
        pass
    return contest


def _best_grid(run: Callable[[str, Options], Run], options: Options, sampled: list[Run]) -> Run:
    """The grid has no seed. At equal time it is told how many solves will fit, since it plans for them."""
    options = replace(options, method="grid")
    if options.time_limit is None or options.solves is not None:
        return run("grid", options)
    solves = max(1, int(median(len(each.ledger.records) for each in sampled)))
    trial = run("grid, trial", replace(options, solves=solves))
    solves = max(1, int(len(trial.ledger.records) * 0.97 * options.time_limit / trial.seconds))
    return max(trial, run("grid", replace(options, solves=solves)), key=lambda each: len(each.ledger.archive))


def _extend_reference(contest: Contest, run: Callable[[str, Options], Run], options: Options) -> None:
    runs = [each for method in contest.runs.values() for each in method]
    solves = max(len(each.ledger.records) for each in runs)
    seconds = max(_LEAST_SECONDS, sum(each.seconds for each in runs))
    problem = runs[0].ledger.problem
    contest.exact = any(each.status == "complete" for each in runs)
    if not contest.exact and not problem.continuous:
        most = min(max(_COMPLETE_SOLVES * solves, 1000), 100_000)
        listing = run("reference: complete", replace(options, method="complete", solves=most, time_limit=seconds))
        contest.exact = listing.status == "complete"
        contest.description += (
            f" and of {len(listing.ledger.records):,} solves of the complete method, which did not finish"
        )
    elif not contest.exact:
        dense = replace(options, solves=min(_DENSER * solves, 20_000), time_limit=seconds)
        samples = [run(f"reference: {method}", replace(dense, method=method)) for method in ("hybrid", "sobol")]
        counts = " and ".join(f"{len(sample.ledger.records):,}" for sample in samples)
        contest.description = f"a dense sample: hybrid and Sobol runs of {counts} solves, and {contest.description}"
    if contest.exact:
        contest.description = "the complete front"

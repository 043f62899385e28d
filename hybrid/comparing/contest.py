"""Running the hybrid, the grid and Sobol sampling side by side, and finding a reference front to judge them by."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solving.archive import Archive
from lexfront.hybrid.comparing.indicators import Yardstick, undominated_levels
from lexfront.hybrid.comparing.outsiders import as_in, require_possible
from lexfront.hybrid.comparing.references import Points, whole_front
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import Run, run_method

RIVALS = ("hybrid", "grid", "sobol")

_DENSER = 5
"""Each of the two runs behind a sampled reference has this many times the solves of a compared run."""
_COMPLETE_SOLVES, _LEAST_SECONDS = 20, 20.0
"""The complete front is affordable within this many times the solves, and the time that all the runs took, or this."""
_VERTEX_SOLVES = 200
"""The same for a continuous problem, whose neighbouring vertices are a pivot or two apart."""


@dataclass
class Contest:
    """The runs, and the reference front. `status` is that of the run that `stopped` the contest early, if one did."""

    found: Archive
    """The points of all runs, which stand for the front unless it is known `whole`."""
    runs: dict[str, list[Run]] = field(default_factory=lambda: {method: [] for method in RIVALS})
    status: str = "complete"
    stopped: Run | None = None
    whole: Points | None = None
    description: str = "the union of the compared fronts"
    outsiders: dict[str, Floats] = field(default_factory=dict)
    """The fronts from elsewhere, in the levels of the runs' ledgers."""

    def take(self, run: Run) -> None:
        self.found.extend(run.ledger.archive.points)

    @cached_property
    def reference(self) -> Points:
        if self.whole is not None or not self.outsiders:
            return self.whole or Points(self.found.levels)
        return Points(undominated_levels(np.vstack([self.found.levels, *self.outsiders.values()])))

    @cached_property
    def yardstick(self) -> Yardstick:
        return Yardstick(self.reference)


class _Stopped(Exception):
    pass


def hold_contest(
    problem: Problem,
    settings: Settings,
    options: Options,
    seeds: int,
    announce: Callable[[str], None],
    patience: float | None = None,
    outsiders: Mapping[str, Floats] | None = None,
) -> Contest:
    """Run each method at the options' solves or time limit, the seeded ones from `seeds` consecutive seeds.

    `patience` is the seconds that the complete front may take, if not the default. `outsiders` are the levels of fronts
    from elsewhere. One that the first run proves impossible is refused.
    """
    # Loaded now, since loading their libraries is no part of a method's time.
    from lexfront.hybrid.search import screened_nsga, sobol, zone_screen  # noqa: F401

    contest = Contest(Archive(problem))

    def run(label: str, own: Options) -> Run:
        announce(label)
        result = run_method(problem, settings, own, Clock().within(own.time_limit))
        if result.status in ("infeasible", "unbounded", "interrupted") or result.ledger.rays:
            contest.status = "unbounded" if result.ledger.rays else result.status
            contest.stopped = result
            raise _Stopped
        for name, levels in (outsiders or {}).items():
            if name not in contest.outsiders:
                require_possible(result.ledger, name, levels)
                contest.outsiders[name] = as_in(result.ledger, levels)
        if own.method != "complete":
            contest.take(result)
        return result

    try:
        for seed in range(options.seed, options.seed + seeds):
            for method in ("hybrid", "sobol"):
                contest.runs[method].append(run(f"{method}, seed {seed}", replace(options, method=method, seed=seed)))
        contest.runs["grid"].append(_best_grid(run, options, contest.runs["sobol"]))
        if len(contest.found):
            _find_reference(contest, run, replace(options, seed=options.seed + seeds), patience)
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


def _find_reference(
    contest: Contest, run: Callable[[str, Options], Run], options: Options, patience: float | None
) -> None:
    """List the whole front if that is affordable. Otherwise add to the points that stand for it."""
    runs = [each for method in contest.runs.values() for each in method]
    solves = max(len(each.ledger.records) for each in runs)
    seconds = max(_LEAST_SECONDS, sum(each.seconds for each in runs))
    continuous = runs[0].ledger.problem.continuous
    listing = next((each for each in runs if each.status == "complete"), None)
    if listing is None:
        most = min(max((_VERTEX_SOLVES if continuous else _COMPLETE_SOLVES) * solves, 1000), 100_000)
        own = replace(options, method="complete", solves=None if patience else most, time_limit=patience or seconds)
        listing = run("reference: complete", own)
    if listing.status == "complete":
        contest.whole, contest.description = whole_front(listing.ledger), "the complete front"
        if type(contest.whole) is not Points:
            contest.description += ", with all that lies between them"
        return
    contest.take(listing)
    contest.description += (
        f" and of {len(listing.ledger.records):,} solves of the complete method, which did not finish"
    )
    if continuous:
        dense = replace(options, solves=min(_DENSER * solves, 20_000), time_limit=seconds)
        samples = [run(f"reference: {method}", replace(dense, method=method)) for method in ("hybrid", "sobol")]
        counts = " and ".join(f"{len(sample.ledger.records):,}" for sample in samples)
        contest.description = f"a dense sample: hybrid and Sobol runs of {counts} solves, and {contest.description}"

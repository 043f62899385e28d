"""Solving one scalarised problem, and computing a front."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from lexfront.api.front_class import Front
from lexfront.api.problems import PathLike, ProblemLike, load
from lexfront.api.requests import either_spelling, error_share, request_for
from lexfront.api.runs import described, front_from, thinned_front
from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.errors import InputError, InputWarning
from lexfront.exact.fronts.single import Request, SingleSolve
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike
from lexfront.exact.settings import Settings, SettingsKeywords, require_count, require_positive
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.journal import Gaps, Progress
from lexfront.hybrid.running.runner import run_alone, run_method
from lexfront.outputs.checkpoint_file import CheckpointFile
from lexfront.results.keeping import require_points

_SECONDS_TO_FINISH_READING = 2.0


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `front` holds the points found until then."""

    def __init__(self, front: Front) -> None:
        super().__init__(f"the {len(front)} points found so far are in this exception's .front")
        self.front = front


def solve(
    problem: ProblemLike,
    objective: str | None = None,
    bounds: Mapping[str, NumberLike] | None = None,
    weights: Mapping[str, float] | None = None,
    *,
    level_bounds: Mapping[str, float] | None = None,
    level_bound: Mapping[str, float] | None = None,
    priority: str | Sequence[str] | None = None,
    concede: Mapping[str, float | str] | None = None,
    jobs: int | None = None,
    time_limit: float | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Front:
    """Optimise `objective` (default: the first) plus λ times each other one. The result has one point, or none.

    `bounds` are the ε: upper bounds for minimised objectives and lower ones for maximised, in the lexicographic order.
    `level_bounds` bound only the level. `weights` are the λ, unscaled, 0.01 by default.

    If demand may go unmet and no objective, weight or priority is given, the shortage comes first.

    `priority` names objectives to optimise one after another instead, each among the optima of those before it.
    `concede` maps some of them to how much of their best level may be given up for the later ones: 5, or "2%".

    `jobs` is the number of threads that search a network with fixed charges; by default one for each core, up to 8.
    """
    chosen, clock = Settings(**settings), clock_for(time_limit)
    with reading_within(clock):
        loaded = load(problem)
    within = either_spelling(level_bounds, level_bound)
    request = request_for(loaded, objective, bounds, weights, within, priority, concede)
    return unless_interrupted(solve_one(loaded, request, chosen, time_limit, clock, jobs))


def front(
    problem: ProblemLike,
    method: str = "hybrid",
    *,
    solves: int | None = None,
    level_bounds: Mapping[str, float] | None = None,
    level_bound: Mapping[str, float] | None = None,
    max_error: float | str | None = None,
    points: int | None = None,
    local_search: bool | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Front:
    """The Pareto front, by the `hybrid`, `grid`, `sobol` or `complete` method.

    `solves` is a ceiling: 200 by default, and none for `complete` or with a `time_limit` or `max_error`.
    `level_bounds` (or `level_bound`) keeps to the part of the front within these levels, by objective. With
    `max_error`, 0.02 or "2%", the hybrid goes on until its `error_bound` is no greater. `jobs` is the number of
    worker processes, and `scheduler` the address of a Dask cluster to use instead; neither changes the front.
    `local_search` also searches among the plans of an integer problem, as the hybrid does under a `time_limit`.
    `checkpoint` is a file to save to as the run goes, and to resume from. `progress` is called with the numbers of
    solves and of points. Ctrl-C raises `Interrupted`, which holds the front so far.

    `points` is the most points to keep, as in `Front.thin`.
    """
    log = None if checkpoint is None else Path(checkpoint)
    within, share = either_spelling(level_bounds, level_bound), error_share(max_error)
    options = Options(method, solves, seed, jobs, time_limit, log, scheduler, within, share, local_search)
    chosen, clock = Settings(**settings), Clock().within(time_limit)
    with reading_within(clock):
        loaded = load(problem)
    return unless_interrupted(search_front(loaded, chosen, options, clock, progress, points=points))


def clock_for(time_limit: float | None) -> Clock:
    if time_limit is not None:
        require_positive("time_limit", time_limit)
    return Clock().within(time_limit)


@contextmanager
def reading_within(clock: Clock) -> Iterator[None]:
    """End the block's reading soon after the time limit. With no problem there can be no result, so it is an error."""
    try:
        with heeding(clock.with_grace(_SECONDS_TO_FINISH_READING)):
            yield
    except Expired:
        raise InputError("the time limit ran out while the problem was being read; allow more time") from None


def solve_one(
    problem: Problem, request: Request, settings: Settings, time_limit: float | None, clock: Clock, jobs: int | None
) -> Front:
    single, asked = SingleSolve(request), request.scalarisation
    run = run_alone(problem, settings, single.search, clock, None if jobs is None else require_count("jobs", jobs))
    found = [run.restored(point) for point in single.answer(run.ledger)]
    if not request.concessions:
        found = [replace(point, scalarisation=asked) for point in found]
    if single.warning is not None:
        warnings.warn(single.warning, InputWarning, stacklevel=3)
    return front_from(run, {"time_limit": time_limit and float(time_limit)}, clock, asked, found)


def search_front(
    problem: Problem,
    settings: Settings,
    options: Options,
    clock: Clock,
    progress: Progress | None,
    gaps: Gaps | None = None,
    points: int | None = None,
) -> Front:
    most = require_points(problem, points)
    run = run_method(problem, settings, options, clock, progress, gaps, CheckpointFile)
    return thinned_front(run, front_from(run, described(options), clock), most, clock)


def unless_interrupted(result: Front) -> Front:
    if result.status == "interrupted":
        raise Interrupted(result)
    return result

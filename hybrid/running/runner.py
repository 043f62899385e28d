"""Setting up a run: its ledger, checkpoint and workers, and each solve's share of the time."""

import multiprocessing
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from lexfront.exact.choice import require_solvable
from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.errors import InputError
from lexfront.exact.fronts.error_bound import error_bound
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Search
from lexfront.exact.linear.instance import Instance
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solving.offsets import centred, restored
from lexfront.exact.solving.tasks import Solved
from lexfront.hybrid.methods import search_of
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.checkpoint import OpenCheckpoint
from lexfront.hybrid.running.driver import Driver
from lexfront.hybrid.running.evaluator import Evaluator
from lexfront.hybrid.running.interleaving import Turns, hand_over
from lexfront.hybrid.running.interrupts import cancelling
from lexfront.hybrid.running.journal import Gaps, Journal, Progress
from lexfront.hybrid.running.pools import InProcess, Pool, Processes, Threads
from lexfront.hybrid.running.verdicts import mishaps
from lexfront.hybrid.solvers import finds_plans_quickly, gains_by_workers, runs_on_threads

_DEFAULT_MOST_JOBS = 8
"""More workers than this seldom have a task each, and each holds the matrices."""
_FEW_INTEGERS, _SECONDS_PER_CHARGE = 200, 0.02
"""More integers are seldom proven. Nor are searched fixed charges, in less time than this."""
_SOLVES_IF_FEW, _SOLVES_IF_MANY = 8, 160
"""A time limit is shared out so that at least this many mixed-integer solves fit in it."""
_SECONDS_FOR_THE_BOUND = 1.0
"""What each try at the error bound may take past the time limit, or after Ctrl-C."""


@dataclass(frozen=True, eq=False)
class Run:
    """A finished search."""

    problem: Problem
    ledger: Ledger
    """Of the centred problem."""
    status: str
    notes: tuple[str, ...]
    seconds: float
    error_bound: float | None = None

    def restored(self, point: Solved) -> Solved:
        """A point of the ledger, in the user's own levels."""
        return restored(self.problem, self.ledger.problem.objectives.offset, point)


def run_method(
    problem: Problem,
    settings: Settings,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    gaps: Gaps | None = None,
    open_checkpoint: OpenCheckpoint | None = None,
) -> Run:
    """Run the method that the options name, until it ends, the clock runs out, or Ctrl-C."""
    started, ledger, checkpoint = time.monotonic(), _ledger(problem, settings, options.ceiling, many=True), None
    bounds = options.bounds_on(problem)
    ledger.confine(bounds)
    if options.checkpoint is not None:
        assert open_checkpoint is not None, "a run with a checkpoint must be told how to open it"
        checkpoint = open_checkpoint(options.checkpoint, problem, ledger.problem, _identity(settings, options, bounds))
        ledger.milestones = checkpoint.milestones = sorted({*checkpoint.milestones, ledger.budget})
        started -= checkpoint.seconds
    with cancelling(clock), closing(Evaluator(_open_pool(ledger.instance, options, clock), clock)) as evaluator:
        stored, turns = None if checkpoint is None else checkpoint.stored_plans, None
        if options.searches_locally(problem):
            turns = Turns(ledger, options, evaluator, clock, stored, _integers_in(problem) <= _FEW_INTEGERS)
            if checkpoint is not None:
                checkpoint.plans = turns.plans
        journal = Journal(ledger, started, checkpoint, progress, gaps, turns)
        driver = Driver(journal, evaluator, clock, _share(ledger, options, evaluator.pool.size), whole_front=True)
        run = _finished(problem, driver, search_of(options.method, options.seed, options.max_error))
        if run.status not in ("complete", "infeasible", "unbounded"):
            notes = hand_over(ledger, turns.plans() if turns else stored) + (turns.notes(run.status) if turns else [])
            run = replace(run, notes=(*run.notes, *notes))
        return _with_bound(run, options.max_error, clock)


def run_alone(
    problem: Problem, settings: Settings, search: Callable[[Ledger], Search], clock: Clock, jobs: int | None = 1
) -> Run:
    """Run a search of a few solves in this process. Each has all the time that is left, and `jobs` threads."""
    # Only a search among fixed charges can use several, and counting the cores takes an import.
    threads = worker_count(jobs) if problem.variables.indicators.size else jobs or 1
    started, ledger = time.monotonic(), _ledger(problem, settings, None, threads)
    with cancelling(clock), closing(Evaluator(InProcess(ledger.instance), clock)) as evaluator:
        return _finished(problem, Driver(Journal(ledger, started), evaluator, clock), search)


def _identity(settings: Settings, options: Options, bounds: Iterable[float | None]) -> dict[str, Any]:
    """What a checkpoint's solves depend on, besides the problem."""
    identity = {"method": options.method, "seed": options.seed, **asdict(settings)}
    del identity["back_end"]  # Any back end's solves are right.
    return identity | {"level_bounds": list(bounds) if options.level_bounds else None}


def _ledger(problem: Problem, settings: Settings, ceiling: int | None, threads: int = 1, many: bool = False) -> Ledger:
    ledger = Ledger(Instance(centred(problem), settings, threads, many), ceiling)
    ledger.notes += require_solvable(ledger.instance)
    return ledger


def _finished(problem: Problem, driver: Driver, search: Callable[[Ledger], Search]) -> Run:
    status, note = driver.drive(search)
    ledger = driver.journal.ledger
    notes = (*ledger.notes, *([note] if note else []), *mishaps(ledger))
    return Run(problem, ledger, status, notes, driver.journal.seconds)


def _with_bound(run: Run, wanted: float | None, clock: Clock) -> Run:
    """The run with its error bound, and a note if that is not the one asked for."""
    bound = None
    for thorough in (False,) if wanted is None else (True, False):
        with suppress(Expired), heeding(clock.with_grace(_SECONDS_FOR_THE_BOUND)):
            bound = error_bound(run.ledger, complete=run.status == "complete", thorough=thorough)
            break
    else:
        run = replace(run, notes=(*run.notes, "there was no time to bound the error"))
    if wanted is None or not len(run.ledger.archive):
        return replace(run, error_bound=bound)
    verdict = "is proven" if bound is not None and bound <= wanted else "was asked for, and is not proven"
    return replace(run, error_bound=bound, notes=(*run.notes, f"an error of at most {100 * wanted:g}% {verdict}"))


def _open_pool(instance: Instance, options: Options, clock: Clock) -> Pool:
    """The pool that the options ask for."""
    if options.scheduler is not None:
        try:
            from lexfront.hybrid.running.cluster import Cluster
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
        return Cluster(instance, options.scheduler, clock)
    jobs = worker_count(options.jobs) if gains_by_workers(instance, options.ceiling) else 1
    if jobs > 1 and runs_on_threads(instance):
        return Threads(instance, jobs)
    # A worker of Dask or of a multiprocessing.Pool may have no children.
    return InProcess(instance) if jobs == 1 or multiprocessing.current_process().daemon else Processes(instance, jobs)


def worker_count(jobs: int | None) -> int:
    """As many as were asked for, or else one for each core."""
    if jobs is not None:
        return jobs
    from joblib import cpu_count

    return int(min(cpu_count(), _DEFAULT_MOST_JOBS))


def _share(ledger: Ledger, options: Options, workers: int) -> float | None:
    """The seconds that one solve may take. A small problem gets enough to prove its points, a large one many points."""
    problem = ledger.problem
    if options.time_limit is None or options.method == "complete" or problem.continuous:
        return None
    integers = _integers_in(problem)
    hurried = options.time_limit * workers / _SOLVES_IF_FEW < _SECONDS_PER_CHARGE * integers
    many = integers > _FEW_INTEGERS or (hurried and finds_plans_quickly(ledger.instance))
    solves = min(ledger.budget, _SOLVES_IF_MANY if many else _SOLVES_IF_FEW)
    return options.time_limit * min(1 / 2, workers / solves)


def _integers_in(problem: Problem) -> int:
    return int(np.where(problem.variables.fuzzy, problem.shape.size, 1)[problem.variables.integer].sum())

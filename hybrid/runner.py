"""Running a search: batches go to the pool, outcomes to the ledger, and limits are kept.

Batches do not depend on the number of workers, each task carries its own start, and outcomes are recorded in the order
asked. So the front is the same wherever, and in however many sittings, it is computed.
"""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass

import numpy as np

from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError
from lexfront.exact.fronts.ledger import Batch, Ending, Ledger, Search
from lexfront.exact.limits import LIMITS
from lexfront.exact.problem import Kind, Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solvers import require_solvable
from lexfront.exact.tasks import Outcome, Scalarisation, Status
from lexfront.hybrid.checkpoint import Checkpoint
from lexfront.hybrid.evaluator import Evaluator
from lexfront.hybrid.interrupts import cancelling
from lexfront.hybrid.options import Options
from lexfront.hybrid.pools import InProcess, Pool, Processes

Progress = Callable[[int, int], None]
"""Told the number of solves and of points so far."""

_MOST_FAILURES_IN_A_ROW = 12
_DEFAULT_MOST_JOBS = 8
_FEW_INTEGERS = 200
_SOLVES_IF_FEW, _SOLVES_IF_MANY = 8, 160
"""A time limit is shared out so that at least this many mixed-integer solves fit in it."""


@dataclass(frozen=True, eq=False)
class Run:
    """A finished search."""

    ledger: Ledger
    status: str
    notes: tuple[str, ...]
    seconds: float


def run_search(
    problem: Problem,
    settings: Settings,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    search: Callable[[Ledger], Search] | None = None,
) -> Run:
    """Run the method that the options name, or else `search`, until it ends, the clock runs out, or Ctrl-C."""
    started = time.monotonic()
    ledger, checkpoint = Ledger(problem, options.ceiling), None
    ledger.notes += require_solvable(problem, settings)
    if options.checkpoint is not None:
        identity = {"method": options.method, "seed": options.seed, **asdict(settings)}
        checkpoint = Checkpoint(options.checkpoint, problem, identity)
        ledger.milestones = checkpoint.milestones = sorted({*checkpoint.milestones, ledger.budget})
        started -= checkpoint.seconds
    with cancelling(clock), closing(Evaluator(_pool(problem, settings, options), clock)) as evaluator:
        runner = _Runner(ledger, evaluator, checkpoint, clock, progress, started)
        runner.share = _share(ledger, options, evaluator.pool.size)
        try:
            status, note = runner.drive(search(ledger) if search else _search(ledger, options))
        finally:
            runner.save(force=True)
    notes = (*ledger.notes, *([note] if note else []), *_mishaps(ledger))
    return Run(ledger, status, notes, time.monotonic() - started)


def _share(ledger: Ledger, options: Options, workers: int) -> float | None:
    """The seconds that one solve may take. A small problem gets enough to prove its points, a large one many points."""
    problem, variables = ledger.problem, ledger.problem.variables
    if options.time_limit is None or options.method == "complete" or problem.continuous:
        return None
    integers = np.where(variables.fuzzy, problem.shape.size, 1)[variables.kind >= Kind.INTEGER].sum()
    solves = min(ledger.budget, _SOLVES_IF_FEW if integers <= _FEW_INTEGERS else _SOLVES_IF_MANY)
    return options.time_limit * min(1 / 2, workers / solves)


def _search(ledger: Ledger, options: Options) -> Search:
    if options.method == "hybrid":
        from lexfront.hybrid.search import hybrid

        return hybrid(ledger, options.seed)
    if options.method == "sobol":
        from lexfront.hybrid.sobol import sobol

        return sobol(ledger, options.seed)
    from lexfront.exact.fronts.complete import complete
    from lexfront.exact.fronts.grid import grid

    return grid(ledger) if options.method == "grid" else complete(ledger)


def _pool(problem: Problem, settings: Settings, options: Options) -> Pool:
    if options.scheduler is not None:
        try:
            from lexfront.hybrid.cluster import Cluster
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
        return Cluster(problem, settings, options.scheduler)
    if (jobs := options.jobs) is None:
        from joblib import cpu_count

        jobs = min(cpu_count(), _DEFAULT_MOST_JOBS)
    return InProcess(problem, settings) if jobs == 1 else Processes(problem, settings, jobs)


def _mishaps(ledger: Ledger) -> list[str]:
    """One line for each reason that solves failed, or ended with no plan."""
    reasons = Counter(
        (
            "failed" if outcome.status is Status.FAILED else "ended with no plan",
            outcome.message or "a limit was reached",
        )
        for outcome in (record.outcome for record in ledger.records)
        if outcome.status is Status.FAILED or (outcome.status is Status.LIMIT and outcome.point is None)
    )
    return [f"{n} solve{'s' * (n > 1)} {what}: {why}" for (what, why), n in reasons.most_common(5)]


class _Runner:
    def __init__(
        self,
        ledger: Ledger,
        evaluator: Evaluator,
        checkpoint: Checkpoint | None,
        clock: Clock,
        progress: Progress | None,
        started: float,
    ) -> None:
        self._ledger, self._evaluator, self._checkpoint = ledger, evaluator, checkpoint
        self._clock, self._progress, self._started = clock, progress, started
        self._logged = dict(checkpoint.outcomes) if checkpoint else {}
        self.share: float | None = None

    @property
    def _room(self) -> int:
        return (self._ledger.ceiling or LIMITS["solves"]) - len(self._ledger.records)

    def drive(self, search: Search) -> tuple[str, str | None]:
        """The run's status, and the search's last word."""
        while True:
            try:
                batch = next(search)
            except StopIteration as stop:
                self._absorb_log()
                return self._concluded(stop.value), stop.value.note
            wanted = list(dict.fromkeys(batch.scalarisations))
            whole = self._solve(wanted[: max(0, self._room)], batch) == len(wanted)
            if status := self._verdict(whole):
                self._absorb_log()
                return status, None

    def save(self, force: bool = False) -> None:
        if self._checkpoint is not None:
            self._checkpoint.save(time.monotonic() - self._started, force)

    def _solve(self, wanted: Sequence[Scalarisation], batch: Batch) -> int:
        """Record the outcomes, and return how many were not cut short by the clock."""
        ledger = self._ledger
        outcomes = {problem: self._logged.pop(problem) for problem in wanted if problem in self._logged}
        missing = [problem for problem in wanted if problem not in outcomes and problem not in ledger]
        done = len(wanted) - len(missing)
        if solving := bool(missing) and not self._clock.expired:
            self._evaluator.submit(ledger.tasks(missing, self.share))
        if batch.meanwhile is not None:
            batch.meanwhile()
        for answers in self._evaluator.answers() if solving else ():
            for number, outcome in answers:
                cut_short = self._clock.expired and outcome.status is Status.LIMIT
                done += not cut_short
                if outcome.point is not None or not cut_short:
                    outcomes[missing[number]] = outcome
                if self._checkpoint is not None and not cut_short:
                    self._checkpoint.add(missing[number], outcome)
            self.save()
            self._report(len(outcomes))
        for problem in wanted:
            if problem in outcomes:
                ledger.record(problem, outcomes[problem])
        if missing:
            self._absorb_log()
        self._report(0)
        return done

    def _absorb_log(self) -> None:
        """Keep logged solves that the search did not ask for again, as can happen with other library versions."""
        for problem in list(self._logged)[: max(0, self._room)]:
            self._ledger.record(problem, self._logged.pop(problem))

    def _report(self, arrived: int) -> None:
        if self._progress is not None:
            self._progress(len(self._ledger.records) + arrived, len(self._ledger.archive))

    def _verdict(self, whole: bool) -> str | None:
        """The status, if the run must stop here."""
        ledger = self._ledger
        recent: list[Outcome] = [record.outcome for record in ledger.records[-max(64, _MOST_FAILURES_IN_A_ROW) :]]
        if self._clock.cancelled.is_set():
            return "interrupted"
        if any(outcome.status is Status.UNBOUNDED for outcome in recent):
            return "unbounded"
        if not len(ledger.archive) and any(outcome.status is Status.INFEASIBLE for outcome in recent):
            return "infeasible"
        if [outcome.status for outcome in recent[-_MOST_FAILURES_IN_A_ROW:]] == [
            Status.FAILED
        ] * _MOST_FAILURES_IN_A_ROW:
            return "failed"
        if whole:
            return None
        if self._room > 0:
            return "time_limit"
        return "budget" if len(ledger.archive) else self._concluded(Ending(False))

    def _concluded(self, ending: Ending) -> str:
        if ending.complete:
            return "complete"
        statuses = {record.outcome.status for record in self._ledger.records}
        return "failed" if Status.FAILED in statuses else "time_limit" if Status.LIMIT in statuses else "budget"

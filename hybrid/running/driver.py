"""The loop of a run: batches go to the pool, and outcomes to the ledger and the checkpoint.

Batches do not depend on the number of workers, each task carries its own start, and outcomes are recorded in the order
asked. So the front is the same wherever, and in however many sittings, it is computed.
"""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from statistics import median

from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Batch, Search
from lexfront.exact.fronts.unbounded import unbounded_front
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Status
from lexfront.hybrid.running.checkpoint import Checkpoint
from lexfront.hybrid.running.evaluator import Evaluator
from lexfront.hybrid.running.interleaving import Turns
from lexfront.hybrid.running.replay import Replay
from lexfront.hybrid.running.verdicts import dead_end, incomplete

Progress = Callable[[int, int], None]
"""Told the number of solves and of points so far."""
Gaps = Callable[[float], None]
"""Told the median gap of the points that state one, if the problem has fixed charges."""

_MORE_TIME = 3


@dataclass
class Driver:
    """Drives one search."""

    ledger: Ledger
    evaluator: Evaluator
    clock: Clock
    started: float
    """When the run began, had it been made in one sitting."""
    checkpoint: Checkpoint | None = None
    progress: Progress | None = None
    share: float | None = None
    """The seconds that one solve may take."""
    whole_front: bool = False
    """Whether the front is still wanted if an objective alone has no optimum."""
    gaps: Gaps | None = None
    turns: Turns | None = None
    """The local search, if there is one."""
    _replay: Replay = field(init=False)

    def drive(self, search: Callable[[Ledger], Search]) -> tuple[str, str | None]:
        """The run's status, and the search's last word. Time that is left goes to unproven solves."""
        logged, cut_short = (self.checkpoint.outcomes, self.checkpoint.cut_short) if self.checkpoint else ({}, set())
        # With a share of the time, solves would only be cut short again. They wait for what is left at the end.
        self._replay = Replay(self.ledger, logged, frozenset(() if self._hurried else cut_short))
        try:
            while True:
                with closing(search(self.ledger)) as batches:  # One that is cut short may have plans to hand in.
                    status, note = self._loop(batches)
                if status == "unbounded" and self.whole_front:
                    status, note = self._follow_rays()
                self._replay.at_the_end(stopped_early=status not in ("complete", "budget"))
                if status in ("budget", "time_limit"):
                    status = self._last_turns(status)
                if status not in ("complete", "budget", "time_limit") or not (unfinished := self._unfinished()):
                    return status, note
                if not self._improve(unfinished):
                    ending = (status, note) if status == "complete" else ("time_limit", None)
                    return ("interrupted", None) if self.clock.cancelled.is_set() else ending
        finally:
            self._save(force=True)

    def _last_turns(self, status: str) -> str:
        """The local search goes on for as long as it gains. Returns the status after that."""
        if self.turns is None:
            return status
        self.turns.take(0, self._between_turns)
        return "interrupted" if self.clock.cancelled.is_set() else "time_limit" if self.clock.expired else status

    def _between_turns(self) -> None:
        if self.checkpoint is not None:
            self.checkpoint.note_news()
        self._save()
        self._report(0)

    def _follow_rays(self) -> tuple[str, str | None]:
        """Whatever the method, an unbounded front is given by its corners and rays."""
        try:
            with heeding(self.clock):
                corners = unbounded_front(self.ledger, self.clock)
        except Expired:
            corners = None
        status, note = ("unbounded", None) if corners is None else self._loop(corners)
        if status == "unbounded":
            self.ledger.rays = []
        elif status != "complete" and self.clock.expired:
            status = "time_limit"
        return "interrupted" if self.clock.cancelled.is_set() else status, note

    @property
    def _hurried(self) -> bool:
        """Whether solves get less time than they would in a run with no time limit."""
        return self.share is not None and self.share < (self.ledger.instance.settings.solve_time_limit or math.inf)

    def _unfinished(self) -> list[Scalarisation]:
        """The solves that their share of the time cut short, if there is more for them."""
        if not self._hurried or self.clock.expired:
            return []
        return [record.scalarisation for record in self.ledger.records if record.outcome.status is Status.LIMIT]

    def _improve(self, unfinished: list[Scalarisation]) -> bool:
        """Solve them again from the best plans known. False if the clock cut that short."""
        assert self.share is not None
        workers = min(self.evaluator.pool.size, len(unfinished))
        self.share = max(_MORE_TIME * self.share, self.clock.left * workers / len(unfinished))
        outcomes: dict[Scalarisation, Outcome] = {}
        finished = self._gather(unfinished, outcomes, None)
        for problem in (problem for problem in unfinished if problem in outcomes):
            self.ledger.record(problem, outcomes[problem])
        self._report(0)
        return finished

    def _loop(self, search: Search) -> tuple[str, str | None]:
        ledger = self.ledger
        while True:
            try:
                with heeding(self.clock):
                    batch = next(search)
            except Expired:
                return "interrupted" if self.clock.cancelled.is_set() else "time_limit", None
            except MemoryError:
                return "failed", "there was not enough memory to search further"
            except StopIteration as stop:
                return "complete" if stop.value.complete else incomplete(ledger), stop.value.note
            if batch.aside:
                self._solve_aside(batch)
                continue
            wanted, before = list(dict.fromkeys(batch.scalarisations)), len(ledger.records)
            if batch.recall or any(problem not in ledger and problem not in self._replay for problem in wanted):
                self._replay.before_new_solves(set(wanted))
            fresh = [problem for problem in wanted if problem not in ledger]
            asked = set(sorted(fresh, key=lambda problem: problem not in self._replay)[: ledger.room])
            if self.turns is not None and asked:
                self.turns.take(len(asked), self._between_turns)
            finished = self._solve([problem for problem in fresh if problem in asked], batch)
            if self.clock.cancelled.is_set():
                return "interrupted", None
            if status := dead_end(ledger, len(ledger.records) - before):
                return status, None
            if not finished:
                return "time_limit", None
            if len(asked) < len(fresh):
                return "budget" if len(ledger.archive) else incomplete(ledger), None

    def _solve(self, asked: Sequence[Scalarisation], batch: Batch) -> bool:
        """Record the outcomes. False if the clock cut any solve short."""
        ledger = self.ledger
        outcomes = {p: logged for p in asked if p in self._replay and (logged := self._replay.take(p)) is not None}
        for problem in (problem for problem in asked if problem in batch.answers and problem not in outcomes):
            outcomes[problem] = self._better(problem, batch.answers[problem])
            if self.checkpoint is not None:
                self.checkpoint.add(problem, outcomes[problem])
        self._save()
        missing = [problem for problem in asked if problem not in outcomes]
        finished = self._gather(missing, outcomes, batch.meanwhile) and not (batch.answers and self.clock.expired)
        # A share in which no plan is found is less than a root node takes.
        while finished and self.turns is None and self.share is not None and self.share < self.clock.left:
            again = [p for p in missing if outcomes[p].empty and outcomes[p].status is Status.LIMIT]
            if not again or (ledger.records and len(again) < len(missing)):
                break
            self.share *= _MORE_TIME
            finished = self._gather(again, outcomes, None)
        for problem in asked:
            if problem in outcomes:
                ledger.record(problem, outcomes[problem])
        self._report(0)
        return finished

    def _solve_aside(self, batch: Batch) -> None:
        self.evaluator.submit(
            [replace(task, aside=True) for task in self.ledger.tasks(batch.scalarisations, batch.seconds)]
        )
        for answers in self.evaluator.answers():
            self.ledger.asides |= {batch.scalarisations[number]: outcome for number, outcome in answers}

    def _gather(
        self,
        problems: list[Scalarisation],
        outcomes: dict[Scalarisation, Outcome],
        meanwhile: Callable[[], None] | None,
    ) -> bool:
        """Solve the problems into `outcomes`. One that the clock cuts short keeps its plan.

        Nothing that arrives late is logged: even a verdict may lack the cut that the solver went on to look for.
        """
        done = 0
        if solving := bool(problems) and not self.clock.expired:
            turns, again = self.turns, problems[0] in self.ledger
            tasks = (
                self.ledger.tasks(problems, self.share) if turns is None else turns.tasks(problems, self.share, again)
            )
            self.evaluator.submit(tasks)
        if meanwhile is not None:
            meanwhile()
        for answers in self.evaluator.answers() if solving else ():
            for number, outcome in answers:
                outcome = self._better(problems[number], outcome)
                late, limited = self.clock.expired, outcome.status is Status.LIMIT
                if not (late and limited):
                    done, outcomes[problems[number]] = done + 1, outcome
                    if self.checkpoint is not None and not late:
                        self.checkpoint.add(problems[number], outcome, cut_short=limited and self._hurried)
                elif (point := outcome.point) is not None:
                    note = "stopped by Ctrl-C" if self.clock.cancelled.is_set() else point.note
                    outcomes[problems[number]] = replace(outcome, point=replace(point, note=note))
            if self.turns is not None:
                self.turns.meanwhile()
            self._save()
            self._report(len(outcomes))
        return done == len(problems)

    def _better(self, problem: Scalarisation, outcome: Outcome) -> Outcome:
        """The outcome, unless an earlier try of the same problem left more. It inherits that try's listed plans."""
        first = self.ledger[problem].outcome if problem in self.ledger else self._replay.take(problem)
        if first is None:
            return outcome
        listed = set(self.ledger.archive.points)
        earlier, outcome = (
            first.point,
            replace(outcome, others=(*filter(listed.__contains__, first.others), *outcome.others)),
        )
        if earlier is None or (outcome.point is not None and not earlier.is_surer_than(outcome.point)):
            return outcome
        return replace(
            outcome, status=Status.FAILED if outcome.status is Status.FAILED else Status.LIMIT, point=earlier
        )

    def _report(self, arrived: int) -> None:
        if self.gaps is not None and self.ledger.problem.variables.indicators.size:
            stated = [point.gap for point in self.ledger.archive.points if point.gap is not None]
            if stated:
                self.gaps(median(stated))
        if self.progress is not None:
            self.progress(
                len(self.ledger.records) + arrived,
                max(len(self.ledger.archive), self.turns.points if self.turns else 0),
            )

    def _save(self, force: bool = False) -> None:
        if self.checkpoint is not None:
            self.checkpoint.save(time.monotonic() - self.started, force)

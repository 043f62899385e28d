"""Getting the outcomes of a batch into the ledger: from the checkpoint, from the search itself, or from the pool.

Each task carries its own start, and outcomes are recorded in the order asked, whatever the order of their arrival.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from lexfront.exact.clock import Clock
from lexfront.exact.fronts.searches import Batch
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Status
from lexfront.hybrid.running.evaluator import Evaluator
from lexfront.hybrid.running.journal import Journal
from lexfront.hybrid.running.replay import Replay

_MORE_TIME = 3
"""A solve that is tried again gets at least this many times as long."""

Outcomes = dict[Scalarisation, Outcome]


class BatchSolver:
    """`share` is the seconds that one solve may take."""

    def __init__(self, journal: Journal, evaluator: Evaluator, clock: Clock, share: float | None) -> None:
        self._journal, self._evaluator, self._clock, self._share = journal, evaluator, clock, share
        self._ledger, self._turns, checkpoint = journal.ledger, journal.turns, journal.checkpoint
        logged, cut_short = (checkpoint.outcomes, checkpoint.cut_short) if checkpoint else ({}, set())
        # With a share of the time, solves would only be cut short again. They wait for what is left at the end.
        self.replay = Replay(self._ledger, logged, frozenset(() if self._hurried else cut_short))

    def solve(self, asked: Sequence[Scalarisation], batch: Batch) -> bool:
        """Record the outcomes. False if the clock cut any solve short."""
        outcomes = self._known(asked, batch)
        missing = [problem for problem in asked if problem not in outcomes]
        finished = self._gather(missing, outcomes, batch.meanwhile) and not (batch.answers and self._clock.expired)
        finished = finished and self._retry_empty(missing, outcomes)
        self._record(asked, outcomes)
        return finished

    def solve_aside(self, batch: Batch) -> None:
        """These outcomes are neither logged nor counted as solves."""
        tasks = self._ledger.tasks(batch.scalarisations, batch.seconds)
        self._evaluator.submit([replace(task, aside=True) for task in tasks])
        for answers in self._evaluator.answers():
            self._ledger.asides |= {batch.scalarisations[number]: outcome for number, outcome in answers}

    def unfinished(self) -> list[Scalarisation]:
        """The solves that their share of the time cut short, if there is more for them."""
        if not self._hurried or self._clock.expired:
            return []
        return [record.scalarisation for record in self._ledger.records if record.outcome.status is Status.LIMIT]

    def improve(self, unfinished: list[Scalarisation]) -> bool:
        """Solve them again from the best plans known. False if the clock cut that short."""
        assert self._share is not None
        workers = min(self._evaluator.pool.size, len(unfinished))
        self._share = max(_MORE_TIME * self._share, self._clock.left * workers / len(unfinished))
        outcomes: Outcomes = {}
        finished = self._gather(unfinished, outcomes)
        self._record(unfinished, outcomes)
        return finished

    @property
    def _hurried(self) -> bool:
        """Whether solves get less time than they would in a run with no time limit."""
        return self._share is not None and self._share < (self._ledger.instance.settings.solve_time_limit or math.inf)

    def _known(self, asked: Sequence[Scalarisation], batch: Batch) -> Outcomes:
        """The outcomes that need no worker: those in the checkpoint, and those that the search brought along."""
        outcomes = {p: logged for p in asked if p in self.replay and (logged := self.replay.take(p)) is not None}
        for problem in asked:
            if problem in batch.answers and problem not in outcomes:
                outcomes[problem] = self._better(problem, batch.answers[problem])
                self._journal.log(problem, outcomes[problem])
        self._journal.save()
        return outcomes

    def _retry_empty(self, problems: list[Scalarisation], outcomes: Outcomes) -> bool:
        """A share in which no plan is found is less than a root node takes, so it grows. False if time runs out."""
        while self._turns is None and self._share is not None and self._share < self._clock.left:
            again = [p for p in problems if outcomes[p].empty and outcomes[p].status is Status.LIMIT]
            if not again or (self._ledger.records and len(again) < len(problems)):
                break
            self._share *= _MORE_TIME
            if not self._gather(again, outcomes):
                return False
        return True

    def _gather(
        self, problems: list[Scalarisation], outcomes: Outcomes, meanwhile: Callable[[], None] | None = None
    ) -> bool:
        """Solve the problems on the pool, into `outcomes`. False if the clock cut any short."""
        done = 0
        if solving := bool(problems) and not self._clock.expired:
            self._submit(problems)
        if meanwhile is not None:
            meanwhile()
        for answers in self._evaluator.answers() if solving else ():
            done += sum(self._receive(problems[number], outcome, outcomes) for number, outcome in answers)
            if self._turns is not None:
                self._turns.meanwhile()
            self._journal.save()
            self._journal.report(len(outcomes))
        return done == len(problems)

    def _submit(self, problems: list[Scalarisation]) -> None:
        if self._turns is None:
            self._evaluator.submit(self._ledger.tasks(problems, self._share))
        else:
            again = problems[0] in self._ledger
            self._evaluator.submit(self._turns.tasks(problems, self._share, again))

    def _receive(self, problem: Scalarisation, outcome: Outcome, outcomes: Outcomes) -> bool:
        """Take in one outcome. False if the clock cut it short; then it is kept only for its plan.

        Nothing that arrives late is logged: even a verdict may lack the cut that the solver went on to look for.
        """
        outcome = self._better(problem, outcome)
        late, limited = self._clock.expired, outcome.status is Status.LIMIT
        if late and limited:
            if (point := outcome.point) is not None:
                note = "stopped by Ctrl-C" if self._clock.cancelled.is_set() else point.note
                outcomes[problem] = replace(outcome, point=replace(point, note=note))
            return False
        outcomes[problem] = outcome
        if not late:
            self._journal.log(problem, outcome, cut_short=limited and self._hurried)
        return True

    def _better(self, problem: Scalarisation, outcome: Outcome) -> Outcome:
        """The outcome, unless an earlier try of the same problem left more. It inherits that try's listed plans."""
        first = self._ledger[problem].outcome if problem in self._ledger else self.replay.take(problem)
        if first is None:
            return outcome
        listed = set(self._ledger.archive.points)
        outcome = replace(outcome, others=(*filter(listed.__contains__, first.others), *outcome.others))
        if first.point is None or (outcome.point is not None and not first.point.is_surer_than(outcome.point)):
            return outcome
        status = Status.FAILED if outcome.status is Status.FAILED else Status.LIMIT
        return replace(outcome, status=status, point=first.point)

    def _record(self, asked: Sequence[Scalarisation], outcomes: Outcomes) -> None:
        for problem in asked:
            if problem in outcomes:
                self._ledger.record(problem, outcomes[problem])
        self._journal.report()

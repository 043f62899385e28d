"""The loop of a run: a search's batches are solved until it ends or a limit is met, and then the run gets its status.

Batches do not depend on the number of workers. So the front is the same wherever, and in however many sittings, it is
computed.
"""

from collections.abc import Callable
from contextlib import closing

from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Batch, Search
from lexfront.exact.fronts.unbounded import unbounded_front
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.running.batch_solver import BatchSolver
from lexfront.hybrid.running.evaluator import Evaluator
from lexfront.hybrid.running.journal import Journal
from lexfront.hybrid.running.verdicts import dead_end, incomplete

Ending = tuple[str, str | None]
"""A run's status, and the search's last word."""


class Driver:
    """Drives one search. `share` is the seconds that one solve may take.

    `whole_front` says whether the front is still wanted if an objective alone has no optimum.
    """

    def __init__(
        self,
        journal: Journal,
        evaluator: Evaluator,
        clock: Clock,
        share: float | None = None,
        whole_front: bool = False,
    ) -> None:
        self.journal, self._clock, self._whole_front = journal, clock, whole_front
        self._ledger, self._turns = journal.ledger, journal.turns
        self._solver = BatchSolver(journal, evaluator, clock, share)

    def drive(self, search: Callable[[Ledger], Search]) -> Ending:
        """Time that is left goes to unproven solves, and the search then starts again with their better outcomes."""
        try:
            while True:
                status, note = self._search_once(search)
                if status not in ("complete", "budget", "time_limit") or not (unfinished := self._solver.unfinished()):
                    return status, note
                if not self._solver.improve(unfinished):
                    ending = (status, note) if status == "complete" else ("time_limit", None)
                    return ("interrupted", None) if self._clock.cancelled.is_set() else ending
        finally:
            self.journal.save(force=True)

    def _search_once(self, search: Callable[[Ledger], Search]) -> Ending:
        with closing(search(self._ledger)) as batches:  # One that is cut short may have plans to hand in.
            status, note = self._loop(batches)
        if status == "unbounded" and self._whole_front:
            status, note = self._follow_rays()
        self._solver.replay.at_the_end(stopped_early=status not in ("complete", "budget"))
        if status in ("budget", "time_limit"):
            status = self._last_turns(status)
        return status, note

    def _loop(self, search: Search) -> Ending:
        while True:
            try:
                with heeding(self._clock):
                    batch = next(search)
            except Expired:
                return "interrupted" if self._clock.cancelled.is_set() else "time_limit", None
            except MemoryError:
                return "failed", "there was not enough memory to search further"
            except StopIteration as stop:
                return "complete" if stop.value.complete else incomplete(self._ledger), stop.value.note
            if batch.aside:
                self._solver.solve_aside(batch)
            elif (status := self._step(batch)) is not None:
                return status, None

    def _step(self, batch: Batch) -> str | None:
        """Solve as much of the batch as the budget allows. Returns the run's status, if that ends it."""
        ledger, before = self._ledger, len(self._ledger.records)
        fresh = self._fresh(batch)
        asked = self._within_budget(fresh)
        if self._turns is not None and asked:
            self._turns.take(len(asked), self.journal.note_turn)
        finished = self._solver.solve(asked, batch)
        if self._clock.cancelled.is_set():
            return "interrupted"
        if status := dead_end(ledger, len(ledger.records) - before):
            return status
        if not finished:
            return "time_limit"
        if len(asked) < len(fresh):
            return "budget" if len(ledger.archive) else incomplete(ledger)
        return None

    def _fresh(self, batch: Batch) -> list[Scalarisation]:
        """The batch's problems that the ledger lacks, once the checkpoint has handed over what is due."""
        ledger, replay, wanted = self._ledger, self._solver.replay, list(dict.fromkeys(batch.scalarisations))
        if batch.recall or any(problem not in ledger and problem not in replay for problem in wanted):
            replay.before_new_solves(set(wanted))
        return [problem for problem in wanted if problem not in ledger]

    def _within_budget(self, fresh: list[Scalarisation]) -> list[Scalarisation]:
        """Those that there is room for, in their order. The checkpoint's have the first claim."""
        chosen = set(sorted(fresh, key=lambda problem: problem not in self._solver.replay)[: self._ledger.room])
        return [problem for problem in fresh if problem in chosen]

    def _follow_rays(self) -> Ending:
        """Whatever the method, an unbounded front is given by its corners and rays."""
        try:
            with heeding(self._clock):
                corners = unbounded_front(self._ledger, self._clock)
        except Expired:
            corners = None
        status, note = ("unbounded", None) if corners is None else self._loop(corners)
        if status == "unbounded":
            self._ledger.rays = []
        elif status != "complete" and self._clock.expired:
            status = "time_limit"
        return "interrupted" if self._clock.cancelled.is_set() else status, note

    def _last_turns(self, status: str) -> str:
        """The local search goes on for as long as it gains. Returns the status after that."""
        if self._turns is None:
            return status
        self._turns.take(0, self.journal.note_turn)
        return "interrupted" if self._clock.cancelled.is_set() else "time_limit" if self._clock.expired else status

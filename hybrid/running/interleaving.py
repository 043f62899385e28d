"""Running the local search's turns between the batches of an exact search."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.errors import counted
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.plans import Plans
from lexfront.exact.solving.tasks import Scalarisation, Task
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.evaluator import Evaluator

if TYPE_CHECKING:
    from lexfront.hybrid.heuristics.warming import Warming
    from lexfront.hybrid.local.local_search import LocalSearch

_HEAD_START = 0.5
"""Seconds in which the exact solver may finish a small problem, before any compiled code is loaded."""
_SOLVES_IN_THE_LIMIT = 30
"""While the heuristics gain, a solve gets this fraction of the time limit at first."""
_TOO_LATE = (
    "the local search did not start, since its code was not ready in time; "
    "one run with --local-search and no time limit compiles it for good"
)


class Turns:
    """Under a time limit the exact search goes on alone until the compiled code is ready. `stored` are a checkpoint's
    plans."""

    def __init__(
        self, ledger: Ledger, options: Options, evaluator: Evaluator, clock: Clock, stored: Plans | None, small: bool
    ) -> None:
        self._ledger, self._options, self._evaluator, self._clock = ledger, options, evaluator, clock
        self._stored = stored
        self._search: LocalSearch | None = None
        self._patient = options.time_limit is None or bool(options.local_search)
        self._since = time.monotonic()
        self._warm_at = self._since + _HEAD_START * (small and not self._patient)

    @property
    def points(self) -> int:
        return 0 if self._search is None else len(self._search.pool)

    def plans(self) -> Plans | None:
        """All that a checkpoint should keep."""
        if self._search is None:
            return self._stored
        return self._search.plans if self._stored is None else self._search.plans + self._stored

    def meanwhile(self) -> None:
        """Called now and then while exact solves run."""
        if time.monotonic() >= self._warm_at:
            _ = self._warming

    def take(self, solves: int, each_turn: Callable[[], None]) -> None:
        """Run all the turns that come before a batch of so many solves. With none, the exact search has ended."""
        with suppress(Expired), heeding(self._clock):
            if (search := self._ready(waiting=not solves and self._ledger.room > 0)) is None:
                return
            search.learn(time.monotonic() - self._since)
            while not self._clock.expired and search.is_due(solves) and self._turn(search):
                each_turn()
        self._since = time.monotonic()

    def tasks(self, problems: list[Scalarisation], share: float | None, again: bool) -> list[Task]:
        """The problems with their starts and their seconds. Those that are solved `again` have their whole share."""
        search, limit = self._search, self._options.time_limit
        if share is not None and limit is not None and not again and (search is None or not search.is_stalled):
            share = min(share, limit / _SOLVES_IN_THE_LIMIT) * (1 if search is None else search.patience)
        tasks = self._ledger.tasks(problems, share)
        return tasks if search is None else search.with_starts(tasks)

    def notes(self, status: str) -> list[str]:
        if self._search is None:
            late = status == "time_limit" and "_warming" in vars(self)
            return [_TOO_LATE] * late
        return [f"a part of the local search failed: {self._search.failure}"] * (self._search.failure is not None)

    def _turn(self, search: "LocalSearch") -> bool:
        began = time.monotonic()
        if not (errands := search.errands(self._clock)):
            return False
        sent = time.monotonic()
        self._evaluator.submit(errands)
        answers = dict(answer for arrived in self._evaluator.answers() for answer in arrived)
        seconds = time.monotonic() - sent
        search.harvest(errands, [answers[number] for number in sorted(answers)], seconds)
        search.note_overhead(time.monotonic() - began - seconds)
        return True

    @cached_property
    def _warming(self) -> "Warming":
        from lexfront.hybrid.heuristics.warming import Warming

        return Warming(partial(_use_each_kernel, self._ledger.problem))

    def _ready(self, waiting: bool) -> "LocalSearch | None":
        if self._search is not None or self._clock.expired:
            return self._search
        if not (waiting or (time.monotonic() >= self._warm_at and (self._patient or self._ledger.records))):
            return None
        seconds = self._clock.left if waiting else self._clock.left / 2 if self._patient else 0.0
        if not self._warming.wait(self._clock, seconds):
            self._patient = False
            return None
        from lexfront.hybrid.local.local_search import LocalSearch

        limit = self._options.time_limit
        search = LocalSearch(self._ledger, self._options.seed, limit, self._evaluator.pool.size)
        _ = search.pool  # The clock may end this step. Later it could not, and `plans` would wait for it.
        # With no time limit the search takes its old path again, and the stored plans only join it at the end.
        if self._stored is not None and limit is not None and search.resume(self._stored):
            self._stored = None
        self._search = search
        return search


def hand_over(ledger: Ledger, plans: Plans | None) -> list[str]:
    """List the plans that pass the check. Returns a note if any do not."""
    failed = 0 if plans is None else ledger.adopt(plans)
    return [f"{counted(failed, 'plan')} of the local search failed the check, and are not listed"] * bool(failed)


def _use_each_kernel(problem: Problem) -> None:
    from lexfront.hybrid.local.warm_up import rehearse

    rehearse(problem)

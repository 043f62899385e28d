"""Keeping the outside up to date with a run: its checkpoint, and whoever watches its progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.solving.tasks import Outcome, Scalarisation
from lexfront.hybrid.running.checkpoint import Checkpoint
from lexfront.hybrid.running.interleaving import Turns

Progress = Callable[[int, int], None]
"""Told the number of solves and of points so far."""
Gaps = Callable[[float], None]
"""Told the median gap of the points that state one, if the problem has fixed charges."""


@dataclass(frozen=True, eq=False)
class Journal:
    """The state of a run that others are told of, and those who are told."""

    ledger: Ledger
    started: float
    """When the run began, had it been made in one sitting."""
    checkpoint: Checkpoint | None = None
    progress: Progress | None = None
    gaps: Gaps | None = None
    turns: Turns | None = None
    """The local search, if there is one."""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def log(self, problem: Scalarisation, outcome: Outcome, cut_short: bool = False) -> None:
        if self.checkpoint is not None:
            self.checkpoint.add(problem, outcome, cut_short)

    def save(self, force: bool = False) -> None:
        if self.checkpoint is not None:
            self.checkpoint.save(self.seconds, force)

    def report(self, arrived: int = 0) -> None:
        """`arrived` counts the outcomes that are not yet in the ledger."""
        if self.gaps is not None and self.ledger.problem.variables.indicators.size:
            stated = [point.gap for point in self.ledger.archive.points if point.gap is not None]
            if stated:
                self.gaps(median(stated))
        if self.progress is not None:
            points = max(len(self.ledger.archive), self.turns.points if self.turns else 0)
            self.progress(len(self.ledger.records) + arrived, points)

    def note_turn(self) -> None:
        """The local search has had a turn."""
        if self.checkpoint is not None:
            self.checkpoint.note_news()
        self.save()
        self.report()

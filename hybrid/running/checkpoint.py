"""What a run asks of its checkpoint, the log of its solves. Where and how that is kept is the caller's business.

A search is a function of its seed and of the outcomes that it has been given. So a run resumes by starting again and
reading outcomes from the log for as long as the log has them. That restores the random generator, the population and
the archive alike, and no object's state has to be stored.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol

from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.plans import Plans
from lexfront.exact.solving.tasks import Outcome, Scalarisation


class Checkpoint(Protocol):
    """What earlier sittings left, and the place for what this one adds."""

    outcomes: dict[Scalarisation, Outcome]
    """Those of earlier sittings, in the order solved."""
    cut_short: set[Scalarisation]
    """Those of them that a run's time limit kept from their end."""
    stored_plans: Plans | None
    """The local search's plans from earlier sittings."""
    plans: Callable[[], Plans | None]
    """Gives those to save."""
    milestones: list[int]
    """The budgets of all sittings."""
    seconds: float
    """How long the earlier sittings took."""

    def add(self, scalarisation: Scalarisation, outcome: Outcome, cut_short: bool = False) -> None:
        """Log a solve."""

    def note_news(self) -> None:
        """The plans have changed."""

    def save(self, seconds: float, force: bool = False) -> None:
        """Keep the news, if a save is due or forced."""


OpenCheckpoint = Callable[[Path, Problem, Problem, Mapping[str, Any]], Checkpoint]
"""Takes the path, the problem, the centred problem, and the settings that must not change between sittings."""

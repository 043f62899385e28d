"""What every method is: a generator of batches, which reads their outcomes from the ledger."""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from lexfront.exact.solving.tasks import Outcome, Scalarisation


@dataclass(frozen=True)
class Batch:
    """Scalarised problems that can be solved side by side."""

    scalarisations: Sequence[Scalarisation]
    meanwhile: Callable[[], None] | None = None
    """Work that needs none of their outcomes, to be done while they are solved."""
    aside: bool = False
    """Whether only their weighted levels are wanted, as a check. They go to `Ledger.asides`, and count for nothing."""
    seconds: float | None = None
    answers: Mapping[Scalarisation, Outcome] = field(default_factory=dict)
    """Outcomes that the search has already, and that are recorded like any other."""
    recall: bool = False
    """Whether all of a checkpoint's solves are to be recorded now, so that the search need not find them again."""


@dataclass(frozen=True)
class Ending:
    """Why a search has no more to ask."""

    complete: bool
    note: str | None = None


Search: TypeAlias = Generator[Batch, None, Ending]
"""A search yields batches. Whoever runs it records each batch's outcomes in the ledger before asking for the next."""

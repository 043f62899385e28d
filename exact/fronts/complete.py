"""The complete front, by the method that suits the problem."""

from collections.abc import Generator
from typing import Protocol

from lexfront.exact.fronts.grid import sweep
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_table
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.linear.instance import Instance

SAMPLE = 200
"""The solves spent on a front that cannot be listed, unless the user sets their number."""


class Enumerator(Protocol):
    """A module that can list the fronts of some problems."""

    def accepts(self, instance: Instance) -> bool: ...

    def search(self, ledger: Ledger) -> Generator[Batch, None, Ending | None]:
        """Go on from the payoff table. Returns None if the front turns out not to be of its kind."""


def complete(ledger: Ledger, enumerator: Enumerator | None) -> Search:
    """List the front if the enumerator can. Otherwise say so, and sample it on a grid."""
    if ending := (yield from payoff_table(ledger)):
        return ending
    if enumerator is not None and (ending := (yield from enumerator.search(ledger))):
        return ending
    ledger.notes.append("the front has continuous parts and cannot be listed; these points sample it on a grid")
    ledger.ceiling = ledger.ceiling or len(ledger.records) + SAMPLE
    return (yield from sweep(ledger))

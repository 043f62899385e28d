"""The complete front, by the method that suits the problem."""

from lexfront.exact.fronts.boxes import boxes
from lexfront.exact.fronts.corners import corners
from lexfront.exact.fronts.grid import sweep
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_table
from lexfront.exact.fronts.searches import Search

SAMPLE = 200
"""The solves spent on a front that cannot be listed, unless the user sets their number."""


def complete(ledger: Ledger) -> Search:
    """List the front if it is finite or a polygon. Otherwise say so, and sample it on a grid."""
    if ending := (yield from payoff_table(ledger)):
        return ending
    if not ledger.problem.continuous:
        if ending := (yield from boxes(ledger)):
            return ending
    elif ledger.count == 2:
        return (yield from corners(ledger))
    ledger.notes.append("the front has continuous parts and cannot be listed; these points sample it on a grid")
    ledger.ceiling = ledger.ceiling or len(ledger.records) + SAMPLE
    return (yield from sweep(ledger))

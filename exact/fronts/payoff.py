"""The lexicographic payoff table, with which every search begins."""

from collections.abc import Generator

import numpy as np

from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Batch, Ending
from lexfront.exact.solving.tasks import Scalarisation


def payoff_rows(count: int) -> list[Scalarisation]:
    """For each objective: optimise it alone, and break ties by the others in turn."""
    return [
        Scalarisation(
            r, tuple(np.eye(count)[r].tolist()), (None,) * count, tuple((r + k) % count for k in range(1, count))
        )
        for r in range(count)
    ]


def payoff_table(ledger: Ledger) -> Generator[Batch, None, Ending | None]:
    """Solve the table's rows. Returns an ending if they leave nothing to search."""
    rows = payoff_rows(ledger.count)
    yield Batch(rows)
    if not len(ledger.archive):
        return Ending(False)
    if len(ledger.archive) == 1 and all(ledger[row].settled for row in rows):
        return Ending(True, None if ledger.count == 1 else "the objectives do not conflict: one plan is best in all")
    return None

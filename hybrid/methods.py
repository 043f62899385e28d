"""The methods by name. Each loads its libraries only when it is chosen."""

from lexfront.exact.choice import enumerator_for
from lexfront.exact.fronts.complete import complete
from lexfront.exact.fronts.grid import grid
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Search

METHODS = ("hybrid", "grid", "sobol", "complete")


def search_by(method: str, ledger: Ledger, seed: int) -> Search:
    """The search that one of `METHODS` makes."""
    if method == "hybrid":
        from lexfront.hybrid.search.hybrid import hybrid

        return hybrid(ledger, seed)
    if method == "sobol":
        from lexfront.hybrid.search.sobol import sobol

        return sobol(ledger, seed)
    return grid(ledger) if method == "grid" else complete(ledger, enumerator_for(ledger.instance))

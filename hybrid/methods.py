"""The methods by name. Each loads its libraries only when it is chosen."""

from collections.abc import Callable

from lexfront.exact.choice import enumerator_for
from lexfront.exact.fronts.complete import complete
from lexfront.exact.fronts.grid import grid
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Search


def _hybrid(ledger: Ledger, seed: int, max_error: float | None = None) -> Search:
    from lexfront.hybrid.search.screened_nsga import hybrid

    return hybrid(ledger, seed, max_error)


def _sobol(ledger: Ledger, seed: int) -> Search:
    from lexfront.hybrid.search.sobol import sobol

    return sobol(ledger, seed)


METHODS: dict[str, Callable[[Ledger, int], Search]] = {
    "hybrid": _hybrid,
    "grid": lambda ledger, _: grid(ledger),
    "sobol": _sobol,
    "complete": lambda ledger, _: complete(ledger, enumerator_for(ledger.instance)),
}


def search_of(method: str, seed: int, max_error: float | None) -> Callable[[Ledger], Search]:
    """The method's search. Only the hybrid can pursue an error bound."""
    return lambda ledger: METHODS[method](ledger, seed) if max_error is None else _hybrid(ledger, seed, max_error)

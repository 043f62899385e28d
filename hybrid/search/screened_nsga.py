"""The hybrid: NSGA-II breeds many candidates, a screen picks those that promise most, and exact solves land them.

Every solve returns a Pareto optimal plan, so rank alone gives NSGA-II no selection pressure, and unscreened it loses to
plain sampling. The screens supply the pressure, from all that earlier solves have revealed.
"""

from typing import Protocol

from lexfront.exact.arrays import Floats
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_table
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.search.depth_screen import DepthScreen
from lexfront.hybrid.search.distance_screen import DistanceScreen, is_rough
from lexfront.hybrid.search.hyperplane_screen import HyperplaneScreen
from lexfront.hybrid.search.nsga import Breeder, Offspring
from lexfront.hybrid.search.tie_probes import TieProbes

_PATIENCE = 8
"""Broods in a row without a useful candidate, after which the front in levels is taken to be exhausted."""


class Screen(Protocol):
    """Picks the offspring that are worth a solve."""

    def brood_size(self, solves: int) -> int:
        """How many offspring to breed for so many solves."""

    def offer(self, offspring: Offspring) -> None: ...

    def choose(self, solves: int) -> dict[Scalarisation, Floats]:
        """Up to so many problems to solve, each with its λ genes."""

    def ending(self) -> Ending:
        """What may be claimed once there is nothing to choose."""


def hybrid(ledger: Ledger, seed: int, max_error: float | None = None) -> Search:
    """Search until the front is exhausted, or the error is proven to be at most `max_error`.

    Nothing here depends on the budget, so a longer run extends a shorter.
    """
    if ending := (yield from payoff_table(ledger)):
        return ending
    breeder = Breeder(ledger, seed)
    screen = _screen(ledger, breeder) if max_error is None else DepthScreen(ledger, max_error)
    probes = TieProbes(ledger, breeder)

    def breed() -> None:
        screen.offer(breeder.ask(screen.brood_size(ledger.batch_size)))

    breed()
    while True:
        for _ in range(_PATIENCE):
            if chosen := screen.choose(ledger.batch_size):
                break
            breed()
        if chosen or max_error is None:
            chosen |= probes.choose(ledger.batch_size, freely=not chosen)
        if not chosen:
            return screen.ending()
        yield Batch(list(chosen), breed)
        breeder.tell([ledger[scalarisation] for scalarisation in chosen], list(chosen.values()))


def _screen(ledger: Ledger, breeder: Breeder) -> Screen:
    if any(record.outcome.plane for record in ledger.records):
        return HyperplaneScreen(ledger)
    if is_rough(ledger):
        return DistanceScreen(ledger, breeder.random)
    from lexfront.hybrid.search.zone_screen import ZoneScreen  # Its libraries take a third of a second to load.

    return ZoneScreen(ledger, breeder.random)

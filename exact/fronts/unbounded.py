"""The front of a problem in which an objective alone has no optimum: its corners and rays.

This is the dual variant of Benson's algorithm, within the weights that have an optimum. The normal of each facet of
the corners and rays so far either finds a corner beyond it, or proves it.
"""

from collections.abc import Generator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.errors import listed
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.recession import FLAT, Cone, Recession, Undecided, facet_weights
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.solving.dominance import noise_of
from lexfront.exact.solving.tasks import Edge, Scalarisation, Solved, Status

_TILTS = (1e-4, 1e-6, 1e-8)
"""The optima under an unbounded facet's weights have no end. Tilted inwards by so much in turn, they are corners."""


def unbounded_front(ledger: Ledger, clock: Clock) -> Search | None:
    """The search for the corners, if the front has rays and can be listed. If it cannot, the notes say what to do."""
    if ledger.count == 1:
        return None
    recession, bounded = Recession(ledger.instance, clock), np.isfinite(ledger.box)
    try:
        cone = recession.cone(bounded)
        if not len(cone.rays) or not cone.has_front:
            return None
        needed = recession.to_bound(bounded)
    except Undecided:
        ledger.notes.append("it is not decided whether Pareto optimal plans exist; --level-bound may give some")
        return None
    names = listed([name for name, chosen in zip(ledger.problem.objectives.names, needed, strict=True) if chosen])
    if not recession.is_exact(ledger.box):
        ledger.notes.append(f"the front has no end; say how much is acceptable with --level-bound on {names}")
        return None
    ledger.notes.append(f"the front has no end; --level-bound on {names} gives a finite part of it")
    rays = cone.rays * ledger.problem.objectives.units
    ledger.rays = sorted(rays / np.abs(rays).max(axis=1, keepdims=True), key=tuple)
    return _Corners(ledger, cone).search()


class _Corners:
    """Weights and levels are in the cone's units."""

    def __init__(self, ledger: Ledger, cone: Cone) -> None:
        self._ledger, self._cone, self._units = ledger, cone, ledger.problem.objectives.units
        self._centre = cone.weights.mean(axis=0)
        self._found: list[Solved] = []
        self._proven = True

    def search(self) -> Search:
        tried: set[tuple[float, ...]] = set()
        facets = self._centre[None]
        while fresh := [weights for weights in facets if tuple(weights.round(12)) not in tried]:
            tried |= {tuple(weights.round(12)) for weights in fresh}
            on_rim = [(w <= FLAT).any() or (self._cone.rays @ w <= FLAT).any() for w in fresh]
            yield from self._solve([self._weighted(w) for w, rim in zip(fresh, on_rim, strict=True) if not rim])
            for weights in (w for w, rim in zip(fresh, on_rim, strict=True) if rim):
                yield from self._settle_rim(weights)
            if self._found:
                facets = facet_weights(np.array([self._levels(point) for point in self._found]), self._cone.rays)
        if not self._proven or not self._found:
            return Ending(False, "some solves ended without proof, so corners may be missing")
        if self._ledger.count == 2 and not self._cone.has_line:
            self._ledger.edges = [Edge(ends) for ends in pairwise(self._ledger.archive.in_order())]
        if self._cone.has_line:
            return Ending(True, "the front holds whole lines and so has no corners; it runs through these points")
        return Ending(True, "these are the corners of the front in levels; it goes on from them along the rays")

    def _settle_rim(self, weights: Floats) -> Generator[Batch, None, None]:
        """Prove an unbounded facet by its weighted level alone, or find a Pareto optimal plan beyond it."""
        ledger = self._ledger
        for tilt in (0.0, FLAT):  # Rounding may have put the weights just outside their cone.
            probe = replace(self._weighted(weights + tilt * self._centre), ties=())
            yield Batch([probe], aside=True)
            outcome = ledger.asides.get(probe)
            if outcome is None or outcome.status is not Status.UNBOUNDED:
                break
        if outcome is None or (best := outcome.point) is None or not best.proven:
            self._proven = False
            return
        if not self._is_beyond(best, weights):
            return
        if self._cone.has_line:  # No weights single out a point of a line, so bounds do.
            problems = [ledger.scalarise(0, self._centre / self._units, self._levels(best) * self._units)]
        else:
            problems = [self._weighted(weights + tilt * self._centre) for tilt in _TILTS]
        for problem in problems:
            before = len(self._found)
            yield from self._solve([problem], weights)
            if len(self._found) > before:
                return
        self._proven = False

    def _solve(self, problems: list[Scalarisation], facet: Floats | None = None) -> Generator[Batch, None, None]:
        """Keep the plans that lie beyond the facet, which by default is that of their own weights."""
        yield Batch(problems)
        for problem in problems:
            record, own = self._ledger[problem], np.array(problem.weights) * self._units
            self._proven &= record.settled and record.levels is not None
            if (point := record.outcome.point) and self._is_beyond(point, own if facet is None else facet):
                self._found.append(point)

    def _weighted(self, weights: Floats) -> Scalarisation:
        """Ties are broken by the objectives in turn, which gives a corner and never the middle of a face."""
        main, count = int(weights.argmax()), self._ledger.count
        problem = self._ledger.scalarise(main, weights / self._units, np.full(count, np.inf))
        return replace(problem, ties=tuple(r for r in range(count) if r != main))

    def _is_beyond(self, point: Solved, weights: Floats) -> bool:
        noise = np.maximum(self._ledger.noise, noise_of(point) * self._ledger.problem.ranking.sizes[0]) / self._units
        if not self._ledger.convex:  # The margin of a strict inequality shaves corners.
            noise = noise * tolerances.MARGIN_EFFECT / tolerances.CLEAR
        return all(weights @ (self._levels(other) - self._levels(point) - noise) > 0 for other in self._found)

    def _levels(self, point: Solved) -> Floats:
        return np.asarray(self._ledger.problem.keys(point.objectives)[:, 0] / self._units)

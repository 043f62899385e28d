"""Screening candidates where solves end unproven: on large networks with fixed charges.

No solve then closes a zone, and any part of the front may still improve. So solves are spread evenly, and are of two
kinds. Weights alone leave the search for plans free, and find the best ones, on the front's convex hull. An ε
starts from those, and fills the holes between them.
"""

import numpy as np

from lexfront.exact.arrays import Floats, Table
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger
from lexfront.exact.fronts.searches import Ending
from lexfront.exact.solving.tasks import Scalarisation, Status
from lexfront.hybrid.search.contribution import directions, on_grid, shares_of
from lexfront.hybrid.search.nsga import Offspring, harmless_weights

_FAR = 0.01
"""A smaller gap may well be closed."""
_WEIGHTS_FIRST = 16
"""So many solves outline the hull before any ε is tried."""
_LAMBDA_RANGE = 50.0
"""The greatest ratio of two weights, relative to the objectives' ranges."""
_BROOD_PER_SOLVE = 20


def is_rough(ledger: Ledger) -> bool:
    """Whether the problem has charges, and a solve ran out of time far from a proof."""
    points = [record.outcome.point for record in ledger.records if record.outcome.status is Status.LIMIT]
    far = any(point is not None and (point.gap is None or point.gap > _FAR) for point in points)
    return far and bool(ledger.problem.variables.indicators.size) and len(ledger.archive) > 1


class DistanceScreen:
    """Chooses the offspring whose λ, or whose ε, are farthest from those tried."""

    def __init__(self, ledger: Ledger, random: np.random.Generator) -> None:
        self._ledger, self._directions = ledger, directions(ledger.count, random)
        self._offspring = Offspring(np.zeros((0, ledger.count)), np.zeros((0, ledger.count)))
        self._shares, self._aims = Table(ledger.count), Table(ledger.count)
        """Those tried. The aims are in levels."""
        for row in np.eye(ledger.count):
            self._shares.append(row)

    def brood_size(self, solves: int) -> int:
        return _BROOD_PER_SOLVE * solves

    def offer(self, offspring: Offspring) -> None:
        self._offspring = offspring

    def choose(self, solves: int) -> dict[Scalarisation, Floats]:
        if not len(self._offspring.aims):
            return {}
        bounded = self._by_epsilon(solves // 2) if len(self._ledger.records) >= _WEIGHTS_FIRST else {}
        chosen = self._by_weights(solves - len(bounded)) | bounded
        return {problem: genes for problem, genes in chosen.items() if not self._ledger.is_known(problem)}

    def ending(self) -> Ending:
        return Ending(False)

    def _by_weights(self, solves: int) -> dict[Scalarisation, Floats]:
        ledger, genes, chosen = self._ledger, self._offspring.lambdas, {}
        shares = shares_of(_LAMBDA_RANGE**genes)
        for _ in range(solves):
            best = int(_distances(shares, self._shares.columns.T).argmax())
            self._shares.append(shares[best])
            weights, free = shares[best] / shares[best].max() / ledger.scale()[1], np.full(ledger.count, np.inf)
            chosen[ledger.scalarise(int(shares[best].argmax()), weights, free)] = genes[best]
        return chosen

    def _by_epsilon(self, solves: int) -> dict[Scalarisation, Floats]:
        """Each aim slides along the diagonal on to the hull. The hole there is its distance from the known points."""
        ledger, genes, chosen = self._ledger, self._offspring.lambdas, {}
        ideal, spread = ledger.scale()
        front, aims = (on_grid((levels - ideal) / spread) for levels in (ledger.archive.levels, self._offspring.aims))
        depths = (front @ self._directions.T).min(axis=0) - aims @ self._directions.T
        aims, normals = aims + depths.max(axis=1, keepdims=True), self._directions[depths.argmax(axis=1)]
        inside = np.flatnonzero(((aims > 0) & (aims < 1)).all(axis=1))
        holes = _distances(aims[inside], front)
        for _ in range(min(solves, inside.size)):
            untried = _distances(aims[inside], (self._aims.columns.T - ideal) / spread)
            best = inside[(holes * untried).argmax()]
            self._aims.append(ceilings := ideal + aims[best] * spread)
            main = int(normals[best].argmax())
            weights = harmless_weights(np.maximum(normals[best] / normals[best, main], LEAST_LAMBDA), genes[best])
            weights[main], ceilings[main] = 1, np.inf
            chosen[ledger.scalarise(main, weights / spread, ceilings)] = genes[best]
        return chosen


def _distances(points: Floats, others: Floats) -> Floats:
    """From each point to the nearest of the others, and at most 1."""
    return np.asarray(np.linalg.norm(points[:, None] - others, axis=2).min(axis=1, initial=1.0))

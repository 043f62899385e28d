"""Reaching a place on the front of a large linear program by λ alone.

An ε is a dense row, which makes every pivot several times dearer. Across a wide interval the front has many corners,
and weights between those of the neighbouring points find one of them with no ε at all.
"""

import numpy as np

from lexfront.exact.arrays import Floats, Table, smallest
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger, Record
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.search.contribution import on_grid

_LARGE = 600
"""Rows from which the pivots of a solve cost more than all else."""
_MANY_PIVOTS = 5.0
"""Rows times the distance from the nearest known point, above which the way is long."""
_SAME_FACET = 1e-3
"""Weights this close to a neighbour's normal belong to its facet, whose inside no weights can reach."""
_NEIGHBOURS, _FALL_OFF = 2, 2
"""Points in the fit, per objective; and the power of the distance by which each counts less."""


class Steering:
    """Remembers the front's normals, and where λ alone found nothing new."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._rows = len(ledger.problem.constraints.names) * ledger.problem.shape.size
        self._levels, self._normals, self._misses = (Table(ledger.count) for _ in range(3))
        self._aims: dict[Scalarisation, Floats] = {}

    def learn(self, record: Record) -> None:
        if record.levels is not None and record.outcome.plane is not None:
            self._levels.append(record.levels)
            self._normals.append(record.outcome.plane.normal)
        if (aim := self._aims.pop(record.scalarisation, None)) is not None and not record.new:
            self._misses.append(aim)

    def towards(self, point: Floats, ideal: Floats, spread: Floats) -> Scalarisation | None:
        """A solve that should land near the scaled point, or None where ε would do better."""
        if self._rows < _LARGE:
            return None
        aim, count = ideal + point * spread, self._ledger.count
        offsets = (self._levels.columns - aim[:, None]) / spread[:, None]
        offsets -= offsets.mean(axis=0)
        distances = np.maximum(np.linalg.norm(offsets, axis=0), 1e-12)
        missed = np.linalg.norm((self._misses.columns - aim[:, None]) / spread[:, None], axis=0)
        if distances.min() * self._rows < _MANY_PIVOTS or (missed < distances.min()).any():
            return None
        nearest = smallest(distances, _NEIGHBOURS * count)
        normals = self._normals.columns[:, nearest] * spread[:, None]
        weights = _relative(_interpolated(normals / normals.sum(axis=0), offsets[:, nearest], distances[nearest]))
        if np.abs(np.log(_relative(normals) / weights[:, None])).max(axis=0).min() < _SAME_FACET:
            return None
        steered = self._ledger.scalarise(int(weights.argmax()), weights / spread, np.full(count, np.inf))
        self._aims[steered] = aim
        return steered


def _interpolated(normals: Floats, offsets: Floats, distances: Floats) -> Floats:
    """The normal at an offset of zero, by a linear fit in which nearer points count far more."""
    closeness, terms = (distances.min() / distances) ** _FALL_OFF, np.vstack([np.ones(distances.size), offsets[1:]])
    fit = np.linalg.lstsq((terms * closeness).T, (normals * closeness).T)[0]
    return on_grid(fit[0].clip(min=0))


def _relative(normals: Floats) -> Floats:
    return np.asarray(np.maximum(normals / normals.max(axis=0), LEAST_LAMBDA))

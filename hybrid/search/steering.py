"""Reaching a place on the front of a large linear program by λ alone.

An ε is a dense row, which makes every pivot several times dearer. Across a wide interval the front has many corners,
and weights between those of the neighbouring points find one of them with no ε at all.
"""

import numpy as np

from lexfront.exact import tolerances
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
_BEARABLE = 0.1
"""While no greater share of the solves has missed, ε is too dear a remedy."""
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

    def is_for(self, point: Floats, ideal: Floats, spread: Floats) -> bool:
        """Whether the way to the scaled point is long, and λ has not been failing, as it does on large flat facets."""
        if self._rows < _LARGE:
            return False
        aim = ideal + point * spread
        distance = self._offsets(aim, spread)[1].min()
        missed = np.linalg.norm((self._misses.columns - aim[:, None]) / spread[:, None], axis=0)
        failing = len(self._misses) > _BEARABLE * len(self._levels) and (missed < distance).any()
        return bool(distance * self._rows >= _MANY_PIVOTS and not failing)

    def towards(self, point: Floats, ideal: Floats, spread: Floats) -> Scalarisation | None:
        """A solve that should land near the scaled point. None, which counts as a miss, if it could find
        nothing new."""
        aim, count = ideal + point * spread, self._ledger.count
        offsets, distances = self._offsets(aim, spread)
        nearest = smallest(distances, _NEIGHBOURS * count)
        normals = self._normals.columns[:, nearest] * spread[:, None]
        weights = _relative(_interpolated(normals / normals.sum(axis=0), offsets[:, nearest], distances[nearest]))
        if np.abs(np.log(_relative(normals) / weights[:, None])).max(axis=0).min() < _SAME_FACET:
            self._misses.append(aim)
            return None
        steered = self._ledger.scalarise(int(weights.argmax()), weights / spread, np.full(count, np.inf))
        self._aims[steered] = aim
        return steered

    def _offsets(self, aim: Floats, spread: Floats) -> tuple[Floats, Floats]:
        """Where each known point lies from the aim, seen along the diagonal, and how far."""
        offsets = (self._levels.columns - aim[:, None]) / spread[:, None]
        offsets -= offsets.mean(axis=0)
        return offsets, np.maximum(np.linalg.norm(offsets, axis=0), tolerances.ULP)


def _interpolated(normals: Floats, offsets: Floats, distances: Floats) -> Floats:
    """The normal at an offset of zero, by a linear fit in which nearer points count far more."""
    closeness, terms = (distances.min() / distances) ** _FALL_OFF, np.vstack([np.ones(distances.size), offsets[1:]])
    fit = np.linalg.lstsq((terms * closeness).T, (normals * closeness).T)[0]
    return on_grid(fit[0].clip(min=0))


def _relative(normals: Floats) -> Floats:
    return np.asarray(np.maximum(normals / normals.max(axis=0), LEAST_LAMBDA))

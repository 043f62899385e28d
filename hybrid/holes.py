"""Screening candidates where there are no duals: on discrete and mixed fronts.

What is unexplored is a set of boxes. Each offspring is moved into the most promising box near it, so that its solve
finds a new point or closes that box. A box's promise is the volume by which it reaches behind the convex hull of the
known points, less what earlier solves have ruled out.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lexfront.exact.arrays import Floats, Ints, Table
from lexfront.exact.fronts.boxes import ending
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger
from lexfront.exact.fronts.region import Region
from lexfront.exact.fronts.searches import Ending
from lexfront.exact.tasks import Scalarisation
from lexfront.hybrid.gain import REFERENCE, steady
from lexfront.hybrid.nsga import Offspring

_DIRECTIONS = 400
_NEIGHBOURS = 8
_MOST_TRIES = 4
"""Solves that a box gets if none of them ends with a proof."""
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class _Holes:
    """What is expected of some boxes, in scaled levels: a point at `corner − reach`, where the front has `normal`."""

    corner: Floats
    reach: Floats
    normal: Floats
    score: Floats


class HoleScreen:
    """Chooses the offspring that fall nearest to the largest holes."""

    def __init__(self, ledger: Ledger, random: np.random.Generator) -> None:
        self._ledger, self._region = ledger, Region(ledger)
        self._directions = _shares(np.maximum(random.dirichlet([0.7] * ledger.count, _DIRECTIONS), 0.01))
        self._offspring = Offspring(np.zeros((0, ledger.count)), np.zeros((0, ledger.count)))
        self._tries: Counter[bytes] = Counter()
        self._floors = Table(2 * ledger.count + 1)
        """For each proven solve: its ε, its weights, and the weighted level below which nothing lies within that ε."""
        self._read = 0

    def brood_size(self, solves: int) -> int:
        return min(20 * solves, 400)

    def offer(self, offspring: Offspring) -> None:
        self._offspring = offspring

    def choose(self, solves: int) -> dict[Scalarisation, Floats]:
        """One candidate for each of the best boxes, no two of which should hold the same point."""
        ledger, offspring = self._ledger, self._offspring
        self._catch_up()
        corners = self._region.corners
        corners = corners[[self._tries[corner.tobytes()] < _MOST_TRIES for corner in corners]]
        if not len(corners) or not len(offspring.aims):
            return {}
        ideal, spread = ledger.scale()
        scaled = np.minimum(steady((corners - ideal) / spread), REFERENCE)
        ranks = list(range(1, min(_NEIGHBOURS, len(scaled)) + 1))
        _, near = KDTree(scaled).query((offspring.aims - ideal) / spread, ranks)
        boxes, places = np.unique(near, return_inverse=True)
        holes = self._assess(corners[boxes], scaled[boxes])
        chosen: dict[Scalarisation, Floats] = {}
        expected = Table(ledger.count)
        for hole in np.argsort(-np.log(holes.score).round(6), kind="stable"):
            if (expected.columns < holes.corner[hole, :, None]).all(axis=0).any():
                continue
            lambdas = offspring.lambdas[(places.reshape(near.shape) == hole).any(axis=1).argmax()]
            scalarisation = self._decode(corners[boxes[hole]], holes, hole, lambdas)
            if not ledger.is_known(scalarisation):
                chosen[scalarisation] = lambdas
                expected.append(holes.corner[hole] - holes.reach[hole])
            if len(chosen) == solves:
                break
        return chosen

    def ending(self) -> Ending:
        self._catch_up()
        return ending(self._ledger, self._region)

    def _catch_up(self) -> None:
        self._region.update()
        for record in self._ledger.records[self._read :]:
            if record.settled and record.levels is not None:
                weights = np.array(record.scalarisation.weights)
                self._floors.append(np.concatenate([record.ceilings, weights, [weights @ record.levels]]))
        self._read = len(self._ledger.records)

    def _assess(self, corners: Floats, scaled: Floats) -> _Holes:
        ideal, spread = self._ledger.scale()
        front, count = steady((self._ledger.archive.levels - ideal) / spread), self._ledger.count
        tries = np.array([self._tries[corner.tobytes()] for corner in corners])
        if count == 2:
            reach = np.column_stack([_back_to_neighbour(scaled[:, r], front[:, r]) for r in range(2)]) / 2
            return _Holes(scaled, reach, _shares(1 / reach), np.linalg.norm(reach, axis=1) / 2.0**tries)
        depths = scaled @ self._directions.T - (front @ self._directions.T).min(axis=0)
        reach, best = _largest_box(depths, self._directions)
        ceilings, weights, values = np.split(self._floors.columns, [count, 2 * count])
        if values.size:
            sums = spread @ weights
            depths = scaled @ (weights * spread[:, None] / sums) - (values[0] - ideal @ weights) / sums
            for r, tops in enumerate((corners - self._region.lattice.step_at(corners)).T):
                depths[tops[:, None] > ceilings[r] + self._ledger.noise[r]] = np.inf
            allowed = _largest_box(depths, np.maximum(weights.T * spread / sums[:, None], _TINY))[0]
            reach = np.where((allowed.prod(axis=1) < reach.prod(axis=1))[:, None], allowed, reach)
        reach = np.minimum(reach, scaled).clip(min=_TINY)
        return _Holes(scaled, reach, self._directions[best], reach.prod(axis=1) / 4.0**tries)

    def _decode(self, corner: Floats, holes: _Holes, hole: int, lambdas: Floats) -> Scalarisation:
        ledger, lattice, normal = self._ledger, self._region.lattice, holes.normal[hole]
        ideal, spread = ledger.scale()
        tries = self._tries[corner.tobytes()]
        self._tries[corner.tobytes()] += 1
        main, ceilings = int(normal.argmax()), lattice.below(corner)
        weights = np.maximum(normal / normal[main], LEAST_LAMBDA) * 1.5 ** (lambdas - 0.5)
        if lattice.continuous.any() and not tries:
            # The front may run through the box, and its best weighted point would then lie on a face. Aim inside.
            aim = ideal + (holes.corner[hole] - holes.reach[hole]) * spread
            ceilings = np.where(np.arange(ledger.count) == main, np.inf, np.minimum(aim, ceilings))
            weights = LEAST_LAMBDA * (np.maximum(weights / 4, LEAST_LAMBDA) / LEAST_LAMBDA) ** lambdas
        weights[main] = 1
        return ledger.scalarise(main, weights / spread, ceilings)


def _shares(rows: Floats) -> Floats:
    return np.asarray(rows / rows.sum(axis=1, keepdims=True))


def _back_to_neighbour(corners: Floats, levels: Floats) -> Floats:
    """The distance from each corner down to the next known level."""
    ordered = np.concatenate([[-_TINY], np.sort(levels)])
    return np.asarray(np.maximum(corners - ordered[(np.searchsorted(ordered, corners - _TINY) - 1).clip(min=0)], _TINY))


def _largest_box(depths: Floats, normals: Floats) -> tuple[Floats, Ints]:
    """The sides of the largest box between each corner and the plane that allows least, and which plane that is."""
    count, depths = normals.shape[1], np.maximum(depths, _TINY)
    best = (depths / normals.prod(axis=1) ** (1 / count)).argmin(axis=1)
    return depths[np.arange(len(depths)), best, None] / (count * normals[best]), best

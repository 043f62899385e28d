"""Screening candidates where there are no duals: on discrete and mixed fronts.

What is unexplored is a set of search zones. Each offspring is moved into the most promising zone near it, so that its
solve finds a new point or closes that zone. A zone's promise is the volume by which it reaches behind the convex hull
of the known points, less what earlier solves have ruled out.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lexfront.exact.arrays import Floats, Ints, Table
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger
from lexfront.exact.fronts.search_region import SearchRegion
from lexfront.exact.fronts.searches import Ending
from lexfront.exact.fronts.zones import ending
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.search.contribution import REFERENCE, any_below, directions, on_grid, shares_of
from lexfront.hybrid.search.nsga import Offspring, harmless_weights

_NEIGHBOURS = 8
"""An offspring may move into any of so many nearest zones."""
_BROOD_PER_SOLVE, _LARGEST_BROOD = 20, 400
"""Enough that every large zone has an offspring near it."""
_LAMBDA_RANGE = 1.5
"""λ genes move a weight within this factor of the front's normal."""
_MOST_TRIES = 4
"""Solves that a zone gets if none of them ends with a proof."""
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class _Prospects:
    """What is expected of some zones, in scaled levels: a point at `upper − reach`, where the front has `normal`."""

    upper: Floats
    reach: Floats
    normal: Floats
    score: Floats

    def best_first(self) -> list[int]:
        """Scores that differ by rounding alone count as equal."""
        return list(np.argsort(-np.log(self.score).round(6), kind="stable").tolist())

    def landing(self, zone: int) -> Floats:
        return np.asarray(self.upper[zone] - self.reach[zone])


class ZoneScreen:
    """Chooses the offspring that fall nearest to the largest search zones."""

    def __init__(self, ledger: Ledger, random: np.random.Generator) -> None:
        self._ledger, self._region = ledger, SearchRegion(ledger)
        self._directions = directions(ledger.count, random)
        self._offspring = Offspring(np.zeros((0, ledger.count)), np.zeros((0, ledger.count)))
        self._tries: Counter[bytes] = Counter()
        self._floors = Table(2 * ledger.count + 1)
        """For each proven solve: its ε, its weights, and the weighted level below which nothing lies within that ε."""
        self._read = 0

    def brood_size(self, solves: int) -> int:
        return min(_BROOD_PER_SOLVE * solves, _LARGEST_BROOD)

    def offer(self, offspring: Offspring) -> None:
        self._offspring = offspring

    def choose(self, solves: int) -> dict[Scalarisation, Floats]:
        """One candidate for each of the best zones, no two of which should hold the same point."""
        self._catch_up()
        uppers = self._open_zones()
        if not len(uppers) or not len(self._offspring.aims):
            return {}
        uppers, lambdas = self._near_offspring(uppers)
        prospects = self._assess(uppers)
        chosen: dict[Scalarisation, Floats] = {}
        expected = Table(self._ledger.count)
        for zone in prospects.best_first():
            if any_below(expected.columns, prospects.upper[zone]):
                continue
            scalarisation = self._decode(uppers[zone], prospects, zone, lambdas[zone])
            if not self._ledger.is_known(scalarisation):
                chosen[scalarisation] = lambdas[zone]
                expected.append(prospects.landing(zone))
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

    def _open_zones(self) -> Floats:
        """The local upper bounds of the zones that have tries left."""
        uppers = self._region.upper_bounds
        return np.asarray(uppers[[self._tries[upper.tobytes()] < _MOST_TRIES for upper in uppers]])

    def _near_offspring(self, uppers: Floats) -> tuple[Floats, Floats]:
        """Those of the zones that some offspring may move into, and for each the λ genes of the first that may."""
        ideal, spread = self._ledger.scale()
        ranks = list(range(1, min(_NEIGHBOURS, len(uppers)) + 1))
        _, near = KDTree(self._scaled(uppers)).query((self._offspring.aims - ideal) / spread, ranks)
        zones, firsts = np.unique(near, return_index=True)
        return uppers[zones], self._offspring.lambdas[firsts // len(ranks)]

    def _scaled(self, uppers: Floats) -> Floats:
        """Open sides end at the reference point."""
        ideal, spread = self._ledger.scale()
        return np.minimum(on_grid((uppers - ideal) / spread), REFERENCE)

    def _assess(self, uppers: Floats) -> _Prospects:
        """On a curve a zone promises its diagonal. Otherwise, the largest box that hull and floors leave in it."""
        (ideal, spread), scaled = self._ledger.scale(), self._scaled(uppers)
        front, count = on_grid((self._ledger.archive.levels - ideal) / spread), self._ledger.count
        tries = np.array([self._tries[upper.tobytes()] for upper in uppers])
        if count == 2:
            reach = np.column_stack([_back_to_neighbour(scaled[:, r], front[:, r]) for r in range(2)]) / 2
            return _Prospects(scaled, reach, shares_of(1 / reach), np.linalg.norm(reach, axis=1) / 2.0**tries)
        hull = (front @ self._directions.T).min(axis=0)
        reach, facing = _largest_box(scaled @ self._directions.T - hull, self._directions)
        if len(self._floors):
            allowed = self._above_floors(uppers, scaled)
            reach = np.where((allowed.prod(axis=1) < reach.prod(axis=1))[:, None], allowed, reach)
        reach = np.minimum(reach, scaled).clip(min=_TINY)
        # Each try that ended without proof halves a zone's sides, as far as its promise goes.
        return _Prospects(scaled, reach, self._directions[facing], reach.prod(axis=1) / 4.0**tries)

    def _above_floors(self, uppers: Floats, scaled: Floats) -> Floats:
        """The largest box in each zone that is not ruled out by a proven solve whose ε holds the whole zone."""
        (ideal, spread), count = self._ledger.scale(), self._ledger.count
        ceilings, weights, (values,) = np.split(self._floors.columns, [count, 2 * count])
        sums = spread @ weights
        normals, floors = weights * spread[:, None] / sums, (values - ideal @ weights) / sums
        depths = scaled @ normals - floors
        for r, tops in enumerate((uppers - self._region.lattice.step_at(uppers)).T):
            depths[tops[:, None] > ceilings[r] + self._ledger.noise[r]] = np.inf
        return _largest_box(depths, np.maximum(normals.T, _TINY))[0]

    def _decode(self, upper: Floats, prospects: _Prospects, zone: int, lambdas: Floats) -> Scalarisation:
        """The solve that finds a point in the zone, or closes it. It counts as one of the zone's tries."""
        ledger, lattice, normal = self._ledger, self._region.lattice, prospects.normal[zone]
        ideal, spread = ledger.scale()
        tries = self._tries[upper.tobytes()]
        self._tries[upper.tobytes()] += 1
        main, ceilings = int(normal.argmax()), lattice.below(upper)
        weights = np.maximum(normal / normal[main], LEAST_LAMBDA) * _LAMBDA_RANGE ** (lambdas - 0.5)
        if lattice.continuous.any() and not tries:
            # The front may run through the zone, and its best weighted point would then lie on a face. Aim inside.
            aim = ideal + prospects.landing(zone) * spread
            ceilings = np.where(np.arange(ledger.count) == main, np.inf, np.minimum(aim, ceilings))
            weights = harmless_weights(weights, lambdas)
        weights[main] = 1
        return ledger.scalarise(main, weights / spread, ceilings)


def _back_to_neighbour(uppers: Floats, levels: Floats) -> Floats:
    """The distance from each local upper bound down to the next known level."""
    ordered = np.concatenate([[-_TINY], np.sort(levels)])
    return np.asarray(np.maximum(uppers - ordered[(np.searchsorted(ordered, uppers - _TINY) - 1).clip(min=0)], _TINY))


def _largest_box(depths: Floats, normals: Floats) -> tuple[Floats, Ints]:
    """The sides of the largest box between each local upper bound and the plane that allows least, and which plane
    that is."""
    count, depths = normals.shape[1], np.maximum(depths, _TINY)
    best = (depths / normals.prod(axis=1) ** (1 / count)).argmin(axis=1)
    return depths[np.arange(len(depths)), best, None] / (count * normals[best]), best

"""A proven bound on what a run has missed.

The error is the least E such that, for every plan, some listed point is worse by at most E times the range in every
level. A plan needs more than E just if it lies more than E below a local upper bound in every scaled level. So the
error is the greatest *depth* of any box, and each floor limits the depth of each box.
"""

from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import heed
from lexfront.exact.fronts.floors import Floors, floors_of
from lexfront.exact.fronts.lattice import lattice_of
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.subdivision import greatest_depth
from lexfront.exact.fronts.upper_bounds import local_upper_bounds
from lexfront.exact.solving.archive import Archive
from lexfront.exact.solving.dominance import noise_of

_MOST_OBJECTIVES = 8
_THOROUGH = 10
"""A thorough bound may take this many times the usual work."""
_MOST_FLOORS = 4000
_MOST_BOXES = 200_000
_CHEAP_VARIABLES = 2000
"""Up to here, finding the worst possible levels of a continuous problem takes no time to speak of."""
_BLOCK = 50_000
"""Pairs of a box and a floor in one array."""
_FLOORS_AT_ONCE = 128
_FAR = 1e100
"""Stands for infinity where that could be multiplied by zero."""


def error_bound(
    ledger: Ledger,
    solves: int | None = None,
    *,
    complete: bool = False,
    thorough: bool = False,
    kept: Floats | None = None,
) -> float | None:
    """The bound for the points of the first `solves` records, or of all, or with the levels `kept`.

    None if nothing is proven. `complete` says that the search has ended so. A very large front may get a looser bound,
    or none; `thorough` puts that off.
    """
    if ledger.rays or not len(ledger.archive):
        return None
    if complete and solves is None and not ledger.problem.continuous and lattice_of(ledger).exact.all():
        return 0.0
    if ledger.count > _MOST_OBJECTIVES and not thorough:
        return None
    whole = _undivided(ledger, solves, thorough, kept)
    return None if whole is None else whole.deepest(_THOROUGH if thorough else 1)


@dataclass(frozen=True, eq=False)
class Boxes:
    """Where plans may have been missed, and what limits them there. Levels are scaled to the listed ranges."""

    ideal: Floats
    spread: Floats
    points: Floats
    uppers: Floats
    """One row per box; infinite where it is open."""
    floors: Floors
    worst: Floats
    """Levels that no plan exceeds."""
    step: Floats
    """Levels differ by multiples of this; zero where they lie on no lattice."""
    noise: float
    flat: Bools
    """The objectives in which every point has the best level that a plan can have."""

    def divided(self) -> "Boxes | None":
        """With the boxes that the points leave. None if they are too many."""
        uppers = local_upper_bounds(self.points, _MOST_BOXES)
        return None if uppers is None else replace(self, uppers=uppers[np.isinf(uppers[:, self.flat]).all(axis=1)])

    def deepest(self, effort: float) -> float | None:
        """The bound, found without listing the boxes, in at most `effort` times the usual work."""
        everywhere = np.asarray(np.isinf(self.floors.ceilings).all(axis=1))
        kinds = [self.floors[kind] for kind in (everywhere, ~everywhere) if kind.any()]

        def depths_of(uppers: Floats) -> Floats:
            return np.asarray(np.min([self.depths(uppers, floors)[0] for floors in kinds], axis=0))

        found = greatest_depth(self.points, ~self.flat, depths_of, len(self.floors), effort)
        if found < np.inf:
            return found
        heed()  # Running out of time is not the same as having nothing to prove.
        return None

    def deeper_than(self, depth: float) -> Floats:
        """The local upper bounds of the boxes that may be deeper."""
        uppers = self.uppers
        portions = 1 + len(self.floors) // _FLOORS_AT_ONCE
        for floors in (self.floors[start::portions] for start in range(portions)):
            uppers = uppers[self.depths(uppers, floors)[0] > depth]
        return uppers

    def depths(self, uppers: Floats, floors: Floors) -> tuple[Floats, Ints]:
        """The most that each box can be deep by these floors, and which of them says so."""
        depths, which = np.empty(len(uppers)), np.empty(len(uppers), np.int64)
        height = 1 + _BLOCK // len(floors)
        for rows in (slice(start, start + height) for start in range(0, len(uppers), height)):
            heed()
            table = self._limits(uppers[rows], floors)
            depths[rows], which[rows] = table.min(axis=1), table.argmin(axis=1)
        depths[depths > np.sqrt(_FAR)] = np.inf
        # On a lattice, a plan inside a box is at least a step deep.
        return np.where(depths <= self.step.min() / 2, 0, depths + self.noise), which

    def _limits(self, uppers: Floats, floors: Floors) -> Floats:
        """How far each corner moves down the diagonal until it is within each floor's ceilings, and under it."""
        closed, normals = np.isfinite(uppers), floors.normals.T
        heights = np.where(closed, uppers, self.worst) @ normals - floors.values
        limits = heights / np.maximum(closed @ normals, 1 / _FAR)
        if self.step.any():
            limits[heights + tolerances.CLEAR < (closed * self.step) @ normals] = 0
        for r in np.flatnonzero(np.isfinite(floors.ceilings).any(axis=0)):
            np.maximum(limits, np.minimum(uppers[:, r, None], _FAR) - floors.ceilings[:, r], out=limits)
        return np.asarray(limits)


def boxes_of(ledger: Ledger) -> Boxes | None:
    """The boxes that the archive leaves. None if they are too many, or can prove nothing."""
    whole = _undivided(ledger, None, True, None)
    return None if whole is None else whole.divided()


def _undivided(ledger: Ledger, solves: int | None, thorough: bool, kept: Floats | None) -> Boxes | None:
    """The points and floors after the first `solves` records, or after all, with one box that is open on all sides."""
    records, archive, planes = ledger.records[:solves], ledger.archive, ledger.planes
    if len(records) < len(ledger.records):
        archive, planes = Archive(ledger.problem), []
        for outcome in (record.outcome for record in records):
            for point in filter(None, (outcome.point, *outcome.others)):
                archive.add(point)
    if not len(archive):
        return None
    noise = np.max([noise_of(point) for point in archive.points], axis=0) * ledger.problem.ranking.sizes[0]
    levels, noise = archive.levels if kept is None else kept, np.max([noise, *(r.noise for r in records)], axis=0)
    ideal, spread = levels.min(axis=0), np.ptp(levels, axis=0)
    if not thorough:
        records = [records[place] for place in _thinned(len(records), _MOST_FLOORS)]
    floors, flat = floors_of(ledger, records, planes), spread <= 2 * noise
    worst, step = _extent(ledger)
    floors = Floors(np.where(floors.ceilings >= worst, np.inf, floors.ceilings), floors.normals, floors.values)
    # A range of zero allows no error at all, so its level must be known to be the best.
    if not len(floors) or (_least_levels(floors) < ideal - 3 * ledger.noise - step / 2)[flat].any():
        return None
    spread = np.where(flat, ledger.scale()[1], spread)
    return Boxes(
        ideal,
        spread,
        (levels - ideal) / spread,
        np.full((1, ledger.count), np.inf),
        _scaled(floors, ideal, spread, step),
        np.minimum((worst + noise - ideal) / spread + tolerances.EQUAL, _FAR),
        np.where(flat, 1, step / spread),
        float((2 * noise / spread)[~flat].max(initial=0)),
        flat,
    )


def _thinned(size: int, most: int) -> Ints:
    """At most `most` places: the first, which hold the extremes, and an even spread of the rest."""
    if size <= most:
        return np.arange(size)
    return np.concatenate([np.arange(most // 2), np.linspace(most // 2, size - 1, most - most // 2).astype(np.int64)])


def _extent(ledger: Ledger) -> tuple[Floats, Floats]:
    """The levels that no plan of interest exceeds, and the steps of those that lie on a lattice."""
    if ledger.problem.continuous and len(ledger.problem.variables.names) > _CHEAP_VARIABLES:
        return ledger.box, np.zeros(ledger.count)
    lattice = lattice_of(ledger)
    return np.minimum(lattice.worst, ledger.box), lattice.step * lattice.exact


def _least_levels(floors: Floors) -> Floats:
    """For each objective, the best floor that is on it alone and holds for every plan."""
    alone = (np.count_nonzero(floors.normals, axis=1) == 1) & np.isinf(floors.ceilings).all(axis=1)
    least, normals = np.full(floors.normals.shape[1], -np.inf), floors.normals[alone]
    np.maximum.at(least, normals.argmax(axis=1), floors.values[alone] / normals.max(axis=1))
    return least


def _scaled(floors: Floors, ideal: Floats, spread: Floats, step: Floats) -> Floors:
    """The floors in scaled levels. Boxes exclude their sides, so a ceiling may rise to the lattice's next level."""
    ceilings, exact = floors.ceilings - ideal, step > 0
    ceilings[:, exact] = np.ceil(ceilings[:, exact] / step[exact] - tolerances.RESOLUTION) * step[exact]
    sums = floors.normals @ spread
    return Floors(
        ceilings / spread, floors.normals * spread / sums[:, None], (floors.values - floors.normals @ ideal) / sums
    )

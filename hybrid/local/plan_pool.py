"""The plans that the heuristics have found and none dominates, with the relaxations that price them."""

from dataclasses import dataclass

import moocore
import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.crisp.matrices import Csr
from lexfront.hybrid.local.dominance_tree import undominated

MOST_POINTS, MOST_ENTRIES = 50_000, 12_000_000
"""Beyond either, the pool is thinned: a result of that size is still checked and written in some seconds."""
_CROWDED = 5000
"""Amounts make fronts with no end of points. Theirs are thinned from here on, so that the search spreads them."""
_FIRST_GRAIN, _COARSER = 0.3, 1.07
"""Thinning starts with this share of the distance between points in a full pool, and grows by this factor."""
_FACE = 16
"""So many points stand for the face of one relaxation."""
_REFERENCE = 1.1


@dataclass(frozen=True, eq=False)
class Relaxations:
    """Optima of the linear relaxation, a row each. Every plan has `weights`·levels ≥ `bounds`."""

    weights: Floats
    bounds: Floats
    duals: Floats
    levels: Floats

    @classmethod
    def none(cls, count: int, height: int) -> "Relaxations":
        return cls(np.zeros((0, count)), np.zeros(0), np.zeros((0, height)), np.zeros((0, count)))

    def __len__(self) -> int:
        return len(self.bounds)

    def __getitem__(self, rows: Ints) -> "Relaxations":
        return Relaxations(self.weights[rows], self.bounds[rows], self.duals[rows], self.levels[rows])

    def __add__(self, other: "Relaxations") -> "Relaxations":
        return Relaxations(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def nearest(self, levels: Floats) -> tuple[Ints, Floats]:
        """For each row of levels, the relaxation whose bound it comes closest to, and how close."""
        places = np.concatenate(
            [
                (part @ self.weights.T - self.bounds).argmin(axis=1)
                for part in np.array_split(levels, 1 + len(levels) // 500)
            ]
        )
        return places, (levels * self.weights[places]).sum(axis=1) - self.bounds[places]


class Pool:
    """One row of each array for each plan."""

    def __init__(self, count: int, width: int, height: int, binary: bool, random: np.random.Generator) -> None:
        self._random, self._binary = random, binary
        self.levels, self.visits = np.zeros((0, count)), np.zeros(0, dtype=np.int64)
        self.plans: Csr = sparse.csr_array((0, width))
        self.relaxations = Relaxations.none(count, height)
        self._grain = 0.0
        """The share of each range within which points count as one. It is zero until the pool is full."""

    def __len__(self) -> int:
        return len(self.levels)

    @property
    def spread(self) -> Floats:
        """The range of each level; for one that has not varied, its size."""
        levels = self.levels if len(self) > 1 else np.vstack([self.levels, self.relaxations.levels])
        sizes, spread = np.abs(levels).max(axis=0), np.ptp(levels, axis=0)
        return np.where(spread > tolerances.EQUAL * sizes, spread, np.where(sizes > 0, sizes, 1.0))

    @property
    def margin(self) -> Floats:
        """What a plan must gain on each known one to be worth handing in."""
        return _noise(self.levels) + (self._grain * 0.7 * self.spread if self._grain else 0)

    def add(self, plans: list[Csr], levels: list[Floats], visits: list[Ints]) -> float:
        """Take in several lots of plans. Returns what they gain, as a share of the hypervolume."""
        every = np.vstack([self.levels, *levels])
        if len(every) == len(self):
            return 0.0
        kept = np.flatnonzero(moocore.is_nondominated(np.round(every / np.maximum(_noise(every), 1e-300))))
        entries = np.concatenate([np.diff(part.indptr) for part in (self.plans, *plans)])
        kept = self._thinned(kept, every, entries)
        gain = _gain(every, len(self), kept)
        self.levels, self.visits = every[kept], np.concatenate([self.visits, *visits])[kept]
        self.plans = sparse.csr_array(sparse.vstack([self.plans, *plans], format="csr"))[kept]
        return gain

    def holes(self, count: int, neighbours: int) -> Ints:
        """A row for each of some holes, the wider the likelier: a point at its rim, one across it, and others near."""
        scaled, objectives = self.levels / self.spread, self.levels.shape[1]
        tried = self._random.permutation(len(self))[: max(20 * count, 2000)]
        ranks = list(range(1, min(max(neighbours, 3 * objectives), len(self)) + 1))
        near = np.asarray(KDTree(scaled, balanced_tree=False).query(scaled[tried], ranks)[1])
        if objectives == 2:  # Each point has one neighbour on either side, however far.
            order = np.argsort(scaled[:, 0])
            across = order[np.minimum(np.argsort(order)[tried] + 1, len(self) - 1)]
        else:
            across = near[
                np.arange(len(tried)), self._random.integers(min(len(ranks), 3 * objectives), size=len(tried))
            ]
        widths = np.abs(scaled[tried] - scaled[across]).sum(axis=1) ** (objectives - 1) + 1e-12
        chosen = self._random.choice(len(tried), count, p=widths / widths.sum())
        return np.column_stack([tried, across, near[:, 1:neighbours]])[chosen]

    def pairs_on_faces(self, points: int, count: int) -> Ints:
        """Pairs among about so many points. Both are close to one relaxation's bound, and so is all between them."""
        random, size = self._random, min(len(self), _FACE)
        faces = self.relaxations[random.permutation(len(self.relaxations))[: 1 + 4 * points // _FACE]]
        some = random.permutation(len(self))[: max(20 * points, 1) >> int(random.integers(4))]
        size = min(size, len(some))
        closest = some[np.argpartition(faces.weights @ self.levels[some].T, size - 1, axis=1)[:, :size]]
        return np.asarray(closest[random.integers(len(faces), size=(count, 1)), random.integers(size, size=(count, 2))])

    def _thinned(self, kept: Ints, levels: Floats, entries: Ints) -> Ints:
        """Points that are nearest to their bounds stay first, after the best in each objective."""
        if (
            len(kept) <= (MOST_POINTS if self._binary or self._grain else _CROWDED)
            and entries[kept].sum() <= MOST_ENTRIES
        ):
            return kept
        own, count = levels[kept], levels.shape[1]
        priority = self._random.random(len(own))
        if len(self.relaxations):
            gaps = self.relaxations.nearest(own)[1]
            priority += gaps / max(float(np.median(gaps)), 1e-300)
        priority[own.argmin(axis=0)] = -np.inf
        self._grain = self._grain or _FIRST_GRAIN * MOST_POINTS ** (-1 / max(count - 1, 1))
        while True:
            margin = self._grain * np.ptp(own, axis=0)
            left = undominated(own, margin, np.argsort(priority, kind="stable")) | (priority == -np.inf)
            if left.sum() <= count or (left.sum() <= MOST_POINTS and entries[kept[left]].sum() <= MOST_ENTRIES):
                return np.asarray(kept[left])
            self._grain *= max(_COARSER, (left.sum() / MOST_POINTS) ** (1 / max(count - 1, 1)))


def _noise(levels: Floats) -> Floats:
    return np.asarray(10 * tolerances.ROUNDING * np.abs(levels).max(axis=0, initial=0))


def _gain(levels: Floats, old: int, kept: Ints) -> float:
    """With more than three objectives the hypervolume takes too long, and the share of new points stands for it."""
    new = np.count_nonzero(kept >= old)
    if not (new and old and 1 < levels.shape[1] <= 3):
        return new / len(kept)
    scaled = (levels - levels[kept].min(axis=0)) / np.maximum(np.ptp(levels[kept], axis=0), 1e-300)
    before, after = (moocore.hypervolume(points, ref=_REFERENCE) for points in (scaled[:old], scaled[kept]))
    return float(max(after - before, 1e-12))

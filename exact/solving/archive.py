"""The Pareto archive: the points seen so far, less any that is dominated or repeated."""

from collections.abc import Sequence

import numpy as np

from lexfront.exact.arrays import Floats, Table
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.dominance import Key, Snapper, at_least_as_good, undominated
from lexfront.exact.solving.tasks import Solved


class Archive:
    """Filters points by lexicographic dominance. Levels alone rule out nearly all pairs, in one array operation."""

    def __init__(self, problem: Problem) -> None:
        self.points: list[Solved] = []
        self.snapper = Snapper(problem)
        self._keys: list[Key] = []
        self._levels = Table(len(problem.objectives.names))

    def __len__(self) -> int:
        return len(self.points)

    @property
    def levels(self) -> Floats:
        """One row per point, signed so that less is better."""
        return self._levels.columns.T

    def add(self, point: Solved) -> bool:
        """Offer a point. True if it is new and stays. Of two equal points, the surer is kept."""
        key = self.snapper.key(point)
        levels = np.array([indices[0] for indices in key])
        for i in np.flatnonzero((self._levels.columns <= levels[:, None]).all(axis=0)):
            if at_least_as_good(self._keys[i], key):
                if self._keys[i] == key and point.is_surer_than(self.points[i]):
                    self.points[i] = point
                return False
        above = np.flatnonzero((self._levels.columns >= levels[:, None]).all(axis=0)).tolist()
        if beaten := [j for j in above if at_least_as_good(key, self._keys[j])]:
            self._levels.remove(beaten)
            for j in reversed(beaten):
                del self.points[j], self._keys[j]
        self.points.append(point)
        self._keys.append(key)
        self._levels.append(levels)
        return True

    def extend(self, points: Sequence[Solved]) -> list[Solved]:
        """Offer many points at once. Those of them that stay."""
        if not points:
            return []
        fresh, before, offered = self.snapper.keys(points), len(self), [*self.points, *points]
        keys = np.concatenate([np.array(self._keys).reshape(-1, *fresh.shape[1:]), fresh])
        kept = undominated(keys, np.array([point.doubt for point in offered]))
        self.points = [offered[i] for i in kept.tolist()]
        self._keys = list(zip(*(zip(*own.tolist(), strict=True) for own in keys[kept].transpose(1, 2, 0)), strict=True))
        self._levels = Table.of(keys[kept, :, 0])
        return self.points[np.searchsorted(kept, before) :]

    def in_order(self) -> list[Solved]:
        """The points from best to worst in the first objective."""
        return [self.points[i] for i in sorted(range(len(self)), key=self._keys.__getitem__)]

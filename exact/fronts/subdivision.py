"""The deepest box that a front leaves, found without listing the boxes.

A point splits a region into the part that it dominates and one disjoint part for each objective, as in Quick
Hypervolume. No box within a region is deeper than the region's own upper corner, so only the deepest regions are split.
Whenever the splitting stops, the deepest corner that is left is a bound.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, smallest, spans
from lexfront.exact.clock import Expired, heed

_BEYOND = 1.1
"""Where an open side is taken to end, for choosing the point that splits."""
_LEAST_BATCH, _BATCH_SHARE = 16, 0.2
_MOST_WORK = 2e8
"""In pairs of a region and a floor: about a second."""
_WORK_OF_A_POINT = 5
"""For each objective and each region that it lies in."""


@dataclass(frozen=True, eq=False)
class _Regions:
    """One row each: the levels from `lowers` to below `uppers`, and a span of the list of the points below that."""

    lowers: Floats
    uppers: Floats
    spans: Ints
    depths: Floats

    def __getitem__(self, rows: Ints | Bools) -> "_Regions":
        return _Regions(self.lowers[rows], self.uppers[rows], self.spans[rows], self.depths[rows])

    def __add__(self, other: "_Regions") -> "_Regions":
        return _Regions(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))


def greatest_depth(
    points: Floats, closable: Bools, depths_of: Callable[[Floats], Floats], floors: int, effort: float = 1
) -> float:
    """A bound on the depth of every box that these scaled points leave. It is exact unless work or time runs out.

    Only boxes that are open in the objectives that are not `closable` count.
    """
    (size, count), columns = points.shape, np.ascontiguousarray(points.T)
    whole = np.full((1, count), np.inf)
    regions = _Regions(-whole, whole, np.array([[0, size]]), np.array([np.inf]))
    listed, used, found, work = np.arange(size), size, 0.0, 0
    bound = np.inf
    with suppress(Expired):
        while len(regions.depths) and work < effort * _MOST_WORK:
            heed()
            chosen = np.zeros(len(regions.depths), dtype=bool)
            chosen[smallest(-regions.depths, _LEAST_BATCH + int(_BATCH_SHARE * chosen.size))] = True
            parents = regions[chosen]
            members, regions = listed[spans(*parents.spans.T)], regions[~chosen]
            work += _WORK_OF_A_POINT * count * members.size
            for lowers, uppers, sizes, inside in _split(parents, columns, members, closable):
                depths, ends = depths_of(uppers), used + sizes.cumsum()
                if used + inside.size > listed.size:
                    listed = np.concatenate([listed[:used], np.empty(used + inside.size, dtype=np.int64)])
                listed[used : used + inside.size] = inside
                regions += _Regions(lowers, uppers, np.column_stack([ends - sizes, ends]), depths)[sizes > 0]
                used, work = used + inside.size, work + floors * depths.size
                found = depths[sizes == 0].max(initial=found)
            regions = regions[regions.depths > found]
            bound = regions.depths.max(initial=found)
    return float(bound)


def _split(
    parents: _Regions, columns: Floats, members: Ints, closable: Bools
) -> list[tuple[Floats, Floats, Ints, Ints]]:
    """For each objective, the parts that lie below the splitting points in it and in none before it.

    They come as their two corners, how many points each has, and those points.
    """
    sizes = parents.spans[:, 1] - parents.spans[:, 0]
    firsts, levels, volumes = sizes.cumsum() - sizes, columns.take(members, axis=1), np.ones(members.size)
    for own, lower, upper in zip(levels, parents.lowers.T, np.minimum(parents.uppers, _BEYOND).T, strict=True):
        volumes *= upper.repeat(sizes) - np.maximum(own, lower.repeat(sizes))
    best = np.flatnonzero(volumes == np.maximum.reduceat(volumes, firsts).repeat(sizes))
    pivots, lowers, parts = levels[:, best[np.searchsorted(best, firsts)]], parents.lowers.copy(), []
    for r in np.flatnonzero(closable):
        real, uppers = pivots[r] > lowers[:, r], parents.uppers.copy()
        uppers[:, r] = pivots[r]
        inside = levels[r] < np.where(real, pivots[r], -np.inf).repeat(sizes)
        counts = np.add.reduceat(inside, firsts, dtype=np.int64)
        parts.append((lowers[real], uppers[real], counts[real], members[inside]))
        lowers[:, r] = np.maximum(lowers[:, r], pivots[r])
    return parts

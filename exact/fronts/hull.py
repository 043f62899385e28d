"""The facets of all that blends of some points dominate: their convex hull plus the positive orthant.

The projective map y → y / (1 + Σy) makes that polyhedron a polytope, with the orthant's directions as corners. It has
full dimension however flat the points lie, so Qhull always applies.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.killable import killable

T = TypeVar("T")

_MANY_SIMPLICES = 100_000
"""Qhull cannot be stopped, and takes about half a second for so many. So does starting a process for it."""


@dataclass(frozen=True, eq=False)
class Facets:
    """normal·z ≥ offset, one row for each simplex of the boundary. A facet with more corners has several."""

    normals: Floats
    """Non-negative, and scaled so that a unit is the points' whole range in every objective at once."""
    offsets: Floats
    corners: Ints
    """The points of each simplex, and −1 where it runs off along an axis."""

    @property
    def faces(self) -> Ints:
        """The corners of the simplices that nothing dominates: the bounded ones on which every objective counts."""
        return np.asarray(self.corners[(self.corners >= 0).all(axis=1) & (self.normals > 0).all(axis=1)])


def facets_of(levels: Floats) -> Facets:
    """The facets for these levels: one row for each point, signed so that less is better."""
    return _stoppably(_facets_of, levels)


def volume_of(points: Floats) -> float:
    """The volume of the points' own convex hull."""
    return _stoppably(_volume_of, points)


def _stoppably(work: Callable[[Floats], T], points: Floats) -> T:
    return killable(partial(work, points)) if _simplices(*points.shape) > _MANY_SIMPLICES else work(points)


def _simplices(size: int, count: int) -> int:
    """About the most that a hull has: as for points on a sphere, and no more than McMullen's upper bound."""
    return min(size * math.factorial(count - 1), 2 * math.comb(size + count // 2, count // 2))


def _volume_of(points: Floats) -> float:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return float(ConvexHull(points, qhull_options="Qt Qx").volume)
    except QhullError:  # Nearly coplanar points defeat merging; joggling moves each by little more than rounding.
        return float(ConvexHull(points, qhull_options="QJ").volume)


def _facets_of(levels: Floats) -> Facets:
    from scipy.spatial import ConvexHull, QhullError

    count, best, spread = levels.shape[1], levels.min(axis=0), np.ptp(levels, axis=0)
    spread = np.where(spread > 0, spread, np.maximum(np.abs(best), 1.0))
    scaled = (levels - best) / spread
    points = np.vstack([scaled / (1 + scaled.sum(axis=1, keepdims=True)), np.eye(count)])
    try:
        hull = ConvexHull(points, qhull_options="Qt Q12 Q5" + " Qx" * (count > 4))
    except QhullError:
        hull = ConvexHull(points, qhull_options="QJ")
    corners = np.where(hull.simplices < len(levels), hull.simplices, -1).astype(np.int64)
    finite = corners.max(axis=1) >= 0
    corners, normals = corners[finite], -(hull.equations[finite, :-1] + hull.equations[finite, -1:])
    normals[(hull.simplices[finite, :, None] == len(levels) + np.arange(count)).any(axis=1)] = 0
    normals[normals < tolerances.CLEAR * normals.max(axis=1, keepdims=True)] = 0
    corners, normals = corners[normals.any(axis=1)], normals[normals.any(axis=1)]
    normals = normals / normals.sum(axis=1, keepdims=True) / spread
    values = np.einsum("fr,fcr->fc", normals, levels[corners])
    return Facets(normals, np.where(corners >= 0, values, np.inf).min(axis=1), corners)

"""The fronts that runs are measured against: points alone, points and segments, or a polyhedron.

Levels are signed so that less is better. Each reference scales them to the unit cube, and answers in that scale.
"""

from functools import cached_property
from itertools import combinations

import moocore
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, smallest
from lexfront.exact.fronts.hull import Facets, facets_of, volume_of
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.upper_bounds import local_upper_bounds
from lexfront.hybrid.search.contribution import MOST_EXACT, REFERENCE

_SAMPLE = 5000
"""The points spread over segments or faces, for the measures that take distances."""
_DENSE, _DIRECTIONS, _DIRECTIONS_IF_DENSE = 5000, 2**18, 2**13
"""Past so many points, hypervolume is estimated for five objectives too, and along fewer directions."""
_MOST_BOXES, _BOXES_AT_ONCE = 500_000, 16
_FAR = 1e100
"""Stands for infinity where that could be multiplied by zero."""


def hypervolume(points: Floats, among: int = 0) -> float:
    """Of scaled points, up to the reference point. `among` is the size of the reference front.

    All fronts that are measured against it get the same estimate, if any, so that their errors largely cancel.
    """
    count = points.shape[1]
    if count == 1:
        return float(max(0, REFERENCE - points.min()))
    if count < MOST_EXACT or (count == MOST_EXACT and among <= _DENSE):
        return float(moocore.hypervolume(points, ref=np.full(count, REFERENCE)))
    directions = _DIRECTIONS if among <= _DENSE else _DIRECTIONS_IF_DENSE
    return float(moocore.hv_approx(points, ref=np.full(count, REFERENCE), nsamples=directions))


class Points:
    """A discrete front, or a sample of any front."""

    def __init__(self, levels: Floats, exact: bool = False) -> None:
        self.exact = exact
        self._ideal, spread = levels.min(axis=0), np.ptp(levels, axis=0)
        varies = spread > tolerances.ROUNDING * np.abs(self._ideal)
        self._spread = np.where(varies, spread, np.maximum(np.abs(self._ideal), 1))
        self.points = self.scaled(levels)

    def scaled(self, levels: Floats) -> Floats:
        return np.asarray((levels - self._ideal) / self._spread)

    def hypervolume(self) -> float:
        return self.covered_by(self.points)

    def covered_by(self, points: Floats) -> float:
        """The hypervolume of other scaled points, measured as this front's own is."""
        return hypervolume(points, len(self.points))

    def sample(self) -> Floats:
        """Points of all parts of the front."""
        return self.points

    def error(self, points: Floats, ranges: Floats) -> float | None:
        """The least E such that, for all of the front, one of `points` is worse by at most E times `ranges`."""
        if points.shape[1] == 1:
            return float(points.min() / ranges[0])
        return float(moocore.epsilon_additive(points / ranges, ref=self.points / ranges))


class Segments(Points):
    """A two-objective front with straight pieces. An open end counts, since the front comes as near to it as
    one likes."""

    def __init__(self, levels: Floats, ends: Floats) -> None:
        super().__init__(np.unique(np.vstack([levels, *ends]), axis=0), exact=True)
        self._ends = self.scaled(ends)

    def hypervolume(self) -> float:
        """Each segment adds a triangle to the staircase of the ends."""
        return super().hypervolume() + float(np.ptp(self._ends, axis=1).prod(axis=1).sum()) / 2

    def sample(self) -> Floats:
        return np.vstack([self.points, _spread_over(self._ends)])

    def error(self, points: Floats, ranges: Floats) -> float | None:
        """The worst place of a segment is an end, or where it crosses the diagonal below a corner of the staircase."""
        stairs = points[moocore.is_nondominated(points)] / ranges
        stairs = stairs[np.argsort(stairs[:, 0])]
        corners, depth = np.column_stack([stairs[1:, 0], stairs[:-1, 1]]), super().error(points, ranges) or 0.0
        across = corners @ [1, -1]
        for ends in self._ends / ranges:
            ends = ends[np.argsort(ends[:, 0])]
            crossing = np.interp(across, ends @ [1, -1], ends[:, 0], left=np.inf, right=np.inf)
            depth = (corners[:, 0] - crossing).max(initial=depth)
        return float(depth)


class Polyhedron(Points):
    """A convex front: the non-dominated blends of its vertices."""

    def __init__(self, levels: Floats) -> None:
        super().__init__(levels, exact=True)

    @cached_property
    def _facets(self) -> Facets:
        return facets_of(self.points)

    def hypervolume(self) -> float:
        """The volume of the hull of the vertices and of their shadows on the sides of the reference box."""
        points, count = self.points, self.points.shape[1]
        parts = [points, np.full((1, count), REFERENCE)]
        for size in range(1, count):
            for kept in map(list, combinations(range(count), size)):
                shadow, seen = np.full_like(points, REFERENCE), points[:, kept]
                shadow[:, kept] = seen
                parts.append(shadow[moocore.is_nondominated(seen) if size > 1 else [seen.argmin()]])
        return volume_of(np.vstack(parts))

    def covered_by(self, points: Floats) -> float:
        return hypervolume(points)

    def sample(self) -> Floats:
        return np.vstack([self.points, _spread_over(self.points[self._facets.faces])])

    def error(self, points: Floats, ranges: Floats) -> float | None:
        """The greatest depth of a box, which is how far its corner can move down the diagonal within the polyhedron.

        Any facet limits every depth. So the boxes that look deepest are measured, and their facets rule out most
        others.
        """
        if (uppers := local_upper_bounds(points, _MOST_BOXES)) is None:
            return None
        uppers, rates = np.minimum(uppers, _FAR), self._facets.normals @ ranges
        normals, offsets = self._facets.normals / rates[:, None], self._facets.offsets / rates
        limits, deepest = (uppers / ranges).min(axis=1), 0.0
        while len(uppers):
            chosen = smallest(-limits, _BOXES_AT_ONCE)
            depths = uppers[chosen] @ normals.T - offsets
            deepest, binding = max(deepest, depths.min(axis=1).max()), depths.argmin(axis=1)
            limits = np.minimum(limits, (uppers @ normals[binding].T - offsets[binding]).min(axis=1))
            limits[chosen] = 0
            uppers, limits = uppers[limits > deepest], limits[limits > deepest]
        return float(deepest)


def whole_front(ledger: Ledger) -> Points:
    """The front of a run that ended as complete."""
    problem, levels = ledger.problem, ledger.archive.levels
    if problem.continuous and ledger.count > 1 and len(levels) > 1:
        return Polyhedron(levels)
    ends = [[problem.keys(end.objectives)[:, 0] for end in edge.ends] for edge in ledger.edges]
    return Segments(levels, np.array(ends)) if ends else Points(levels, exact=True)


def _spread_over(simplices: Floats) -> Floats:
    """Random points of these simplices, evenly by area, and the same each time."""
    sides = simplices[:, 1:] - simplices[:, :1]
    areas = np.sqrt(np.abs(np.linalg.det(sides @ sides.transpose(0, 2, 1))))
    if not areas.any():
        return np.zeros((0, simplices.shape[2]))
    random = np.random.default_rng(0)
    chosen = simplices[random.choice(len(areas), _SAMPLE, p=areas / areas.sum())]
    return np.asarray(np.einsum("sc,scr->sr", random.dirichlet(np.ones(simplices.shape[1]), _SAMPLE), chosen))

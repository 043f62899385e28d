"""Plans from a heuristic as points: checked, and each measured against the nearest plane that bounds all plans."""

from collections.abc import Callable, Sequence

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.bulk_checking import all_with_indicators, all_with_noise, feasible_among
from lexfront.exact.solving.checking import relative_gap
from lexfront.exact.solving.plans import Plans
from lexfront.exact.solving.tasks import Hyperplane, Scalarisation, Solved

FOUND_BY_SEARCH = "found by local search"
_BLOCK = 100_000
"""Pairs of a point and a plane in one array."""
_MEETS = 4
"""A point meets a plane within this many times the rounding error of its terms."""


def adopted(
    problem: Problem,
    plans: Plans,
    planes: Sequence[Hyperplane],
    box: Floats,
    confined: Callable[[Scalarisation], Scalarisation],
) -> tuple[list[Solved], int]:
    """The points of the plans that pass the check and lie within the box, and how many failed the check."""
    plans = all_with_indicators(problem, plans)
    feasible, (objectives, noise) = feasible_among(problem, plans), all_with_noise(problem, plans)
    levels, failed = problem.ranking.level(objectives) * problem.objectives.sign, int((~feasible).sum())
    if not (kept := np.flatnonzero(feasible & (levels <= box).all(axis=1))).size:
        return [], failed
    objectives, noise, levels, count = objectives[kept], noise[kept], levels[kept], len(box)
    planes = planes or [Hyperplane(np.ones(count), -np.inf)]
    weights = np.array([plane.normal / plane.normal[0] for plane in planes])
    bounds = np.array([plane.offset / plane.normal[0] for plane in planes])
    nearest = _nearest(levels, weights, bounds, np.maximum(np.ptp(levels, axis=0), problem.objectives.units))
    asked = [confined(Scalarisation(0, tuple(row), (None,) * count)) for row in weights.tolist()]
    weights, bounds = weights[nearest], bounds[nearest]
    values, offsets = (weights * levels).sum(axis=1), weights @ problem.keys(problem.objectives.offset)[:, 0]
    rounding = np.minimum(noise, 2 * tolerances.PRECISION * np.abs(objectives).max(axis=2))
    room = _MEETS * (weights * rounding).sum(axis=1) * problem.ranking.sizes[0]
    proven = (np.abs(values - bounds) <= room) & (room[:, None] <= weights * _negligible(problem, levels)).all(axis=1)
    gaps = map(relative_gap, (values + offsets).tolist(), (bounds + offsets).tolist())
    rows = zip(kept.tolist(), objectives, nearest.tolist(), proven.tolist(), gaps, noise, strict=True)
    return [
        Solved(plans[i], own, asked[plane], sure, 0.0 if sure else gap, None if sure else FOUND_BY_SEARCH, blur)
        for i, own, plane, sure, gap, blur in rows
    ], failed


def _nearest(levels: Floats, normals: Floats, offsets: Floats, spread: Floats) -> Ints:
    """For each point, the plane that it reaches first on its way down the diagonal of the ranges."""
    sums = normals @ spread
    normals, offsets, height = (normals / sums[:, None]).T.copy(), offsets / sums, 1 + _BLOCK // len(normals)
    blocks = (levels[start : start + height] @ normals - offsets for start in range(0, len(levels), height))
    return np.concatenate([block.argmin(axis=1) for block in blocks])


def _negligible(problem: Problem, levels: Floats) -> Floats:
    """For each objective, the gain that a proof may overlook. A level alone proves nothing of a fuzzy objective."""
    if not problem.crisp_objectives:
        return np.full(levels.shape[1], -np.inf)
    finest = tolerances.RESOLUTION * problem.objectives.forms.least_coefficients * abs(problem.ranking.matrix[0].sum())
    return np.asarray(np.minimum(tolerances.EQUAL * np.ptp(levels, axis=0), finest))

"""Measures of a front against a reference front. They take levels, signed so that less is better."""

from collections.abc import Sequence

import moocore
import numpy as np
from scipy.spatial import KDTree

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.dominance import Snapper, ordinals
from lexfront.exact.solving.tasks import Solved
from lexfront.hybrid.comparing.references import Points

_MOST_PAIRS, _LEAST_SAMPLE = 100_000_000, 2000
"""Where IGD+ would take more pairs of points, its mean is over a sample of the reference of about this size or more."""


class Yardstick:
    """Scales levels to the reference front's range; the hypervolume's reference point is then 1.1."""

    def __init__(self, reference: Points) -> None:
        self._front, self._scaled, self._reference = reference, reference.scaled, reference.sample()
        self.whole = reference.hypervolume()

    def hypervolume(self, levels: Floats) -> float:
        return self._front.covered_by(self._scaled(levels)) if len(levels) else 0.0

    def missing(self, levels: Floats) -> float:
        """The share of the reference front's hypervolume that is not covered."""
        return max(0.0, 1 - self.hypervolume(levels) / self.whole)

    def igd_plus(self, levels: Floats) -> float | None:
        """None for an empty front, which is not at distance zero."""
        if not len(levels):
            return None
        step = min(1 + len(levels) * len(self._reference) // _MOST_PAIRS, 1 + len(self._reference) // _LEAST_SAMPLE)
        return float(moocore.igd_plus(_padded(self._scaled(levels)), ref=_padded(self._reference[::step])))

    def largest_gap(self, levels: Floats) -> float | None:
        """On a curve, the longest step between neighbours. Otherwise, how far a reference point can be from any."""
        if not len(levels):
            return None
        points = self._scaled(levels)
        if levels.shape[1] != 2:
            return float(np.max(KDTree(points).query(self._reference)[0]))
        curve = np.vstack([points, self._reference[self._reference.argmin(axis=0)]])
        return float(np.linalg.norm(np.diff(curve[np.argsort(curve @ [1, -1])], axis=0), axis=1).max())

    def true_error(self, levels: Floats) -> float | None:
        """What `error_bound` bounds, in shares of the ranges of `levels`. None without an exact front, or if
        infinite."""
        if not len(levels) or not self._front.exact:
            return None
        points = self._scaled(levels)
        flat = np.ptp(points, axis=0) <= tolerances.RESOLUTION
        if (points.min(axis=0)[flat] > tolerances.RESOLUTION).any():
            return None
        # An objective in which every point is best cannot be the one in which they are worse.
        points[:, flat] = 0
        error = self._front.error(points, np.where(flat, 1, np.ptp(points, axis=0)))
        return None if error is None else error * (error > tolerances.EQUAL)


def dominated_share(problem: Problem, front: Sequence[Solved], by: Sequence[Solved]) -> float:
    """The share of `front` that some point of `by` dominates, by Definition 9."""
    if not front or not by:
        return 0.0
    return _dominated_share(ordinals(Snapper(problem).keys([*front, *by])), len(front))


def dominated_in_levels(front: Floats, by: Floats) -> float:
    """The same for fronts of which only the levels are known."""
    return _dominated_share(_ranks(np.vstack([front, by])), len(front)) if len(front) and len(by) else 0.0


def undominated_levels(levels: Floats) -> Floats:
    """The distinct rows that no other dominates."""
    return levels[moocore.is_nondominated(_padded(_ranks(levels)))] if len(levels) else levels


def _ranks(levels: Floats) -> Ints:
    """Each level's place in its objective. Those that differ by rounding alone share theirs."""
    order, ranks = np.argsort(levels, axis=0), np.zeros(levels.shape, dtype=np.int64)
    ordered = np.take_along_axis(levels, order, axis=0)
    rises = np.diff(ordered, axis=0) > tolerances.CLEAR * np.abs(ordered[1:])
    np.put_along_axis(ranks, order[1:], rises.cumsum(axis=0), axis=0)
    return ranks


def _dominated_share(ranks: Ints, size: int) -> float:
    """Of the first `size` rows, by the others. They are taken in layers, within which none dominates another."""
    left, others, beaten = _padded(ranks[:size]), _padded(ranks[size:]), 0
    while len(left):
        layer = moocore.is_nondominated(left, keep_weakly=True)
        stays = moocore.is_nondominated(np.vstack([others, left[layer]]), keep_weakly=True)[len(others) :]
        left, beaten = left[~layer], beaten + int((~stays).sum())
    return beaten / size


def _padded(points: Floats | Ints) -> Floats:
    """moocore wants two objectives or more."""
    return np.pad(points.astype(float), ((0, 0), (0, points.shape[1] == 1)))

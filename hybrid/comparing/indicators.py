"""Measures of a front against a reference front. They take levels, signed so that less is better."""

from collections.abc import Sequence

import moocore
import numpy as np
from scipy.spatial import KDTree

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.dominance import Snapper, ordinals
from lexfront.exact.solving.tasks import Solved
from lexfront.hybrid.comparing.references import Points, hypervolume


class Yardstick:
    """Scales levels to the reference front's range; the hypervolume's reference point is then 1.1."""

    def __init__(self, reference: Points) -> None:
        self._front, self._scaled, self._reference = reference, reference.scaled, reference.sample()
        self.whole = reference.hypervolume()

    def hypervolume(self, levels: Floats) -> float:
        return hypervolume(self._scaled(levels)) if len(levels) else 0.0

    def missing(self, levels: Floats) -> float:
        """The share of the reference front's hypervolume that is not covered."""
        return max(0.0, 1 - self.hypervolume(levels) / self.whole)

    def igd_plus(self, levels: Floats) -> float | None:
        """None for an empty front, which is not at distance zero."""
        if not len(levels):
            return None
        padding = ((0, 0), (0, levels.shape[1] == 1))  # moocore wants two objectives or more.
        return float(moocore.igd_plus(np.pad(self._scaled(levels), padding), ref=np.pad(self._reference, padding)))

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
    snapper = Snapper(problem)
    ranks = ordinals([snapper.key(point) for point in (*front, *by)])
    others = np.ascontiguousarray(ranks[len(front) :].T)
    beaten = [((others <= own).all(axis=0) & (others < own).any(axis=0)).any() for own in ranks[: len(front), :, None]]
    return float(np.mean(beaten))

"""Measures of a front against a reference front. They take levels, signed so that less is better."""

from collections.abc import Sequence

import moocore
import numpy as np
from scipy.spatial import KDTree

from lexfront.exact.arrays import Floats
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.dominance import Snapper, ordinals
from lexfront.exact.solving.tasks import Solved
from lexfront.hybrid.search.contribution import MOST_EXACT, REFERENCE


class Yardstick:
    """Scales levels to the reference front's range; the hypervolume's reference point is then 1.1."""

    def __init__(self, reference: Floats) -> None:
        self._ideal, spread = reference.min(axis=0), np.ptp(reference, axis=0)
        self._spread = np.where(spread > 0, spread, 1)
        self._reference = self._scaled(reference)
        self.whole = self.hypervolume(reference)

    def hypervolume(self, levels: Floats) -> float:
        if not len(levels):
            return 0.0
        points, corner = self._scaled(levels), np.full(levels.shape[1], REFERENCE)
        if levels.shape[1] == 1:
            return float(max(0, REFERENCE - points.min()))
        exact = levels.shape[1] <= MOST_EXACT
        return float((moocore.hypervolume if exact else moocore.hv_approx)(points, ref=corner))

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

    def _scaled(self, levels: Floats) -> Floats:
        return np.asarray((levels - self._ideal) / self._spread)


def dominated_share(problem: Problem, front: Sequence[Solved], by: Sequence[Solved]) -> float:
    """The share of `front` that some point of `by` dominates, by Definition 9."""
    if not front or not by:
        return 0.0
    snapper = Snapper(problem)
    ranks = ordinals([snapper.key(point) for point in (*front, *by)])
    others = np.ascontiguousarray(ranks[len(front) :].T)
    beaten = [((others <= own).all(axis=0) & (others < own).any(axis=0)).any() for own in ranks[: len(front), :, None]]
    return float(np.mean(beaten))

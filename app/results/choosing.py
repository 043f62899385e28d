"""Choosing among the points of a result."""

from collections.abc import Mapping

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools
from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.numbers.notation import real
from lexfront.exact.settings import require_positive
from lexfront.results.result import Result


def within_limits(result: Result, limits: Mapping[str, float]) -> Bools:
    """Which points have levels no worse than `limits`."""
    objectives, kept = result.problem.objectives, np.ones(len(result.points), dtype=bool)
    for name, limit in limits.items():
        with located(f"the limit on {shown(name)}"):
            r, limit = objectives.position(name), real(limit)
        kept &= objectives.sign[r] * (result.levels[:, r] - limit) <= tolerances.ROUNDING * abs(limit)
    return kept


def least_regret(
    result: Result, weights: Mapping[str, float] | None = None, limits: Mapping[str, float] | None = None
) -> int:
    """The place of the point within `limits` with the least weighted sum of regrets, or else least largest regret."""
    if not (allowed := within_limits(result, limits or {})).any():
        raise InputError("no point is within the limits" if allowed.size else f"there is no point: {result.status}")
    levels = result.levels * result.problem.objectives.sign
    spread = np.ptp(levels, axis=0)
    spread[spread <= tolerances.ROUNDING * np.abs(levels).max(axis=0)] = np.inf
    regrets = (levels - levels.min(axis=0)) / spread
    scores = regrets.max(axis=1)
    if weights is not None:
        vector = np.zeros(levels.shape[1])
        for name, weight in weights.items():
            require_positive(f"the weight of {shown(name)}", weight, zero=True)
            vector[result.problem.objectives.position(name)] = weight
        scores = regrets @ vector
    return int(np.lexsort((regrets.sum(axis=1), scores, ~allowed))[0])

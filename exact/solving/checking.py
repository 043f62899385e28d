"""The gate between a solver's answer and anyone who might use it."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.offsets import blur
from lexfront.exact.solving.plans import Plan, lexicographic_excess, violations_of, with_indicators, with_noise
from lexfront.exact.solving.tasks import Scalarisation, Solved

_LENIENCE = 100
"""A plan may pass a bound on an objective by this many times its noise."""


class RejectedPlan(Exception):
    """A solver's plan that the fuzzy model does not accept."""


def checked(problem: Problem, scalarisation: Scalarisation, plan: Plan, bound: float, note: str | None) -> Solved:
    """The plan as a point, once its indicators are recomputed and every constraint and ε is seen to hold.

    `note` says why the plan is not proven, if it is not; `bound` is then a lower bound on the weighted level.
    """
    plan = with_indicators(problem, plan)
    if broken := violations_of(problem, plan):
        raise RejectedPlan(f"the solver's plan breaks {broken[0].constraint} by {broken[0].amount:.3g}")
    objectives, noise = with_noise(problem, plan)
    allowed = _LENIENCE * noise + tolerances.CLEAR * problem.objectives.units
    for r, name in enumerate(problem.objectives.names):
        if not _within(problem, scalarisation, r, objectives[r], allowed[r]):
            raise RejectedPlan(f"the solver's plan breaks the bound on {name}")
    if note is None:
        return Solved(plan, objectives, scalarisation, True, 0.0, None, noise)
    offset = weighted_level(problem, scalarisation, problem.objectives.offset)
    gap = relative_gap(weighted_level(problem, scalarisation, objectives) + offset, bound + offset)
    return Solved(plan, objectives, scalarisation, False, gap, note, noise)


def weighted_level(problem: Problem, scalarisation: Scalarisation, objectives: Floats) -> float:
    """The first stage's value at these objectives."""
    return float(problem.keys(objectives)[:, 0] @ np.array(scalarisation.weights))


def relative_gap(value: float, bound: float) -> float | None:
    """(value − bound) / |value|, or None where the bound says nothing."""
    if not np.isfinite(bound):
        return None
    return 0.0 if bound >= value else (value - bound) / (abs(value) or abs(bound))


def _within(problem: Problem, scalarisation: Scalarisation, r: int, value: Floats, allowed: float) -> bool:
    epsilon, sign, ranking = scalarisation.bounds[r], problem.objectives.sign[r], problem.ranking
    if epsilon is None:
        return True
    if isinstance(epsilon, float):
        return bool(sign * (ranking.level(value) - epsilon) <= allowed * ranking.sizes[0])
    allowed += 2 * (blur(problem)[r] / ranking.sizes).max()
    return not lexicographic_excess(
        ranking, sign * (value - epsilon)[None], np.abs(value).max(keepdims=True), np.array([allowed])
    )[0][0]

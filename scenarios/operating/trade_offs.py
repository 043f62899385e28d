"""The trade-off between the objectives that a plan stands for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import listed
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.plans import Plan, objectives_of, with_indicators


@dataclass(frozen=True, eq=False)
class TradeOff:
    """Weighted sums of the objectives, each in its own sense, to optimise in turn."""

    stages: Floats
    """By stage and objective; none is negative."""
    words: str
    """What it is and where it comes from, to follow "The trade-off is"."""


@dataclass(frozen=True, eq=False)
class ChosenPlan:
    plan: Plan
    trade_off: TradeOff
    number: int = 1
    """Its place in its file, from 1."""


def trade_off_of(problem: Problem, plan: Plan, weights: Floats | None = None, order: Sequence[int] = ()) -> TradeOff:
    """The plan's own `order` of priority or `weights`. Without either, a percent of each objective counts the same.

    That also settles the ties among objectives that have no weight or priority.
    """
    names, even = problem.objectives.names, _even_weights(problem, plan)
    if len(names) == 1:
        return TradeOff(np.ones((1, 1)), f"{names[0]} alone")
    if order:
        first = np.eye(len(names))[order[0]] if weights is None else weights
        stages = np.vstack([first, np.eye(len(names))[list(order[1:])]])
        words = f"the plan's own order: {', then '.join(_sum(names, stage) for stage in stages)}"
    elif weights is not None:
        stages, words = weights[None], f"the plan's own: {_sum(names, weights)}"
    else:
        words = f"{_sum(names, even)}, since the plan carries none: 1% of its {listed(names)} each count the same"
        return TradeOff(even[None], words)
    left_out = ~stages.any(axis=0)
    return TradeOff(np.vstack([stages, even * left_out]) if left_out.any() else stages, words)


def _even_weights(problem: Problem, plan: Plan) -> Floats:
    levels = np.abs(problem.ranking.level(objectives_of(problem, with_indicators(problem, plan))))
    sizes = np.where(levels > 0, levels, problem.objectives.units)
    return np.asarray(sizes[0] / sizes)


def _sum(names: Sequence[str], weights: Floats) -> str:
    terms = zip(names, weights.tolist(), strict=True)
    return " + ".join(name if weight == 1 else f"{weight:.4g} × {name}" for name, weight in terms if weight)

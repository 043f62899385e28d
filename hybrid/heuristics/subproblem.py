"""One scalarised program whose binaries switch other columns on, as the parts of a search share it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, typical
from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.back_ends.highs.weighted import WeightedStages
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.solving.plans import Plan

_TRACE = 1e-6
"""Relative to the least cost of the first stage."""


@dataclass(frozen=True, eq=False)
class Subproblem:
    compiled: Compiled
    program: Program
    """The compiled one, with this solve's bounds."""
    stages: WeightedStages
    effort: Effort
    starts: list[Floats]
    """Plans of nearby solves. They may break this one's bounds on levels."""
    switches: Ints
    relaxed: Solution
    """With the charges spread over the capacities."""

    @cached_property
    def weights(self) -> Floats:
        """What a search minimises: the first stage's levels, and a trace of the next if those have no charges.

        Such a first stage, like a shortage, ties on a great many sets of routes.
        """
        (_, _, first), *later = self.stages.order
        following = next((row for _, index, row in later if not index), None)
        levels = self.compiled.costs[:, 0]
        if following is None or (first @ levels)[self.switches].any():
            return first
        least = np.abs(first @ levels).min(initial=np.inf, where=first @ levels != 0)
        return np.asarray(first + following * _TRACE * (least if least < np.inf else 1) / typical(following @ levels))

    @property
    def breaks_ties(self) -> bool:
        return self.weights is not self.stages.order[0][2]

    @cached_property
    def cost(self) -> Floats:
        """Of each column at those weights, in the first stage's unit."""
        if self.breaks_ties:
            return np.asarray(self.weights @ self.compiled.costs[:, 0] / self.stages.units[0])
        return self.stages.cost(0, slice(None))

    def plan(self, values: Floats) -> Plan:
        return self.compiled.columns.plan(np.flatnonzero(values), values[values != 0])

    def values(self, plan: Plan) -> Floats:
        return self.compiled.columns.values(plan, len(self.program.lower))

    def is_settled_by(self, found: Solution) -> bool:
        """Whether a gap was asked for, and this plan is so close to its bound."""
        return found.columns is not None and self.effort.allows(found.costs[0], found.bound)

    def needs_no_search(self, cost: float, bound: float) -> bool:
        """Whether a plan of this cost is within the gap that was asked for, or meets its bound."""
        if cost == math.inf or (self.breaks_ties and not self.effort.gap):
            return False
        return self.effort.allows(cost, bound) or cost - bound <= tolerances.EQUAL * abs(cost)

    def starts_with(self, found: Solution) -> list[Floats]:
        return self.starts if found.columns is None else [*self.starts, found.dense(len(self.program.lower))]

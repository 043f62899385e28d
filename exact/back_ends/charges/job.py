"""One fixed-charge program to solve, as the parts of the search share it."""

import math
from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.fast.compiled import Compiled
from lexfront.exact.back_ends.fast.weighted import WeightedStages
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.solving.plans import Plan


@dataclass(frozen=True, eq=False)
class Job:
    compiled: Compiled
    program: Program
    """The compiled one, with this solve's bounds."""
    stages: WeightedStages
    effort: Effort
    starts: list[Floats]
    """Plans of nearby solves. They may break this one's bounds on levels."""
    relaxed: Solution
    """With the charges spread over the capacities."""

    @property
    def cost(self) -> Floats:
        """Of the first stage."""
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
        return cost < math.inf and (self.effort.allows(cost, bound) or cost - bound <= tolerances.EQUAL * abs(cost))

    def starts_with(self, found: Solution) -> list[Floats]:
        return self.starts if found.columns is None else [*self.starts, found.dense(len(self.program.lower))]

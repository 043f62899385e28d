"""The best plans of one solve's search, which all its threads share, and exact solves of the routes that they use."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Status
from lexfront.hybrid.heuristics.subproblem import Subproblem

_PARENTS = 6
"""So many plans are kept."""
_PROMISING = 0.03
"""Polishing seldom saves more than this share of the gap."""
_MOST_OTHERS = 50
"""So many of the latest plans are handed in beside the best."""

Exactly = Callable[[Simplex, Program, Stages, Effort, Clock, Floats | None], Solution]
"""Like `solve_mip`."""


class Elite:
    """Every plan that it keeps is feasible, and the best is polished."""

    def __init__(self, subproblem: Subproblem, exactly: Exactly) -> None:
        self._subproblem, self._exactly, self._lock = subproblem, exactly, threading.Lock()
        self._best = Solution(Status.LIMIT)
        self._plans: list[Solution] = []
        self._others = deque[Plan](maxlen=_MOST_OTHERS)
        self.bound = subproblem.relaxed.bound

    @property
    def best(self) -> Solution:
        """With the bound, and with other plans, which may be better in some objective."""
        with self._lock:
            return replace(self._best, bound=self.bound, others=tuple(self._others))

    @property
    def will_do(self) -> bool:
        return bool(self._best.costs) and self._subproblem.needs_no_search(self._best.costs[0], self.bound)

    @property
    def parents(self) -> list[Floats]:
        """The columns of each plan, the best first."""
        return [plan.dense(len(self._subproblem.program.lower)) for plan in self._plans]

    def offer(self, values: Floats, simplex: Simplex, clock: Clock) -> None:
        """Take in the plan with these columns."""
        subproblem, costs = self._subproblem, self._best.costs
        plan = Solution.of(subproblem.stages, np.arange(len(values)), values)
        if not costs or plan.costs[0] - costs[0] <= _PROMISING * max(costs[0] - self.bound, 0) + plan.noise[0]:
            plan = polish(simplex, subproblem.program, subproblem.stages, values, clock)
        elif not subproblem.program.admits(values):
            return
        with self._lock:
            if plan.columns is None or any(plan.costs == known.costs for known in self._plans):
                return
            self._best = plan if plan.beats(self._best) else self._best
            self._plans = sorted([*self._plans, plan], key=lambda known: known.costs)[:_PARENTS]
            self._others.append(subproblem.plan(plan.dense(len(values))))
        self.tell(plan.costs[0], clock)

    def tell(self, cost: float, clock: Clock) -> None:
        clock.tell(
            *(self._subproblem.stages.units[0] * (own + self._subproblem.effort.offset) for own in (cost, self.bound))
        )

    def recombine(self, simplex: Simplex, clock: Clock) -> None:
        if len(parents := self.parents) < 2:
            return
        subproblem, width = self._subproblem, len(parents[0])
        owners = subproblem.compiled.columns.owners(np.arange(width))
        used = np.isin(owners, owners[np.any(parents, axis=0)]) | (subproblem.program.lower > 0)
        smaller, first = (
            replace(subproblem.program, upper=np.where(used, subproblem.program.upper, 0)),
            Costs.of(subproblem.stages, count=1),
        )
        found = self._exactly(simplex, smaller, first, Effort(big_m=True), clock.heard_by(None), parents[0])
        if found.columns is not None:
            self.offer(found.dense(width), simplex, clock)

"""The best plan of one solve, among the choices of sites that were tried."""

from collections import deque
from dataclasses import replace

import numpy as np

from lexfront.exact import choice as back_ends
from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.solution import AT_LIMIT, Solution
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.checking import RejectedPlan, checked, weighted_level
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.stage_order import extremes_of, stage_order
from lexfront.exact.solving.tasks import Solved, Status, Task
from lexfront.hybrid.sites.site_flows import SiteFlows, SiteNetwork

_MOST_OTHERS = 10
"""So many of the latest plans are handed in beside the best."""


class Incumbent:
    """A choice is screened by a warm flow solve, and then solved in all its stages by an exact back end.

    The first plan may take until `patience` runs out, since loading the compiled code can use up a short share.
    """

    def __init__(self, network: SiteNetwork, settings: Settings, task: Task, clock: Clock, patience: Clock) -> None:
        self._network, self._settings, self._task, self._clocks = network, settings, task, (clock, patience)
        self._problem = problem = network.siting.problem
        count = 1 if problem.crisp_objectives or task.aside else problem.shape.size
        self._order = stage_order(task.scalarisation, count, extremes_of(network.knapsacks.levels))
        self.flows, self._paid = SiteFlows(network, np.array(task.scalarisation.weights)), 0.0
        self._settled: dict[bytes, bool] = {}
        self._value = Solution(Status.LIMIT)
        self.offset = weighted_level(problem, task.scalarisation, problem.objectives.offset)
        self.best: Solved | None = None
        self.others = deque[Solved](maxlen=_MOST_OTHERS)
        self.strained = False

    @property
    def _clock(self) -> Clock:
        return self._clocks[self.best is None]

    @property
    def cost(self) -> float:
        return float(self._value.costs[0]) if self._value.costs else np.inf

    @property
    def cutoff(self) -> float:
        """A plan above this is worse, and no tie."""
        return self.cost + 2 * self._value.noise[0] if self._value.costs else np.inf

    @property
    def choice(self) -> Bools:
        assert self.best is not None
        return self._network.siting.choice_in(self.best.plan)

    def price(self, weights: Floats, paid: float) -> None:
        """Screen by weights that include prices on the ceilings, which are worth `paid` at those."""
        self.flows.weigh(weights)
        self._paid = paid

    def offer(self, plan: Plan) -> bool:
        """Take in a plan. False if it fails the check."""
        try:
            point = checked(self._problem, self._task.scalarisation, plan, -np.inf, AT_LIMIT)
        except RejectedPlan:
            return False
        weights, indices = np.array([row for *_, row in self._order]), [index for _, index, _ in self._order]
        terms = weights * self._problem.keys(point.objectives).T[indices]
        sizes = weights * np.outer(self._problem.ranking.sizes, np.abs(point.objectives).max(axis=1))[indices]
        value = Solution(
            Status.SOLVED, costs=tuple(terms.sum(axis=1)), noise=tuple(tolerances.ROUNDING * sizes.sum(axis=1))
        )
        self.others.append(point)
        if value.beats(self._value):
            self.best, self._value = point, value
        return True

    def settle(self, choice: Bools) -> bool:
        """Try these sites. True if they are now known to have no plan that beats the best."""
        if (key := choice.tobytes()) not in self._settled:
            knapsacks = self._network.knapsacks
            hopeless = knapsacks.rules_out(choice, choice)
            hopeless = hopeless or self.flows.cost(choice, self._clock) - self._paid > self.cutoff
            self._settled[key] = hopeless or self._solve(choice)
        return self._settled[key]

    def _solve(self, choice: Bools) -> bool:
        if (rest := self._network.siting.given(choice)) is None:
            return True
        solver = back_ends.solver_for(Instance(rest.problem, self._settings, many_solves=True))
        task = replace(
            self._task, scalarisation=rest.asked(self._task.scalarisation), basis=None, plans=(), seconds=None
        )
        outcome = solver.solve(task, self._clock.heard_by(None))
        if outcome.point is None:
            return outcome.status is Status.INFEASIBLE
        self.strained |= outcome.strained
        return self.offer(rest.widened(outcome.point.plan)) and outcome.point.proven

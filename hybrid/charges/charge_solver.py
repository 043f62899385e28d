"""Spending a fixed-charge solve's time: on a search for plans, on a bound, and then on branch and bound."""

import math
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver, best_start
from lexfront.exact.back_ends.highs.weighted import WeightedStages
from lexfront.exact.charge_bounds.whole_flows import WholeFlows
from lexfront.exact.clock import Clock, heed, heeded
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.branch_and_bound import solve_mip
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Outcome, Status, Task
from lexfront.hybrid.charges.balancing import balanced
from lexfront.hybrid.charges.network_kernels import NetworkKernels
from lexfront.hybrid.charges.pivot_search import PivotSearch
from lexfront.hybrid.charges.slope_scaling import SlopeScaling
from lexfront.hybrid.heuristics.elite import Elite
from lexfront.hybrid.heuristics.subproblem import Subproblem

_SWITCHES_IN_A_SECOND = 500
"""Branch and bound gets past its root in a second with so many, and in four with twice as many. With less time, the
search has all of it."""
_SEARCH_ALONE, _SEARCH_FIRST = 0.97, 0.4
"""The search's share of the time."""
_SLOPES_FIRST, _DESCENTS = 0.3, 8
"""Before annealing, slope scaling has at most this share of the time, and so many descents to settle the prices."""
_BOUNDING = 0.1
"""The bound's share of the time, at most."""
_MANY_SWITCHES, _THOROUGH = 400, 40_000
"""With more, branch and bound seldom improves its start, which so many moves for each route therefore make."""


class ChargeSolver(HighsSolver):
    """The fast formulation, with its branch and bound started from a searched plan."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._switches = switches = np.unique(self.compiled.columns.of[instance.problem.variables.indicators])
        self.compiled = balanced(self.compiled, switches, self._simplex, heeded())
        heed()
        self._threads = instance.threads
        self._slopes = SlopeScaling(self.compiled, switches, self._simplex, instance.layers)
        self._whole_flows = WholeFlows.of(instance, self.compiled)
        self._kernels = None if instance.layers is None else NetworkKernels(instance.layers, instance.linear)

    def solve(self, task: Task, clock: Clock) -> Outcome:
        if self._kernels is not None:
            self._kernels.wait(clock)  # Not out of the task's own share of the time.
        return super().solve(task, clock)

    def _with_integers(
        self, program: Program, stages: Stages, effort: Effort, starts: list[Floats], clock: Clock
    ) -> Solution:
        assert isinstance(stages, WeightedStages)
        relaxed = self._relaxed(program, stages.cost(0, slice(None)), clock)
        if relaxed.status is Status.INFEASIBLE:
            return Solution(Status.INFEASIBLE)
        subproblem = Subproblem(self.compiled, program, stages, effort, starts, self._switches, relaxed)
        if relaxed.status is not Status.SOLVED:
            return self._proof(subproblem, Solution(Status.LIMIT), clock)
        if self._kernels is not None and self._kernels.is_ready:
            return self._by_pivots(subproblem, self._kernels, clock)
        return self._by_slopes(subproblem, clock)

    def _relaxed(self, program: Program, cost: Floats, clock: Clock) -> Solution:
        return self._slopes.relax(program, cost, clock)

    def _by_pivots(self, subproblem: Subproblem, kernels: NetworkKernels, clock: Clock) -> Solution:
        alone = self._is_alone(clock)
        first = self._slopes.search(subproblem, clock.within(clock.left * _SLOPES_FIRST), _DESCENTS, by_tree=True)
        if first is None:
            return self._proof(subproblem, Solution(Status.LIMIT, bound=subproblem.relaxed.bound), clock)
        elite = Elite(subproblem, self._exactly)
        elite.offer(first.best, self._simplex, clock)
        elite.bound = max(elite.bound, self._decomposed(subproblem, kernels, elite.best, clock))
        search = PivotSearch(subproblem, kernels, self._slopes, first, elite)
        hard = self._switches.size > _MANY_SWITCHES and clock.left < math.inf and not subproblem.effort.gap
        if not elite.will_do and not (alone and elite.best.costs):
            search.run(self._threads, _share(clock, False), _THOROUGH if hard else 0)
        if not elite.will_do and alone and elite.best.costs:  # With no plan by now, there may be none to find.
            search.run(self._threads, _share(clock, True), math.inf)
        if subproblem.is_settled_by(found := elite.best) or (alone and found.costs and not elite.will_do):
            return _stopped(subproblem, found)
        with search.running(0 if elite.will_do else self._threads - 1, clock.within(clock.left * _SEARCH_ALONE)):
            tried = self._branch_and_bound(subproblem, found, clock)
        return _merged(elite.best, tried)

    def _by_slopes(self, subproblem: Subproblem, clock: Clock) -> Solution:
        """Without compiled code, or for a problem that is no network."""
        alone, found = self._is_alone(clock), Solution(Status.LIMIT)
        first = self._slopes.search(subproblem, share := _share(clock, alone), None, by_tree=False)
        for values in () if first is None else (first.best, first.cheapest):
            plan = polish(self._simplex, subproblem.program, subproblem.stages, values, clock)
            found = plan if plan.columns is not None and plan.beats(found) else found
        found = replace(found, bound=subproblem.relaxed.bound)
        if subproblem.is_settled_by(found) or (found.columns is not None and alone and share.expired):
            return _stopped(subproblem, found)
        return self._proof(subproblem, found, clock)

    def _decomposed(self, subproblem: Subproblem, kernels: NetworkKernels, best: Solution, clock: Clock) -> float:
        """The bound on the first stage by decomposition. It stops once the best plan is within the gap."""
        (_, index, weights), unit, effort = (
            subproblem.stages.order[0],
            float(subproblem.stages.units[0]),
            subproblem.effort,
        )
        if index:
            return -math.inf
        enough = best.costs[0] - effort.gap * abs(best.costs[0] + effort.offset) if best.costs else math.inf
        ceilings = self.compiled.ceilings(subproblem.program)
        return kernels.bound.of(weights, ceilings, enough * unit, clock.within(clock.left * _BOUNDING)) / unit

    def _proof(self, subproblem: Subproblem, found: Solution, clock: Clock) -> Solution:
        return _merged(found, self._branch_and_bound(subproblem, found, clock))

    def _branch_and_bound(self, subproblem: Subproblem, found: Solution, clock: Clock) -> Solution:
        start = best_start(subproblem.program, subproblem.stages, subproblem.starts_with(found))
        return self._exactly(self._simplex, subproblem.program, subproblem.stages, subproblem.effort, clock, start)

    def _exactly(
        self, simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None
    ) -> Solution:
        """In the stronger formulation, where that is exact."""
        stronger = self._whole_flows
        solve = stronger.solve if stronger is not None and stronger.is_exact_for(program) else solve_mip
        return solve(simplex, program, stages, effort, clock, start)

    def _is_alone(self, clock: Clock) -> bool:
        return clock.left < (self._switches.size / _SWITCHES_IN_A_SECOND) ** 2


def _share(clock: Clock, alone: bool) -> Clock:
    return clock.within(clock.left * (_SEARCH_ALONE if alone else _SEARCH_FIRST))


def _stopped(subproblem: Subproblem, found: Solution) -> Solution:
    """The search's plan, with the reason that it is not proven."""
    status, note = (Status.SOLVED, AT_GAP) if subproblem.is_settled_by(found) else (Status.LIMIT, AT_LIMIT)
    return replace(found, status=status, note=note)


def _merged(found: Solution, tried: Solution) -> Solution:
    """The verdict of branch and bound. If it has none, the better plan and the better bound of it and the search."""
    if tried.note is None:
        return tried
    best = tried if tried.columns is not None and not found.beats(tried) else found
    bound = max(tried.bound, found.bound)
    return replace(best, status=tried.status, note=tried.note, bound=bound, others=found.others)

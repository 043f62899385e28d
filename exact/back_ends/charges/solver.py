"""Spending a fixed-charge solve's time: on a search for plans, on a bound, and then on branch and bound."""

import math
import sys
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.charges.annealing import Annealer, Goal, Schedule
from lexfront.exact.back_ends.charges.bounds import Floor
from lexfront.exact.back_ends.charges.pivot_search import PivotSearch
from lexfront.exact.back_ends.charges.slope_scaling import SlopeScaling
from lexfront.exact.back_ends.charges.warming import Warming
from lexfront.exact.back_ends.charges.whole_flows import WholeFlows
from lexfront.exact.back_ends.fast.solver import FastSolver, best_start
from lexfront.exact.back_ends.fast.weighted import WeightedStages
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.flow.tree import Tree
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.linear.instance import Instance
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.checking import RejectedPlan, checked
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Outcome, Status, Task

_SECONDS_PER_SWITCH = 0.02
"""With less time than this, branch and bound does not get far past its root, and the search has all of it."""
_SEARCH_ALONE, _SEARCH_FIRST, _SLOPES_FIRST = 0.9, 0.4, 0.3
"""The search's share of the time."""
_BOUNDING = 0.18
"""The bound's share of the time, at most."""
_MANY_SWITCHES, _COOLINGS = 400, 6
"""With more, branch and bound seldom improves its start, which so many coolings therefore make."""
_WORTH_A_COOLING = 0.3
"""Seconds."""


class ChargeSolver(FastSolver):
    """The fast formulation, with its branch and bound started from a searched plan."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._switches, self._threads = int(self.compiled.program.integer.sum()), instance.threads
        self._slopes = SlopeScaling(self.compiled, self._simplex, instance.layers)
        self._annealer = None if instance.layers is None else Annealer(instance.layers)
        self._floor = None if instance.layers is None else Floor(instance.layers)
        self._whole_flows = WholeFlows.of(instance, self.compiled)
        self._warming = None if instance.layers is None else Warming(partial(self._warm_up, instance.layers))
        self._met: list[Plan] = []
        self._bound, self._warm = -math.inf, False

    def solve(self, task: Task, clock: Clock) -> Outcome:
        """With an unproven plan come the others that the search met within the same bounds."""
        self._met, others = [], []
        lexicographic = any(isinstance(bound, tuple) for bound in task.scalarisation.bounds)
        self._warm = self._warming is not None and self._warming.is_done(clock)  # Not out of the task's own share.
        outcome = super().solve(task, clock)
        if (point := outcome.point) is None or point.proven or lexicographic:
            return outcome
        for plan in self._met:
            with suppress(RejectedPlan):
                others.append(checked(self._problem, task.scalarisation, plan, self._bound, point.note))
        return replace(outcome, others=tuple(others))

    def _with_integers(
        self, program: Program, stages: Stages, effort: Effort, starts: list[Floats], clock: Clock
    ) -> Solution:
        assert isinstance(stages, WeightedStages)
        relaxed = self._relaxed(program, stages.cost(0, slice(None)), clock)
        if relaxed.status is Status.INFEASIBLE:
            return Solution(Status.INFEASIBLE)
        if relaxed.status is not Status.SOLVED:
            return self._proof(program, stages, effort, starts, clock)
        way = self._by_pivots if self._warm else self._by_slopes
        found, tried = way(program, stages, effort, starts, relaxed, clock)
        self._bound = found.bound * stages.units[0]
        if tried is None and found.columns is not None and effort.allows(found.costs[0], found.bound):
            return replace(found, status=Status.SOLVED, note=AT_GAP)
        if tried is None or (tried.note is not None and tried.columns is None):
            status, note = (Status.LIMIT, AT_LIMIT) if tried is None else (tried.status, tried.note)
            return replace(found, status=status, note=note, bound=max(found.bound, tried.bound if tried else -math.inf))
        if tried.note is None:
            return tried
        best = found if found.beats(tried) else tried
        return replace(best, status=tried.status, note=tried.note, bound=max(tried.bound, found.bound))

    def _by_pivots(
        self, program: Program, stages: WeightedStages, effort: Effort, starts: list[Floats], relaxed: Solution,
        clock: Clock,
    ) -> tuple[Solution, Solution | None]:  # fmt: skip
        """The search's best plan with the bound, and what branch and bound made of it, if there was any call
        for that."""
        assert self._annealer is not None
        search, alone = PivotSearch(self._annealer, self.compiled, program, stages, effort), self._is_alone(clock)
        search.bound = relaxed.bound
        moment = clock.within(clock.left * _SLOPES_FIRST)
        first = self._slopes.search(program, stages.cost(0, slice(None)), relaxed, starts, effort, moment, True)
        search.start_from(*first, self._simplex, clock)
        search.bound = max(search.bound, self._decomposed(program, stages, effort, search.best, clock))
        hard = self._switches > _MANY_SWITCHES and clock.left < math.inf and not effort.gap
        with search.running(self._threads, clock.within(clock.left * self._share(alone)), _COOLINGS if hard else 1):
            pass
        tried, best = None, search.best
        if not (best.columns is not None and effort.allows(best.costs[0], search.bound)):
            proving = not alone or best.columns is None
            if proving or clock.left > _WORTH_A_COOLING:
                rest = clock.within(clock.left * 0.98)
                with search.running(self._threads - proving, rest, None):
                    if proving:
                        tried = self._proof(program, stages, effort, _with(starts, best, program), clock)
                    else:
                        rest.cancelled.wait(rest.left)
        self._met = search.met
        return replace(search.best, bound=search.bound), tried

    def _by_slopes(
        self, program: Program, stages: WeightedStages, effort: Effort, starts: list[Floats], relaxed: Solution,
        clock: Clock,
    ) -> tuple[Solution, Solution | None]:  # fmt: skip
        """The same without compiled code, or for a problem that is no network."""
        alone, best = self._is_alone(clock), Solution(Status.LIMIT)
        share = clock.within(clock.left * self._share(alone))
        for values in self._slopes.search(program, stages.cost(0, slice(None)), relaxed, starts, effort, share, False)[
            0
        ]:
            plan = polish(self._simplex, program, stages, values, clock)
            best = plan if plan.columns is not None and plan.beats(best) else best
        best = replace(best, bound=relaxed.bound)
        if best.columns is not None and ((alone and share.expired) or effort.allows(best.costs[0], best.bound)):
            return best, None
        return best, self._proof(program, stages, effort, _with(starts, best, program), clock)

    def _decomposed(
        self, program: Program, stages: WeightedStages, effort: Effort, best: Solution, clock: Clock
    ) -> float:
        """The bound on the first stage by decomposition. It stops once the best plan is within the gap."""
        (_, index, weights), unit, compiled = stages.order[0], float(stages.units[0]), self.compiled
        if self._floor is None or index:
            return -math.inf
        enough = best.costs[0] - effort.gap * abs(best.costs[0] + effort.offset) if best.costs else math.inf
        ceilings = compiled.ceilings(program)
        return self._floor.of(weights, ceilings, enough * unit, clock.within(clock.left * _BOUNDING)) / unit

    def _proof(self, program: Program, stages: Stages, effort: Effort, starts: list[Floats], clock: Clock) -> Solution:
        if self._whole_flows is not None and self._whole_flows.is_exact_for(program):
            return self._whole_flows.solve(self._simplex, stages, effort, clock, best_start(program, stages, starts))
        return super()._with_integers(program, stages, effort, starts, clock)

    def _warm_up(self, layers: Layers) -> None:
        assert self._annealer is not None and self._floor is not None
        count, cost = len(layers.levels), np.ones(len(layers.graph.tail))
        goal, tree = Goal(np.ones(count), np.full(count, np.inf), np.zeros(count)), Tree(layers.graph, cost, None)
        tree.optimise(cost, 1.0, Clock())
        self._annealer.anneal(layers.plan(*tree.flows()), goal, Schedule(1, Clock(), (0,)), lambda _: False)
        self._floor.of(goal.weights, goal.ceilings, -sys.float_info.max, Clock())

    def _relaxed(self, program: Program, cost: Floats, clock: Clock) -> Solution:
        return self._slopes.relax(program, cost, clock)

    def _is_alone(self, clock: Clock) -> bool:
        return clock.left < _SECONDS_PER_SWITCH * self._switches

    @staticmethod
    def _share(alone: bool) -> float:
        return _SEARCH_ALONE if alone else _SEARCH_FIRST


def _with(starts: list[Floats], found: Solution, program: Program) -> list[Floats]:
    return starts if found.columns is None else [*starts, found.dense(len(program.lower))]

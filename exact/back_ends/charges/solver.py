"""Spending a fixed-charge solve's time: on slope scaling, and then on branch and bound."""

from dataclasses import replace

from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.charges.slope_scaling import SlopeScaling
from lexfront.exact.back_ends.fast.solver import FastSolver
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Status

_SECONDS_PER_SWITCH = 0.005
"""With less time than this, branch and bound does not get past its root, and the search has all of it."""
_SEARCH_ALONE, _SEARCH_FIRST = 0.9, 0.4
"""The search's share of the time."""


class ChargeSolver(FastSolver):
    """The fast formulation, with its branch and bound started from a searched plan."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._switches, self._search = (
            int(self.compiled.program.integer.sum()),
            SlopeScaling(self.compiled, self._simplex),
        )

    def _with_integers(
        self, program: Program, stages: Stages, effort: Effort, starts: list[Floats], clock: Clock
    ) -> Solution:
        alone = clock.left < _SECONDS_PER_SWITCH * self._switches
        share = clock.within(clock.left * (_SEARCH_ALONE if alone else _SEARCH_FIRST))
        found = self._searched(program, stages, effort, starts, clock, share)
        if found.status is Status.INFEASIBLE or (alone and share.expired and found.columns is not None):
            return found
        if found.columns is not None and effort.allows(found.costs[0], found.bound):
            return replace(found, status=Status.SOLVED, note=AT_GAP)
        starts += [] if found.columns is None else [found.dense(len(program.lower))]
        solution = super()._with_integers(program, stages, effort, starts, clock)
        if solution.note is None or (solution.columns is None and found.columns is None):
            return solution
        best = found if solution.columns is None or found.beats(solution) else solution
        return replace(best, status=solution.status, note=solution.note, bound=max(solution.bound, found.bound))

    def _relaxed(self, program: Program, cost: Floats, clock: Clock) -> Solution:
        return self._search.relax(program, cost, clock)

    def _searched(
        self,
        program: Program,
        stages: Stages,
        effort: Effort,
        starts: list[Floats],
        clock: Clock,
        share: Clock,
    ) -> Solution:
        cost = stages.cost(0, slice(None))
        relaxed, best = self._search.relax(program, cost, clock), Solution(Status.LIMIT, note=AT_LIMIT)
        if relaxed.status is not Status.SOLVED:
            return Solution(Status.INFEASIBLE) if relaxed.status is Status.INFEASIBLE else best
        for values in self._search.search(program, cost, relaxed, starts, effort, share):
            plan = polish(self._simplex, program, stages, values, clock)
            if plan.columns is not None and plan.beats(best):
                best = replace(plan, status=Status.LIMIT, note=AT_LIMIT)
        return replace(best, bound=relaxed.bound)

"""Spending a mixed-integer solve's time: on starts, on the fixed-charge search, and on HiGHS's branch and bound."""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.delegation import Effort
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip import solve_mip
from lexfront.exact.crisp.polish import polish
from lexfront.exact.crisp.simplex import Simplex
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.fast.charges import Charges
from lexfront.exact.fast.compiled import Compiled
from lexfront.exact.plans import Plan
from lexfront.exact.tasks import Status

_FEW_SWITCHES = 100
"""Up to here HiGHS needs no help."""
_SECONDS_PER_SWITCH = 0.005
"""With less time than this, branch and bound does not get past its root, and the search has all of it."""
_SEARCH_ALONE, _SEARCH_FIRST = 0.9, 0.4
"""The search's share of the time."""


class Mixed:
    """Solves the mixed-integer programs of one problem."""

    def __init__(self, compiled: Compiled, simplex: Simplex) -> None:
        self._compiled, self._simplex = compiled, simplex
        self._switches = int(compiled.program.integer.sum())
        self._charges = Charges(compiled, simplex) if compiled.only_charges and self._switches > _FEW_SWITCHES else None

    def solve(
        self, program: Program, stages: Stages, effort: Effort, plans: tuple[Plan, ...], clock: Clock
    ) -> Solution:
        """The optimum, or the best plan found in time together with a valid bound."""
        width, cost = len(program.lower), stages.cost(0, slice(None))
        starts = [self._compiled.columns.values(plan, width) for plan in plans]
        found = Solution(Status.LIMIT, note=AT_LIMIT)
        if self._charges is not None and width == len(self._compiled.program.lower):
            alone = clock.left < _SECONDS_PER_SWITCH * self._switches
            share = clock.within(clock.left * (_SEARCH_ALONE if alone else _SEARCH_FIRST))
            found = self._searched(self._charges, program, stages, effort, starts, clock, share)
            if found.status is Status.INFEASIBLE or (alone and share.expired and found.columns is not None):
                return found
            if found.columns is not None and effort.allows(found.costs[0], found.bound):
                return replace(found, status=Status.SOLVED, note=AT_GAP)
            starts += [] if found.columns is None else [found.dense(width)]
        start = min(filter(program.admits, starts), key=cost.dot, default=None)
        solution = solve_mip(self._simplex, program, stages, effort, clock, start)
        if solution.note is None or (solution.columns is None and found.columns is None):
            return solution
        bound = max(solution.bound, found.bound)
        if solution.columns is None or found.beats(solution):
            solution = replace(found, status=solution.status, note=solution.note)
        return replace(solution, bound=bound)

    def bound(self, program: Program, stages: Stages, clock: Clock) -> float:
        """The relaxation's bound, for a plan that came with none. It is given a moment even past the deadline."""
        cost, moment = stages.cost(0, slice(None)), clock.overtime().within(1)
        if self._charges is not None and len(cost) == len(self._compiled.program.lower):
            relaxed = self._charges.relax(program, cost, moment)
        else:
            relaxed = self._simplex.solve(program, Costs([cost]), moment)
        return relaxed.bound if relaxed.status is Status.SOLVED else -np.inf

    def _searched(
        self,
        charges: Charges,
        program: Program,
        stages: Stages,
        effort: Effort,
        starts: list[Floats],
        clock: Clock,
        share: Clock,
    ) -> Solution:
        cost = stages.cost(0, slice(None))
        relaxed, best = charges.relax(program, cost, clock), Solution(Status.LIMIT, note=AT_LIMIT)
        if relaxed.status is not Status.SOLVED:
            return Solution(Status.INFEASIBLE) if relaxed.status is Status.INFEASIBLE else best
        for values in charges.search(program, cost, relaxed, starts, effort, share):
            plan = polish(self._simplex, program, stages, values, clock)
            if plan.columns is not None and plan.beats(best):
                best = replace(plan, status=Status.LIMIT, note=AT_LIMIT)
        return replace(best, bound=relaxed.bound)

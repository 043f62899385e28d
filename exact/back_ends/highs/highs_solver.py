"""Solving one scalarised problem in the fast formulation.

In problem (9), p − s = z_r − ε_r parameter by parameter, so w, s, p and M drop out and what is left is

    lexmin F·(z_main + Σ λ_r z_r)   subject to   z_r ≼ ε_r,  x feasible.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, repeat

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.back_ends.highs.compiled import Ranked
from lexfront.exact.back_ends.highs.disjunction_search import Branching
from lexfront.exact.back_ends.highs.disjunctions import Node, deepen
from lexfront.exact.back_ends.highs.lifting import with_totals
from lexfront.exact.back_ends.highs.sizing import compile_to_size
from lexfront.exact.back_ends.highs.weighted import WeightedStages
from lexfront.exact.clock import Clock, heed, heeded
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, assemble
from lexfront.exact.crisp.mip.branch_and_bound import solve_mip
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.solution import UNDECIDED, Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.linear.instance import Instance
from lexfront.exact.linear.strictness import index_sizes, row_margins
from lexfront.exact.numbers.decimals import settled
from lexfront.exact.solving.checking import RejectedPlan, checked, weighted_level
from lexfront.exact.solving.offsets import blur
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Basis, Hyperplane, Outcome, Scalarisation, Status, Task

_SECONDS_FOR_A_BOUND = 1.0
"""A plan that came with no bound gets the relaxation's, even past the deadline."""
_EXACT_DIGITS = 13
"""The ranking indices of an ε with no more digits than this are decimals that doubles keep."""


class HighsSolver:
    """The fast formulation of one centred problem."""

    def __init__(self, instance: Instance) -> None:
        self._problem, self._settings = instance.problem, instance.settings
        linear = with_totals(instance.linear)
        self.compiled = compiled = compile_to_size(linear, instance.settings.strict_gap)
        self._totals = np.arange(len(instance.linear.lower), len(linear.lower))
        self._simplex = Simplex()
        self._root = deepen(self._simplex, compiled.program, compiled.ranked, Node.root(len(compiled.ranked)), heeded())
        heed()

    def solve(self, task: Task, clock: Clock) -> Outcome:
        """Solve, and check the plan. One that fails the check is sought again from a cold start, with more care."""
        clock = clock.within(self._settings.solve_time_limit).within(task.seconds)
        try:
            return self._attempt(task, clock, careful=False)
        except RejectedPlan:
            try:
                return self._attempt(replace(task, basis=None, plans=()), clock, careful=True)
            except RejectedPlan as rejection:
                return Outcome(Status.FAILED, message=f"{rejection}; {self._problem.describe_widest()}")

    def _attempt(self, task: Task, clock: Clock, careful: bool) -> Outcome:
        problem, compiled, scalarisation = self._problem, self.compiled, task.scalarisation
        stages = WeightedStages(
            compiled, scalarisation, 1 if problem.crisp_objectives or task.aside else problem.shape.size
        )
        program, ranked = self._bounded(scalarisation, task.index_ceilings)
        if scalarisation.fixed is not None:
            if (sliced := self._sliced(program, scalarisation.fixed, clock)) is None:
                return Outcome(Status.FAILED, message="the signs of the plan's products could not be fixed")
            program = sliced
        unit, offset = stages.units[0], weighted_level(problem, scalarisation, problem.objectives.offset)
        effort = Effort(self._settings.mip_gap, offset / unit, bool(compiled.link_rows.size), careful, unit)

        solution = self.optimise(program, ranked, stages, effort, task, clock)
        if solution.status is Status.UNBOUNDED:
            part, index, _ = stages.order[max(len(solution.costs) - 1, 0)]
            return Outcome(solution.status, message=scalarisation.without_limit(problem.objectives.names, part, index))
        if solution.note == UNDECIDED:
            solution = replace(solution, note=f"{UNDECIDED}: {problem.describe_widest()}")
        point = None
        if solution.columns is not None and solution.values is not None:
            plan = compiled.columns.plan(solution.columns, solution.values)
            point = checked(problem, scalarisation, plan, solution.bound * unit, solution.note)
        others = []
        for plan in solution.others if point is not None and not point.proven else ():
            with suppress(RejectedPlan):
                others.append(checked(problem, scalarisation, plan, solution.bound * unit, solution.note))
        error = unit * max(solution.noise[:1], default=0.0)
        outcome = Outcome(
            solution.status,
            point,
            solution.note,
            error=error,
            others=tuple(others),
            strained=solution.strained or compiled.strained,
        )
        if len(program.row_upper) > len(compiled.program.row_upper):
            return outcome
        if solution.status is Status.INFEASIBLE:
            return Outcome(solution.status, plane=self._cut(scalarisation, program, task, clock))
        plane = self._plane(scalarisation, solution, np.array(scalarisation.weights) / unit)
        return replace(outcome, plane=plane, basis=solution.basis, unique=solution.unique)

    def optimise(
        self, program: Program, ranked: Ranked, stages: Stages, effort: Effort, task: Task, clock: Clock
    ) -> Solution:
        """Minimise the stages over the compiled program, or over one that extends it."""

        def solve(node: Program, start: Basis | None) -> Solution:
            if not node.integer.any():
                return self._simplex.solve(node, stages, clock, start)
            starts = [self.compiled.columns.values(plan, len(node.lower)) for plan in task.plans]
            search = partial(self._with_integers, stages=stages, effort=effort, starts=starts, clock=next(clocks))
            return self._simplex.within_tolerance(node, search, clock)

        clocks = chain([clock], repeat(clock.heard_by(None)))  # Only the root's bound holds for every plan.

        added = (0, len(ranked) - len(self.compiled.ranked))
        root = Node(np.pad(self._root.depth, added), np.pad(self._root.strict, added))
        if len(ranked):
            solution = Branching(self._simplex, solve, program, ranked, stages, self._totals, clock).run(
                root, task.basis
            )
        else:
            solution = solve(program, task.basis)
        if solution.columns is not None and solution.note is not None and not np.isfinite(solution.bound):
            moment = clock.overtime().within(_SECONDS_FOR_A_BOUND)
            relaxed = self._relaxed(root.restrict(program, ranked), stages.cost(0, slice(None)), moment)
            solution = replace(solution, bound=relaxed.bound)
        return solution

    def _with_integers(
        self, program: Program, stages: Stages, effort: Effort, starts: list[Floats], clock: Clock
    ) -> Solution:
        return solve_mip(self._simplex, program, stages, effort, clock, best_start(program, stages, starts))

    def _sliced(self, program: Program, plan: Plan, clock: Clock) -> Program | None:
        """The linear program in which every integer column is as in the plan."""
        width, columns = len(program.lower), self.compiled.columns
        values, own = columns.values(plan, width), np.arange(width) <= columns.of.max()

        def pinned(chosen: Bools) -> Program:
            lower, upper = (np.where(chosen, values, bound) for bound in (program.lower, program.upper))
            return replace(program, lower=lower, upper=upper)

        if program.integer[~own].any():  # A plan does not hold the binaries of its sign-dependent products.
            effort = Effort(0.0, 0.0, True, False)
            signs = solve_mip(self._simplex, pinned(own), Costs([np.zeros(width)]), effort, clock, None)
            if signs.columns is None:
                return None
            values = signs.dense(width)
        return replace(pinned(program.integer), integer=np.zeros(width, dtype=bool))

    def _relaxed(self, program: Program, cost: Floats, clock: Clock) -> Solution:
        return self._simplex.solve(program, Costs([cost]), clock)

    def _bounded(self, scalarisation: Scalarisation, index_ceilings: Floats | None) -> tuple[Program, Ranked]:
        """The program with the plain bounds, and the lexicographic inequalities with the fuzzy bounds."""
        problem, compiled = self._problem, self.compiled
        program, ranked, rows = compiled.program, compiled.ranked, compiled.level_rows[:, None]
        fuzzy = {r: np.array(bound) for r, bound in enumerate(scalarisation.bounds) if isinstance(bound, tuple)}
        ceilings = (
            scalarisation.ceilings(problem.objectives.sign)[:, None] if index_ceilings is None else index_ceilings
        )
        if fuzzy or np.isfinite(ceilings[:, 1:]).any():
            program, rows = compiled.with_later_indices
        for r, epsilon in fuzzy.items():
            matrix, sizes = problem.ranking.matrix, index_sizes(problem.ranking, epsilon)
            limits = settled(matrix @ epsilon, np.abs(matrix) @ np.abs(epsilon)) * problem.objectives.sign[r]
            costs, blurs = sparse.csr_array(compiled.costs[r]), blur(problem)[r]
            margins = np.maximum(
                row_margins(costs, limits - blurs, sizes, program.integer, self._settings.strict_gap), 4 * blurs
            )
            exact = all(float(f"{value:.{_EXACT_DIGITS}g}") == value for value in epsilon)
            parts = limits, margins, blurs, 4 * tolerances.ULP * sizes * (not exact)
            ranked = ranked.with_row(rows[r], *(part / compiled.row_units[r] for part in parts))
        upper, count = program.row_upper.copy(), min(rows.shape[1], ceilings.shape[1])
        upper[rows[:, :count]] = ceilings[:, :count] / compiled.row_units[:, :count]
        return replace(program, row_upper=upper), ranked

    def _cut(self, scalarisation: Scalarisation, program: Program, task: Task, clock: Clock) -> Hyperplane | None:
        """The plane at the least loosening of an infeasible ε. Unlike a Farkas ray, it is deepest, and unique."""
        rows = self.compiled.level_rows[np.isfinite(program.row_upper[self.compiled.level_rows])]
        if not rows.size or program.integer.any():
            return None
        height, width = program.matrix.shape
        loosening = assemble(rows, 0 * rows, -np.ones(rows.size), (height, 1))
        elastic = self._root.restrict(program, self.compiled.ranked).with_columns(loosening, -np.inf, np.inf)
        solution = self._simplex.solve(elastic, Costs([np.pad([1.0], (width, 0))]), clock, task.basis)
        return self._plane(scalarisation, solution, np.zeros(len(scalarisation.weights)))

    def _plane(self, scalarisation: Scalarisation, solution: Solution, weights: Floats) -> Hyperplane | None:
        """The supporting plane that the duals of the bounds on levels give, at an optimum of these weights."""
        if solution.duals is None:
            return None
        ceilings = scalarisation.ceilings(self._problem.objectives.sign)
        bounded = np.isfinite(ceilings)
        prices = (-solution.duals[self.compiled.level_rows] / self.compiled.row_units[:, 0]).clip(min=0) * bounded
        offset = solution.bound + prices[bounded] @ ceilings[bounded]
        return Hyperplane(prices + weights, float(offset)) if (prices + weights).any() else None


def best_start(program: Program, stages: Stages, starts: list[Floats]) -> Floats | None:
    """The cheapest at the first stage, of those that the program admits."""
    return min(filter(program.admits, starts), key=stages.cost(0, slice(None)).dot, default=None)

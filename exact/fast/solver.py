"""Solving one scalarised problem in the fast formulation.

In problem (9), p − s = z_r − ε_r parameter by parameter, so w, s, p and M drop out and what is left is

    lexmin F·(z_main + Σ λ_r z_r)   subject to   z_r ≼ ε_r,  x feasible.
"""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.checking import RejectedPlan, checked
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highs import Solution
from lexfront.exact.crisp.matrices import Program, assemble
from lexfront.exact.crisp.mip import Effort
from lexfront.exact.crisp.simplex import Simplex
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.fast.branching import Branching, Node, deepen
from lexfront.exact.fast.compiled import Ranked
from lexfront.exact.fast.mixed import Mixed
from lexfront.exact.fast.sizing import compile_to_size
from lexfront.exact.fast.weighted import WeightedStages
from lexfront.exact.gaps import gaps_for
from lexfront.exact.links import linearise
from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.tasks import IN_A_LATER_INDEX, Basis, Outcome, Plane, Scalarisation, Status, Task


class FastSolver:
    """The fast formulation of one problem."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._settings = problem, settings
        self.compiled = compiled = compile_to_size(linearise(problem, settings.strict_gap), settings.strict_gap)
        self._constants = problem.keys(problem.objectives.forms.constant)
        self._simplex = Simplex()
        self._mixed = Mixed(compiled, self._simplex)
        self._root = deepen(self._simplex, compiled.program, compiled.ranked, Node.root(len(compiled.ranked)), Clock())

    def solve(self, task: Task, clock: Clock) -> Outcome:
        """Solve, and check the plan. One that fails the check is sought again from a cold start, with more care."""
        clock = clock.within(self._settings.solve_time_limit).within(task.seconds)
        try:
            return self._attempt(task, clock, careful=False)
        except RejectedPlan:
            try:
                return self._attempt(Task(task.scalarisation), clock, careful=True)
            except RejectedPlan as rejection:
                return Outcome(Status.FAILED, message=str(rejection))

    def _attempt(self, task: Task, clock: Clock, careful: bool) -> Outcome:
        problem, compiled, scalarisation = self._problem, self.compiled, task.scalarisation
        stages = WeightedStages(compiled, scalarisation, 1 if problem.crisp_objectives else problem.shape.size)
        program, ranked = self._bounded(scalarisation)
        unit, constant = stages.units[0], float(self._constants[:, 0] @ np.array(scalarisation.weights))
        effort = Effort(self._settings.mip_gap, constant / unit, bool(compiled.link_rows.size), careful)

        solution = self.optimise(program, ranked, stages, effort, task, clock)
        if solution.status is Status.UNBOUNDED:
            later = len(solution.costs) > 1 + len(scalarisation.ties)
            return Outcome(solution.status, message=IN_A_LATER_INDEX if later else None)
        point = None
        if solution.columns is not None and solution.values is not None:
            plan = compiled.columns.plan(solution.columns, solution.values)
            point = checked(problem, scalarisation, plan, solution.bound * unit + constant, solution.note)
        if len(ranked) > len(compiled.ranked):
            return Outcome(solution.status, point, solution.note)
        if solution.status is Status.INFEASIBLE:
            return Outcome(solution.status, plane=self._cut(scalarisation, program, task, clock))
        plane = self._plane(scalarisation, solution, np.array(scalarisation.weights) / unit)
        return Outcome(solution.status, point, solution.note, plane, solution.basis, solution.unique)

    def optimise(
        self, program: Program, ranked: Ranked, stages: Stages, effort: Effort, task: Task, clock: Clock
    ) -> Solution:
        """Minimise the stages over the compiled program, or over one that extends it."""

        def solve(node: Program, start: Basis | None) -> Solution:
            if not node.integer.any():
                return self._simplex.solve(node, stages, clock, start)
            return self._mixed.solve(node, stages, effort, task.plans, clock)

        start = self._start(task.basis, program)
        added = (0, len(ranked) - len(self.compiled.ranked))
        root = Node(np.pad(self._root.depth, added), np.pad(self._root.strict, added))
        if len(ranked):
            solution = Branching(self._simplex, solve, program, ranked, clock).run(root, start)
        else:
            solution = solve(program, start)
        if solution.columns is not None and solution.note is not None and not np.isfinite(solution.bound):
            solution = replace(solution, bound=self._mixed.bound(root.restrict(program, ranked), stages, clock))
        return solution

    def _bounded(self, scalarisation: Scalarisation) -> tuple[Program, Ranked]:
        """The program with the bounds on levels, and the lexicographic inequalities with the fuzzy bounds."""
        problem, compiled = self._problem, self.compiled
        program, ranked = compiled.program, compiled.ranked
        fuzzy = {r: bound for r, bound in enumerate(scalarisation.bounds) if isinstance(bound, tuple)}
        if fuzzy:
            program, rows = compiled.with_later_indices
            chosen, epsilon = list(fuzzy), np.array(list(fuzzy.values()))
            units = compiled.row_units[chosen]
            limits = problem.ranking.indices(epsilon) * problem.objectives.sign[chosen, None] - self._constants[chosen]
            sizes = np.abs(epsilon - problem.objectives.forms.constant[chosen]).max(axis=1, keepdims=True)
            sizes = np.maximum(sizes * problem.ranking.sizes, compiled.cost_units[chosen])
            gaps = gaps_for(sizes, self._settings.strict_gap)
            ranked = Ranked(
                np.vstack([ranked.rows, rows[chosen]]),
                np.vstack([ranked.limits, limits / units]),
                np.vstack([ranked.gaps, gaps / units]),
            )
        upper = program.row_upper.copy()
        ceilings = scalarisation.ceilings(problem.objectives.sign)
        upper[compiled.level_rows] = (ceilings - self._constants[:, 0]) / compiled.row_units[:, 0]
        return replace(program, row_upper=upper), ranked

    def _start(self, basis: Basis | None, program: Program) -> Basis | None:
        """The basis, with a level that is no longer bounded giving up its place to one that now is."""
        if basis is None:
            return None
        levels = self.compiled.level_rows
        tight, bounded = np.isin(levels, basis.tight), np.isfinite(program.row_upper[levels])
        rows = basis.tight.copy()
        for freed, bound in zip(levels[tight & ~bounded], levels[bounded & ~tight], strict=False):
            rows[rows == freed] = bound
        return replace(basis, tight=rows)

    def _cut(self, scalarisation: Scalarisation, program: Program, task: Task, clock: Clock) -> Plane | None:
        """The plane at the least loosening of an infeasible ε. Unlike a Farkas ray, it is deepest, and unique."""
        rows = self.compiled.level_rows[np.isfinite(program.row_upper[self.compiled.level_rows])]
        if not rows.size or program.integer.any():
            return None
        height, width = program.matrix.shape
        loosening = assemble(rows, 0 * rows, -np.ones(rows.size), (height, 1))
        elastic = self._root.restrict(program, self.compiled.ranked).with_columns(loosening, -np.inf, np.inf)
        solution = self._simplex.solve(elastic, Costs([np.pad([1.0], (width, 0))]), clock, task.basis)
        return self._plane(scalarisation, solution, np.zeros(len(scalarisation.weights)))

    def _plane(self, scalarisation: Scalarisation, solution: Solution, weights: Floats) -> Plane | None:
        """The supporting plane that the duals of the bounds on levels give, at an optimum of these weights."""
        if solution.duals is None:
            return None
        ceilings = scalarisation.ceilings(self._problem.objectives.sign)
        bounded = np.isfinite(ceilings)
        prices = (-solution.duals[self.compiled.level_rows] / self.compiled.row_units[:, 0]).clip(min=0) * bounded
        offset = solution.bound + prices[bounded] @ ceilings[bounded] + weights @ self._constants[:, 0]
        return Plane(prices + weights, float(offset)) if (prices + weights).any() else None

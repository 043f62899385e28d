"""Auditing a plan from anywhere: is it feasible, and is it Pareto optimal (Definition 10)?"""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.dominators import Dominators
from lexfront.exact.errors import InputWarning, listed
from lexfront.exact.fast.solver import FastSolver
from lexfront.exact.offsets import centred, restored
from lexfront.exact.plans import Plan, Violation, objectives_of, violations_of, with_indicators, with_whole_numbers
from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.tasks import Basis, Outcome, Solved, Task


@dataclass(frozen=True, eq=False)
class Verdict:
    """What is known of a plan."""

    plan: Plan
    objectives: Floats
    violations: tuple[Violation, ...]
    dominated: bool | None = None
    """None if the plan is infeasible, or the solver could not tell."""
    better: Solved | None = None
    note: str | None = None


class Auditor:
    """Audits any number of plans of one problem. `tolerance` is how far each number of a plan may be off."""

    def __init__(self, problem: Problem, settings: Settings, tolerance: float = 0.0) -> None:
        self._problem, self._centred, self._settings, self._tolerance = problem, centred(problem), settings, tolerance
        self._basis: Basis | None = None

    def audit(self, plan: Plan, clock: Clock) -> Verdict:
        problem = self._problem
        plan = with_indicators(problem, with_whole_numbers(problem, plan, self._tolerance))
        verdict = Verdict(plan, objectives_of(problem, plan), tuple(violations_of(problem, plan, self._tolerance)))
        self._warn_of_stray_amounts(plan)
        if verdict.violations:
            return verdict

        def solve(task: Task) -> Outcome:
            outcome = self._solver.solve(replace(task, basis=self._basis), clock)
            self._basis = outcome.basis or self._basis
            return outcome

        dominated, better, note = Dominators(self._centred, plan, self._tolerance, solve).search()
        better = better and restored(problem, self._centred.objectives.offset, better)
        return replace(verdict, dominated=dominated, better=better, note=note)

    def _warn_of_stray_amounts(self, plan: Plan) -> None:
        variables = self._problem.variables
        tiny = plan.variables[np.abs(plan.values).max(axis=1) < self._tolerance]
        if names := listed([variables.names[v] for v in tiny[np.isin(tiny, variables.of)]]):
            warnings.warn(f"within the tolerance of zero, but counted as used: {names}", InputWarning, stacklevel=2)

    @cached_property
    def _solver(self) -> FastSolver:
        return FastSolver(self._centred, self._settings)

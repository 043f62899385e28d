"""Auditing a plan from anywhere: is it feasible, and is it Pareto optimal (Definition 10)?"""

import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.analysis.dominators import Dominators
from lexfront.exact.back_ends.interface import SolverFor
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputWarning, listed
from lexfront.exact.linear.instance import Instance
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.offsets import restored
from lexfront.exact.solving.plans import Plan, objectives_of, violations_of, with_indicators, with_whole_numbers
from lexfront.exact.solving.tasks import Basis, Outcome, Scalarisation, Solver, Status, Task, Verdict


class Auditor:
    """Audits any number of plans of one problem. `tolerance` is how far each number of a plan may be off."""

    def __init__(self, problem: Problem, instance: Instance, solver_for: SolverFor, tolerance: float = 0.0) -> None:
        self._problem, self._instance, self._tolerance = problem, instance, tolerance
        self._solver_for = solver_for
        self._basis: Basis | None = None

    def audit(self, plan: Plan, clock: Clock) -> Verdict:
        problem = self._problem
        certain = problem.variables.certain
        if certain is not None and np.ptp(plan.values[certain[plan.variables]], axis=1).any():
            return self._among_fuzzy_plans.audit(plan, clock)
        plan = with_indicators(problem, with_whole_numbers(problem, plan, self._tolerance))
        # What is broken by more than double precision explains. It includes all that a looser check could find.
        strained = tuple(violations_of(problem, plan, share=tolerances.ROUNDING))
        violations = tuple(violations_of(problem, plan, self._tolerance)) if strained else ()
        verdict = Verdict(plan, objectives_of(problem, plan), violations)
        self._warn_of_stray_amounts(plan)
        if verdict.violations:
            return verdict
        if strained and problem.has_exact_data and self._has_no_plan(clock):
            return replace(verdict, violations=strained)

        def solve(task: Task) -> Outcome:
            outcome = self._solver.solve(replace(task, basis=self._basis), clock)
            self._basis = outcome.basis or self._basis
            return outcome

        dominated, better, note = Dominators(self._instance.problem, plan, self._tolerance, solve).search()
        better = better and restored(problem, self._instance.problem.objectives.offset, better)
        if strained and not self._tolerance:
            names = listed([broken.constraint for broken in strained])
            within = f"{names}: met only within the tolerance of feasibility"
            note = f"{note}; {within}" if note else within
        return replace(verdict, dominated=dominated, better=better, note=note)

    def _has_no_plan(self, clock: Clock) -> bool:
        count = len(self._problem.objectives.names)
        anything = Scalarisation(0, (1.0,) * count, (None,) * count)
        return self._solver.solve(Task(anything, aside=True), clock).status is Status.INFEASIBLE

    def _warn_of_stray_amounts(self, plan: Plan) -> None:
        variables = self._problem.variables
        tiny = plan.variables[np.abs(plan.values).max(axis=1) < self._tolerance]
        if names := listed([variables.names[v] for v in tiny[np.isin(tiny, variables.of)]]):
            warnings.warn(f"within the tolerance of zero, but counted as used: {names}", InputWarning, stacklevel=2)

    @cached_property
    def _among_fuzzy_plans(self) -> "Auditor":
        """For a plan that is fuzzy where the solver would keep it certain."""
        instance = Instance(self._instance.problem.uncertain(), self._instance.settings)
        return Auditor(self._problem.uncertain(), instance, self._solver_for, self._tolerance)

    @cached_property
    def _solver(self) -> Solver:
        return self._solver_for(self._instance)

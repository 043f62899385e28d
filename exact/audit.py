"""Auditing a plan from anywhere: is it feasible, and is it Pareto optimal (Definition 10)?

A plan is Pareto optimal exactly when nothing does better under bounds equal to its own objectives. If something does,
the optimum under those bounds dominates it, and by Theorem 2 is Pareto optimal itself.
"""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.dominance import noise
from lexfront.exact.errors import InputWarning, listed
from lexfront.exact.plans import (
    Plan,
    Violation,
    continuous_in,
    objectives_of,
    violations_of,
    with_indicators,
    with_whole_numbers,
)
from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solvers import build_solver
from lexfront.exact.tasks import Basis, Outcome, Scalarisation, Solved, Solver, Status, Task

_STEEPEST = 20
"""Rounding in one objective may be traded for this many times as much in another, and not count as dominance."""
_FINER = 10
"""A loss counts at this many times less than a gain, or a trade just at the resolution would pass for dominance."""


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
        self._problem, self._settings, self._tolerance = problem, settings, tolerance
        self._basis: Basis | None = None

    def audit(self, plan: Plan, clock: Clock) -> Verdict:
        problem = self._problem
        plan = with_indicators(problem, with_whole_numbers(problem, plan, self._tolerance))
        verdict = Verdict(plan, objectives_of(problem, plan), tuple(violations_of(problem, plan, self._tolerance)))
        self._warn_of_specks(plan)
        if verdict.violations:
            return verdict
        sign, levels = problem.objectives.sign, problem.ranking.level(verdict.objectives)
        leverage = problem.objectives.forms.leverage(continuous_in(problem, plan))
        rounding = np.outer(leverage, problem.ranking.sizes) * self._tolerance
        resolution = noise(problem, verdict.objectives) * tolerances.RESOLUTION / tolerances.EQUAL
        slack, fine = resolution + rounding, resolution / _FINER + rounding
        sizes = noise(problem, verdict.objectives)[:, 0]
        on_levels = Scalarisation(0, tuple((sizes[0] / sizes).tolist()), tuple(levels.tolist()))
        # Bounds on levels admit all that the fuzzy bounds do, and are far cheaper. They nearly always decide.
        outcome = self._solve(on_levels, plan, clock)
        if outcome.status is Status.INFEASIBLE:  # Rounding made the plan better than any can be.
            outcome = self._solve(replace(on_levels, bounds=tuple((levels + sign * slack[:, 0]).tolist())), plan, clock)
        elif outcome.status is Status.UNBOUNDED or any(
            self._changes(verdict, outcome, s).max() > 0 for s in (slack, fine)
        ):
            exact = tuple(map(tuple, verdict.objectives.tolist()))
            outcome = self._solve(replace(on_levels, bounds=exact), plan, clock)
        return self._judged(verdict, outcome, slack)

    def _warn_of_specks(self, plan: Plan) -> None:
        variables = self._problem.variables
        specks = plan.variables[np.abs(plan.values).max(axis=1) < self._tolerance]
        if names := listed([variables.names[v] for v in specks[np.isin(specks, variables.of)]]):
            warnings.warn(f"within the tolerance of zero, but counted as used: {names}", InputWarning, stacklevel=2)

    def _solve(self, scalarisation: Scalarisation, plan: Plan, clock: Clock) -> Outcome:
        outcome = self._solver.solve(Task(scalarisation, self._basis, (plan,)), clock)
        self._basis = outcome.basis or self._basis
        return outcome

    def _changes(self, verdict: Verdict, outcome: Outcome, slack: Floats) -> Ints:
        """For each objective: −1 if the outcome is better by more than the slack, 1 if it is worse, else 0."""
        if outcome.point is None:
            return np.zeros(len(slack), dtype=np.int64)
        differences = self._problem.keys(outcome.point.objectives - verdict.objectives)
        signs = np.sign(differences).astype(np.int64) * (np.abs(differences) > slack)
        return np.asarray(signs[np.arange(len(signs)), np.abs(signs).argmax(axis=1)])

    def _judged(self, verdict: Verdict, outcome: Outcome, slack: Floats) -> Verdict:
        if outcome.status is Status.UNBOUNDED:
            return replace(verdict, dominated=True, note="the objectives can be improved without limit")
        changes = self._changes(verdict, outcome, slack)
        if (changes < 0).any() and not (changes > 0).any() and self._beyond_rounding(verdict, outcome, slack):
            note = outcome.message and f"the better plan is not proven Pareto optimal: {outcome.message}"
            return replace(verdict, dominated=True, better=outcome.point, note=note)
        if outcome.status is Status.INFEASIBLE or (outcome.status is Status.SOLVED and not self._settings.mip_gap):
            return replace(verdict, dominated=False, note=outcome.message)
        if outcome.point is not None and outcome.point.proven:
            return replace(verdict, dominated=False)
        return replace(verdict, note=f"no better plan was found, but the search {outcome.message or 'was cut short'}")

    def _beyond_rounding(self, verdict: Verdict, outcome: Outcome, slack: Floats) -> bool:
        """Whether a gain is in every level, or else too large to have been traded for rounding elsewhere."""
        if not self._tolerance:
            return True
        on_levels = np.where(np.arange(slack.shape[1]) == 0, slack, np.inf)
        everywhere = (self._changes(verdict, outcome, on_levels) < 0).all()
        return bool(everywhere or (self._changes(verdict, outcome, _STEEPEST * slack) < 0).any())

    @cached_property
    def _solver(self) -> Solver:
        return build_solver(self._problem, self._settings)

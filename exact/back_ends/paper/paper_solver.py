"""Solving the paper's formulation stage by stage.

A binary that is off by the solver's integrality tolerance, times L, can break an inequality by more than the margin. So
after each stage the integers are fixed and the rest is solved again exactly. A choice of binaries that does not deliver
what the solver claimed for it is excluded, and the stage repeated.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pulp

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.interface import Next
from lexfront.exact.back_ends.paper.constants import Constants
from lexfront.exact.back_ends.paper.formulation import Builder, Formulation
from lexfront.exact.back_ends.paper.pulp_solvers import run, solver_name
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.checking import RejectedPlan, checked, relative_gap, weighted_level
from lexfront.exact.solving.dominance import noise_of
from lexfront.exact.solving.plans import varying_in
from lexfront.exact.solving.tasks import Outcome, Status, Task

_MOST_REPEATS = 40
_CUT_OFF = "L or m may have cut off the optimum"
_MISSED = "the fast formulation finds a better plan"


class PaperSolver:
    """The paper's formulation of one problem."""

    def __init__(self, instance: Instance, without_constants: Next) -> None:
        self._problem, self._settings, self._linear = instance.problem, instance.settings, instance.linear
        self._solver, self._without_constants = solver_name(self._settings.solver), without_constants
        self._builder = Builder(self._linear, Constants(self._linear, self._settings))

    def solve(self, task: Task, clock: Clock) -> Outcome:
        clock = clock.within(self._settings.solve_time_limit).within(task.seconds)
        if task.aside or task.index_ceilings is not None:
            return self._without_constants().solve(task, clock)
        built = self._builder.build(task.scalarisation)
        staging = _Staging(built, self._solver, self._settings.mip_gap, clock)
        solution = staging.solve()
        outcome = Outcome(solution.status, message=solution.note)
        if solution.columns is not None:
            plan = self._linear.plan(solution.dense(len(staging.variables))[: len(built.columns)])
            try:
                point = checked(self._problem, task.scalarisation, plan, solution.bound + built.offset, solution.note)
            except RejectedPlan as rejection:
                return Outcome(Status.FAILED, message=str(rejection))
            outcome = replace(outcome, point=point)
        return self._confirmed(outcome, task, clock, built.safe)

    def _confirmed(self, outcome: Outcome, task: Task, clock: Clock, safe: bool) -> Outcome:
        """A solver's word on a model with big constants is no proof. Claim only what also holds without them."""
        problem, point, scalarisation = self._problem, outcome.point, task.scalarisation
        if outcome.status in (Status.LIMIT, Status.FAILED) or (point is not None and not point.proven):
            return outcome
        free = self._without_constants().solve(Task(scalarisation, plans=(point.plan,) if point else ()), clock)
        if point is None and free.point is not None:
            cause = f"{self._solver} found no optimum" if safe else "L or m cut off every plan"
            return Outcome(Status.FAILED, message=f"{cause} in the paper formulation, but the fast one finds a plan")
        if point is None or free.status is Status.UNBOUNDED:
            return Outcome(free.status, message=free.message)
        gap, note = None, free.message or "the fast formulation does not confirm it"
        if free.point is not None and free.point.gap is not None:
            value, best, offset = (
                weighted_level(problem, scalarisation, objectives)
                for objectives in (point.objectives, free.point.objectives, problem.objectives.offset)
            )
            bound = best - free.point.gap * abs(best + offset)
            # The two formulations' margins can differ, which moves only continuous terms.
            allowed = 10 * noise_of(point) + tolerances.RESOLUTION * varying_in(problem, point.plan)
            if value - bound <= allowed @ scalarisation.weights:
                return outcome
            gap, note = relative_gap(value + offset, bound + offset), free.message or (_MISSED if safe else _CUT_OFF)
        return replace(outcome, point=replace(point, proven=False, gap=gap, note=note), message=note)


class _Staging:
    """The lexicographic method on one PuLP model."""

    def __init__(self, built: Formulation, solver: str, gap: float, clock: Clock) -> None:
        self._built, self._solver, self._gap, self._clock = built, solver, gap, clock
        self.variables, self._place = built.variables, built.place
        self._program = built.program()
        self._costs = [built.vector(stage) for stage in built.stages]
        self._simplex, self._best, self._bound = Simplex(), Solution(Status.INFEASIBLE), -np.inf
        self._excluded = False

    def solve(self) -> Solution:
        for stage, cost in enumerate(self._costs):
            status = self._stage(stage)
            best = self._best = replace(self._best, bound=self._bound)
            if status in (Status.INFEASIBLE, Status.UNBOUNDED):
                return Solution(status)
            if status is not Status.SOLVED:
                note = AT_LIMIT if status is Status.LIMIT else f"{self._solver} failed at stage {stage + 1}"
                return replace(best, status=status, note=note)
            if self._gap and self._program.integer.any() and best.costs[0] - best.noise[0] > self._bound:
                return replace(best, note=AT_GAP)
            if not self._program.integer.any() and best.status is Status.SOLVED:
                break  # With no integers to choose, polishing has already settled every later stage.
            if cost.any():
                room = tolerances.FEASIBILITY * max(1.0, abs(best.costs[stage] + self._built.offset * (not stage)))
                self._built.model += self._expression(cost) <= best.costs[stage] + room
        return replace(self._best, status=Status.SOLVED)

    def _stage(self, stage: int) -> Status:
        model, cost, careful = self._built.model, self._costs[stage], False
        if stage and not cost.any():
            return Status.SOLVED
        model.setObjective(self._expression(cost))
        for _ in range(_MOST_REPEATS):
            status, has_plan, bound = run(model, self._solver, 0.0 if stage else self._gap, careful, self._clock)
            if status is Status.UNBOUNDED:
                return status if self._best.columns is not None else self._if_feasible()
            if not has_plan:
                if status is not Status.LIMIT and not careful:
                    careful = True
                    continue
                # What is left after the exclusions is infeasible, so the best plan seen stands.
                exhausted = status is Status.INFEASIBLE and self._best.columns is not None
                return (Status.SOLVED if self._excluded else Status.FAILED) if exhausted else status
            values = np.array([self._value(j) for j in range(len(self.variables))])
            claimed = float(cost @ values)
            if not stage:
                self._bound = claimed - self._gap * abs(claimed) if status is Status.SOLVED else bound
            self._offer(values, status)
            if status is not Status.SOLVED:
                return status
            # A later stage also gains a little from the room left on the earlier ones, which polishing takes back.
            noise = tolerances.MARGIN_EFFECT if stage else tolerances.INTEGRALITY
            noise *= max(1.0, abs(claimed), abs(self._built.offset))
            if self._best.costs and self._best.costs[stage] <= claimed + noise:
                return status
            if careful and not self._exclude(values):
                break
            careful = True
        return Status.FAILED

    def _offer(self, values: Floats, status: Status) -> None:
        polished = polish(self._simplex, self._program, Costs(self._costs), values, self._clock)
        if polished.status is Status.UNBOUNDED and status is Status.SOLVED:
            plan = Solution.of(Costs(self._costs), np.arange(len(values)), values, tolerances.EQUAL)
            polished = replace(plan, status=Status.UNBOUNDED)
        if polished.columns is not None and not self._best.beats(polished):
            self._best = polished

    def _exclude(self, values: Floats) -> bool:
        """Cut off this choice, if all are binaries. In one inequality, those after the first 1 make no difference."""
        whole, program = values.round(), self._program
        chosen = program.integer.copy()
        for switches in self._built.switches:
            places = [self._place[y.name] for y in switches]
            chosen[places] = np.cumsum(whole[places]) - whole[places] == 0
        if chosen.any() and (program.lower[chosen] >= 0).all() and (program.upper[chosen] <= 1).all():
            self._built.model += self._expression(chosen * (1 - 2 * whole)) >= 1 - float(whole[chosen].sum())
            self._excluded = True
        return self._excluded

    def _if_feasible(self) -> Status:
        self._built.model.setObjective(0 * self.variables[-1])
        status, has_plan, _ = run(self._built.model, self._solver, 0.0, True, self._clock)
        return Status.UNBOUNDED if has_plan else Status.INFEASIBLE if status is Status.UNBOUNDED else status

    def _value(self, j: int) -> float:
        value = self.variables[j].varValue
        return float(np.clip(value or 0.0, self._program.lower[j], self._program.upper[j]))

    def _expression(self, vector: Floats) -> Any:
        terms = [float(vector[j]) * self.variables[j] for j in np.flatnonzero(vector)]
        return pulp.lpSum(terms or [0 * self.variables[-1]])

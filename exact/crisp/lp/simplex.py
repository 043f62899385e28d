"""Lexicographic linear programming: each stage is solved on the optimal face of the stages before."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import Model, interrupt_on, new_highs, on_own_thread
from lexfront.exact.crisp.lp.certificates import Block, is_feasible
from lexfront.exact.crisp.lp.elastic import least_violation, reconciled
from lexfront.exact.crisp.lp.face import Face
from lexfront.exact.crisp.lp.refined_simplex import Guess, solve_with_refinement
from lexfront.exact.crisp.lp.sifting import FEW_ROWS, Sifting, Vertex
from lexfront.exact.crisp.matrices import Program, Role
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.solving.tasks import Basis, Status

_BEYOND_TOLERANCE = 100 * tolerances.CONFLICT
"""A ray shows the rows' limits. The tolerance is on their terms, which can be many times larger."""


class Simplex:
    """Solves linear programs on one persistent HiGHS instance. Integrality is ignored."""

    def __init__(self) -> None:
        self._highs = new_highs(
            primal_feasibility_tolerance=tolerances.SIMPLEX,
            dual_feasibility_tolerance=tolerances.SIMPLEX,
            solver="simplex",
        )
        self._reconciled: tuple[list[Floats], Floats | Solution] | None = None
        """The last program whose stated rows were looked into, and what came of it. A front asks again and again."""

    def solve(self, program: Program, stages: Stages, clock: Clock, start: Basis | None = None) -> Solution:
        """The lexicographic minimum. HiGHS finds it, and only what fails its certificate costs more."""
        if program.has_crossed_bounds:
            return Solution(Status.INFEASIBLE)
        exactly = partial(self._exactly, stages=stages, clock=clock, start=start)
        return on_own_thread(lambda: self.within_tolerance(program, exactly, clock), clock)

    def within_tolerance(self, program: Program, solve: Callable[[Program], Solution], clock: Clock) -> Solution:
        """The program's solution, or if it has none, that with its rows moved within the tolerance of feasibility."""
        solution = solve(program)
        if solution.status is not Status.INFEASIBLE or solution.refuted or program.roles is None:
            return solution
        stated, matrix = program.roles != Role.ASKED, program.matrix
        key = [program.row_lower[stated], program.row_upper[stated], program.lower, program.upper, matrix.data]
        key += [stated, matrix.indices, matrix.indptr]
        if self._reconciled is None or not all(map(np.array_equal, key, self._reconciled[0])):
            shifts = on_own_thread(lambda: reconciled(program, partial(self._certified, clock=clock), clock), clock)
            self._reconciled = None if clock.expired else (key, shifts)
        else:
            shifts = self._reconciled[1]
        if isinstance(shifts, Solution):
            return shifts
        moved = replace(program, row_lower=program.row_lower + shifts, row_upper=program.row_upper + shifts)
        return replace(solve(moved), strained=True)

    def _exactly(self, program: Program, stages: Stages, clock: Clock, start: Basis | None) -> Solution:
        """The certified answer. Where HiGHS finds no plan and has no proof of that, the elastic program decides."""
        answer = self._by_highs(program, stages, clock, start)
        if isinstance(answer, Solution):
            return answer
        if answer is not None or program.matrix.shape[0] <= FEW_ROWS:
            solution = solve_with_refinement(program, stages, clock, answer)
            if solution.status is not Status.FAILED:
                return solution
        violation = least_violation(program, partial(self._certified, clock=clock))
        if violation.share > tolerances.CLEAR:
            return Solution(Status.INFEASIBLE, refuted=violation.share > tolerances.CONFLICT)
        return solve_with_refinement(program, stages, clock, violation.start)

    def _certified(self, program: Program, stages: Stages, clock: Clock) -> Solution:
        """The optimum of a program that is known to have one. If presolve says otherwise, HiGHS goes without it."""
        answer = self._by_highs(program, stages, clock, None)
        if self._highs.getModelStatus() != Model.kOptimal:
            answer = self._by_highs(program, stages, clock, Basis.of(*np.zeros((4, 0), dtype=np.int64)))
        return answer if isinstance(answer, Solution) else solve_with_refinement(program, stages, clock, answer)

    def _by_highs(self, program: Program, stages: Stages, clock: Clock, start: Basis | None) -> Solution | Guess | None:
        """If a start or sifting leads nowhere, HiGHS gets a second try: cold, on the whole model."""
        program = replace(program, integer=np.zeros_like(program.integer))
        self._highs.setCallback(interrupt_on(clock), None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        sifting = Sifting(self._highs, program, False, clock)
        answer = self._staged(sifting, stages, start)
        if answer is None and program.matrix.shape[0] > FEW_ROWS and (start is not None or sifting.waiting.any()):
            answer = self._staged(Sifting(self._highs, program, True, clock), stages, None)
        return answer

    def _staged(self, sifting: Sifting, stages: Stages, start: Basis | None) -> Solution | Guess | None:
        """A certain answer, or else the basis at which HiGHS stopped, if it has one."""
        program, cost = sifting.program, stages.cost(0, slice(None))
        if not sifting.load(cost, start):
            return None
        vertex = sifting.optimise(cost)
        if isinstance(vertex, Status):
            if vertex is Status.INFEASIBLE:
                return Solution(vertex, refuted=sifting.conflict > _BEYOND_TOLERANCE)
            return Solution(vertex) if vertex is Status.LIMIT else self._last_basis(sifting)
        face = Face(sifting, vertex, stages, 0, None)
        duals, basis, unique = vertex.duals, sifting.basis(vertex), face.single
        for stage in range(1, len(stages)):
            if not face.certain or face.single:
                break
            face.impose()
            count = sifting.working.size
            self._highs.changeColsCost(count, np.arange(count), stages.cost(stage, sifting.working))
            later = sifting.optimise(stages.cost(stage, sifting.pool))
            if isinstance(later, Status):
                return Solution(later) if later is Status.LIMIT else _guess_at(program, vertex)
            vertex, face = later, Face(sifting, later, stages, stage, face)
        plan = Solution.of(stages, vertex.columns, vertex.values)
        assert plan.columns is not None and plan.values is not None
        if not face.certain or not is_feasible(program, plan.columns, plan.values, face.sides):
            return _guess_at(program, vertex)
        return replace(plan, bound=plan.costs[0], duals=duals, basis=basis, unique=unique)

    def _last_basis(self, sifting: Sifting) -> Guess | None:
        basis, values = self._highs.getBasis(), np.array(self._highs.getSolution().col_value)
        # The refined simplex method would take many slow pivots to confirm that a large program is infeasible.
        useful = (Model.kUnbounded, Model.kInfeasible) if len(basis.row_status) <= FEW_ROWS else (Model.kUnbounded,)
        if not basis.valid or self._highs.getModelStatus() not in useful:
            return None
        basic = [np.array(part) == highspy.HighsBasisStatus.kBasic for part in (basis.col_status, basis.row_status)]
        return _guess(sifting.program, sifting.working, values, basic[0], basic[1])


def _guess_at(program: Program, vertex: Vertex) -> Guess:
    return _guess(program, vertex.columns, vertex.values, vertex.basic, vertex.basic_rows)


def _guess(program: Program, columns: Ints, values: Floats, basic: Bools, basic_rows: Bools) -> Guess:
    every, marks = np.zeros(len(program.lower)), np.zeros(len(program.lower), dtype=bool)
    every[columns], marks[columns] = values, basic
    activity = Block.of(program.matrix, columns).activities(values)[0]
    return Guess(np.concatenate([marks, basic_rows]), np.concatenate([every, activity]))

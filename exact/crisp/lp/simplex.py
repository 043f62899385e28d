"""Lexicographic linear programming: each stage is solved by sifting, on the optimal face of the stages before."""

from dataclasses import replace

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highs import Model, interrupt_on, new_highs, on_own_thread
from lexfront.exact.crisp.lp.careful import Guess, solve_carefully
from lexfront.exact.crisp.lp.certificates import Block, is_feasible
from lexfront.exact.crisp.lp.face import Face
from lexfront.exact.crisp.lp.sifting import Sifting, Vertex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.solving.tasks import Basis, Status

_FEW_ROWS = 50
"""Up to here the careful method needs no start. Above, HiGHS gets a second try: cold, on the whole model."""


class Simplex:
    """Solves linear programs on one persistent HiGHS instance. Integrality is ignored."""

    def __init__(self) -> None:
        self._highs = new_highs(
            primal_feasibility_tolerance=tolerances.SIMPLEX,
            dual_feasibility_tolerance=tolerances.SIMPLEX,
            solver="simplex",
            presolve="off",
            simplex_strategy=0,  # Primal after pricing or a new stage, dual after a new ε.
            simplex_dual_edge_weight_strategy=1,  # Devex: exact weights cost more to set up than a warm solve takes.
        )

    def solve(self, program: Program, stages: Stages, clock: Clock, start: Basis | None = None) -> Solution:
        """The lexicographic minimum. What HiGHS leaves in doubt, the careful simplex method settles."""
        return on_own_thread(lambda: self._solve(program, stages, clock, start), clock)

    def _solve(self, program: Program, stages: Stages, clock: Clock, start: Basis | None) -> Solution:
        if program.has_crossed_bounds:
            return Solution(Status.INFEASIBLE)
        program = replace(program, integer=np.zeros_like(program.integer))
        self._highs.setCallback(interrupt_on(clock), None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        answer = self._staged(Sifting(self._highs, program, False, clock), stages, start)
        if answer is None and program.matrix.shape[0] > _FEW_ROWS:
            answer = self._staged(Sifting(self._highs, program, True, clock), stages, None)
        return answer if isinstance(answer, Solution) else solve_carefully(program, stages, clock, answer)

    def _staged(self, sifting: Sifting, stages: Stages, start: Basis | None) -> Solution | Guess | None:
        """A certain answer, or else the basis at which HiGHS stopped, if it has one."""
        program, cost = sifting.program, stages.cost(0, slice(None))
        if not sifting.load(cost, start):
            return None
        vertex = sifting.optimise(cost)
        if isinstance(vertex, Status):
            return Solution(vertex) if vertex in (Status.INFEASIBLE, Status.LIMIT) else self._last_basis(sifting)
        face = Face(sifting, vertex, stages, 0, None)
        duals, basis, unique = vertex.duals, sifting.basis(vertex), face.single
        for stage in range(1, len(stages)):
            if not face.certain or face.single or face.vertex_is_best(stages, stage):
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
        if not basis.valid or self._highs.getModelStatus() not in (Model.kInfeasible, Model.kUnbounded):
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

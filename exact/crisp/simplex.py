"""Lexicographic linear programming: each stage is solved by sifting, on the optimal face of the stages before."""

from dataclasses import replace

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.face import Face
from lexfront.exact.crisp.highs import REFUSED, Solution, interrupt_on, new_highs, on_own_thread
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.sifting import Sifting, Vertex
from lexfront.exact.crisp.stages import Stages, values_of
from lexfront.exact.tasks import Basis, Status


class Simplex:
    """Solves linear programs on one persistent HiGHS instance. Integrality is ignored."""

    def __init__(self) -> None:
        self._highs = new_highs(
            primal_feasibility_tolerance=tolerances.SIMPLEX,
            dual_feasibility_tolerance=tolerances.SIMPLEX,
            solver="simplex",
            simplex_strategy=0,  # Primal after pricing or a new stage, dual after a new ε.
            simplex_dual_edge_weight_strategy=1,  # Devex: exact weights cost more to set up than a warm solve takes.
        )

    def solve(self, program: Program, stages: Stages, clock: Clock, start: Basis | None = None) -> Solution:
        """The lexicographic minimum. An inconclusive solve is repeated cold on the whole model, then with presolve."""
        return on_own_thread(lambda: self._solve(program, stages, clock, start), clock)

    def _solve(self, program: Program, stages: Stages, clock: Clock, start: Basis | None) -> Solution:
        if program.has_crossed_bounds:
            return Solution(Status.INFEASIBLE)
        program = replace(program, integer=np.zeros_like(program.integer))
        self._highs.setCallback(interrupt_on(clock), None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        for basis, whole, presolve in ((start, False, "off"), (None, True, "off"), (None, True, "on")):
            self._highs.setOptionValue("presolve", presolve)
            solution = self._staged(Sifting(self._highs, program, whole, clock), stages, basis)
            if solution.status is not Status.FAILED:
                break
        return solution

    def _staged(self, sifting: Sifting, stages: Stages, start: Basis | None) -> Solution:
        program, cost = sifting.program, stages.cost(0, slice(None))
        if not sifting.load(cost, start):
            return REFUSED
        vertex = sifting.optimise(cost)
        if isinstance(vertex, Status):
            return self._unsolved(vertex, ())
        face, bound = Face(sifting, vertex), float(cost[vertex.columns] @ vertex.values)
        first = Solution(
            Status.SOLVED, bound=bound, duals=vertex.duals, basis=sifting.basis(vertex), unique=face.single
        )
        for stage in range(1, len(stages)):
            if face.single or face.vertex_is_best(stages, stage):
                break
            face.impose()
            count = sifting.working.size
            self._highs.changeColsCost(count, np.arange(count), stages.cost(stage, sifting.working))
            vertex = sifting.optimise(stages.cost(stage, sifting.pool))
            if isinstance(vertex, Status):
                status = Status.FAILED if vertex is Status.INFEASIBLE else vertex  # The face holds the last plan.
                return self._unsolved(status, _costs(stages, face.vertex)[:stage])
            face = Face(sifting, vertex, face)
        values = np.clip(vertex.values, program.lower[vertex.columns], program.upper[vertex.columns])
        kept = np.abs(values) > tolerances.ZERO
        return replace(first, columns=vertex.columns[kept], values=values[kept], costs=_costs(stages, vertex))

    def _unsolved(self, status: Status, before: tuple[float, ...]) -> Solution:
        if status is Status.UNBOUNDED:
            return Solution(status, costs=(*before, -np.inf))
        reason = self._highs.modelStatusToString(self._highs.getModelStatus()).lower()
        return Solution(status, note=f"HiGHS stopped with status '{reason}'" if status is Status.FAILED else None)


def _costs(stages: Stages, vertex: Vertex) -> tuple[float, ...]:
    used = np.flatnonzero(vertex.values)
    return values_of(stages, vertex.columns[used], vertex.values[used])

"""The best continuous columns for given integers. It removes what a solver's integrality tolerance let through."""

from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highs import Solution
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.crisp.simplex import Simplex
from lexfront.exact.crisp.stages import Costs, Stages, values_of
from lexfront.exact.tasks import Status


def polish(simplex: Simplex, program: Program, stages: Stages, values: Floats, clock: Clock) -> Solution:
    """The lexicographic optimum with the integers fixed at their rounded `values`.

    Most columns are then fixed, such as the flows of closed routes. Only the others go to the simplex method.
    """
    lower, upper = _bounds_given(program, values.round())
    free, plan = np.flatnonzero(lower != upper), np.where(lower == upper, lower, 0.0)
    block, taken = program.matrix[:, free].tocsr(), program.matrix @ plan
    live = np.diff(block.indptr) > 0
    decided = replace(
        program,
        row_lower=np.where(live, -np.inf, program.row_lower),
        row_upper=np.where(live, np.inf, program.row_upper),
    )
    if not decided.admits(plan):
        return Solution(Status.INFEASIBLE)
    if free.size:
        rows = Rows(block, program.row_lower - taken, program.row_upper - taken).take(live)
        costs = Costs([stages.cost(stage, free) for stage in range(len(stages))])
        rest = simplex.solve(Program.of(rows, lower[free], upper[free]), costs, clock.overtime())
        if rest.columns is None:
            return Solution(rest.status, note=rest.note)
        plan[free] = rest.dense(free.size)
    used = np.flatnonzero(plan)
    return Solution(Status.SOLVED, used, plan[used], values_of(stages, used, plan[used]))


def _bounds_given(program: Program, whole: Floats) -> tuple[Floats, Floats]:
    """The bounds with the integers fixed, and with them the columns of any row that is left as "at most nothing"."""
    lower, upper = np.where(program.integer, whole, program.lower), np.where(program.integer, whole, program.upper)
    entries = program.matrix.tocoo()
    closed = program.row_upper == 0
    closed[entries.row[np.where(entries.data > 0, lower[entries.col], upper[entries.col]) != 0]] = False
    # A smaller entry is noise from cancellation, which HiGHS ignores too.
    forced = entries.col[closed[entries.row] & (np.abs(entries.data) > tolerances.SIMPLEX)]
    lower[forced] = upper[forced] = 0
    return lower, upper

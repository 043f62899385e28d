"""The stages of an operation as a linear or mixed-integer program. It suits any problem."""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.extremes import close_by_lp
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows, assemble
from lexfront.exact.crisp.mip.branch_and_bound import solve_mip
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.solving.tasks import Status
from lexfront.scenarios.operating.residual import Residual

_ROOM = 1 + 1e-6
"""On limits that are only there to be finite, so that rounding cannot make them bind."""


def solve_by_program(residual: Residual, clock: Clock) -> Solution:
    """Before the three stages, the constraints are broken by the least total amount: by none, if they can all hold."""
    own, width = residual.structure, residual.lower.size
    program = _elastic(residual)
    if own.switches.size:
        if not np.isfinite(limits := _switched_limits(residual, program)).all():
            return Solution(Status.FAILED, note="nothing limits a variable that has an indicator; give it a maximum")
        rows, columns = np.tile(np.arange(limits.size), 2), np.append(own.switched, own.switches)
        links = assemble(rows, columns, np.append(np.ones(limits.size), -limits), (limits.size, program.lower.size))
        program = program.with_rows(Rows.at_most(links, np.zeros(limits.size)))
    costs = np.zeros((3 + len(residual.costs), program.lower.size))
    costs[0, width:], costs[1, own.unmet], costs[2, own.off_plan], costs[3:, :width] = 1, 1, 1, residual.costs
    stages = Costs([cost for cost in costs if cost.any()] or [costs[0]])
    if program.integer.any():
        found = solve_mip(Simplex(), program, stages, Effort(big_m=bool(own.switches.size)), clock)
    else:
        found = Simplex().solve(program, stages, clock)
    if found.columns is None or found.values is None:
        return found
    return replace(found, columns=found.columns[found.columns < width], values=found.values[found.columns < width])


def _elastic(residual: Residual) -> Program:
    """The program with a further column for each way in which a row may give. It always has a plan.

    In a network a row gives at most what it lacks when nothing moves. So minimums give, and supplies never do.
    """
    residual = _with_minimums_as_rows(residual)
    own, width = residual.structure, residual.lower.size
    lower, upper = np.minimum(residual.lower, residual.upper), residual.upper
    lower, upper = np.where(own.integer, np.ceil(lower), lower), np.where(own.integer, np.floor(upper), upper)
    lower = np.minimum(lower, upper)
    idle = np.clip(0, lower, upper)
    idle[own.switches] = idle[own.switched] > 0
    idle[own.unmet] = upper[own.unmet]
    live, loose = np.bincount(own.row, minlength=own.relation.size) > 0, own.rows_in("other")
    lack, demands = residual.excess(idle) * live, own.rows_in("demand")
    # A demand's shortage makes up what it lacks. Only opening stock can bring it too much.
    lack[demands] = ((own.relation == 0) * -residual.limit.clip(max=0))[demands]
    gives = [
        np.where(loose, np.abs(lack).sum() * _ROOM, (side * lack).clip(min=0)) * (own.relation * side >= 0) * live
        for side in (1, -1)
    ]
    over, under = map(np.flatnonzero, gives)
    count = over.size + under.size
    matrix = assemble(
        np.concatenate([own.row, over, under]),
        np.append(own.column, width + np.arange(count)),
        np.concatenate([residual.coefficient, -np.ones(over.size), np.ones(under.size)]),
        (own.relation.size, width + count),
    )
    limits = (np.where(own.relation * side <= 0, residual.limit, -side * np.inf) for side in (1, -1))
    rows = Rows(matrix, *limits).take(live)
    most = np.concatenate([upper, gives[0][over], gives[1][under]])
    rows = rows if live.any() else rows.with_free_row()
    return Program.of(rows, np.pad(lower, (0, count)), most, np.pad(own.integer, (0, count)))


def _with_minimums_as_rows(residual: Residual) -> Residual:
    """In a network, so that they can give."""
    own = residual.structure
    if own.rows_in("other").all() or not (least := np.flatnonzero(residual.lower > 0)).size:
        return residual
    structure = replace(
        own,
        row=np.append(own.row, own.relation.size + np.arange(least.size)),
        column=np.append(own.column, least),
        relation=np.append(own.relation, np.full(least.size, -1)),
        roles=(*own.roles, *["minimum"] * least.size),
    )
    coefficient, limit = np.append(residual.coefficient, np.ones(least.size)), residual.lower[least]
    lower = residual.lower.clip(max=0)
    return Residual(structure, coefficient, np.append(residual.limit, limit), lower, residual.upper, residual.costs)


def _switched_limits(residual: Residual, program: Program) -> Floats:
    """The most that each variable with an indicator needs to be. The problem's own limits hold only for its range."""
    own = residual.structure
    upper = propagate(program.rows(), program.lower, program.upper)[1]
    if not own.rows_in("other").any() and (residual.costs >= 0).all():
        upper = np.minimum(upper, _all_that_must_move(residual))
    switched: Ints = own.switched
    return np.asarray(np.ceil(close_by_lp(program, switched, upper, 1.0)[switched].clip(min=0)))


def _all_that_must_move(residual: Residual) -> float:
    """In a network where shipping more never pays: the demands, the minimums and the opening stock."""
    forcing = (residual.structure.relation <= 0) | (residual.limit < 0)
    stocked = residual.structure.rows_in("supply") & (residual.structure.relation > 0)
    amounts = np.append(np.abs(residual.limit[forcing & ~stocked]), residual.lower.clip(min=0))
    return float(np.ceil(amounts).sum())

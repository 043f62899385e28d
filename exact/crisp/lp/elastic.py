"""Deciding whether a program has a plan by its elastic form, in which any row may be broken at a price.

That form always has an optimum, so it decides where a solver's ray does not. It also gives "feasible" one meaning:
rows that conflict only within the tolerance of the check, as rounded data do, give way by as little as they can.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.refined_simplex import Guess, shifts_to_hold
from lexfront.exact.crisp.matrices import Program, Role, assemble
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.solving.tasks import Status

BARELY = "the constraints conflict by about the tolerance of feasibility, so they may or may not count as met"

Solve = Callable[[Program, Stages], Solution]


@dataclass(frozen=True, eq=False)
class LeastViolation:
    """The least total by which a program's rows must be broken."""

    share: float
    """Of the size of the rows that conflict, less any rounding error. Zero if it is not known."""
    start: Guess | None
    rows: Ints
    """The rows that conflict."""


def least_violation(program: Program, solve: Solve) -> LeastViolation:
    height, width = program.matrix.shape
    under, over = (np.flatnonzero(np.isfinite(side)) for side in (program.row_lower, program.row_upper))
    rows, signs = np.append(under, over), np.repeat([1.0, -1.0], [under.size, over.size])
    elastic = program.with_columns(assemble(rows, np.arange(rows.size), signs, (height, rows.size)), 0, np.inf)
    best = solve(elastic, Costs([np.pad(np.ones(rows.size), (width, 0))]))
    if best.basis is None or best.duals is None:
        return LeastViolation(0.0, None, np.zeros(0, dtype=np.int64))
    values = best.dense(width + rows.size)
    size = float(np.abs(best.duals) @ (abs(elastic.matrix) @ np.abs(values)))
    basic = np.arange(width + height) >= width
    basic[width + best.basis.tight] = False
    basic[np.append(np.arange(width), width + rows)[best.basis.basic]] = True
    start = Guess(basic, np.append(values[:width], np.asarray(elastic.matrix @ values)))
    share = max(best.costs[0] - best.noise[0], 0) / size if size else 0.0
    return LeastViolation(share, start, np.flatnonzero(best.duals))


def reconciled(program: Program, solve: Solve, clock: Clock) -> Floats | Solution:
    """For a program with no plan: how far its stated rows must move for them to have one, or else the verdict.

    What is asked of the program is left out, so that no row gives way for a bound or a margin.
    """
    if program.roles is None or program.integer.all():
        return Solution(Status.INFEASIBLE)
    asked = program.roles == Role.ASKED
    stated = replace(
        program,
        row_lower=np.where(asked, -np.inf, program.row_lower),
        row_upper=np.where(asked, np.inf, program.row_upper),
    )
    if (violation := least_violation(stated, solve)).share > tolerances.CONFLICT:
        return Solution(Status.INFEASIBLE)
    status, shifts, share = shifts_to_hold(stated, clock, violation.start, np.where(program.integer, 0.0, 1.0))
    if status is not Status.SOLVED or not shifts.any():
        return Solution(Status.LIMIT if status is Status.LIMIT else Status.INFEASIBLE)
    return shifts if share <= tolerances.GIVE else Solution(Status.FAILED, note=BARELY)

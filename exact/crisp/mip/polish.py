"""Fixing columns, and finding the best continuous columns for given integers.

Fixed columns leave the program altogether, and a big constant goes with its binary. So a polished plan owes nothing
to a solver's integrality tolerance.
"""

from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.certificates import Block
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Role
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.numbers.decimals import settled
from lexfront.exact.solving.tasks import Status


@dataclass(frozen=True, eq=False)
class Part:
    """What is left of a program within narrower bounds: its free columns, and the rows that still limit them."""

    program: Program
    free: Ints
    fixed: Floats
    """Every column's value, with the free ones at zero."""
    rows: Ints
    error: Floats
    """The rounding error that the fixed columns have left in each row's limits."""
    height: int
    """How many rows the whole program has."""

    @classmethod
    def of(cls, program: Program, lower: Floats, upper: Floats) -> "Part | None":
        """None if the bounds cross, or the fixed columns break a row."""
        if (lower > upper).any():
            return None
        free, fixed = np.flatnonzero(lower != upper), np.where(lower == upper, lower, 0.0)
        used = np.flatnonzero(fixed)
        taken, sizes = Block.of(program.matrix, used).activities(fixed[used])
        below, above = (
            settled(side - taken, np.abs(side) + sizes, program.row_units)
            for side in (program.row_lower, program.row_upper)
        )
        block = program.matrix[:, free]
        live = np.bincount(block.indices, minlength=len(taken)) > 0
        excess = np.where(live, 0, np.maximum(below, -above) - tolerances.ROUNDING)
        if excess.max(initial=0) > 0 and (excess > _give(program, fixed)).any():
            return None
        rows = np.flatnonzero(live & (np.isfinite(below) | np.isfinite(above)))
        rest = Program(block[rows], below[rows], above[rows], lower[free], upper[free], program.integer[free])
        rest = rest if program.roles is None else replace(rest, roles=program.roles[rows])
        return cls(rest, free, fixed, rows, tolerances.PRECISION * sizes[rows], len(sizes))

    def whole(self, values: Floats) -> Floats:
        """Every column's value, given those of the free ones."""
        every = self.fixed.copy()
        every[self.free] = values
        return every

    def solve(self, simplex: Simplex, stages: Stages, clock: Clock) -> Solution:
        """The optimum of the linear relaxation, over all the columns."""
        fixed = Solution.of(stages, np.arange(len(self.fixed)), self.fixed, tolerances.PRECISION)
        if not self.free.size:
            return fixed
        program, costs = self.program, Costs.of(stages, self.free)
        rest = simplex.solve(program, costs, clock)
        if rest.status is Status.INFEASIBLE and self.error.any():
            looser = replace(
                program, row_lower=program.row_lower - self.error, row_upper=program.row_upper + self.error
            )
            rest = simplex.solve(looser, costs, clock)
        total = Solution(
            rest.status,
            costs=tuple(map(sum, zip(rest.costs, fixed.costs, strict=False))),
            noise=tuple(map(sum, zip(rest.noise, fixed.noise, strict=False))),
            note=rest.note,
            strained=rest.strained,
        )
        if rest.columns is None:
            return total
        values = self.whole(rest.dense(self.free.size))
        slopes = None if rest.duals is None else totals(self.rows, rest.duals, self.height)
        return replace(total, columns=np.flatnonzero(values), values=values[values != 0], slopes=slopes)


def _give(program: Program, values: Floats) -> Floats:
    """How far each row may give way at these values."""
    sizes = np.asarray(abs(program.matrix) @ np.abs(values * ~program.integer))
    return np.asarray(tolerances.GIVE * sizes * (program.roles is not None and program.roles == Role.STATED))


def polish(simplex: Simplex, program: Program, stages: Stages, values: Floats, clock: Clock) -> Solution:
    """The lexicographic optimum with the integers fixed at their rounded `values`."""
    part = with_integers_fixed(program, values)
    return Solution(Status.INFEASIBLE) if part is None else part.solve(simplex, stages, clock.overtime())


def with_integers_fixed(program: Program, values: Floats) -> Part | None:
    return Part.of(program, *_bounds_given(program, values.round().clip(program.lower, program.upper)))


def _bounds_given(program: Program, whole: Floats) -> tuple[Floats, Floats]:
    """The bounds with the integers fixed, and with them the columns of any row that is left as "at most nothing"."""
    lower, upper = np.where(program.integer, whole, program.lower), np.where(program.integer, whole, program.upper)
    matrix = program.matrix
    row, column = matrix.indices, np.repeat(np.arange(len(lower)), np.diff(matrix.indptr))
    closed = program.row_upper == 0
    closed[row[np.where(matrix.data > 0, lower[column], upper[column]) != 0]] = False
    forced = column[closed[row]]
    lower[forced] = upper[forced] = 0
    return lower, upper

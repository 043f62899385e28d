"""Checking HiGHS's answers to linear programs against the program itself.

HiGHS has absolute tolerances, and drops entries that it finds tiny. Here each number is set against its own terms.
An answer passes only if every decision behind it is clear; otherwise the refined simplex method takes over.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, spans, totals
from lexfront.exact.crisp.matrices import Csc, Program

_RESIDUAL = 1e-12
"""The relative residual that HiGHS's updated factors leave on a well-scaled program."""


@dataclass(frozen=True, eq=False)
class Block:
    """Some columns of a matrix as a list of entries. For one or two products, that is quicker than a sparse matrix."""

    row: NDArray[np.int32]
    place: Ints
    value: Floats
    shape: tuple[int, int]

    @classmethod
    def of(cls, matrix: Csc, columns: Ints) -> "Block":
        starts, stops = matrix.indptr[columns].astype(np.int64), matrix.indptr[columns + 1].astype(np.int64)
        entries, place = spans(starts, stops), np.repeat(np.arange(columns.size), stops - starts)
        return cls(matrix.indices[entries], place, matrix.data[entries], (matrix.shape[0], columns.size))

    def activities(self, values: Floats) -> tuple[Floats, Floats]:
        """Each row's sum, and the sum of its terms' sizes."""
        return _sums(self.row, self.value * values[self.place], self.shape[0])

    def prices(self, duals: Floats) -> tuple[Floats, Floats]:
        """Each column's sum, and the sum of its terms' sizes."""
        return _sums(self.place, self.value * duals[self.row], self.shape[1])


def _sums(groups: Ints | NDArray[np.int32], terms: Floats, count: int) -> tuple[Floats, Floats]:
    return totals(groups, terms, count), totals(groups, np.abs(terms), count)


def denoised(values: Floats) -> Floats:
    """A guess at which of HiGHS's values are meant to be zero. The checks show whether it was right."""
    return np.where(np.abs(values) > tolerances.ZERO, values, 0.0)


def is_feasible(program: Program, columns: Ints, values: Floats, sides: Floats) -> bool:
    """Whether the plan meets every row, and lies on the `sides` of the rows where those are not NaN."""
    activity, sizes = Block.of(program.matrix, columns).activities(values)
    wanted = np.where(np.isnan(sides), activity.clip(program.row_lower, program.row_upper), sides)
    allowed = min(tolerances.PRECISION * (1 + len(sides) ** 2 / 50), _RESIDUAL)  # More rows take more updates.
    shares = np.where(np.isnan(sides), min(allowed, tolerances.ROUNDING), allowed)
    return bool((np.abs(activity - wanted) <= shares * sizes).all())


def reduced_costs(block: Block, cost: Floats, terms: Floats, duals: Floats, basic: Bools, idle: Bools) -> Floats | None:
    """The columns' reduced costs, if each is clearly zero or clearly not, and those of the basic ones are zero.

    Idle columns cannot move, and get zero whatever their cost.
    """
    prices, sizes = block.prices(duals)
    sizes += terms
    reduced = np.abs(cost - prices)
    zero = idle.copy()
    zero |= reduced <= np.minimum(np.where(basic, _RESIDUAL, tolerances.ROUNDING) * sizes, tolerances.SIMPLEX)
    nonzero = ~basic & (reduced > np.maximum(tolerances.CLEAR * sizes, tolerances.FACE))
    return np.where(zero, 0.0, cost - prices) if (zero | nonzero).all() else None


def conflict_in(program: Program, ray: Floats) -> float:
    """By what share of its size no columns within their bounds can meet this sum of the rows (Farkas), or else 0."""
    pull, sizes = np.asarray(program.matrix.T @ ray), np.asarray(abs(program.matrix).T @ np.abs(ray))
    rows, columns = np.flatnonzero(ray), np.flatnonzero(np.abs(pull) > tolerances.ROUNDING * sizes)
    needed = ray[rows] * np.where(ray > 0, program.row_lower, program.row_upper)[rows]
    ends = np.where(pull > 0, program.upper, program.lower)[columns]
    size = 1 + np.abs(needed).sum() + sizes[columns] @ np.abs(ends)
    return float((needed.sum() - pull[columns] @ ends) / size) if np.isfinite(size) else 0.0

"""A problem in bounded whole numbers, as rows and costs whose sums have no rounding error.

The rows are a relaxation: they admit every plan that the check does, and others only where a later ranking index
decides an inequality with fuzzy terms.
"""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.crisp.matrices import Program, Rows, entry_rows
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.linear.crisp_terms import crisp_rows
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.numbers.decimals import common_step

_MOST_UNITS = 2_000_000
"""The sum of the columns' ranges: no search by unit steps goes deeper."""
_BITS = 50
"""Whole numbers of this size, and sums of a few, are exact in doubles."""


@dataclass(frozen=True, eq=False)
class WholeProgram:
    """The columns are those of `Linear`."""

    program: Program
    costs: Ints
    """Signed so that less is better: each objective's first ranking index, then each one's second, and so on."""
    steps: Floats
    """What a unit of each objective's level is worth."""


def whole_program(linear: Linear) -> WholeProgram | None:
    """None if a column is continuous or has no bound, or the costs are no whole multiples of anything."""
    if not linear.integer.all() or len(linear.links.upper):
        return None
    crisp = linear.problem.crisp_terms
    rows = Rows.stack([crisp_rows(linear, crisp, 1.0, None)[0], linear.relaxation(~crisp)])
    rows = rows.take(np.diff(rows.matrix.indptr) > 0)
    lower, upper = propagate(rows, linear.lower, linear.upper, linear.integer)
    if not ((lower <= upper).all() and (upper - lower).sum() <= _MOST_UNITS):
        return None
    reach = np.maximum(np.abs(lower), np.abs(upper)).clip(min=1)
    if (costs := _whole_costs(linear, reach)) is None:
        return None
    return WholeProgram(Program.of(_on_a_grid(rows, reach), lower, upper, linear.integer), *costs)


def _on_a_grid(rows: Rows, reach: Floats) -> Rows:
    """Each row scaled to entries near 1, and rounded so that it adds up exactly. Its limits give way by as much."""
    matrix, own = rows.matrix.copy(), entry_rows(rows.matrix)
    largest = np.zeros(len(rows.upper))
    np.maximum.at(largest, own, np.abs(matrix.data))
    units = np.exp2(np.floor(np.log2(largest)))
    matrix.data = matrix.data / units[own]
    scaled, sizes = matrix.copy(), np.asarray(abs(matrix) @ reach)
    grid = np.exp2(np.ceil(np.log2(sizes)) - _BITS)[own]
    matrix.data = np.rint(matrix.data / grid) * grid
    room = abs(matrix - scaled) @ reach + tolerances.ROUNDING * sizes
    return Rows(matrix, rows.lower / units - room, rows.upper / units + room)


def _whole_costs(linear: Linear, reach: Floats) -> tuple[Ints, Floats] | None:
    problem, size = linear.problem, linear.problem.shape.size
    ranking = problem.ranking.matrix[: 1 if problem.crisp_objectives else size]
    parameters = linear.objectives.toarray().reshape(-1, size, len(reach))
    index_steps = np.array([common_step(row) for row in ranking])
    steps = np.array([common_step(rows) for rows in parameters])
    if not (index_steps.all() and steps.all()):
        return None
    indices = np.rint(ranking / index_steps[:, None])
    parameters = np.rint(parameters / (steps * problem.objectives.sign)[:, None, None])
    if (np.abs(indices) @ np.abs(parameters) @ reach).max() > 2.0**_BITS:
        return None
    costs = (indices @ parameters).astype(np.int64).swapaxes(0, 1)
    divisors = np.gcd.reduce(costs, axis=2).clip(min=1)
    return (costs // divisors[:, :, None]).reshape(-1, len(reach)), steps * index_steps[0] * divisors[0]

"""One plan that compiled code moves about, with its levels and the rows that it breaks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.compiling import inlined, part
from lexfront.hybrid.heuristics.random_numbers import draw


class Lines(NamedTuple):
    """A sparse matrix, by rows or by columns."""

    starts: Ints
    places: NDArray[np.int32]
    values: Floats


class Matrix(NamedTuple):
    """The program. Each row's largest entry is near 1, and its limits are wider by `room`, for rounding."""

    by_column: Lines
    by_row: Lines
    row_lower: Floats
    row_upper: Floats
    room: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    costs: Floats
    """What a unit of each column adds to each level: (column, objective)."""


class Walker(NamedTuple):
    values: Floats
    levels: Floats
    activity: Floats
    broken: Ints
    """The broken rows, the latest last. `tally[0]` of them are in use."""
    place: Ints
    """Of each row in `broken`, or −1."""
    tally: Ints
    """The number of broken rows, and the work so far, counted in entries of the matrix."""
    random: Ints


def walker_for(matrix: Matrix, seed: int) -> Walker:
    (width, count), height = matrix.costs.shape, len(matrix.row_lower)
    rows = np.zeros((2, height), dtype=np.int64)
    return Walker(
        np.zeros(width), np.zeros(count), np.zeros(height), rows[0], rows[1], np.zeros(2, np.int64), np.array([seed])
    )


@inlined
def chance(walker: Walker) -> float:
    """Evenly between 0 and 1."""
    return (draw(walker.random, 2**30) + 0.5) / 2**30


@inlined
def excess(matrix: Matrix, row: int, activity: float) -> float:
    """How far the activity is above the row's limits; negative if it is below them."""
    return float(max(activity - matrix.row_upper[row], 0.0) + min(activity - matrix.row_lower[row], 0.0))


@inlined
def can_move(matrix: Matrix, walker: Walker, column: int, amount: float) -> bool:
    return bool(matrix.lower[column] <= walker.values[column] + amount <= matrix.upper[column])


@inlined
def _note(matrix: Matrix, walker: Walker, row: int) -> None:
    """Keep the list of broken rows true."""
    place, count = walker.place[row], walker.tally[0]
    if excess(matrix, row, walker.activity[row]) != 0:
        if place < 0:
            walker.broken[count], walker.place[row], walker.tally[0] = row, count, count + 1
    elif place >= 0:
        last = walker.broken[count - 1]
        walker.broken[place], walker.place[last] = last, place
        walker.place[row], walker.tally[0] = -1, count - 1


@inlined
def move(matrix: Matrix, walker: Walker, column: int, amount: float) -> None:
    lines = matrix.by_column
    walker.values[column] += amount
    for r in range(len(walker.levels)):
        walker.levels[r] += amount * matrix.costs[column, r]
    for entry in range(lines.starts[column], lines.starts[column + 1]):
        walker.activity[lines.places[entry]] += amount * lines.values[entry]
        _note(matrix, walker, lines.places[entry])
    walker.tally[1] += 2 + lines.starts[column + 1] - lines.starts[column]


@part
def start_at(matrix: Matrix, walker: Walker, plans: Lines, plan: int) -> None:
    """Go to one of the plans. Whole columns are rounded, at random if they are far from a whole number."""
    for column in range(len(walker.values)):
        walker.values[column] = 0
    for r in range(len(walker.levels)):
        walker.levels[r] = 0
    walker.tally[0] = 0
    walker.tally[1] += (len(walker.values) + len(walker.place)) // 4
    for row in range(len(walker.place)):
        walker.activity[row], walker.place[row] = 0, -1
        _note(matrix, walker, row)
    for entry in range(plans.starts[plan], plans.starts[plan + 1]):
        column, value = plans.places[entry], plans.values[entry]
        move(matrix, walker, column, np.floor(value + 0.2 + 0.6 * chance(walker)) if matrix.integer[column] else value)

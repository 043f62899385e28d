"""Where a compiled search keeps the plans that no known point dominates.

The points form a k-d tree in which each node knows the least levels below it. Most candidates never reach the tree:
the point that last dominated one in the same cell of a grid is asked first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.compiling import in_place, inlined, part

_WITNESSES = 2**16


class Finds(NamedTuple):
    """A row for each point. Those that have a plan have its nonzero columns from `starts[i]` to `starts[i + 1]`."""

    levels: Floats
    least: Floats
    children: NDArray[np.int32]
    starts: Ints
    columns: NDArray[np.int32]
    values: Floats
    tally: Ints
    """The number of points, and the root of the tree."""
    margin: Floats
    """By how much a new point must beat each known one, in some objective."""
    cells: Floats
    """Grid cells in a unit of each level."""
    witnesses: NDArray[np.int32]
    stack: NDArray[np.int32]


def finds_of(levels: Floats, margin: Floats, more_points: int = 0, entries: int = 0) -> Finds:
    """Room for more points after these, which have no plans yet and are not in the tree."""
    (known, count), rows = levels.shape, len(levels) + more_points + 1
    table, spread = np.zeros((rows, count)), np.ptp(levels, axis=0) if known else np.zeros(count)
    table[:known] = levels
    cells = (_WITNESSES / 8) ** (1 / max(count - 1, 1)) / np.where(spread > margin, spread, np.inf)
    return Finds(
        table, np.empty((rows, count)), np.empty((rows, 2), np.int32), np.zeros(rows, np.int64),
        np.empty(entries, np.int32), np.empty(entries), np.array([known, -1]), margin.astype(float), cells,
        np.zeros(_WITNESSES, np.int32), np.empty(rows + 1, np.int32),
    )  # fmt: skip


def undominated(levels: Floats, margin: Floats, order: Ints) -> Bools:
    """Which points are left if each, in this order, is dropped for an earlier one that is as good within the margin."""
    kept = np.zeros(len(levels), dtype=bool)
    plant(finds_of(levels, margin), order, kept, True)
    return kept


@in_place
def plant(finds: Finds, order: Ints, planted: Bools, sifting: bool) -> None:
    """Put these points into the tree; if `sifting`, only those that are not covered by then."""
    for point in order:
        if not (sifting and finds.tally[1] >= 0 and dominator(finds, finds.levels[point], 1.0, -1) >= 0):
            _insert(finds, point)
            planted[point] = True


@part
def _insert(finds: Finds, point: int) -> None:
    levels, count = finds.levels, finds.levels.shape[1]
    finds.children[point, 0] = finds.children[point, 1] = -1
    for r in range(count):
        finds.least[point, r] = levels[point, r]
    node, axis = finds.tally[1], 0
    if node < 0:
        finds.tally[1] = point
    while node >= 0:
        for r in range(count):
            finds.least[node, r] = min(finds.least[node, r], levels[point, r])
        side = int(levels[point, axis] > levels[node, axis])
        below = finds.children[node, side]
        if below < 0:
            finds.children[node, side] = point
        node, axis = below, (axis + 1) % count


@inlined
def _covers(table: Floats, point: int, levels: Floats, margin: Floats, share: float) -> bool:
    for r in range(len(levels)):  # noqa: SIM110 (Numba has no `all` over a generator.)
        if table[point, r] > levels[r] + share * margin[r]:
            return False
    return True


@part
def dominator(finds: Finds, levels: Floats, share: float, but: int) -> int:
    """A point other than `but` that is as good as these levels, within this share of the margin; or else −1."""
    stack, height = finds.stack, int(finds.tally[1] >= 0)
    stack[0] = finds.tally[1]
    while height:
        height -= 1
        node = stack[height]
        if node != but and _covers(finds.levels, node, levels, finds.margin, share):
            return int(node)
        for side in range(2):
            child = finds.children[node, side]
            if child >= 0 and _covers(finds.least, child, levels, finds.margin, share):
                stack[height] = child
                height += 1
    return -1


@inlined
def is_new(finds: Finds, levels: Floats) -> bool:
    cell = 0
    for r in range(len(levels) - 1):
        cell = cell * 1021 + int(levels[r] * finds.cells[r])
    cell &= _WITNESSES - 1
    if finds.tally[0] and _covers(finds.levels, finds.witnesses[cell], levels, finds.margin, 1.0):
        return False
    witness = dominator(finds, levels, 1.0, -1)
    finds.witnesses[cell] = max(witness, 0)
    return witness < 0


@inlined
def has_room(finds: Finds, width: int) -> bool:
    return bool(finds.tally[0] + 1 < len(finds.starts) and finds.starts[finds.tally[0]] + width <= len(finds.columns))


@part
def keep(finds: Finds, levels: Floats, values: Floats) -> None:
    """Add the plan with these columns, if there is room."""
    if not has_room(finds, len(values)):
        return
    point = finds.tally[0]
    entry = finds.starts[point]
    for column in range(len(values)):
        if values[column] != 0:
            finds.columns[entry], finds.values[entry] = column, values[column]
            entry += 1
    for r in range(len(levels)):
        finds.levels[point, r] = levels[r]
    finds.starts[point + 1], finds.tally[0] = entry, point + 1
    _insert(finds, point)

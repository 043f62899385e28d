"""Path relinking (Glover, 1997): going from one plan towards another, and keeping the feasible plans on the way.

Each move is towards the other plan, which is feasible, so a broken row always has a move that mends it. Moves are as
long as the row needs, which suits large amounts. Plans with the same integers are simply blended.
"""

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.compiling import in_place, inlined, part
from lexfront.hybrid.local.dominance_tree import Finds, is_new, keep
from lexfront.hybrid.local.walker import Lines, Matrix, Walker, chance, excess, move, start_at

_BLENDS = 8
_MOVES_PER_COLUMN = 12


@in_place
def relink(
    matrix: Matrix, walker: Walker, finds: Finds, plans: Lines, levels: Floats, pairs: Ints,
    goal: Floats, apart: Ints, until: int,
) -> int:  # fmt: skip
    """Link each pair that has a hole between it, until the tally of work reaches `until`. Returns how many are done.

    `goal` and `apart` have room for an entry per column.
    """
    for place in range(len(pairs)):
        if walker.tally[1] > until:
            return place
        origin, target, share = pairs[place, 0], pairs[place, 1], chance(walker)
        for r in range(len(walker.levels)):
            walker.levels[r] = share * levels[origin, r] + (1 - share) * levels[target, r]
        walker.tally[1] += 100
        if is_new(finds, walker.levels):
            _link(matrix, walker, finds, plans, origin, target, goal, apart)
    return len(pairs)


@part
def _link(
    matrix: Matrix, walker: Walker, finds: Finds, plans: Lines, origin: int, target: int, goal: Floats, apart: Ints
) -> None:
    start_at(matrix, walker, plans, origin)
    for column in range(len(goal)):
        goal[column] = 0
    for entry in range(plans.starts[target], plans.starts[target + 1]):
        goal[plans.places[entry]] = plans.values[entry]
    count, whole = 0, False
    for column in range(len(goal)):
        if goal[column] != walker.values[column]:
            apart[count], count, whole = column, count + 1, whole or matrix.integer[column]
    walker.tally[1] += len(goal)
    if whole:
        _walk(matrix, walker, finds, goal, apart, count)
        return
    for blend in range(_BLENDS):
        share = (0.5 + chance(walker)) / (_BLENDS + 1 - blend)
        for column in apart[:count]:
            _go(matrix, walker, goal, column, share * abs(goal[column] - walker.values[column]))
        _offer(walker, finds)


@part
def _walk(matrix: Matrix, walker: Walker, finds: Finds, goal: Floats, apart: Ints, count: int) -> None:
    for _ in range(_MOVES_PER_COLUMN * count):
        if walker.tally[0]:
            column, needed = _mending(matrix, walker, goal, walker.broken[walker.tally[0] - 1])
        else:
            _offer(walker, finds)
            place = int(count * chance(walker))
            column = apart[place]
            if goal[column] == walker.values[column]:
                apart[place], count = apart[count - 1], count - 1
            # An amount goes all the way half the time. Ever shorter moves would leave traces that hide in a row's room.
            needed = chance(walker) * abs(goal[column] - walker.values[column]) * (1 if matrix.integer[column] else 2)
        if column < 0 or not count:
            return
        _go(matrix, walker, goal, column, needed)


@inlined
def _mending(matrix: Matrix, walker: Walker, goal: Floats, row: int) -> tuple[int, float]:
    """A column whose move helps the row, drawn in proportion to how far it has to go; and how far the row needs."""
    rows, over = matrix.by_row, excess(matrix, row, walker.activity[row])
    chosen, needed, total = -1, 0.0, 0.0
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        way = goal[rows.places[entry]] - walker.values[rows.places[entry]]
        if way * rows.values[entry] * over < 0:
            total += abs(way)
            if chance(walker) * total < abs(way):
                chosen = rows.places[entry]
                needed = (abs(over) + matrix.room[row]) / abs(rows.values[entry])
    walker.tally[1] += rows.starts[row + 1] - rows.starts[row]
    return chosen, needed


@part
def _go(matrix: Matrix, walker: Walker, goal: Floats, column: int, length: float) -> None:
    way = goal[column] - walker.values[column]
    length = max(np.ceil(length - 1e-6), 1.0) if matrix.integer[column] else length
    arrives = length >= abs(way) * (1 - 1e-12)
    move(matrix, walker, column, way if arrives else length if way > 0 else -length)
    if arrives:
        walker.values[column] = goal[column]


@part
def _offer(walker: Walker, finds: Finds) -> None:
    walker.tally[1] += 20
    if not walker.tally[0] and is_new(finds, walker.levels):
        keep(finds, walker.levels, walker.values)
        walker.tally[1] += 100 + len(walker.values) // 2

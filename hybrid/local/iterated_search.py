"""Iterated local search: kick a plan, mend it greedily, and improve it by weights until no step does.

One step can start a long repair. Closing a site sends each of its customers to the next best, and dropping a column of
a covering brings in others. The same repair rounds the plan of a relaxation.
"""

from typing import NamedTuple

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.compiling import in_place, inlined, part
from lexfront.hybrid.local.dominance_tree import Finds, is_new, keep
from lexfront.hybrid.local.walker import Lines, Matrix, Walker, can_move, chance, excess, move, start_at

_LONGEST_TRAIL = 20_000
_MOST_SIDEWAYS = 6
"""Steps in a row that leave the total violation no less, after which a repair is given up."""
_PASSES = 3


class Trail(NamedTuple):
    """The steps since the last plan that was accepted, so that they can be taken back."""

    column: Ints
    sign: Floats
    length: Ints
    moved: Floats
    """By column, in the current repair and in the kick. No step goes against it."""
    kicked: Floats
    cost: Floats
    """By column, under the current weights."""


def trail_for(matrix: Matrix) -> Trail:
    moved, kicked, cost = np.zeros((3, len(matrix.lower)))
    return Trail(
        np.zeros(_LONGEST_TRAIL, np.int64), np.zeros(_LONGEST_TRAIL), np.zeros(1, np.int64), moved, kicked, cost
    )


@in_place
def wander(
    matrix: Matrix, walker: Walker, finds: Finds, trail: Trail, starts: Lines, start: int,
    weights: Floats, aim: Floats, cheap: Ints, heat: float, until: int,
) -> None:  # fmt: skip
    """From the start, look for plans that get near the aim in the objective that is farthest from it, by the weights.

    Half of the kicks are on the `cheap` columns. A plan that is farther by about `heat` is still gone on from.
    """
    start_at(matrix, walker, starts, start)
    distance, first = np.inf, True
    while first or (walker.tally[1] < until and distance < np.inf):
        trail.length[0] = 0
        _weigh(matrix, walker, trail, weights)
        kicks = 0 if first else _kick(matrix, walker, trail, cheap)
        reached = np.inf
        if _repair(matrix, walker, trail, np.inf, 0.5):
            _descend(matrix, walker, finds, trail, until)
            reached = _distance(walker, weights, aim)
        for place in range(kicks):
            trail.kicked[trail.column[place]] = 0
        if reached < np.inf and reached <= distance - heat * np.log(chance(walker)):
            distance = reached
        else:
            _take_back(matrix, walker, trail, 0)
        first = False


@inlined
def _distance(walker: Walker, weights: Floats, aim: Floats) -> float:
    farthest, total = -np.inf, 0.0
    for r in range(len(aim)):
        farthest = max(farthest, weights[r] * (walker.levels[r] - aim[r]))
        total += weights[r] * (walker.levels[r] - aim[r])
    return float(total + farthest / 2)


@part
def _weigh(matrix: Matrix, walker: Walker, trail: Trail, weights: Floats) -> None:
    """Each kick has weights of its own, near the given ones."""
    for r in range(len(weights)):
        weight = weights[r] * np.exp(chance(walker) - 0.5)
        for column in range(len(trail.cost)):
            trail.cost[column] = (trail.cost[column] if r else 0.0) + weight * matrix.costs[column, r]
    walker.tally[1] += len(trail.cost)


@part
def _kick(matrix: Matrix, walker: Walker, trail: Trail, cheap: Ints) -> int:
    """Take a few steps at random. A column that is in many rows is drawn as many times as often."""
    for _ in range(1 + int(-1.2 * np.log(chance(walker)))):
        if chance(walker) < 0.5 or not len(matrix.by_row.places):
            column = cheap[int(len(cheap) * chance(walker) ** 2)]
        else:
            column = matrix.by_row.places[int(len(matrix.by_row.places) * chance(walker))]
        sign = 1.0 if chance(walker) < 0.5 else -1.0
        sign = sign if can_move(matrix, walker, column, sign) else -sign
        if can_move(matrix, walker, column, sign) and not trail.kicked[column]:
            trail.kicked[column] = sign
            _step(matrix, walker, trail, column, sign)
    return int(trail.length[0])


@part
def _step(matrix: Matrix, walker: Walker, trail: Trail, column: int, sign: float) -> None:
    move(matrix, walker, column, sign)
    trail.column[trail.length[0]], trail.sign[trail.length[0]] = column, sign
    trail.length[0] += 1


@part
def _take_back(matrix: Matrix, walker: Walker, trail: Trail, length: int) -> None:
    while trail.length[0] > length:
        trail.length[0] -= 1
        move(matrix, walker, trail.column[trail.length[0]], -trail.sign[trail.length[0]])


@part
def _descend(matrix: Matrix, walker: Walker, finds: Finds, trail: Trail, until: int) -> None:
    """Try each step that saves something, with its repair, and keep it if the two together do."""
    width, offset = len(trail.cost), int(len(trail.cost) * chance(walker))
    for _ in range(_PASSES):
        if is_new(finds, walker.levels):
            keep(finds, walker.levels, walker.values)
        before = trail.length[0]
        for place in range(offset, offset + width):
            column = place if place < width else place - width
            sign, length = -1.0 if trail.cost[column] > 0 else 1.0, trail.length[0]
            if not can_move(matrix, walker, column, sign) or not trail.cost[column] or trail.kicked[column] * sign < 0:
                continue
            if length == _LONGEST_TRAIL or walker.tally[1] > until:
                break
            _step(matrix, walker, trail, column, sign)
            trail.moved[column] = sign
            if not _repair(matrix, walker, trail, abs(trail.cost[column]) * (1 - 1e-9), 0.0):
                _take_back(matrix, walker, trail, length)
            elif is_new(finds, walker.levels):
                keep(finds, walker.levels, walker.values)
            trail.moved[column] = 0
        walker.tally[1] += width
        if trail.length[0] == before:
            break


@part
def _repair(matrix: Matrix, walker: Walker, trail: Trail, budget: float, noise: float) -> bool:
    """Mend the latest broken row by its best step, until none is broken. False if that would pass the budget."""
    first, sideways = trail.length[0], 0
    while walker.tally[0] and sideways <= _MOST_SIDEWAYS and trail.length[0] < _LONGEST_TRAIL:
        column, sign, relief = _best_step(matrix, walker, trail, walker.broken[walker.tally[0] - 1], budget, noise)
        if column < 0:
            break
        _step(matrix, walker, trail, column, sign)
        trail.moved[column] = sign
        budget, sideways = budget - sign * trail.cost[column], 0 if relief > 0 else sideways + 1
    for place in range(first, trail.length[0]):
        trail.moved[trail.column[place]] = 0
    return not walker.tally[0]


@inlined
def _best_step(
    matrix: Matrix, walker: Walker, trail: Trail, row: int, budget: float, noise: float
) -> tuple[int, float, float]:
    """Of the steps that help the row: the cheapest for what it takes off the total violation, or else the cheapest of
    those that add least. Returns its column, its sign and what it takes off."""
    rows, lines, rising = matrix.by_row, matrix.by_column, walker.activity[row] < matrix.row_lower[row]
    best, best_sign, best_relief, least = -1, 0.0, -np.inf, np.inf
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        column, sign = rows.places[entry], 1.0 if (rows.values[entry] > 0) == rising else -1.0
        cost = sign * trail.cost[column]
        if cost >= budget or not can_move(matrix, walker, column, sign):
            continue
        if trail.moved[column] * sign < 0 or trail.kicked[column] * sign < 0:
            continue
        relief = 0.0
        for own in range(lines.starts[column], lines.starts[column + 1]):
            other, activity = lines.places[own], walker.activity[lines.places[own]]
            relief += abs(excess(matrix, other, activity))
            relief -= abs(excess(matrix, other, activity + sign * lines.values[own]))
        walker.tally[1] += lines.starts[column + 1] - lines.starts[column]
        relief = relief if abs(relief) > 1e-6 else 0.0
        score = (cost / relief if relief > 0 else cost) * (1 + noise * chance(walker) if noise else 1)
        if (min(relief, 1e-300), -score) > (min(best_relief, 1e-300), -least):
            best, best_sign, best_relief, least = column, sign, relief, score
    walker.tally[1] += (rows.starts[row + 1] - rows.starts[row]) // 2
    return best, best_sign, best_relief

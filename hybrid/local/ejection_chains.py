"""Pareto local search by chains of unit steps.

A chain starts with any cheap step, and while a row is broken goes on with a step that mends it. That makes a swap in a
knapsack, a cycle in an assignment or a network, and an exchange of columns in a covering. Steps are priced by the
reduced costs of the relaxation nearest to the parent. The k-th cheapest choice gets a k-th of the effort that is left.
"""

from typing import NamedTuple

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.compiling import in_place, inlined, part
from lexfront.hybrid.local.dominance_tree import Finds, dominator, has_room, is_new, keep
from lexfront.hybrid.local.walker import Lines, Matrix, Walker, can_move, chance, excess, move, start_at

_LONGEST, _MOST_STEPS, _MOST_BROKEN = 24, 4000, 40
_OVERDRAFT = 3
"""A parent is left once it has had this many times its effort."""


class Prices(NamedTuple):
    """A row for each relaxation."""

    weights: Floats
    bounds: Floats
    reduced: Floats
    dearest: Floats
    """No chain adds more to the reduced costs than this."""


class Steps(NamedTuple):
    """A parent's cheap steps, the cheapest first, and lists of them. List 2i lowers row i, 2i + 1 raises it, and the
    last has them all."""

    column: Ints
    sign: Floats
    price: Floats
    starts: Ints
    listed: Ints


class Chain(NamedTuple):
    """An entry for each step taken."""

    step: Ints
    next: Ints
    end: Ints
    tried: Ints
    paid: Floats
    share: Floats
    moved: Floats
    """By column."""
    levels: Floats


def steps_for(matrix: Matrix) -> Steps:
    most = min(_MOST_STEPS, 2 * len(matrix.lower))
    lists, entries = 2 * len(matrix.row_lower) + 3, 2 * len(matrix.by_row.values) + most
    column, starts, listed = (np.zeros(size, np.int64) for size in (most, lists, entries))
    return Steps(column, np.zeros(most), np.zeros(most), starts, listed)


def chain_for(matrix: Matrix) -> Chain:
    (step, following, end, tried), (paid, share) = np.zeros((4, _LONGEST), np.int64), np.zeros((2, _LONGEST))
    moved, levels = (np.zeros(size) for size in matrix.costs.shape)
    return Chain(step, following, end, tried, paid, share, moved, levels)


@in_place
def explore(
    matrix: Matrix, walker: Walker, finds: Finds, prices: Prices, steps: Steps, chain: Chain,
    parent: int, effort: float, share: float, until: int,
) -> tuple[int, float]:  # fmt: skip
    """Search around each point from `parent` on, new ones too, until the walker's tally of work reaches `until`.

    `share` is tuned on the way, so that a parent takes about `effort`. Returns the next parent, and the share.
    """
    while parent < finds.tally[0] and walker.tally[1] < until and has_room(finds, len(walker.values)):
        if dominator(finds, finds.levels[parent], 0.0, parent) < 0:
            start_at(matrix, walker, Lines(finds.starts, finds.columns, finds.values), parent)
            nearest = _nearest(prices, walker)
            _list_steps(matrix, walker, steps, prices.reduced[nearest], prices.dearest[nearest])
            before = walker.tally[1]
            _search(matrix, walker, finds, steps, chain, share, prices.dearest[nearest], before + _OVERDRAFT * effort)
            share = min(max(share * (effort / (walker.tally[1] - before + 1)) ** 0.4, 2.0), 1e9)
        parent += 1
    return parent, share


@part
def _nearest(prices: Prices, walker: Walker) -> int:
    """A relaxation whose bound the plan comes closest to, or nearly."""
    best, least = 0, np.inf
    for place in range(len(prices.bounds)):
        gap = -prices.bounds[place]
        for r in range(len(walker.levels)):
            gap += prices.weights[place, r] * walker.levels[r]
        gap += abs(gap) * chance(walker) / 2
        if gap < least:
            best, least = place, gap
    return best


@part
def _list_steps(matrix: Matrix, walker: Walker, steps: Steps, reduced: Floats, dearest: float) -> None:
    count, lines, every = 0, matrix.by_column, 2 * len(matrix.row_lower)
    for column in range(len(reduced)):
        for sign in (-1.0, 1.0):
            if sign * reduced[column] <= dearest and can_move(matrix, walker, column, sign):
                place = count if count < len(steps.sign) else int(chance(walker) * count)
                if place < len(steps.sign):
                    steps.column[place], steps.sign[place] = column, sign
                    steps.price[place] = sign * reduced[column] + 0.02 * dearest * chance(walker)
                count += 1
    count = min(count, len(steps.sign))
    _sort(steps, count)
    for place in range(len(steps.starts)):
        steps.starts[place] = 0
    for filling in (0, 1):  # A counting sort: first the length of each list, and then its steps.
        for step in range(count):
            for entry in range(lines.starts[steps.column[step]], lines.starts[steps.column[step] + 1] + 1):
                if entry == lines.starts[steps.column[step] + 1]:
                    own = every
                else:
                    own = 2 * lines.places[entry] + int(lines.values[entry] * steps.sign[step] > 0)
                if filling:
                    steps.listed[steps.starts[own + 1]] = step
                steps.starts[own + 2 - filling] += 1
        for place in range(1, len(steps.starts) * (1 - filling)):
            steps.starts[place] += steps.starts[place - 1]
    walker.tally[1] += len(reduced) + every + 20 * count


@inlined
def _sort(steps: Steps, count: int) -> None:
    """Shell's method, which compiles in a fraction of the time that NumPy's sort takes."""
    for gap in (701, 301, 132, 57, 23, 10, 4, 1):
        for step in range(gap, count):
            column, sign, price, place = steps.column[step], steps.sign[step], steps.price[step], step
            while place >= gap and steps.price[place - gap] > price:
                steps.column[place], steps.sign[place] = steps.column[place - gap], steps.sign[place - gap]
                steps.price[place] = steps.price[place - gap]
                place -= gap
            steps.column[place], steps.sign[place], steps.price[place] = column, sign, price


@part
def _search(
    matrix: Matrix, walker: Walker, finds: Finds, steps: Steps, chain: Chain, share: float, dearest: float, until: float
) -> None:
    """Depth first. No step is cheaper than the first, so that a cycle is not found from each of its steps."""
    depth = 0
    _open(matrix, walker, steps, chain, 0, 0.0, share)
    while depth >= 0:
        if chain.next[depth] == chain.end[depth] or walker.tally[1] > until:
            depth -= 1
            if depth >= 0:
                _take(matrix, walker, steps, chain, chain.step[depth], -1.0)
            continue
        step = steps.listed[chain.next[depth]]
        column, sign, paid = steps.column[step], steps.sign[step], chain.paid[depth] + steps.price[step]
        chain.next[depth] = chain.end[depth] if paid > dearest else chain.next[depth] + 1
        walker.tally[1] += 1
        if paid > dearest or (depth and step < chain.step[0]):
            continue
        if chain.moved[column] * sign < 0 or not can_move(matrix, walker, column, sign):
            continue
        chain.tried[depth] += 1
        chain.step[depth], broken = step, _broken_after(matrix, walker, column, sign)
        if not broken:
            _offer(matrix, walker, finds, steps, chain, depth)
        left = chain.share[depth] / chain.tried[depth] / (1 if broken else 4)
        if left >= 1 and depth + 1 < _LONGEST and broken <= _MOST_BROKEN:
            _take(matrix, walker, steps, chain, step, 1.0)
            depth += 1
            _open(matrix, walker, steps, chain, depth, paid, left * 0.8)


@inlined
def _take(matrix: Matrix, walker: Walker, steps: Steps, chain: Chain, step: int, times: float) -> None:
    move(matrix, walker, steps.column[step], times * steps.sign[step])
    chain.moved[steps.column[step]] += times * steps.sign[step]


@inlined
def _open(matrix: Matrix, walker: Walker, steps: Steps, chain: Chain, depth: int, paid: float, share: float) -> None:
    """Go on with the steps that mend the broken row that has fewest, or with any if no row is broken."""
    best = 2 * len(matrix.row_lower)
    for place in range(walker.tally[0]):
        row = walker.broken[place]
        own = 2 * row + int(walker.activity[row] < matrix.row_lower[row])
        if not place or steps.starts[own + 1] - steps.starts[own] < steps.starts[best + 1] - steps.starts[best]:
            best = own
    chain.next[depth], chain.end[depth] = steps.starts[best], steps.starts[best + 1]
    chain.tried[depth], chain.paid[depth], chain.share[depth] = 0, paid, share


@inlined
def _broken_after(matrix: Matrix, walker: Walker, column: int, sign: float) -> int:
    lines, count = matrix.by_column, walker.tally[0]
    for entry in range(lines.starts[column], lines.starts[column + 1]):
        row = lines.places[entry]
        count += int(excess(matrix, row, walker.activity[row] + sign * lines.values[entry]) != 0)
        count -= int(walker.place[row] >= 0)
    walker.tally[1] += 2 + lines.starts[column + 1] - lines.starts[column]
    return int(count)


@inlined
def _offer(matrix: Matrix, walker: Walker, finds: Finds, steps: Steps, chain: Chain, depth: int) -> None:
    """Keep the plan that the step at this depth leads to, if it is new."""
    column, sign = steps.column[chain.step[depth]], steps.sign[chain.step[depth]]
    for r in range(len(chain.levels)):
        chain.levels[r] = walker.levels[r] + sign * matrix.costs[column, r]
    if is_new(finds, chain.levels):
        before = walker.values[column]
        walker.values[column] += sign
        keep(finds, chain.levels, walker.values)
        walker.values[column] = before
        walker.tally[1] += 100 + len(walker.values) // 2

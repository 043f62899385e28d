"""The compiled search of every whole plan whose reduced costs fit a budget.

It starts at the plan behind a Lagrangian bound and takes unit steps. While a row is broken, only the steps that mend it
are tried; a step that has been tried is barred from its siblings, so no plan is met twice (compare Balas, 1965).
"""

from typing import NamedTuple

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.compiling import compiled, inlined

DONE, TOO_LONG, FULL = 0, 1, 2
_DEAD_END, _FEASIBLE = -1, -2


class Steps(NamedTuple):
    """The steps from a plan, cheapest first. Row i has two sides, 2i and 2i + 1: its lower limit and its upper."""

    penalties: Floats
    repeats: Ints
    """How often each can be taken."""
    keys: Ints
    """What each adds to the two levels, and to the keys that break their ties."""
    starts: Ints
    rows: Ints
    changes: Floats
    """With `starts` and `rows`: what each adds to the rows."""
    list_starts: Ints
    listed: Ints
    sizes: Floats
    """With `list_starts` and `listed`: the steps that mend each side, and by how much. The last list has them all."""


class Origin(NamedTuple):
    """The plan from which the steps start."""

    keys: Ints
    activity: Floats
    lower: Floats
    upper: Floats
    priced: Ints
    """The inequalities whose slack has a price."""
    prices: Floats
    """Of every row: positive on a lower limit, and negative on an upper."""


class Finds(NamedTuple):
    """The non-dominated plans so far, with room for more."""

    keys: Ints
    order: Ints
    """The rows of `keys` that are non-dominated, by their first level."""
    ends: Ints
    trail: Ints
    """The steps to a new row i of `keys` are from `ends[i - 1]` to `ends[i]`."""
    counts: Ints
    """How much of `keys` and of `order` is in use."""
    most: Ints
    """Plans with greater levels are of no interest."""


@compiled
def search(steps: Steps, origin: Origin, finds: Finds, budget: float, most_work: int) -> tuple[int, int]:
    """Offer to `finds` every feasible plan within the budget. Returns why it stopped, and the work that it took."""
    repeats, activity, count = steps.repeats.copy(), origin.activity.copy(), len(steps.repeats)
    deepest = repeats.sum() + 1
    path, at, end = np.zeros(deepest, np.int64), np.zeros(deepest, np.int64), np.zeros(deepest, np.int64)
    marks, left = np.zeros(deepest, np.int64), np.zeros(deepest)
    barred, held, bars = np.zeros(count, np.int64), np.zeros(count, np.int64), 0
    broken, places, breaks = np.zeros(len(activity), np.int64), np.zeros(len(activity), np.int64), 0
    for row in range(len(activity)):
        places[row] = -1
        breaks = _note(origin, activity, row, broken, places, breaks)
    first, second, depth, work, entering = origin.keys[0], origin.keys[1], 0, 0, True
    left[0] = budget
    while work < most_work:
        if entering:
            side, looked = _side_to_mend(steps, origin, activity, repeats, broken, breaks, left[depth])
            work += looked
            if side == _FEASIBLE:
                if not _offer(steps, origin, finds, path, depth, first, second):
                    return FULL, work
                side = 2 * len(activity)
            marks[depth], at[depth], end[depth] = bars, 0, 0
            if side != _DEAD_END:
                at[depth], end[depth] = steps.list_starts[side], steps.list_starts[side + 1]
        while at[depth] < end[depth] and not repeats[steps.listed[at[depth]]]:
            at[depth] += 1
            work += 1
        entering = at[depth] < end[depth] and steps.penalties[steps.listed[at[depth]]] <= left[depth]
        if entering:
            step, sign = steps.listed[at[depth]], 1
            path[depth], left[depth + 1] = step, left[depth] - steps.penalties[step]
            repeats[step] -= 1
            depth += 1
        else:
            while bars > marks[depth]:
                bars -= 1
                repeats[barred[bars]] = held[bars]
            if not depth:
                return DONE, work
            depth -= 1
            step, sign = path[depth], -1
            barred[bars], held[bars], repeats[step] = step, repeats[step] + 1, 0
            bars += 1
        first, second = first + sign * steps.keys[step, 0], second + sign * steps.keys[step, 1]
        for entry in range(steps.starts[step], steps.starts[step + 1]):
            activity[steps.rows[entry]] += sign * steps.changes[entry]
            breaks = _note(origin, activity, steps.rows[entry], broken, places, breaks)
        work += 4 + 2 * (steps.starts[step + 1] - steps.starts[step])
    return TOO_LONG, work


@inlined
def _note(origin: Origin, activity: Floats, row: int, broken: Ints, places: Ints, breaks: int) -> int:
    """Keep the set of broken rows up to date. Returns its size."""
    holds = origin.lower[row] <= activity[row] <= origin.upper[row]
    if not holds and places[row] < 0:
        broken[breaks], places[row] = row, breaks
        return breaks + 1
    if holds and places[row] >= 0:
        last = broken[breaks - 1]
        broken[places[row]], places[last] = last, places[row]
        places[row] = -1
        return breaks - 1
    return breaks


@inlined
def _side_to_mend(
    steps: Steps, origin: Origin, activity: Floats, repeats: Ints, broken: Ints, breaks: int, left: float
) -> tuple[int, int]:
    """The broken side with the fewest ways to mend it, or else one with more slack than is paid for; and the work."""
    best, fewest, work = _FEASIBLE, len(repeats) + 1, 0
    for place in range(breaks):
        row = broken[place]
        above = activity[row] > origin.upper[row]
        side, ways = 2 * row + int(above), 0
        lack = activity[row] - origin.upper[row] if above else origin.lower[row] - activity[row]
        for entry in range(steps.list_starts[side], steps.list_starts[side + 1]):
            step = steps.listed[entry]
            if steps.penalties[step] > left or (lack <= 0 and (breaks == 1 or ways >= fewest)):
                break
            ways += int(repeats[step] > 0)
            lack -= repeats[step] * steps.sizes[entry]
            work += 1
        if lack > 0:
            return _DEAD_END, work
        if ways < fewest:
            best, fewest = side, ways
    if breaks:
        return best, work
    for row in origin.priced:
        price = origin.prices[row]
        if price * (activity[row] - (origin.lower[row] if price > 0 else origin.upper[row])) > left:
            return 2 * row + int(price > 0), len(origin.priced)
    return _FEASIBLE, len(origin.priced) + 16


@inlined
def _offer(steps: Steps, origin: Origin, finds: Finds, path: Ints, depth: int, first: int, second: int) -> bool:
    """Keep the plan, unless a known one is as good. False if there is no room for it."""
    keys, order, new, size = finds.keys, finds.order, finds.counts[0], finds.counts[1]
    if first > finds.most[0] or second > finds.most[1]:
        return True
    place, high = 0, size
    while place < high:
        middle = (place + high) // 2
        place, high = (middle + 1, high) if keys[order[middle], 0] <= first else (place, middle)
    rival = order[max(place - 1, 0)]
    tied = keys[rival, 0] == first and keys[rival, 1] == second
    if place and keys[rival, 1] <= second and not tied:
        return True
    if new == len(keys) or finds.ends[new - 1] + depth > len(finds.trail):
        return False
    lead = 0
    for index in range(keys.shape[1]):
        keys[new, index] = origin.keys[index]
        for taken in range(depth):
            keys[new, index] += steps.keys[path[taken], index]
        if not lead:
            lead = keys[rival, index] - keys[new, index]
    if tied and lead <= 0:
        return True
    for taken in range(depth):
        finds.trail[finds.ends[new - 1] + taken] = path[taken]
    finds.ends[new] = finds.ends[new - 1] + depth
    place -= int(place > 0 and keys[rival, 0] == first)
    beaten = 0
    while place + beaten < size and keys[order[place + beaten], 1] >= second:
        beaten += 1
    if not beaten:
        for moved in range(size, place, -1):
            order[moved] = order[moved - 1]
    for moved in range(place + beaten, size if beaten > 1 else 0):
        order[moved + 1 - beaten] = order[moved]
    order[place], finds.counts[0], finds.counts[1] = new, new + 1, size + 1 - beaten
    return True

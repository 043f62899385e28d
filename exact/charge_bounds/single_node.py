"""The fixed-charge problem of one node: which of its arcs to open so that it balances at the least cost.

Branch and bound, depth first. With the charges of the undecided arcs spread over their capacities, the cheapest arcs
are filled in turn, and the one that is left part full is opened or closed. Amounts are whole numbers, and so exact.
"""

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.compiling import compiled, inlined

_MOST_BRANCHES = 400
"""After so many, a node's open branches count at their bounds."""


@compiled
def solve_nodes(
    starts: Ints,
    supply: Floats,
    sign: Floats,
    capacity: Floats,
    rate: Floats,
    charge: Floats,
    order: Ints,
    flow: Floats,
) -> float:
    """A lower bound on the sum of the nodes' least costs. It is infinite if one of them cannot balance.

    Node i has the arc ends from `starts[i]` to `starts[i + 1]`, and Σ sign·flow = supply over them. No charge is
    negative. `flow` receives the best flows found, and `order` keeps each node's ends sorted from call to call.
    """
    slope, width, total = sign * (rate + charge / capacity), capacity.copy(), 0.0
    path = np.empty(len(order), dtype=np.int64)
    for node in range(len(supply)):
        first, last = starts[node], starts[node + 1]
        for place in range(first + 1, last):
            _move(order, slope, first, place + 1, place)
        # An arc that enters starts full, and filling it in the search takes its flow away again.
        need, paid = supply[node], 0.0
        for end in range(first, last):
            if sign[end] < 0:
                need, paid = need + capacity[end], paid + rate[end] * capacity[end] + charge[end]
        best, unexplored, depth, branches = np.inf, np.inf, 0, 0
        while True:
            left, cost, place, part, taken = need, paid, first, -1, 0.0
            while left > 0 and place < last:
                end = order[place]
                if width[end] > left:
                    part = end
                taken = min(left, width[end])
                left, cost, place = left - taken, cost + taken * slope[end], place + 1
            if left == 0 and cost < best:
                unpaid = 0.0
                if part >= 0 and slope[part] != sign[part] * rate[part]:
                    unpaid = charge[part] * (1 - taken / capacity[part] if sign[part] > 0 else taken / capacity[part])
                if cost + unpaid < best:
                    best = cost + unpaid
                    _record(order, sign, width, first, last, need, flow)
                if unpaid > 0 and branches >= _MOST_BRANCHES:
                    unexplored = min(unexplored, cost)
                elif unpaid > 0:
                    path[depth], depth, branches = part, depth + 1, branches + 1
                    width[part] = 0
                    if sign[part] < 0:
                        need, paid = need - capacity[part], paid - rate[part] * capacity[part] - charge[part]
                    continue
            while depth and width[path[depth - 1]]:
                depth -= 1
                end = path[depth]
                slope[end] = sign[end] * (rate[end] + charge[end] / capacity[end])
                paid -= charge[end] * (sign[end] > 0)
                _move(order, slope, first, last, _place_of(order, first, end))
            if not depth:
                break
            end = path[depth - 1]
            width[end], slope[end], paid = capacity[end], sign[end] * rate[end], paid + charge[end]
            if sign[end] < 0:
                need, paid = need + capacity[end], paid + rate[end] * capacity[end]
            _move(order, slope, first, last, _place_of(order, first, end))
        total += min(best, unexplored)
    return total


@inlined
def _place_of(order: Ints, place: int, end: int) -> int:
    while order[place] != end:
        place += 1
    return place


@inlined
def _move(order: Ints, slope: Floats, first: int, last: int, place: int) -> None:
    """Restore the order by slope, in which only the end at this place is wrong."""
    end = order[place]
    while place > first and slope[order[place - 1]] > slope[end]:
        order[place], place = order[place - 1], place - 1
    while place + 1 < last and slope[order[place + 1]] < slope[end]:
        order[place], place = order[place + 1], place + 1
    order[place] = end


@inlined
def _record(order: Ints, sign: Floats, width: Floats, first: int, last: int, need: float, flow: Floats) -> None:
    for place in range(first, last):
        end = order[place]
        taken = min(need, width[end])
        flow[end], need = taken if sign[end] > 0 else width[end] - taken, need - taken

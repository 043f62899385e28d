"""The inner loop of the annealing, which Numba compiles.

A move sends flow around the cycle that an arc closes in a spanning tree, until an arc or a side row blocks it. It is
judged with the charges that it opens and closes. Column 0 of `rates`, `charges` and `values` is the cost, and the
others are bounded levels. A route's `mask` has a bit for each layer in which it carries anything, and the first sets
its charge.
"""
# ruff: noqa: NPY002 (In compiled code these functions have a state of their own for each thread.)

from typing import Any

import numpy as np

from lexfront.exact.crisp.flow.compiling import compiled

_DUST = 1e-11
"""What is left of a flow, relative to the amount taken from it, may be rounding."""


@compiled
def spanning(tail: Any, head: Any, order: Any, nodes: int) -> Any:
    """The arcs, taken in this order, that close no cycle."""
    group, kept, count = np.arange(nodes), np.empty(nodes - 1, np.int64), 0
    for arc in order:
        one, other = tail[arc], head[arc]
        while group[one] != one:
            group[one], one = group[group[one]], group[group[one]]
        while group[other] != other:
            group[other], other = group[group[other]], group[group[other]]
        if one != other:
            group[one], kept[count], count = other, arc, count + 1
    return kept


@compiled
def wander(
    network: Any, side: Any, state: Any, pool: Any, best: Any,
    ceilings: Any, prices: Any, kink: float, temperature: float, whole_routes: float, moves: int, seed: int,
) -> int:  # fmt: skip
    """Try so many moves with arcs from the pool, by Metropolis's rule. Returns after how many all ceilings were met."""
    tail, head, capacity, rates, charges, first_of, count = network
    starts, rows, entries, room = side
    flow, mask, parent, pred, values = state
    best_flow, best_value = best
    np.random.seed(seed)
    nodes, width, columns = len(parent), len(mask) * count, len(values)
    cycle, turn, below = np.empty(nodes + 1, np.int64), np.empty(nodes + 1), np.empty(nodes + 1, np.int64)
    seen, change, before = np.zeros(nodes, np.int64), np.zeros(len(room)), values.copy()
    changed, old_flow = np.empty(count * (nodes + 1), np.int64), np.empty(count * (nodes + 1))
    stamp, logged = np.zeros(1, np.int64), np.zeros(1, np.int64)

    def energy() -> float:
        total = values[0]
        for c in range(1, columns):
            total += prices[c] * (values[c] - ceilings[c] + kink * abs(values[c] - ceilings[c]))
        return total  # type: ignore[no-any-return]

    def put(arc: int, new: float) -> None:
        old, flow[arc] = flow[arc], new
        if arc < width:
            for c in range(columns):
                values[c] += rates[arc, c] * (new - old)
            if (old > 0) != (new > 0):
                route = arc // count
                was = first_of[mask[route]]
                mask[route] ^= 1 << (arc - route * count)
                for c in range(columns):
                    values[c] += charges[route, first_of[mask[route]], c] - charges[route, was, c]
            if len(room):
                for place in range(starts[arc], starts[arc + 1]):
                    room[rows[place]] -= entries[place] * (new - old)

    def send(arc: int, way: float, lasting: bool) -> None:
        """If the move is `lasting`, the arc that blocks it leaves the tree. Otherwise it is logged, to be undone."""
        first, second = np.int64(tail[arc]), np.int64(head[arc])
        if pred[first] == arc or pred[second] == arc:
            return
        if way < 0:
            first, second = second, first
        stamp[0] += 1
        waiting, apex = first, second
        seen[waiting] = stamp[0]
        while seen[apex] != stamp[0]:  # The two ends climb in turn, until one finds the other's trail.
            seen[apex] = stamp[0]
            waiting, apex = (waiting, parent[apex]) if waiting == nodes - 1 else (apex, parent[waiting])
        length, split = 1, 0
        cycle[0], turn[0] = arc, way
        for leg in range(2):
            node, split = second if leg else first, length
            while node != apex:
                cycle[length], below[length] = pred[node], node
                turn[length] = 1.0 if (tail[pred[node]] == node) == (leg == 1) else -1.0
                node, length = parent[node], length + 1
        amount, out, ties = np.inf, 0, 0
        for place in range(length):
            free = capacity[cycle[place]] - flow[cycle[place]] if turn[place] > 0 else flow[cycle[place]]
            if free < amount:
                amount, out, ties = free, place, 1
            elif lasting and free == amount:
                ties += 1
                out = place if np.random.random() * ties < 1 else out
        if len(room) and amount > 0:
            for sweep in range(2):
                for place in range(length):
                    if cycle[place] < width:
                        for entry in range(starts[cycle[place]], starts[cycle[place] + 1]):
                            row = rows[entry]
                            if sweep and change[row] > _DUST and max(room[row], 0.0) < amount * change[row]:
                                amount, out = max(room[row], 0.0) / change[row], 0
                            change[row] = 0.0 if sweep else change[row] + turn[place] * entries[entry]
        if amount == np.inf:
            return
        for place in range(length if amount > 0 else 0):
            member = cycle[place]
            if not lasting:
                changed[logged[0]], old_flow[logged[0]] = member, flow[member]
                logged[0] += 1
            new = flow[member] + turn[place] * amount
            put(member, new if new > _DUST * amount else 0.0)
        if lasting and out:
            node, above, link = (first, second, arc) if out < split else (second, first, arc)
            while above != below[out]:
                parent[node], pred[node], node, above, link = above, link, parent[node], node, pred[node]

    within = 0
    for _ in range(moves):
        pick = np.random.random() * len(pool)
        arc = pool[int(pick)]
        chance, lowest, highest = pick - int(pick), arc, arc
        way = -1.0 if flow[arc] > 0 and (flow[arc] >= capacity[arc] or np.random.random() < 0.5) else 1.0
        if chance < whole_routes and arc < width:
            lowest = arc - arc % count
            highest = lowest + count - 1
        start, logged[0] = energy(), 0
        for c in range(columns):
            before[c] = values[c]
        for lasting in (False, True):
            for member in range(lowest, highest + 1):
                send(member, way, lasting)
            if lasting:
                break
            rise = energy() - start
            for place in range(logged[0] - 1, -1, -1):
                put(changed[place], old_flow[place])
            for c in range(columns):
                values[c] = before[c]
            if rise > 0 and (rise > 20 * temperature or np.random.random() >= np.exp(-rise / temperature)):
                break
        met = True
        for c in range(1, columns):
            met &= values[c] <= ceilings[c]
        if met:
            within += 1
            if values[0] < best_value[0]:
                best_value[0] = values[0]
                best_flow[:] = flow
    return within

"""The network simplex method's inner loops, which Numba compiles.

Flows are whole numbers, so they are exact. A basis is a tree: each node but the last, which is the root, has a
`parent`, the arc `pred` that joins the two, and that arc's `flow`. An arc's `sign` is 1 if its flow may rise from zero,
−1 if it may fall from its capacity, and 0 if it is in the tree or frozen.

Pricing has three tiers: all arcs, a pool of the best of them, and a shortlist of the best of the pool, on which the
pivots are made. The pool is priced with potentials in twice the precision. The pivots work on those reduced costs, so
that each shortlist also refines the one before, and a cost of 1e9 hides no cost of 0.001.
"""

from typing import Any

import numpy as np

from lexfront.exact.compiling import compiled, part

OPTIMAL, UNFINISHED, UNBOUNDED = range(3)

_PRECISION, _UNLIMITED = 4e-15, 2**62
"""As in `tolerances` and `graph`. Numba's cache would not notice a change made in another file."""
_BLOCK = 150
"""The entering arc is the best among so many of the shortlist."""
_SHORTLIST = 400
"""A pivot takes time in proportion to this, since only the nodes of listed arcs are kept up to date."""
_SAMPLE, _POOL, _SCATTER = 1000, 40, 2_654_435_761
"""The pool is as good as the best 40 of a sample of 1,000, taken at a prime stride that keeps off any pattern."""
_LISTS_PER_POOL = 200
"""After so many the pool is stale."""


@compiled
def plant(tail: Any, head: Any, capacity: Any, net: Any, basic: Any, parent: Any, pred: Any, flow: Any) -> bool:
    """Make a tree of the `basic` arcs, by cutting off leaves. False if they are none, or cannot carry the `net`
    supplies."""
    root = len(net) - 1
    degree, last = np.zeros(root + 1, np.int64), np.zeros(root + 1, np.int64)
    for arc in basic:
        for end in (tail[arc], head[arc]):
            degree[end] += 1
            last[end] ^= arc  # When one arc is left, this is it.
    planted = 0
    for first in range(root):
        node = first
        while node != root and degree[node] == 1:
            arc = last[node]
            above = tail[arc] + head[arc] - node
            parent[node], pred[node], flow[node] = above, arc, net[node] if tail[arc] == node else -net[node]
            if not 0 <= flow[node] <= capacity[arc]:
                return False
            net[above] += net[node]
            degree[node] = 0
            degree[above] -= 1
            last[above] ^= arc
            node, planted = above, planted + 1
    return planted == root == len(basic)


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
def potentials(tail: Any, cost: Any, parent: Any, pred: Any, high: Any, low: Any, depth: Any) -> None:
    """The potentials that give the tree's arcs no reduced cost, each as the sum of two doubles."""
    root = len(parent) - 1
    path = np.empty(root, np.int64)
    for node in range(root):
        depth[node] = -1
    for first in range(root):
        node, length = first, 0
        while depth[node] < 0:
            path[length], node, length = node, parent[node], length + 1
        for place in range(length - 1, -1, -1):
            node = path[place]
            above, step = parent[node], -cost[pred[node]] if tail[pred[node]] == node else cost[pred[node]]
            total = high[above] + step
            taken = total - high[above]
            high[node], depth[node] = total, depth[above] + 1
            low[node] = low[above] + ((high[above] - (total - taken)) + (step - taken))


@part
def best_few(gains: Any, arcs: Any, count: int, wanted: int) -> int:
    """Keep those of the first `count` that are above their mean, until at most `wanted` are left. Returns how many."""
    while count > wanted:
        mean, kept = 0.0, 0
        for place in range(count):
            mean += gains[place] / count
        for place in range(count):
            if gains[place] > mean:
                gains[kept], arcs[kept], kept = gains[place], arcs[place], kept + 1
        count = kept if 0 < kept < count else wanted
    return count


@part
def gather(tail: Any, head: Any, cost: Any, sign: Any, high: Any, least: float, reduced: Any, pool: Any) -> int:
    """Price all arcs roughly, and pool those that gain at least this much. Returns how many."""
    count = 0
    for arc in range(len(cost)):
        reduced[arc] = rough = cost[arc] + (high[tail[arc]] - high[head[arc]])
        if -sign[arc] * rough >= least and sign[arc] != 0:
            pool[count], count = arc, count + 1
    return count


@part
def price(
    tail: Any, head: Any, cost: Any, sign: Any, high: Any, low: Any, depth: Any,
    floor: float, reduced: Any, pool: Any, gains: Any, shortlist: Any,
) -> int:  # fmt: skip
    """List the pool's arcs that gain most, and if they are few, those that are near to gaining. None at the optimum."""
    count, total, places = 0, 0.0, np.full(len(high), -1, np.int32)
    for arc in pool:
        source, target = tail[arc], head[arc]
        reduced[arc] = (cost[arc] + (high[source] - high[target])) + (low[source] - low[target])
        gain = -sign[arc] * reduced[arc]
        if gain > _PRECISION * abs(cost[arc]) + floor:
            owner = source if depth[source] > depth[target] else target  # One arc will do for each node.
            if places[owner] < 0:
                places[owner], gains[count], count = count, 0.0, count + 1
            if gain > gains[places[owner]]:
                total += gain - gains[places[owner]]
                gains[places[owner]], shortlist[places[owner]] = gain, arc
    if not count or 2 * count > _SHORTLIST:
        return best_few(gains, shortlist, count, _SHORTLIST)
    near = total / count
    for arc in pool:
        if count < _SHORTLIST and 0 < sign[arc] * reduced[arc] < near:
            shortlist[count], count = arc, count + 1
    return count


@part
def pivot(
    tail: Any, head: Any, capacity: Any, cost: Any, sign: Any, parent: Any, pred: Any, flow: Any,
    depth: Any, floor: float, reduced: Any, shortlist: Any, listed: int,
) -> bool:  # fmt: skip
    """Pivot until no listed arc gains. False if one gains without limit. A leaving arc takes the entering
    one's place."""
    nodes = len(parent)
    shift = np.zeros(nodes)
    # Only the nodes between a listed arc and the root can matter, so only they are linked to their children.
    child, later, earlier = np.full(nodes, -1, np.int64), np.full(nodes, -1, np.int64), np.full(nodes, -2, np.int64)
    for place in range(2 * listed):
        node = (tail if place & 1 else head)[shortlist[place >> 1]]
        while node != nodes - 1 and earlier[node] == -2:
            above = parent[node]
            later[node], earlier[node], reduced[pred[node]] = child[above], -1, 0.0
            if child[above] >= 0:
                earlier[child[above]] = node
            child[above], node = node, above
    place = 0
    for _ in range(4 * nodes):  # More would mean that rounding has taken over. The next round starts afresh.
        chosen, most = -1, 0.0
        for seen in range(listed):
            place = place + 1 if place + 1 < listed else 0
            arc = shortlist[place]
            at_tail, at_head = shift[tail[arc]], shift[head[arc]]
            gain = -sign[arc] * (reduced[arc] + (at_tail - at_head))
            if gain > most and gain > _PRECISION * (abs(cost[arc]) + abs(at_tail) + abs(at_head)) + floor:
                chosen, most = place, gain
            if chosen >= 0 and seen >= _BLOCK:
                break
        if chosen < 0:
            break
        arc = shortlist[chosen]
        first, second = (tail[arc], head[arc]) if sign[arc] > 0 else (head[arc], tail[arc])

        # Flow goes down from the apex to `first`, and up from `second`. The last arc to block it leaves (Cunningham).
        down, up, room_down, room_up, out_down, out_up = first, second, capacity[arc], _UNLIMITED, -1, -1
        while down != up:
            if depth[down] >= depth[up]:
                room = flow[down] if tail[pred[down]] == down else capacity[pred[down]] - flow[down]
                if room < room_down:
                    room_down, out_down = room, down
                down = parent[down]
            else:
                room = capacity[pred[up]] - flow[up] if tail[pred[up]] == up else flow[up]
                if room <= room_up:
                    room_up, out_up = room, up
                up = parent[up]
        amount = min(room_down, room_up)
        if amount > _UNLIMITED // 2:
            return False
        for start, change in ((first, -amount), (second, amount)):
            node = start
            while node != down and amount:
                flow[node] += change if tail[pred[node]] == node else -change
                node = parent[node]
        out, top, above = (out_up, second, first) if room_up <= room_down else (out_down, first, second)
        if out < 0:
            sign[arc] = -sign[arc]
            continue

        # Hang the part that is cut off from the entering arc, turning over the path from there to the leaving one.
        step = (reduced[arc] + (shift[tail[arc]] - shift[head[arc]])) * (1 if top == head[arc] else -1)
        carried = amount if sign[arc] > 0 else capacity[arc] - amount
        sign[arc], sign[pred[out]], shortlist[chosen] = 0, -1 if flow[out] else 1, pred[out]
        node = top
        while True:
            old_parent, old_arc, old_flow = parent[node], pred[node], flow[node]
            if earlier[node] >= 0:
                later[earlier[node]] = later[node]
            else:
                child[old_parent] = later[node]
            if later[node] >= 0:
                earlier[later[node]] = earlier[node]
            parent[node], pred[node], flow[node], later[node], earlier[node] = above, arc, carried, child[above], -1
            if child[above] >= 0:
                earlier[child[above]] = node
            child[above] = node
            if node == out:
                break
            node, above, arc, carried = old_parent, node, old_arc, old_flow
        node = top
        while node >= 0:
            shift[node] += step
            depth[node] = depth[parent[node]] + 1
            following = child[node]
            while following < 0 and node != top:
                following, node = later[node], parent[node]
            node = following
    return True


@compiled
def optimise(
    tail: Any, head: Any, capacity: Any, cost: Any, sign: Any, parent: Any, pred: Any, flow: Any,
    depth: Any, floor: float, reduced: Any, rounds: int,
) -> int:  # fmt: skip
    """Use up so many pools. Only a `thorough` one, which holds every arc that might gain, can show the optimum."""
    high, low = np.zeros(len(parent)), np.zeros(len(parent))
    pool, shortlist, gains = np.empty(len(cost), np.uint32), np.empty(len(cost), np.uint32), np.empty(len(cost))
    potentials(tail, cost, parent, pred, high, low, depth)
    thorough = False
    for _ in range(rounds):
        rounding, count = floor, 0
        for node in range(len(parent)):
            rounding = max(rounding, 4 * _PRECISION * abs(high[node]) + 4 * abs(low[node]))
        for step in range(_SAMPLE):
            arc = step * _SCATTER % len(cost)
            if sign[arc] != 0 and step < len(cost):
                gains[count], count = -sign[arc] * (cost[arc] + (high[tail[arc]] - high[head[arc]])), count + 1
        least = np.inf
        for place in range(best_few(gains, shortlist, count, _POOL)):
            least = min(least, gains[place])
        thorough = thorough or least <= rounding or least == np.inf
        least = min(least, -rounding) if thorough else least
        pooled = pool[: gather(tail, head, cost, sign, high, least, reduced, pool)]
        for made in range(_LISTS_PER_POOL):
            listed = price(tail, head, cost, sign, high, low, depth, floor, reduced, pooled, gains, shortlist)
            if not listed:
                if thorough and not made:
                    return OPTIMAL
                thorough = not made
                break
            if not pivot(
                tail, head, capacity, cost, sign, parent, pred, flow, depth, floor, reduced, shortlist, listed
            ):
                return UNBOUNDED
            potentials(tail, cost, parent, pred, high, low, depth)
    return UNFINISHED


@compiled
def ties(tail: Any, head: Any, sizes: Any, sign: Any, parent: Any, pred: Any, depth: Any, reduced: Any) -> Any:
    """At an optimum, the arcs whose reduced cost is within the rounding of the costs around their cycle."""
    largest = 0.0
    for node in range(len(parent) - 1):
        largest += abs(sizes[pred[node]])
    found, count = np.empty(len(sizes), np.int32), 0
    for arc in range(len(sizes)):
        size = abs(sizes[arc])
        if abs(reduced[arc]) <= 2 * _PRECISION * (size + largest) and sign[arc] != 0:
            one, other = tail[arc], head[arc]
            while one != other and abs(reduced[arc]) > 2 * _PRECISION * size:
                if depth[one] < depth[other]:
                    one, other = other, one
                size, one = size + abs(sizes[pred[one]]), parent[one]
            if abs(reduced[arc]) <= 2 * _PRECISION * size:
                found[count], count = arc, count + 1
    return found[:count]


@compiled
def combine(weights: Any, rows: Any, total: Any) -> None:
    """The weighted sum of the rows, into the start of `total`. A matrix product rounds differently on each machine."""
    for arc in range(rows.shape[1]):
        total[arc] = weights[0] * rows[0, arc]
    for r in range(1, len(weights)):
        for arc in range(rows.shape[1] if weights[r] else 0):
            total[arc] += weights[r] * rows[r, arc]

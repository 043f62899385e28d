"""The inner loop of the annealing, which Numba compiles.

A move sends flow around the cycle that an arc closes in a spanning tree, until an arc or a side row blocks it. It is
judged with the charges that it opens and closes. Most moves are refused at a glance, which changes nothing. The rest
are made, and undone if they fail.
"""

import numpy as np

from lexfront.exact.compiling import in_place, inlined
from lexfront.hybrid.charges.annealing_state import Chances, Costs, Network, Scratch, Walk
from lexfront.hybrid.heuristics.random_numbers import draw

_WHOLE_ROUTES = 85
"""Of a hundred moves, so many are made in all layers at once. One layer alone seldom saves a route's whole charge."""
_DUST = 1e-11
"""What is left of a flow, relative to the amount taken from it, may be rounding."""


@in_place
def wander(network: Network, costs: Costs, walk: Walk, chances: Chances, scratch: Scratch, moves: int) -> int:
    """Try so many moves, by Metropolis's rule. Returns after how many all ceilings were met."""
    met, within = _note_if_best(costs, walk), 0
    for _ in range(moves):
        lowest = highest = arc = chances.pool[draw(scratch.random, len(chances.pool))]
        carried = walk.flow[arc]
        way = -1.0 if carried > 0 and (carried >= network.capacity[arc] or draw(scratch.random, 2)) else 1.0
        limit = allowed = chances.allowances[draw(scratch.random, len(chances.allowances))]
        if network.layers > 1 and arc < len(network.route) and draw(scratch.random, 100) < _WHOLE_ROUTES:
            lowest = network.route[arc] * network.layers
            highest, limit = lowest + network.layers - 1, allowed + chances.doubt
        scratch.relieved[0] = 0
        for c in range(len(walk.values)):
            scratch.old_values[c] = walk.values[c]
        flows, links = _send(network, costs, walk, scratch, lowest, highest, way, limit)
        if flows and _rise(costs, walk, scratch) > allowed:
            _undo(network, walk, scratch, flows, links)
        elif flows:
            met = _note_if_best(costs, walk)
        within += met
    return within


@inlined
def _note_if_best(costs: Costs, walk: Walk) -> bool:
    """Returns whether the plan is within the ceilings."""
    for c in range(1, len(walk.values)):
        if walk.values[c] > costs.ceilings[c]:
            return False
    if walk.values[0] < walk.best_cost[0]:
        walk.best_cost[0] = walk.values[0]
        for arc in range(len(walk.flow)):
            walk.best_flow[arc] = walk.flow[arc]
    return True


@inlined
def _send(
    network: Network, costs: Costs, walk: Walk, scratch: Scratch, lowest: int, highest: int, way: float, limit: float
) -> tuple[int, int]:
    """Pivot on these arcs in turn, unless the first that takes any flow shows a rise above the limit.

    Returns how many changes of flows and of the tree's links it logged.
    """
    flows, links, parent, pred = 0, 0, walk.parent, walk.pred
    for arc in range(lowest, highest + 1):
        first, second = network.tail[arc], network.head[arc]
        if pred[first] == arc or pred[second] == arc:
            continue
        first, second = (first, second) if way > 0 else (second, first)
        length, split, amount, out = _trace(network, walk, scratch, arc, way, first, second)
        if len(walk.room) and amount > 0:
            most = _side_rows_allow(network, walk, scratch, length)
            amount, out = (most, 0) if most < amount else (amount, out)
        if amount == np.inf:
            continue
        if amount > 0:
            if not flows and _glance(network, costs, walk, scratch, length, amount, lowest < highest) > limit:
                break
            for place in range(length):
                member = scratch.cycle[place]
                scratch.changed[flows], scratch.old_flow[flows], flows = member, walk.flow[member], flows + 1
                new = walk.flow[member] + scratch.turn[place] * amount
                new = new if new > _DUST * amount else 0.0
                _pay(network, costs, walk, scratch, member, new)
                _put(network, walk, member, new)
        node, above, link = (first, second, arc) if out < split else (second, first, arc)
        while out and above != scratch.below[out]:
            scratch.moved[links], scratch.old_parent[links], scratch.old_pred[links] = node, parent[node], pred[node]
            parent[node], pred[node], node, above, link = above, link, parent[node], node, pred[node]
            links += 1
    return flows, links


@inlined
def _trace(
    network: Network, walk: Walk, scratch: Scratch, arc: int, way: float, first: int, second: int
) -> tuple[int, int, float, int]:
    """The cycle's length, where its second leg starts, the amount that it can take, and a place that blocks it."""
    parent, flow, seen = walk.parent, walk.flow, scratch.seen
    stamp = scratch.stamp[0] = scratch.stamp[0] + 1
    waiting, apex = first, second
    seen[waiting] = stamp
    while seen[apex] != stamp:  # The two ends climb in turn, until one finds the other's trail.
        seen[apex] = stamp
        waiting, apex = (waiting, parent[apex]) if waiting == len(parent) - 1 else (apex, parent[waiting])
    scratch.cycle[0], scratch.turn[0] = arc, way
    length, split, out, ties = 1, 0, 0, 1
    amount = network.capacity[arc] - flow[arc] if way > 0 else flow[arc]
    for leg in range(2):
        node, split = second if leg else first, length
        while node != apex:
            member = walk.pred[node]
            along = (network.tail[member] == node) == (leg == 1)
            scratch.cycle[length], scratch.below[length], scratch.turn[length] = member, node, 1.0 if along else -1.0
            free = network.capacity[member] - flow[member] if along else flow[member]
            if free < amount:
                amount, out, ties = free, length, 1
            elif free == amount and free < np.inf:
                ties += 1
                out = out if draw(scratch.random, ties) else length
            node, length = parent[node], length + 1
    return length, split, amount, out


@inlined
def _side_rows_allow(network: Network, walk: Walk, scratch: Scratch, length: int) -> float:
    """One sweep adds up what the cycle does to each row. The next reads that, and clears it."""
    amount, change = np.inf, scratch.change
    for sweep in range(2):
        for place in range(length):
            arc = scratch.cycle[place]
            if arc < len(network.route):
                for entry in range(network.starts[arc], network.starts[arc + 1]):
                    row = network.rows[entry]
                    if sweep and change[row] > _DUST:
                        amount = min(amount, max(walk.room[row], 0.0) / change[row])
                    change[row] = 0.0 if sweep else change[row] + scratch.turn[place] * network.entries[entry]
    return np.floor(amount + _DUST) if network.whole else amount


@inlined
def _glance(
    network: Network, costs: Costs, walk: Walk, scratch: Scratch, length: int, amount: float, onward: bool
) -> float:
    """The rise at the prices. If the move goes `onward`, a route that closes is taken to close in later layers too."""
    rise = 0.0
    for place in range(length):
        arc, turn = scratch.cycle[place], scratch.turn[place]
        if arc < len(network.route):
            rise += costs.priced_rates[arc] * turn * amount
            if walk.flow[arc] == (0.0 if turn > 0 else amount):
                route = network.route[arc]
                bit, old = 1 << (arc - route * network.layers), walk.mask[route]
                new = old & (bit - 1) if onward and turn < 0 else old ^ bit
                rise += costs.priced_charges[route, network.first[new]] * (1 - costs.relief[new])
                rise -= costs.priced_charges[route, network.first[old]] * (1 - costs.relief[old])
    return rise


@inlined
def _pay(network: Network, costs: Costs, walk: Walk, scratch: Scratch, arc: int, new: float) -> None:
    """Add to the values what it costs to give the arc this flow."""
    if arc < len(network.route):
        for c in range(len(walk.values)):
            walk.values[c] += costs.rates[arc, c] * (new - walk.flow[arc])
        if (walk.flow[arc] > 0) != (new > 0):
            route = network.route[arc]
            was = walk.mask[route]
            now = was ^ (1 << (arc - route * network.layers))
            scratch.relieved[0] += costs.priced_charges[route, network.first[now]] * costs.relief[now]
            scratch.relieved[0] -= costs.priced_charges[route, network.first[was]] * costs.relief[was]
            for c in range(len(walk.values)):
                walk.values[c] += costs.charges[route, network.first[now], c]
                walk.values[c] -= costs.charges[route, network.first[was], c]


@inlined
def _put(network: Network, walk: Walk, arc: int, new: float) -> None:
    old, walk.flow[arc] = walk.flow[arc], new
    if arc < len(network.route):
        if (old > 0) != (new > 0):
            walk.mask[network.route[arc]] ^= 1 << (arc - network.route[arc] * network.layers)
        if len(walk.room):
            for entry in range(network.starts[arc], network.starts[arc + 1]):
                walk.room[network.rows[entry]] -= network.entries[entry] * (new - old)


@inlined
def _rise(costs: Costs, walk: Walk, scratch: Scratch) -> float:
    """In energy, since the move began."""
    rise: float = walk.values[0] - scratch.old_values[0] - scratch.relieved[0]
    for c in range(1, len(walk.values)):
        new, old = walk.values[c] - costs.ceilings[c], scratch.old_values[c] - costs.ceilings[c]
        rise += costs.prices[c] * (new - old + costs.kink * (abs(new) - abs(old)))
    return rise


@inlined
def _undo(network: Network, walk: Walk, scratch: Scratch, flows: int, links: int) -> None:
    for place in range(flows - 1, -1, -1):
        _put(network, walk, scratch.changed[place], scratch.old_flow[place])
    for place in range(links - 1, -1, -1):
        node = scratch.moved[place]
        walk.parent[node], walk.pred[node] = scratch.old_parent[place], scratch.old_pred[place]
    for c in range(len(walk.values)):
        walk.values[c] = scratch.old_values[c]

"""The stages of an operation by the network simplex method, for a network without whole numbers to choose."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.network_simplex.graph import Graph
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.solving.tasks import Status
from lexfront.scenarios.operating.residual import Residual, Structure


@dataclass(frozen=True, eq=False)
class StagedFlows:
    """The arcs are the columns, then one through each depot with a throughput, then the slack of each inequality.

    Other rows, such as a conveyance's capacity, are left out. An optimum that happens to keep them is the answer.
    """

    tail: Ints
    head: Ints
    nodes: Ints
    """The row of each node. After these come the entrances of the depots, and the root."""
    side: Floats
    """For each node, the sign that turns its row into what leaves less what enters."""
    throughputs: Ints

    @classmethod
    def of(cls, own: Structure, coefficient: Floats) -> "StagedFlows | None":
        """None if the columns are no arcs."""
        nodes = np.flatnonzero(own.rows_in("supply", "demand", "balance"))
        side = np.where(own.rows_in("supply"), 1.0, -1.0)
        node = np.full(len(own.roles), -1)
        node[nodes] = np.arange(nodes.size)
        inside, signs = node[own.row] >= 0, coefficient * side[own.row]
        if own.integer.any() or not nodes.size or (np.abs(signs[inside]) != 1).any():
            return None
        tail, head = np.full((2, own.integer.size), -1)
        for ends, terms in ((tail, inside & (signs > 0)), (head, inside & (signs < 0))):
            if np.bincount(own.column[terms]).max(initial=0) > 1:
                return None
            ends[own.column[terms]] = node[own.row[terms]]
        throughputs, exits = _split_depots(own, head, nodes.size)
        root, slack = nodes.size + throughputs.size, own.relation[nodes] * side[nodes]
        spare, short = np.flatnonzero(slack > 0), np.flatnonzero(slack < 0)
        tail = np.concatenate([tail, np.arange(nodes.size, root), spare, np.full(short.size, -1)])
        head = np.concatenate([head, exits, np.full(spare.size, -1), short])
        tail[tail < 0], head[head < 0] = root, root
        return None if (tail == head).any() else cls(tail, head, nodes, side[nodes], throughputs)

    def solve(self, residual: Residual, clock: Clock) -> Floats | None:
        """Each column's value. None if there is no flow that keeps every row, or the method could not tell."""
        lower, width = residual.lower, residual.lower.size
        capacity = np.full(self.tail.size, np.inf)
        capacity[:width] = residual.upper - lower
        capacity[width : width + self.throughputs.size] = residual.limit[self.throughputs]
        if not np.isfinite(lower).all() or (capacity < 0).any():
            return None
        supply = np.pad(residual.limit[self.nodes] * self.side, (0, self.throughputs.size))
        if lower.any():
            entering, leaving = (totals(ends[:width], lower, supply.size + 1)[:-1] for ends in (self.head, self.tail))
            supply += entering - leaving
        graph = Graph.of(self.tail, self.head, capacity, supply)
        if (tree := _optimum(graph, residual, clock)) is None:
            return None
        arcs, steps = tree.flows()
        values = lower.copy()
        values[arcs[arcs < width]] += steps[arcs < width] / graph.steps
        broken = residual.excess(values)
        return None if broken.any() and broken[residual.structure.row].any() else values


def _split_depots(own: Structure, head: Ints, first: int) -> tuple[Ints, Ints]:
    """Lead the flows of each throughput that ends in one node to a new node. Returns those rows and the old nodes."""
    terms = np.flatnonzero((own.rows_in("throughput") & (own.relation > 0))[own.row])
    rows, group = np.unique(own.row[terms], return_inverse=True)
    exits, heads = np.zeros(rows.size, np.int64), head[own.column[terms]]
    exits[group] = heads
    single = np.bincount(group[heads != exits[group]], minlength=rows.size) == 0
    head[own.column[terms[single[group]]]] = first + (np.cumsum(single) - 1)[group[single[group]]]
    return rows[single], exits[single]


def _optimum(graph: Graph, residual: Residual, clock: Clock) -> Tree | None:
    """The three stages are one cost: around any cycle, a unit of one stage outweighs all that later ones can gain."""
    own, width, longest = residual.structure, residual.lower.size, len(graph.supply) + 1
    cost = np.zeros(len(graph.tail))
    cost[:width] = residual.costs[0]
    for columns in (own.off_plan, own.unmet):
        cost[columns] += longest * (np.abs(cost).max() or 1.0)
    tree = Tree(graph, cost, None)
    for stage in range(len(residual.costs)):
        if stage:
            if not (tied := tree.ties(np.abs(cost))).size:
                break
            tree.keep_only(tied)
            cost = np.pad(residual.costs[stage], (0, cost.size - width))
        if tree.optimise(cost, float(np.abs(cost[:width]).max()), clock) is not Status.SOLVED:
            return None
    return tree

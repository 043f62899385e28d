"""A basis of a flow network, and the network simplex method on it."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.network_simplex import kernels, price_kernels
from lexfront.exact.crisp.network_simplex.graph import Graph
from lexfront.exact.solving.tasks import Basis, Status

_ARCS_BETWEEN_LOOKS = 30_000_000
"""So many arcs are priced, in about a tenth of a second, between looks at the clock."""
_MOST_LOOKS = 10_000
_PENALTIES = 1.6 ** np.arange(-6.0, 8)
"""What the artificial arcs cost in turn after a cold start, relative to the usual cost."""


class Tree:
    """One solve's state. It starts from a basis, or, without a valid one, with each sink on its cheapest arc."""

    def __init__(self, graph: Graph, cost: Floats, start: Basis | None) -> None:
        self.graph, nodes = graph, len(graph.supply)
        self.parent, self.pred, self.flow, self._depth = np.zeros((4, nodes), dtype=np.int64)
        self.sign = np.ones(len(graph.tail), dtype=np.int8)
        self.reduced = np.empty(len(graph.tail))
        self._frozen_high, self._cold = np.zeros(0, dtype=np.int64), False
        if (
            start is None
            or start.prices is None
            or not self._plant(start.basic.astype(np.int64), start.raised.astype(np.int64))
        ):
            self._plant(_crash(graph, cost), self._frozen_high)
            self._cold = True
        self.sign[graph.real :] = 0

    def optimise(self, cost: Floats, largest: float, clock: Clock) -> Status:
        """Minimise over the arcs that are not frozen. No real cost exceeds `largest`; this sets the others."""
        graph = self.graph
        if self._cold:
            # Raising the artificial arcs' cost by stages moves each flow when it is due, and so only once.
            self._cold, usual = False, typical(cost[self.pred[:-1][self.pred[:-1] < graph.real]])
            for share in _PENALTIES:
                if self._left_over():
                    self._pivot(cost, share * usual, clock)
        status = self._pivot(cost, 2 * len(graph.supply) * (largest or 1.0), clock)
        return self._verdict() if status is Status.SOLVED else status

    def _pivot(self, cost: Floats, penalty: float, clock: Clock) -> Status:
        graph = self.graph
        cost[graph.real :] = penalty
        floor, rounds = penalty * 1e4 * tolerances.ULP**2, 2 + _ARCS_BETWEEN_LOOKS // len(cost)
        for _ in range(_MOST_LOOKS):
            if clock.expired:
                return Status.LIMIT
            status = kernels.optimise(
                graph.tail, graph.head, graph.capacity, cost, self.sign, self.parent, self.pred, self.flow,
                self._depth, floor, self.reduced, rounds,
            )  # fmt: skip
            if status != kernels.UNFINISHED:
                return Status.UNBOUNDED if status == kernels.UNBOUNDED else Status.SOLVED
        return Status.FAILED

    def potentials(self, cost: Floats) -> Floats:
        """Those by which each arc of the tree rises by its cost."""
        high, low = np.zeros((2, len(self.parent)))
        kernels.potentials(self.graph.tail, cost, self.parent, self.pred, high, low, self._depth)
        return np.asarray(high + low)

    def ties(self, sizes: Floats) -> Ints:
        """The real arcs that could enter at no cost. `sizes` are those of the terms of each cost."""
        graph = self.graph
        sizes[graph.real :] = 0
        tied = kernels.ties(graph.tail, graph.head, sizes, self.sign, self.parent, self.pred, self._depth, self.reduced)
        return np.asarray(tied[tied < graph.real], dtype=np.int64)

    def keep_only(self, arcs: Ints) -> None:
        """Freeze all the other arcs that are not in the tree."""
        signs = self.sign[arcs]
        self.sign[arcs] = 0
        self._frozen_high = self.raised
        self.sign[:] = 0
        self.sign[arcs] = signs

    @property
    def raised(self) -> Ints:
        """The arcs outside the tree that are at their capacity."""
        if not self.graph.limited:
            return self._frozen_high
        return np.concatenate([self._frozen_high, np.flatnonzero(self.sign < 0)])

    def flows(self) -> tuple[Ints, Ints]:
        """The real arcs that carry anything, and how many steps."""
        used, raised = (self.flow[:-1] != 0) & (self.pred[:-1] < self.graph.real), self.raised
        return np.append(self.pred[:-1][used], raised), np.append(self.flow[:-1][used], self.graph.capacity[raised])

    def carried(self, rows: Floats) -> Floats:
        """Each row's total over the flows, in the user's units. The rows cover only the first arcs."""
        totals = np.empty(len(rows))
        price_kernels.carried(rows, self.pred, self.flow, self.raised, self.graph.capacity, totals)
        return totals / self.graph.steps

    def cycles(self, arcs: Ints) -> Floats:
        """For each of these arcs outside the tree, what one step more on it adds to the tree's arcs and to `arcs`."""
        graph, changes = self.graph, np.eye(arcs.size, self.graph.root + arcs.size, self.graph.root)
        for arc, change in zip(arcs.tolist(), changes, strict=True):
            price_kernels.cycle(graph.tail, graph.head, self.parent, self.pred, self._depth, arc, change)
        return changes

    def basis(self) -> Basis:
        none = np.zeros(0, dtype=np.int32)
        return Basis(self.pred[:-1].astype(np.int32), self.raised.astype(np.int32), none, none, np.zeros(0))

    def overdrawn(self) -> float:
        """The share of the demand that the root makes up."""
        graph, pred = self.graph, self.pred[:-1]
        made_up = self.flow[:-1] @ ((pred >= graph.real) & (graph.tail[pred] == graph.root))
        return float(made_up / max(1, -graph.supply[graph.supply < 0].sum()))

    def _left_over(self) -> int:
        return int(self.flow[:-1] @ (self.pred[:-1] >= self.graph.real))

    def _verdict(self) -> Status:
        """Whether what is left on the artificial arcs is the rounding of the amounts, or a real lack, or unclear."""
        graph = self.graph
        if not (left_over := self._left_over()):
            return Status.SOLVED
        share = (left_over - graph.rounded * len(graph.supply)) / max(np.abs(graph.supply).sum(), self.flow.max())
        if share <= tolerances.PRECISION:
            return Status.SOLVED
        return Status.INFEASIBLE if share > tolerances.CONFLICT else Status.FAILED

    def _plant(self, basic: Ints, raised: Ints) -> bool:
        graph, net = self.graph, self.graph.supply.copy()
        if max(basic.max(initial=0), raised.max(initial=0)) >= len(graph.tail):
            return False
        np.subtract.at(net, graph.tail[raised], graph.capacity[raised])
        np.add.at(net, graph.head[raised], graph.capacity[raised])
        if not kernels.plant(graph.tail, graph.head, graph.capacity, net, basic, self.parent, self.pred, self.flow):
            return False
        self.sign[basic], self.sign[raised] = 0, -1
        return True


def _crash(graph: Graph, cost: Floats) -> Ints:
    """Each node with a demand takes it all on its cheapest arc from a node without one. The root makes up the rest."""
    root, supply, real = graph.root, graph.supply, slice(graph.real)
    tail, head = graph.tail[real], graph.head[real]
    able = np.flatnonzero((supply[head] < 0) & (supply[tail] >= 0) & (graph.capacity[real] >= -supply[head]))
    cheapest, basic = np.full(root + 1, np.inf), np.full(root + 1, -1)
    np.minimum.at(cheapest, head[able], cost[able])
    best = able[cost[able] == cheapest[head[able]]]
    np.maximum.at(basic, head[best], best)
    served, net = np.flatnonzero(basic >= 0), supply.copy()
    np.add.at(net, tail[basic[served]], supply[served])
    return np.where(basic >= 0, basic, graph.real + np.arange(root + 1) + root * (net < 0))[:root]

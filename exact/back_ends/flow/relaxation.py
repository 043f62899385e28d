"""The Lagrangian relaxation of the rows that are no part of the network: side rows, and bounds on objectives."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.back_ends.flow.costs import ArcCosts
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.certificates import Block
from lexfront.exact.crisp.matrices import Csr
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.solving.tasks import Basis, Hyperplane, Status

WIDEST_PRICE = 1e3
"""A first guess at a price stays below this many times parity."""
_TIE = 1e-9
"""A reduced cost below this share of the costs in use may be a tie, given the error of the prices."""
_FEW_NODES, _NEAR = 3000, 0.1
"""With no more nodes than this, or no greater change in the costs, a warm start is never given up."""
_NODES_MOVED, _MOST_STAGES = 200, 8
"""A stage between two sets of weights changes the costs by the share that so many nodes are of all."""


class Stopped(Exception):
    """A flow solve ended without an optimum."""

    def __init__(self, status: Status) -> None:
        self.status = status


class Relaxation:
    """One task's rows, each "at most its limit": first the side rows, then the finite `ceilings` on ranking indices."""

    def __init__(self, costs: ArcCosts, weights: Floats, ceilings: Floats, start: Basis | None, clock: Clock) -> None:
        self.costs, self.weights, self.clock = costs, weights, clock
        self.layers = layers = costs.layers
        self.bounded, self.sides = np.argwhere(np.isfinite(ceilings)), len(layers.side.upper)
        self._places, self._ceilings = tuple(self.bounded.T), ceilings
        self._rows = [costs.of_index(index)[r] for r, index in self.bounded]
        paid = np.array([row @ layers.least if layers.least.size else 0.0 for row in self._rows])
        self.limits = np.append(layers.side.upper, ceilings[self._places] - paid)
        self.unit = float(weights @ costs.units) or 1.0
        self.parity = self.unit / np.append(layers.side_units, costs.units[self.bounded[:, 0]])
        """The price at which a row's typical entry costs as much as a typical arc."""
        self.prices = self._from(start)
        self.cost, self._largest = self._costs_at(self.prices, weights)
        start = None if self._is_too_far(start) else start
        self.tree = Tree(layers.graph, self.cost, start)
        self._approach(start)
        self._optimise(self.tree)

    def move_to(self, prices: Floats) -> None:
        self.prices = prices
        self.cost, self._largest = self._costs_at(prices, self.weights)
        self._optimise(self.tree)

    def block(self, arcs: Ints) -> Csr:
        """The rows, over these arcs of the flows."""
        dense = sparse.csr_array(self.bounded_rows(arcs))
        if not self.sides:
            return dense
        return sparse.csr_array(sparse.vstack([self.layers.side_columns[:, arcs], dense], format="csr"))

    def bounded_rows(self, arcs: Ints) -> Floats:
        """The rows of the ceilings, over any arcs."""
        own, table = arcs < self.layers.width, np.zeros((len(self._rows), arcs.size))
        for place, row in enumerate(self._rows):
            table[place] = row.take(arcs, mode="clip") * own
        return table

    def excess(self, tree: Tree) -> tuple[Floats, Floats]:
        """By how much the tree's flows exceed each limit, and the size of each row."""
        return self.excess_of(*tree.flows())

    def excess_of(self, arcs: Ints, steps: Floats | Ints) -> tuple[Floats, Floats]:
        arcs, amounts = self._amounts(arcs, steps)
        terms = self.bounded_rows(arcs) * amounts
        sums, sizes = terms.sum(axis=1), np.abs(terms).sum(axis=1)
        if self.sides:
            side, side_sizes = Block.of(self.layers.side_columns, arcs).activities(amounts)
            sums, sizes = np.concatenate([side, sums]), np.concatenate([side_sizes, sizes])
        return sums - self.limits, sizes + np.abs(self.limits)

    def near_ties(self) -> tuple[Ints, float]:
        """The arcs outside the tree that may tie, given the error of the prices; and the most that a tie may cost."""
        tree, real = self.tree, self.layers.graph.real
        tie = _TIE * float(np.abs(self.cost[tree.pred[:-1][tree.pred[:-1] < real]]).max(initial=0))
        near = np.flatnonzero(np.abs(tree.reduced[:real]) <= tie)
        return near[tree.sign[near] != 0], tie

    def dual_value(self) -> tuple[float, float]:
        """The bound that the present prices give, less what the flows' lower bounds cost; and its rounding error."""
        arcs, amounts = self._amounts(*self.tree.flows())
        terms, paid = self.cost[arcs] * amounts, self.prices * self.limits
        return float(terms.sum() - paid.sum()), tolerances.CLEAR * float(np.abs(terms).sum() + np.abs(paid).sum())

    def refutation(self) -> tuple[bool, Hyperplane | None]:
        """Whether no flow meets the rows' sum at the present prices; and what that says of the levels of any plan."""
        self.cost, self._largest = self._costs_at(self.prices, 0 * self.weights)
        tree = Tree(self.layers.graph, self.cost, self.tree.basis())
        try:
            self._optimise(tree)
        except Stopped as stop:
            if stop.status is not Status.UNBOUNDED:
                raise
            return False, None
        finally:
            self.cost, self._largest = self._costs_at(self.prices, self.weights)
        excess, sizes = self.excess(tree)
        gives = np.where(np.arange(len(sizes)) < self.sides, tolerances.CONFLICT, tolerances.CLEAR)
        if (lack := float(self.prices @ excess)) <= float(self.prices @ (sizes * gives)):
            return False, None
        return True, self.hyperplane(0 * self.weights, lack)

    def hyperplane(self, weights: Floats, value: float) -> Hyperplane | None:
        """The supporting hyperplane, if these weights and the priced rows' excess add up to at least `value`."""
        prices, (objectives, indices) = self.prices[self.sides :], self.bounded.T
        normal = weights + totals(objectives, prices, len(weights))
        if prices[indices > 0].any() or not normal.any():
            return None
        return Hyperplane(normal, value + float(prices @ self._ceilings[self._places]))

    def basis(self) -> Basis:
        """A start for other tasks. Its prices are the front's normal and then those of the `tight` side rows."""
        normal, tight = self._weights_at(self.prices, self.weights)[:, 0], np.flatnonzero(self.prices[: self.sides])
        prices = np.append(normal, self.prices[tight]) / (normal @ self.costs.units or 1.0)
        return replace(self.tree.basis(), tight=tight.astype(np.int32), prices=prices)

    def _old_weights(self, start: Basis | None) -> Floats | None:
        """The start's weights, if it differs from this task in nothing else."""
        if start is None or start.prices is None or start.prices.size != len(self.weights) or self.prices.any():
            return None
        return start.prices * self.unit

    def _is_too_far(self, start: Basis | None) -> bool:
        """Stock chains the periods into a deep tree, which can be slower to rearrange than to grow afresh.

        A warm start has about as much to move as the costs change, and a cold one as much as it overdraws.
        """
        routing = self.layers.problem.routing
        if routing is None or not routing.design.stock.labels or len(self.layers.graph.supply) <= _FEW_NODES:
            return False
        old = self._old_weights(start)
        way = 0.0 if old is None else self.costs.change_between(old, self.weights)
        return way > _NEAR and way > Tree(self.layers.graph, self.cost, None).overdrawn()

    def _approach(self, start: Basis | None) -> None:
        """Go most of a long way from the start's weights in stages. Each flow then moves when it is due."""
        if (old := self._old_weights(start)) is None:
            return
        way = self.costs.change_between(old, self.weights)
        stages = min(int(way * len(self.layers.graph.supply) / _NODES_MOVED), _MOST_STAGES)
        if stages > 1:
            for stage in range(1, stages):
                self.tree.optimise(*self.costs.of_levels(old + (self.weights - old) * (stage / stages)), self.clock)
            self.cost, self._largest = self._costs_at(self.prices, self.weights)

    def _from(self, start: Basis | None) -> Floats:
        """The prices that put this task at the start's place on the front, as far as its weights allow."""
        prices, count = np.zeros(len(self.limits)), len(self.weights)
        if start is None or start.prices is None or start.prices.size != count + start.tight.size:
            return prices
        normal, main = start.prices[:count], (self.weights * self.costs.units).argmax()
        objectives, indices = self.bounded.T
        if normal[main] > 0:
            wanted = (normal * self.weights[main] / normal[main] - self.weights)[objectives] * (indices == 0)
            prices[self.sides :] = wanted.clip(0, WIDEST_PRICE * self.parity[self.sides :])
        if start.tight.max(initial=-1) < self.sides:
            prices[start.tight] = start.prices[count:] * (
                self._weights_at(prices, self.weights)[:, 0] @ self.costs.units
            )
        return prices

    def _weights_at(self, prices: Floats, weights: Floats) -> Floats:
        table = np.zeros(self._ceilings.shape)
        table[self._places] = prices[self.sides :]
        table[:, 0] += weights
        return table

    def _costs_at(self, prices: Floats, weights: Floats) -> tuple[Floats, float]:
        rows = prices[: self.sides].nonzero()[0]
        return self.costs.full(self._weights_at(prices, weights), rows, prices[rows])

    def _optimise(self, tree: Tree) -> None:
        if (status := tree.optimise(self.cost, self._largest, self.clock)) is not Status.SOLVED:
            raise Stopped(status)

    def _amounts(self, arcs: Ints, steps: Floats | Ints) -> tuple[Ints, Floats]:
        own = arcs < self.layers.width
        return arcs[own], steps[own] / self.layers.graph.steps

"""A lower bound for networks with charges, by Lagrangian decomposition (Guignard and Kim, 1987).

Each end of an arc pays a part of its rate and of its charge, and chooses its flow for itself. That leaves a small
problem at each node, and however the costs are split, their optima add up to a bound. The split starts from the
potentials of the linear relaxation. Subgradient steps then move cost to the end that uses an arc more. Bounds on levels
enter as prices.
"""

import math
from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, totals
from lexfront.exact.charge_bounds.crisp_relaxation import CrispRelaxation, crisp_relaxation_of
from lexfront.exact.charge_bounds.subgradients import evaluate_and_move, move_charges
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.tasks import Status

_STEPS, _MOST_STEPS = 300, 1500
"""Without a deadline, and with one."""
_FIRST_STEP, _LAST_STEP = 0.3, 0.01
"""Relative to the usual charge. The steps shrink geometrically as the work or the time is used up."""
_PRICE_PACE = 3.0
"""How fast the prices move beside the split."""
_EXPECTED_RISE = 0.15
"""The first prices assume that the levels will be this share above those of the linear relaxation."""
_PRICE_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class _Relaxed:
    """The optimum with the charges spread over the capacities."""

    potentials: Floats
    flow: Floats
    levels: Floats


class LagrangianBound:
    """Bounds for one network. A call depends on no earlier one."""

    def __init__(self, layers: Layers) -> None:
        network = crisp_relaxation_of(layers)
        self._nodes = None if network is None or not network.tail.size else _Nodes(network)

    def of(self, weights: Floats, ceilings: Floats, incumbent: float, clock: Clock) -> float:
        """A lower bound on weights·levels over the plans within the ceilings, or −∞. It stops at the incumbent."""
        if self._nodes is None or (weights < 0).any():
            return -np.inf
        return self._nodes.ascend(weights, ceilings, incumbent, clock)


class _Nodes:
    """The ends of the arcs, node by node. The root has none: the other end of its arcs pays for all."""

    def __init__(self, network: CrispRelaxation) -> None:
        self._network, self._graph, arcs = network, network.graph(), len(network.tail)
        node = np.append(network.tail, network.head)
        ends = np.argsort(node, kind="stable")[: (node != network.root).sum()]
        self._arc, self._starts = ends % arcs, np.searchsorted(node[ends], np.arange(network.root + 1))
        self._leaves = np.where(ends < arcs, 1.0, -1.0)
        self._shared = (network.tail != network.root) & (network.head != network.root)
        turn = np.where(network.supply < 0, -1.0, 1.0)
        self._sign, self._supply = self._leaves * turn[node[ends]], network.supply * turn
        self._capacity = network.capacity[self._arc]
        self._full = network.rates * network.capacity + network.charges

    def ascend(self, weights: Floats, ceilings: Floats, incumbent: float, clock: Clock) -> float:
        network, seconds, bounded = self._network, clock.left, np.isfinite(ceilings)
        room = np.where(bounded, ceilings - network.constants, 0.0)
        if (start := self._first_prices(weights, room, bounded, clock)) is None:
            return -np.inf
        prices, relaxed = start
        sizes = np.abs(relaxed.levels)
        if not (size := (weights + prices) @ sizes):
            return -np.inf
        # The split is held relative to the size of the costs, so that it follows the prices.
        shift = self._shared * network.capacity * (relaxed.potentials[network.tail] + relaxed.potentials[network.head])
        split = np.array([shift / (2 * size), np.zeros_like(shift)])
        pace = self._usual_charges((weights + prices) @ network.charges, relaxed.flow) * self._shared / size
        drift, use, order, best = np.zeros_like(split), np.zeros_like(split), np.arange(len(self._arc)), -np.inf
        ties = np.zeros((2, len(network.tied)))
        steps, timed = (_STEPS, False) if seconds == math.inf else (_MOST_STEPS, True)
        for done in range(steps):
            if clock.expired or best >= incumbent:
                break
            progress, priced = max(done / steps, 1 - clock.left / seconds if timed else 0), weights + prices
            step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
            charge = priced @ network.charges
            move_charges(network.tied, charge, float(priced @ sizes), ties, use[1], pace, step)
            value, terms = evaluate_and_move(
                self._starts, self._supply, self._sign, self._capacity, order, self._arc, self._leaves, self._shared,
                priced @ network.rates, charge, float(priced @ sizes),
                split, drift, pace, step, use,
            )  # fmt: skip
            if not np.isfinite(value):
                break
            terms += float(priced @ np.abs(network.constants) + prices @ np.abs(room))
            best = max(best, value + float(weights @ network.constants - prices @ room) - tolerances.CLEAR * terms)
            if bounded.any():
                levels = network.rates @ use[0] + network.charges @ use[1]
                prices = _repriced(prices, priced, sizes, (levels - room) * bounded, _PRICE_PACE * step)
        return float(best)

    def _first_prices(
        self, weights: Floats, room: Floats, bounded: Bools, clock: Clock
    ) -> tuple[Floats, _Relaxed] | None:
        """Prices at which the relaxation about meets the ceilings, by ever smaller steps."""
        prices, basis = np.zeros(len(weights)), None
        for done in range(_PRICE_ROUNDS + 1):
            cost = np.zeros(len(self._graph.tail))
            cost[: self._graph.real] = (weights + prices) @ self._full / self._network.capacity
            largest, tree = float(np.abs(cost).max()), Tree(self._graph, cost, basis)
            if tree.optimise(cost, largest, clock) is not Status.SOLVED:
                return None
            basis, (arcs, steps) = tree.basis(), tree.flows()
            flow = totals(arcs, steps.astype(float), self._graph.real)
            levels = self._full @ (flow / self._network.capacity)
            miss = (levels + _EXPECTED_RISE * np.abs(levels) - room) * bounded
            if done == _PRICE_ROUNDS or not (prices.any() or (miss > 0).any()):
                break
            prices = _repriced(prices, weights + prices, np.abs(levels), np.sign(miss) * np.abs(levels), 0.6**done)
        return prices, _Relaxed(-tree.potentials(cost), flow, levels)

    def _usual_charges(self, charge: Floats, flow: Floats) -> Floats:
        """For each arc, the mean charge of those in use in its copy."""
        copy, used = self._network.copy, ((flow > 0) & (charge > 0)).astype(float)
        count = int(copy.max()) + 1
        return np.asarray((totals(copy, charge * used, count) / totals(copy, used, count).clip(min=1))[copy])


def _repriced(prices: Floats, priced: Floats, sizes: Floats, miss: Floats, step: float) -> Floats:
    """Move each price by its level's relative miss, in units that make that level as large as the whole cost."""
    sizes = np.where(sizes > 0, sizes, np.inf)
    whole = priced @ np.where(np.isfinite(sizes), sizes, 0)
    return np.asarray((prices + (step * miss / sizes).clip(-0.5, 1) * whole / sizes).clip(0, 1e12 * priced.max()))

"""Simulated annealing over the pivots of a network with fixed charges.

Every step keeps the network's rows and its side rows. Bounds on levels have prices, which rise while the plan breaks
them. Cheap arcs are tried more often than dear ones.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.network_simplex import kernels
from lexfront.exact.crisp.network_simplex.graph import UNLIMITED
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.plans import Plan, with_indicators
from lexfront.hybrid.charges import pivot_moves
from lexfront.hybrid.charges.annealing_state import Chances, Costs, Network, Places, Scratch, Walk

_CRISP, _FUZZY = (0.35, 0.1), (0.32, 0.01)
"""The highest and the last temperature, as shares of a typical charge in use. A layer pays only a part of it."""
_DOUBT = 0.25
"""The share of a typical charge by which a glance at one layer may misjudge a move in all."""
_RELIEF, _RELIEVED_UNTIL = 0.5, 0.6
"""Early in a cooling, a route is let off up to this share of its charge for the layers in which it is empty. So it pays
to close it a layer at a time."""
_FAVOUR = 0.7
"""The share of the tries that goes to the routes of good plans, once some are known."""
_ROUND, _MOVES_PER_ARC = 10_000, 2
"""Between looks at the clock, at least so many moves are made."""
_FOCUS = 1.8
"""An arc is tried in inverse proportion to this power of its rank by cost."""
_PRICE_STEP, _KINK = 1.06, 0.3
"""After a round a price moves by up to this factor. It is higher by this share above the bound, and lower below."""
_ALLOWANCES = 2**12
"""So many rises in energy are drawn beforehand, for Metropolis's rule."""


@dataclass(frozen=True, eq=False)
class Goal:
    """The least weighted level within the ceilings on signed levels, for which `prices` are a first guess."""

    weights: Floats
    ceilings: Floats
    prices: Floats


@dataclass(frozen=True)
class Schedule:
    """One cooling. It ends with the clock or after so many moves, whichever is first."""

    moves: float
    clock: Clock
    seed: int
    favoured: Sequence[Plan] = ()
    """Good plans, whose routes are tried most."""
    heat: float = 1.0
    """Where it starts, from the last temperature at 0 to the highest at 1, on a log scale."""

    def progress(self, moves: int) -> Iterator[float]:
        """The share of the cooling that is done, before each round of so many moves."""
        seconds, made = self.clock.left, 0
        while seconds and (done := max(made / self.moves, 1 - min(1, self.clock.left / seconds))) < 1:
            yield done
            made += moves


class Annealer:
    """For one network. It keeps no state, so several threads may share it."""

    def __init__(self, layers: Layers) -> None:
        self._layers, graph, count, variables = layers, layers.graph, layers.count, layers.problem.variables
        self.routes = layers.flows.size
        self._rates = layers.levels.T / graph.steps
        self._charges = np.zeros((layers.flows.size, count + 1, self._rates.shape[1]))
        own = layers.costs_of(variables.indicators, 0).T.reshape(variables.indicators.size, count, -1)
        np.add.at(self._charges[:, :count], np.searchsorted(layers.flows, variables.of[variables.indicators]), own)
        if layers.least.size:
            self._charges[layers.least > 0] = 0
        self._capacity = np.where(graph.capacity < UNLIMITED, graph.capacity, np.inf)
        self._capacity[graph.real :] = 0
        first = np.array([count, *((mask & -mask).bit_length() - 1 for mask in range(1, 2**count))])
        self._empty = np.array([1 - mask.bit_count() / count for mask in range(2**count)])
        side = layers.side_columns
        route = np.arange(layers.width, dtype=np.uint32) // np.uint32(count)
        self._network = Network(
            graph.tail, graph.head, self._capacity, route, count, first.astype(np.uint32), layers.whole,
            side.indptr.astype(np.int64), side.indices.astype(np.int64), side.data / graph.steps,
        )  # fmt: skip

    def anneal(self, start: Plan, goal: Goal, schedule: Schedule, tell: Callable[[float], bool]) -> Plan:
        """The best plan met within the ceilings, or else the last. Early ones count only if they beat the start.

        `tell` hears its weighted level after each round, and answers whether to go on.
        """
        layers, bounded = self._layers, np.isfinite(goal.ceilings)
        columns = np.column_stack([goal.weights, np.eye(len(bounded))[:, bounded]])
        rates, charges, flow = self._rates @ columns, self._charges @ columns, self._flows(start)
        in_use = (flow[: layers.width] > 0).reshape(-1, layers.count).any(axis=1)
        sizes = np.abs(rates).T @ flow[: layers.width] + np.abs(charges[in_use, 0]).sum(axis=0)
        parity = (sizes[0] or 1.0) / np.where(sizes > 0, sizes, 1)
        prices = np.append(1.0, goal.prices[bounded]).clip(parity / 100, parity * 1000)
        priced, ceilings = charges[:, 0] @ prices, np.append(np.inf, goal.ceilings[bounded])
        promise = self._favouring(self._promise(rates @ prices, priced, flow), schedule.favoured)
        walk, scale = self._walk(start, flow, columns, promise), typical(priced[in_use])

        random, size = np.random.default_rng(schedule.seed), max(_ROUND, _MOVES_PER_ARC * layers.graph.real)
        hot, cold = _FUZZY if layers.count > 1 else _CRISP
        known = walk.values[0] - tolerances.EQUAL * sizes[0]
        draws = random.exponential(scale, _ALLOWANCES)
        for done in schedule.progress(size):
            if done < 1 / 2 and walk.best_cost[0] >= known:
                walk.best_cost[0] = np.inf
            heat = schedule.heat * (1 - done)
            relief = _RELIEF * max(0, 1 - (1 - heat) / _RELIEVED_UNTIL) * self._empty
            costs = Costs(rates, charges, ceilings, prices, _KINK, rates @ prices, charges @ prices, relief)
            chances = Chances(_pool(promise, random), draws * cold * (hot / cold) ** heat, _DOUBT * scale)
            scratch = Scratch.of(walk, layers.count, int(random.integers(2**62)))
            within = pivot_moves.wander(self._network, costs, walk, chances, scratch, size)
            prices = (prices * _PRICE_STEP ** (1 - 2 * within / size)).clip(parity / 100, parity * 1000)
            if not tell(float(walk.best_cost[0])):
                break
        flow = walk.best_flow if np.isfinite(walk.best_cost[0]) else flow
        return with_indicators(layers.problem, layers.plan(np.flatnonzero(flow), flow[flow != 0]))

    def _walk(self, start: Plan, flow: Floats, columns: Floats, promise: Floats) -> Walk:
        layers, problem, start = self._layers, self._layers.problem, with_indicators(self._layers.problem, start)
        values = problem.keys(problem.objectives.forms.evaluate(start.variables, start.values)[0])[:, 0] @ columns
        mask = (flow[: layers.width] > 0).reshape(-1, layers.count) @ (1 << np.arange(layers.count))
        room = layers.side.upper - np.asarray(layers.side.matrix @ flow[: layers.width]) / layers.graph.steps
        parent, pred = self._tree(flow, promise)
        return Walk(flow, mask.astype(np.uint32), values, room, parent, pred, flow.copy(), np.full(1, np.inf))

    def _flows(self, plan: Plan) -> Floats:
        """The steps on every arc. Those of the slack follow from the routes', layer by layer."""
        layers, graph = self._layers, self._layers.graph
        amounts = plan.at(layers.flows)[:, : layers.count] - (layers.least[:, None] if layers.least.size else 0)
        flow = np.zeros(len(graph.tail))
        flow[: layers.width] = np.diff(amounts, axis=1, prepend=0).ravel() * graph.steps
        noise = tolerances.EQUAL * typical(flow)
        flow = np.where(np.abs(flow - flow.round()) <= noise, flow.round(), flow)
        for layer in range(layers.count):
            net = graph.supply - totals(graph.tail, flow, graph.root + 1) + totals(graph.head, flow, graph.root + 1)
            arcs = np.arange(layers.width + layer, graph.real, layers.count)
            tail, head = graph.tail[arcs], graph.head[arcs]
            flow[arcs] = np.where(tail < head, net[tail], -net[head])
        return np.asarray(np.where(flow > noise, flow, 0.0).clip(max=self._capacity))

    def _promise(self, rates: Floats, charges: Floats, flow: Floats) -> Floats:
        """Each arc's share of the tries: more for those that are cheap at either end."""
        layers, graph = self._layers, self._layers.graph
        cost = np.zeros(graph.real)
        usual = typical(flow[: layers.width].reshape(-1, layers.count).sum(axis=1))
        cost[: layers.width] = rates * usual + np.repeat(charges, layers.count)
        shares = sum(1 / (2 + _ranks(ends[: graph.real], cost)) for ends in (graph.tail, graph.head)) ** _FOCUS
        return np.asarray(shares / np.sum(shares))

    def _favouring(self, promise: Floats, plans: Sequence[Plan]) -> Floats:
        layers = self._layers
        used = np.any([np.isin(layers.flows, plan.variables) for plan in plans], axis=0)
        if not used.any():
            return promise
        routes, slack = np.split(promise, [layers.width])
        shares = np.repeat(used, layers.count) / (used.sum() * layers.count)
        return np.append((1 - _FAVOUR) * routes + _FAVOUR * routes.sum() * shares, slack)

    def _tree(self, flow: Floats, promise: Floats) -> tuple[Places, Places]:
        """Each node's parent and the arc to it, in a spanning tree with as many of the arcs in use as fit."""
        graph, nodes = self._layers.graph, self._layers.graph.root + 1
        order = np.lexsort((-np.pad(promise, (0, len(flow) - promise.size)), -flow * (flow < self._capacity)))
        parent, pred, carried, net = np.zeros((4, nodes), dtype=np.int64)
        basic = kernels.spanning(graph.tail, graph.head, order, nodes)
        kernels.plant(graph.tail, graph.head, graph.capacity, net, basic, parent, pred, carried)
        pred[-1] = -1
        return parent.astype(np.uint32), pred.astype(np.uint32)


def _ranks(groups: Any, scores: Floats) -> Ints:
    """Each score's place among those of its group."""
    order, ranks = np.lexsort((scores, groups)), np.empty(len(scores), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def _pool(shares: Floats, random: np.random.Generator) -> Places:
    """The arcs, each about as often as it is to be tried."""
    ends = (np.cumsum(shares) * max(_ROUND, len(shares)) + random.random()).astype(np.int64)
    return np.repeat(np.arange(len(shares), dtype=np.uint32), np.diff(ends, prepend=0))

"""Simulated annealing over the pivots of a network with fixed charges.

Every step keeps the network's rows and its side rows. Bounds on levels have prices, which rise while the plan breaks
them. Cheap arcs are tried more often than dear ones.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals, typical
from lexfront.exact.back_ends.charges import moves
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.flow import kernels
from lexfront.exact.crisp.flow.graph import UNLIMITED
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.plans import Plan, with_indicators

_CRISP, _FUZZY = (0.3, 0.06), (0.09, 0.015)
"""The first and last temperatures, as shares of a typical charge in use. Each layer pays only a part of it."""
_WHOLE_ROUTES = 0.85
"""The share of moves that are made in all layers at once. One layer alone seldom saves a route's whole charge."""
_ROUND, _MOVES_PER_ARC = 10_000, 2
"""Between looks at the clock, at least so many moves are made."""
_FOCUS = 1.5
"""An arc is tried in inverse proportion to this power of its rank by cost."""
_PRICE_STEP, _KINK = 1.06, 0.15
"""After a round a price moves by up to this factor. It is higher by this share above the bound, and lower below."""
_LATE = 4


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
    seed: tuple[int, ...]


class Annealer:
    """For one network. It keeps no state, so several threads may share it."""

    def __init__(self, layers: Layers) -> None:
        self._layers, graph, count, variables = layers, layers.graph, layers.count, layers.problem.variables
        self._rates = layers.levels.T / graph.steps
        self._charges = np.zeros((layers.flows.size, count + 1, self._rates.shape[1]))
        own = layers.costs_of(variables.indicators, 0).T.reshape(variables.indicators.size, count, -1)
        np.add.at(self._charges[:, :count], np.searchsorted(layers.flows, variables.of[variables.indicators]), own)
        if layers.least.size:
            self._charges[layers.least > 0] = 0
        self._capacity = np.where(graph.capacity < UNLIMITED, graph.capacity, np.inf)
        self._capacity[graph.real :] = 0
        self._first_of = np.array([count, *((mask & -mask).bit_length() - 1 for mask in range(1, 2**count))])
        side = layers.side_columns
        self._side = side.indptr.astype(np.int64), side.indices.astype(np.int64), side.data / graph.steps

    def anneal(self, start: Plan, goal: Goal, schedule: Schedule, tell: Callable[[float], bool]) -> list[Plan]:
        """The best plan met within the ceilings on signed levels, or else the last; and then a few other late ones.

        `tell` hears its weighted level after each round, and answers whether to go on.
        """
        layers, graph, problem = self._layers, self._layers.graph, self._layers.problem
        weights, ceilings = goal.weights, goal.ceilings
        columns = np.column_stack([weights, np.eye(len(weights))[:, np.isfinite(ceilings)]])
        rates, charges = self._rates @ columns, self._charges @ columns
        start, flow = with_indicators(problem, start), self._flows(start)
        values = problem.keys(problem.objectives.forms.evaluate(start.variables, start.values)[0])[:, 0] @ columns
        limits = np.append(np.inf, ceilings[np.isfinite(ceilings)])
        carrying = (flow[: layers.width] > 0).reshape(-1, layers.count)
        sizes = np.abs(rates).T @ flow[: layers.width] + np.abs(charges[carrying.any(axis=1), 0]).sum(axis=0)
        parity = (sizes[0] or 1.0) / np.where(sizes > 0, sizes, 1)
        prices = np.append(1.0, goal.prices[np.isfinite(ceilings)]).clip(parity / 100, parity * 1000)
        priced = charges[:, 0] @ prices
        scale, promise = typical(priced[carrying.any(axis=1)]), self._promise(rates @ prices, priced, flow)
        network = graph.tail, graph.head, self._capacity, rates, charges, self._first_of, layers.count
        side = *self._side, layers.side.upper - np.asarray(layers.side.matrix @ flow[: layers.width]) / graph.steps
        state = flow, carrying @ (1 << np.arange(layers.count)), *self._tree(flow, promise), values
        best = flow.copy(), np.where((values <= limits).all(), values[:1], np.inf)
        seconds, (hot, cold) = schedule.clock.left, _FUZZY if layers.count > 1 else _CRISP
        random, size = np.random.default_rng(schedule.seed), max(_ROUND, _MOVES_PER_ARC * graph.real)
        made, late = 0, deque[Floats](maxlen=_LATE)
        while seconds and (done := max(made / schedule.moves, 1 - min(1, schedule.clock.left / seconds))) < 1:
            temperature = scale * hot * (cold / hot) ** done
            within = moves.wander(
                network, side, state, _pool(promise, random), best, limits, prices, _KINK,
                temperature, _WHOLE_ROUTES * (layers.count > 1), size, int(random.integers(2**31)),
            )  # fmt: skip
            prices = (prices * _PRICE_STEP ** (1 - 2 * within / size)).clip(parity / 100, parity * 1000)
            made += size
            if limits.size > 1:
                late.append(flow.copy())
            if not tell(float(best[1][0])):
                break
        flows = (best[0] if np.isfinite(best[1][0]) else flow, *late)
        return [with_indicators(problem, layers.plan(np.flatnonzero(flow), flow[flow != 0])) for flow in flows]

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

    def _tree(self, flow: Floats, promise: Floats) -> tuple[Ints, Ints]:
        """Each node's parent and the arc to it, in a spanning tree with as many of the arcs in use as fit."""
        graph, nodes = self._layers.graph, self._layers.graph.root + 1
        order = np.lexsort((-np.pad(promise, (0, len(flow) - promise.size)), -flow * (flow < self._capacity)))
        parent, pred, carried, net = np.zeros((4, nodes), dtype=np.int64)
        basic = moves.spanning(graph.tail, graph.head, order, nodes)
        kernels.plant(graph.tail, graph.head, graph.capacity, net, basic, parent, pred, carried)
        pred[-1] = -1
        return parent, pred


def _ranks(groups: Any, scores: Floats) -> Ints:
    """Each score's place among those of its group."""
    order, ranks = np.lexsort((scores, groups)), np.empty(len(scores), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def _pool(shares: Floats, random: np.random.Generator) -> Ints:
    """The arcs, each about as often as it is to be tried."""
    ends = (np.cumsum(shares) * max(_ROUND, len(shares)) + random.random()).astype(np.int64)
    return np.repeat(np.arange(len(shares)), np.diff(ends, prepend=0))

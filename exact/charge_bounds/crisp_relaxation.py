"""A fuzzy network with charges as one crisp copy for each parameter, without the side rows or the order of
the flows."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.crisp.network_simplex.graph import UNLIMITED, Graph
from lexfront.exact.linear.layers import Layers

_ROUNDS = 6
"""Capacities are passed from arc to arc so many times."""


@dataclass(frozen=True, eq=False)
class CrispRelaxation:
    """Under any weights that are not negative, its least cost is at most the network's.

    Amounts are whole steps, and every arc has a capacity above 0. Costs have a row for each objective.
    """

    tail: Ints
    head: Ints
    capacity: Floats
    supply: Floats
    """Without the root, which is the next node."""
    copy: Ints
    """The parameter of each arc."""
    tied: Ints
    """The arcs whose route, in the next copy, is the next arc. If one of them is open, so is that."""
    rates: Floats
    charges: Floats
    """None is negative."""
    constants: Floats

    @property
    def root(self) -> int:
        return len(self.supply)

    def graph(self) -> Graph:
        return Graph.of(self.tail, self.head, self.capacity, self.supply)


def crisp_relaxation_of(layers: Layers) -> CrispRelaxation | None:
    """None if the amounts are not exact, or some flow has no limit."""
    graph, count, width, variables = layers.graph, layers.count, layers.width, layers.problem.variables
    if graph.rounded or not np.isin(variables.of[variables.indicators], layers.flows).all():
        return None
    tail, head = (ends[: graph.real].astype(np.int64) for ends in (graph.tail, graph.head))
    if (tail == head).any():
        return None
    outward = np.repeat(head[width + count - 1 :: count] == graph.root, count)
    head[width:][outward], tail[width:][~outward] = graph.root, graph.root
    supply = graph.supply[:-1].reshape(-1, count).cumsum(axis=1).ravel().astype(float)
    if 2 * outward.sum() < outward.size:
        tail, head, supply = head, tail, -supply
    capacity = np.where(graph.capacity < UNLIMITED, graph.capacity, np.inf)[: graph.real]
    if count > 1:
        capacity[:width] = np.ceil(variables.upper[layers.flows].ravel() * graph.steps)

    rates, charges, constants = _costs(layers)
    slack = np.arange(graph.real) >= width
    if (rates >= 0).all() and (tail != graph.root).all() and np.isin(np.flatnonzero(supply > 0), tail[slack]).all():
        # Every source may keep what it has, so it never pays to send any on to another place's slack.
        capacity[slack] = supply[tail[slack]].clip(min=0)
    capacity = _implied(tail, head, capacity, supply)
    if not np.isfinite(capacity).all() or capacity.sum() + np.abs(supply).sum() > 2**53:
        return None
    kept: Bools = capacity > 0
    arcs = np.flatnonzero(kept)
    tied = np.flatnonzero((np.diff(arcs) == 1) & (arcs[1:] % count > 0) & (arcs[1:] < width))
    rates, charges = (np.pad(part, ((0, 0), (0, slack.sum())))[:, kept] for part in (rates, charges))
    return CrispRelaxation(
        tail[kept], head[kept], capacity[kept], supply, arcs % count, tied, rates, charges, constants
    )


def _costs(layers: Layers) -> tuple[Floats, Floats, Floats]:
    """The rates and charges of each parameter, and what is paid anyway: for minimums, and any negative charge."""
    variables, count = layers.problem.variables, layers.count

    def by_parameter(by_increment: Floats) -> Floats:
        return -np.diff(by_increment.reshape(len(by_increment), -1, count), append=0)

    rates = by_parameter(layers.levels)
    charges, routes = np.zeros_like(rates), np.searchsorted(layers.flows, variables.of[variables.indicators])
    np.add.at(charges.swapaxes(0, 1), routes, by_parameter(layers.costs_of(variables.indicators, 0)).swapaxes(0, 1))
    least = (layers.least if layers.least.size else np.zeros(layers.flows.size))[:, None]
    paid = (charges < 0) | (least > 0)
    constants = (rates * least + charges * paid).sum(axis=(1, 2))
    return rates.reshape(len(rates), -1) / layers.graph.steps, (charges * ~paid).reshape(len(rates), -1), constants


def _implied(tail: Ints, head: Ints, capacity: Floats, supply: Floats) -> Floats:
    """No arc carries more than can reach its tail, or than can leave its head."""
    nodes = len(supply) + 1
    supply = np.append(supply, -supply.sum())
    for _ in range(_ROUNDS):
        reaching, leaving = totals(head, capacity, nodes) + supply, totals(tail, capacity, nodes) - supply
        capacity = np.minimum(capacity, np.minimum(reaching[tail], leaving[head]).clip(min=0))
    return capacity

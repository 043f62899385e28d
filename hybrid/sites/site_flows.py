"""The flows of one choice of sites after another, warm on the network simplex method."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.linear.layers import layers_of
from lexfront.exact.site_bounds.knapsacks import Knapsacks
from lexfront.exact.site_bounds.restriction import Restriction
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Status

_DEAR = 100.0
"""A closed site's arcs cost this many times the dearest arc more."""


class SiteNetwork:
    """The network with every site open, and no minimums. It has no `layers` if the flows are no network."""

    def __init__(self, knapsacks: Knapsacks) -> None:
        self.knapsacks, self.siting = knapsacks, (siting := knapsacks.siting)
        rows = siting.capacities | (siting.site_terms < 0)
        self.opened = Restriction.of(siting.problem, siting.flows, siting.sites, rows)
        self.layers = None if self.opened is None else layers_of(self.opened.problem)


class SiteFlows:
    """Closed sites are only dear, so the last tree stays feasible. Side rows are left out. Each cost is therefore a
    lower bound, which a plain network attains."""

    def __init__(self, network: SiteNetwork, weights: Floats) -> None:
        self._network = network
        self._tree: Tree | None = None
        self._choice = np.zeros(0, dtype=bool)
        self.weigh(weights)

    def weigh(self, weights: Floats) -> None:
        knapsacks, layers = self._network.knapsacks, self._network.layers
        self._fixed = (weights[:, None] * knapsacks.levels[:, knapsacks.sites]).sum(axis=0)
        self._rates = np.zeros(0) if layers is None else (weights[:, None] * layers.levels).sum(axis=0)
        self._largest = float(np.abs(self._rates).max(initial=0)) or 1.0

    def cost(self, choice: Bools, clock: Clock) -> float:
        """A lower bound on the weighted level with these sites, less its rounding error."""
        siting, layers = self._network.siting, self._network.layers
        if layers is None:
            return -np.inf
        cost, closed = np.zeros(len(layers.graph.tail)), np.repeat(siting.blocked(choice)[siting.flows], layers.count)
        cost[: layers.width] = self._rates + closed * (_DEAR * self._largest)
        tree = self._tree = self._tree or Tree(layers.graph, cost, None)
        self._choice = choice
        if (status := tree.optimise(cost, (_DEAR + 1) * self._largest, clock)) is not Status.SOLVED:
            return np.inf if status is Status.INFEASIBLE else -np.inf
        arcs, steps = tree.flows()
        least = self._rates * layers.least if layers.least.size else []
        terms = np.concatenate([cost[arcs] * (steps / layers.graph.steps), self._fixed[choice], least])
        return float(terms.sum() - tolerances.EQUAL * np.abs(terms).sum())

    def plan(self) -> Plan | None:
        """That of the last cost. It is not checked."""
        layers, opened = self._network.layers, self._network.opened
        if layers is None or opened is None or self._tree is None:
            return None
        sites = self._network.siting.sites[self._choice]
        return Restriction(opened.problem, opened.kept, sites, opened.paid).widened(layers.plan(*self._tree.flows()))

    def regrets(self) -> Floats:
        """For each flow, what a unit on it would add to the last cost, at least."""
        layers = self._network.layers
        if layers is None or self._tree is None:
            return np.zeros(self._network.siting.flows.size)
        return np.asarray(self._tree.reduced[: layers.width].reshape(-1, layers.count).min(axis=1))

"""Weighted sums on a small network, solved on the spot: sending each to a worker would cost ten times its pivots."""

from collections.abc import Iterator

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.network_simplex import kernels
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.checking import RejectedPlan, checked
from lexfront.exact.solving.tasks import Hyperplane, Outcome, Scalarisation, Status


class Probe:
    """For a network without side rows. Each solve starts from the tree of the one before."""

    def __init__(self, layers: Layers) -> None:
        self._layers, graph, problem = layers, layers.graph, layers.problem
        self._costs, self._sizes = layers.levels, np.abs(layers.levels)
        self._per_step = np.pad(self._costs, ((0, 0), (0, len(graph.tail) - layers.width))).T / graph.steps
        self._base = problem.keys(problem.objectives.forms.constant)[:, 0]
        if layers.least.size:
            self._base = self._base + self._costs @ layers.least
        self._cost, self._weighted_sizes = np.zeros((2, len(graph.tail)))
        self._tree = Tree(graph, self._cost, None)

    def optima(self, weights: Floats) -> Iterator[tuple[int, Floats | None]]:
        """Each row of weights, with the signed levels of an optimum if one was certified."""
        from scipy.spatial import KDTree

        tree, clock, limited = self._tree, Clock(), self._layers.graph.limited
        shares = weights * self._sizes.max(axis=1)
        largest = shares.sum(axis=1, keepdims=True)
        # In the order of a k-d tree's leaves, most rows are near the one before.
        for row in KDTree(shares / largest.clip(min=1e-300), leafsize=2).indices.tolist():
            kernels.combine(weights[row], self._costs, self._cost)
            if tree.optimise(self._cost, largest[row, 0], clock) is Status.SOLVED:
                arcs, steps = tree.flows() if limited else (tree.pred, tree.flow)
                yield row, steps @ self._per_step.take(arcs, axis=0) + self._base
            else:
                yield row, None

    def outcome(self, scalarisation: Scalarisation, levels: Floats) -> Outcome | None:
        """The latest optimum as a checked plan. None if it has ties, which are for a back end to settle."""
        weights, layers = np.array(scalarisation.weights), self._layers
        kernels.combine(weights, self._sizes, self._weighted_sizes)
        if self._tree.ties(self._weighted_sizes).size:
            return None
        try:
            point = checked(layers.problem, scalarisation, layers.plan(*self._tree.flows()), 0.0, None)
        except RejectedPlan:
            return None
        return Outcome(Status.SOLVED, point, plane=Hyperplane(weights, float(weights @ levels)), unique=True)

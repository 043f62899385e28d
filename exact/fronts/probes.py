"""The best levels of a small network under many weights, at a tenth of the cost of as many checked solves."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.flow import kernels
from lexfront.exact.crisp.flow.tree import Tree
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.tasks import Status


class Probe:
    """For a network without side rows. Each solve starts from the tree of the one before."""

    def __init__(self, layers: Layers) -> None:
        self._graph, self._costs, problem = layers.graph, layers.levels, layers.problem
        self._largest = np.abs(self._costs).max(axis=1)
        self._per_step = np.pad(self._costs, ((0, 0), (0, len(self._graph.tail) - layers.width))).T / self._graph.steps
        self._base = problem.keys(problem.objectives.forms.constant)[:, 0]
        if layers.least.size:
            self._base = self._base + self._costs @ layers.least
        self._cost = np.zeros(len(self._graph.tail))
        self._tree = Tree(self._graph, self._cost, None)

    def levels(self, weights: Floats) -> Floats:
        """The signed levels of an optimum for each row of weights; NaN where none was certified."""
        found, tree, clock = np.full(weights.shape, np.nan), self._tree, Clock()
        largest, limited = (weights @ self._largest).tolist(), self._graph.limited
        for row in _along_a_path(weights * self._largest).tolist():
            kernels.combine(weights[row], self._costs, self._cost)
            if tree.optimise(self._cost, largest[row], clock) is Status.SOLVED:
                arcs, steps = tree.flows() if limited else (tree.pred, tree.flow)
                found[row] = steps @ self._per_step[arcs]
        return np.asarray(found + self._base)


def _along_a_path(weights: Floats) -> Ints:
    """An order in which most rows are near the one before: that of the leaves of a k-d tree."""
    from scipy.spatial import KDTree

    return np.asarray(KDTree(weights / weights.sum(axis=1, keepdims=True).clip(min=1e-300), leafsize=2).indices)

"""The cost of each arc, under weights on the objectives' ranking indices and prices on the side rows."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints, typical
from lexfront.exact.crisp.network_simplex import kernels
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.stage_order import extremes_of

_SAMPLE = 10_000
"""So many costs show what a typical one is."""
_SMALL_SAMPLE = 500
"""So many routes show how the objectives go together."""


class ArcCosts:
    """One for each thread, since it fills the same array again and again."""

    def __init__(self, layers: Layers) -> None:
        self.layers, levels = layers, layers.levels
        self._by_index = {0: levels}
        self._cost = np.zeros(len(layers.graph.tail))
        self.extremes = extremes_of(levels)
        """The least and the greatest size among each level's costs."""
        self.units = np.array([typical(row[:: 1 + row.size // _SAMPLE]) for row in levels])
        sample = levels[:, :: layers.count * (1 + layers.flows.size // _SMALL_SAMPLE)]
        self._deviations = sample - sample.mean(axis=1, keepdims=True)
        self._cancelling = bool(((levels > 0).any(axis=0) & (levels < 0).any(axis=0)).any())

    def of_index(self, index: int) -> Floats:
        if index not in self._by_index:
            self._by_index[index] = self.layers.costs(index)
        return self._by_index[index]

    def change_between(self, old: Floats, new: Floats) -> float:
        """How much the costs change with the weights, as a share of how much they differ from route to route.

        It is small if the objectives go together, as when they all follow distance.
        """
        change, spread = (np.abs((row[:, None] * self._deviations).sum(axis=0)).sum() for row in (new - old, new))
        return min(float(change / spread), 1.0) if spread else 0.0

    def of_levels(self, weights: Floats) -> tuple[Floats, float]:
        """The costs of all arcs under weights on the levels alone, and a bound on their sizes."""
        kernels.combine(weights, self.layers.levels, self._cost)
        return self._cost, float(weights @ self.extremes[1])

    def full(self, weights: Floats, rows: Ints, prices: Floats) -> tuple[Floats, float]:
        """The costs of all arcs, and a bound on their sizes. `weights` has a column for each ranking index."""
        (cost, largest), width = self.of_levels(weights[:, 0].copy()), self.layers.width
        if not weights[:, 1:].any() and not rows.size:
            return cost, largest
        for r, index in np.argwhere(weights[:, 1:]):
            cost[:width] += weights[r, index + 1] * self.of_index(index + 1)[r]
        if rows.size:
            cost[:width] += np.asarray(self.layers.side.matrix[rows].T @ prices)
        return cost, float(max(cost[:width].max(), -cost[:width].min()))

    def level_sizes(self, weights: Floats) -> Floats:
        """The size of the terms of each of the last `full` costs, which had only these weights on levels."""
        if not self._cancelling:
            return self._cost
        sizes = np.zeros_like(self._cost)
        kernels.combine(weights, np.abs(self.layers.levels), sizes)
        return sizes

    def some(self, weights: Floats, index: int, arcs: Ints) -> tuple[Floats, Floats]:
        """The weighted costs of these arcs at one ranking index, and the sizes of their terms."""
        layers, own = self.layers, arcs < self.layers.width
        terms = np.zeros((len(weights), arcs.size))
        if index in self._by_index:
            terms[:, own] = self._by_index[index][:, arcs[own]]
        else:
            places, within = np.unique(arcs[own] // layers.count, return_inverse=True)
            terms[:, own] = layers.costs(index, places)[:, within * layers.count + arcs[own] % layers.count]
        terms *= weights[:, None]
        return terms.sum(axis=0), np.abs(terms).sum(axis=0)

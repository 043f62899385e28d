"""The stages of a scalarisation as cost vectors, each scaled to suit the solver's tolerances."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.fast.compiled import Compiled
from lexfront.exact.tasks import Scalarisation

_MOST_MAGNIFIED = 1e4
"""Costs are scaled up, by at most this, until the objective with the least weight also counts."""


class WeightedStages:
    """At each of the first `count` ranking indices: the weighted sum, then each objective that breaks its ties."""

    def __init__(self, compiled: Compiled, scalarisation: Scalarisation, count: int) -> None:
        self._costs = compiled.costs
        priorities = np.vstack([scalarisation.weights, np.eye(len(self._costs))[list(scalarisation.ties)]])
        weights, self._index = np.tile(priorities, (count, 1)), np.repeat(np.arange(count), len(priorities))
        sizes = weights * compiled.cost_units.T[self._index]
        self.units = sizes.max(axis=1)
        if compiled.program.integer.any():
            self.units = np.maximum(np.where(sizes > 0, sizes, np.inf).min(axis=1), self.units / _MOST_MAGNIFIED)
        self._weights = weights / self.units[:, None]

    def __len__(self) -> int:
        return len(self._weights)

    def cost(self, stage: int, columns: Ints | slice) -> Floats:
        rows = self._costs[:, self._index[stage]]
        # Not a matrix product, whose rounding differs between machines.
        total: Floats = self._weights[stage, 0] * rows[0, columns]
        for weight, row in zip(self._weights[stage, 1:], rows[1:], strict=True):
            total += weight * row[columns]
        return total

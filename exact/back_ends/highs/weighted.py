"""The stages of a scalarisation as cost vectors, each scaled to suit the solver's tolerances."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.solving.stage_order import stage_order
from lexfront.exact.solving.tasks import Scalarisation

_MOST_MAGNIFIED = 1e4
"""Costs are scaled up, by at most this, until the objective with the least weight also counts."""


class WeightedStages:
    """The weighted sum and the objectives that break its ties, at each of the first `count` ranking indices."""

    def __init__(self, compiled: Compiled, scalarisation: Scalarisation, count: int) -> None:
        self._costs = compiled.costs
        self.order = stage_order(scalarisation, count, compiled.cost_extremes)
        weights, self._index = np.array([row for *_, row in self.order]), [index for _, index, _ in self.order]
        sizes = weights * compiled.cost_units.T[self._index]
        self.units = sizes.max(axis=1)
        if compiled.program.integer.any():
            self.units = np.maximum(np.where(sizes > 0, sizes, np.inf).min(axis=1), self.units / _MOST_MAGNIFIED)
        self._weights = weights / self.units[:, None]

    def __len__(self) -> int:
        return len(self._weights)

    def cost(self, stage: int, columns: Ints | slice) -> Floats:
        total = self._sum(stage, self._costs[:, self._index[stage], columns])
        total[np.abs(total) <= tolerances.PRECISION * self.sizes(stage, columns)] = 0
        return total

    def sizes(self, stage: int, columns: Ints | slice) -> Floats:
        return self._sum(stage, np.abs(self._costs[:, self._index[stage], columns]))

    def at(self, columns: Ints, values: Floats) -> tuple[Floats, Floats]:
        terms = self._costs[:, :, columns] * values
        costs, sizes = (self._weights * part.sum(axis=2).T[self._index] for part in (terms, np.abs(terms)))
        return costs.sum(axis=1), sizes.sum(axis=1)

    def _sum(self, stage: int, rows: Floats) -> Floats:
        # Not a matrix product, whose rounding differs between machines.
        total: Floats = self._weights[stage, 0] * rows[0]
        for weight, row in zip(self._weights[stage, 1:], rows[1:], strict=True):
            total += weight * row
        return total

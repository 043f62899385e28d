"""The constants L, m and the margin, derived row by row from the model's bounds unless the user sets them.

The published L = 10⁴ cuts off the optimum of a large problem, and is needlessly large for a small one: L times the
solver's integrality tolerance must stay below the margin.
"""

from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.crisp.lp.extremes import greatest
from lexfront.exact.crisp.matrices import Csr, Program
from lexfront.exact.crisp.propagation import interval, propagate
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.linear.strictness import AMOUNT, index_sizes, margins_for
from lexfront.exact.settings import Settings

_PUBLISHED = 1e4


class Constants:
    """Supplies the constants for one problem."""

    def __init__(self, linear: Linear, settings: Settings) -> None:
        self._linear, self._settings = linear, settings
        self._relaxation = linear.relaxation(np.ones(len(linear.problem.constraints.names), dtype=bool))
        self._box = propagate(self._relaxation, linear.lower, linear.upper)

    def ranges(self, matrix: Csr) -> tuple[Floats, Floats]:
        """Bounds on each row over the feasible set; infinite where there are none."""
        least, most = interval(matrix, *self._box)
        for ends, side in ((least, -1), (most, 1)):
            for row in np.flatnonzero(~np.isfinite(ends)):
                ends[row] = side * greatest(self._program, side * matrix[[row]].toarray()[0])
        return least, most

    def margin(self, limits: Floats, coefficient: float) -> Floats:
        """The margin at each index of an inequality whose right side has these parameters."""
        ranking = self._linear.problem.ranking
        sizes = index_sizes(ranking, limits)
        return margins_for(np.where(sizes > 0, sizes, AMOUNT * coefficient * ranking.sizes), self._settings.strict_gap)

    def big_l(self, least: Floats, most: Floats, limits: Floats) -> tuple[Floats, bool]:
        """L at each index of an inequality whose slack has these ranges, and whether it is sure to be enough."""
        needed = np.maximum(np.abs(least), np.abs(most))
        return self._enough(needed, self._settings.big_l, 100 * np.abs(limits).max())

    def big_m(self, least_steps: Floats) -> tuple[float, bool]:
        """The m that keeps w ascending, given how far each step of w can fall without M, and whether it is sure to."""
        needed = (-least_steps / np.diff(self._linear.problem.shape.big_m)).max(initial=0, keepdims=True)
        values, safe = self._enough(needed, self._settings.big_m, 0)
        return float(values[0]), safe

    @staticmethod
    def _enough(needed: Floats, chosen: float | None, guess: float) -> tuple[Floats, bool]:
        if chosen is not None:
            return np.full(len(needed), chosen), bool((needed <= chosen).all())
        known = np.isfinite(needed)
        return np.where(known, 1.001 * needed, max(_PUBLISHED, guess)), bool(known.all())

    @cached_property
    def _program(self) -> Program:
        return Program.of(self._relaxation, self._linear.lower, self._linear.upper)

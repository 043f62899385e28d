"""Lagrangian bounds on weighted sums of two levels, for a program in whole numbers.

For any weights and row prices, a plan's weighted level is the bound, plus the reduced cost of each unit by which it
differs from the plan behind the bound, plus the price of its slacks. HiGHS only suggests the weights and prices.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import Model, load, new_highs, on_own_thread
from lexfront.exact.crisp.matrices import Program, Rows


@dataclass(frozen=True, eq=False)
class Pricing:
    """weights·levels ≥ `bound` + Σ penalties·|x − plan| + the price of the slacks, for every feasible x."""

    weights: Floats
    bound: float
    """Lowered by far more than the rounding error of any of these sums."""
    plan: Floats
    directions: Floats
    """The way in which each column can leave `plan`, which has it at a bound."""
    penalties: Floats
    prices: Floats


class Pricer:
    """The linear relaxation, which stays warm from one corner to the next."""

    def __init__(self, program: Program, levels: Ints, spread: Floats) -> None:
        self._program, self._levels = program, levels.astype(float)
        self._units = np.abs(self._levels).max(axis=1)
        self._reach = np.maximum(np.abs(program.lower), np.abs(program.upper))
        self._row_sizes = abs(program.matrix) @ self._reach
        height, width = program.matrix.shape
        slope = spread / self._units
        loosening = sparse.csr_array(np.append(np.zeros(height), -slope / slope.max())[:, None])
        relaxed = replace(program, integer=np.zeros(width, dtype=bool))
        relaxed = relaxed.with_rows(Rows.free(sparse.csr_array(self._levels / self._units[:, None])))
        self._highs = new_highs(presolve="off")
        load(self._highs, relaxed.with_columns(loosening, -np.inf, np.inf), np.append(np.zeros(width), 1.0))

    def at(self, corner: Ints, clock: Clock) -> Pricing | None:
        """The bound that leaves the least room below these levels. None if HiGHS has no prices."""
        highs, height = self._highs, len(self._program.row_lower)
        for r in range(2):
            highs.changeRowBounds(height + r, -np.inf, corner[r] / self._units[r])
        highs.setOptionValue("time_limit", highs.getRunTime() + clock.left)
        on_own_thread(highs.run, clock)
        if highs.getModelStatus() != Model.kOptimal:
            return None
        solution = highs.getSolution()
        duals = np.array(solution.row_dual)
        weights = (-duals[height:] / self._units).clip(min=0)
        if not np.isfinite(duals).all() or not weights.any():
            return None
        return self._priced(weights / weights.sum(), duals[:height] / weights.sum(), np.array(solution.col_value)[:-1])

    def _priced(self, weights: Floats, prices: Floats, relaxed: Floats) -> Pricing:
        program = self._program
        sides = np.where(prices > 0, program.row_lower, program.row_upper)
        prices, sides = (np.where(np.isfinite(sides), values, 0.0) for values in (prices, sides))
        terms = weights[:, None] * self._levels
        reduced, sizes = terms.sum(axis=0) - program.matrix.T @ prices, np.abs(terms).sum(axis=0)
        basic = np.abs(reduced) <= tolerances.EQUAL * sizes.max()
        raised = np.where(basic, 2 * relaxed > program.lower + program.upper, reduced < 0)
        plan, directions = np.where(raised, program.upper, program.lower), np.where(raised, -1.0, 1.0)
        penalties = reduced * directions
        gains = (penalties.clip(max=0) * (program.upper - program.lower)).sum()
        size = (sizes * self._reach).sum() + (np.abs(prices) * (np.abs(sides) + self._row_sizes)).sum()
        bound = (prices * sides).sum() + (reduced * plan).sum() + gains - tolerances.CLEAR * size
        return Pricing(weights, float(bound), plan, directions, np.where(basic, 0, penalties), prices)

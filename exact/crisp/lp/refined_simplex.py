"""A primal simplex method that has no absolute tolerance: it acts on a number only if that exceeds its own error.

HiGHS cannot tell a cost of 0.001 from nothing beside one of 1e9. This method can, and so it finishes any solve that
HiGHS leaves in doubt. It factors the basis afresh at each pivot, which is slow, but from HiGHS's basis it needs few.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, totals
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.factors import Factors, Singular, error_of
from lexfront.exact.crisp.matrices import Program, Role
from lexfront.exact.crisp.solution import UNDECIDED, Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.solving.tasks import Basis, Status

_DENSE = 20_000
"""Up to this many cells, dense arrays are quicker than sparse ones."""
_PIVOTS_PER_ROW, _SPARE_PIVOTS = 5, 500
"""Far more than a cold solve takes. Past this, rounding is making the method go round in circles."""
_STALLED = 30
"""Pivots without a move, after which the choices are made at random, so that they cannot cycle."""
_DENSE_ROWS = 1000
"""Up to here, least squares by dense factors takes under a second."""


@dataclass(frozen=True, eq=False)
class Guess:
    """A basis to start from. Each array has an entry for each column, and then one for each row."""

    basic: Bools
    values: Floats
    """A nonbasic one starts at the bound that is nearest to this."""


def solve_with_refinement(program: Program, stages: Stages, clock: Clock, guess: Guess | None) -> Solution:
    """The lexicographic minimum, from the guess or else from the rows' own basis, or else on a random path."""
    if not program.matrix.shape[0]:
        program = Program.of(program.rows().with_free_row(), program.lower, program.upper)
        return replace(solve_with_refinement(program, stages, clock, None), duals=np.zeros(0), basis=None)
    for start, stalled in _starts(program, guess):
        with suppress(Singular):
            return _Simplex(program, start, clock, stalled).solve(stages)
    return Solution(Status.FAILED, note=UNDECIDED)


def shifts_to_hold(
    program: Program, clock: Clock, guess: Guess | None, weights: Floats
) -> tuple[Status, Floats, float]:
    """How far each row must move for the program to have a plan, and the greatest share of a row's size that is.

    A row's size is that of its terms, each times the column's weight. Only the model's own rows move, and none by more
    than `tolerances.CONFLICT`.
    """
    for start, stalled in _starts(program, guess):
        with suppress(Singular):
            return _Simplex(program, start, clock, stalled).reconcile(weights)
    return Status.FAILED, np.zeros(0), np.inf


def _starts(program: Program, guess: Guess | None) -> list[tuple[Guess, int]]:
    height, width = program.matrix.shape
    cold = Guess(np.arange(width + height) >= width, np.zeros(width + height))
    warm = [] if guess is None or guess.basic.sum() != height else [(guess, 0)]
    return [*warm, (cold, 0), (cold, _STALLED)]


class _Simplex:
    """Works on A·x − r = 0, with the rows' activities r as further bounded columns."""

    def __init__(self, program: Program, start: Guess, clock: Clock, stalled: int) -> None:
        self._program, self._clock = program, clock
        self._height, self._width = height, width = program.matrix.shape
        self._matrix: Any
        if height * (width + height) <= _DENSE:
            self._matrix = np.hstack([program.matrix.toarray(), -np.eye(height)])
        else:
            self._matrix = sparse.hstack([program.matrix, -sparse.eye_array(height)], format="csc")
        self._sizes = abs(self._matrix)
        self._finest = np.ones(height)
        """The size that a row has when its terms are all zero."""
        np.minimum.at(self._finest, program.matrix.indices, np.abs(program.matrix.data))
        self._lower = lower = np.concatenate([program.lower, program.row_lower])
        self._upper = upper = np.concatenate([program.upper, program.row_upper])
        nearest = np.where(np.abs(start.values - lower) <= np.abs(upper - start.values), lower, upper)
        self._values = np.where(np.isfinite(nearest), nearest, 0.0)
        self._basic = np.flatnonzero(start.basic)
        self._pivots_left = _PIVOTS_PER_ROW * height + _SPARE_PIVOTS
        self._random: np.random.Generator | None = None
        self._stalled = self._least_stalled = stalled
        self._forgiven = 0.0
        self._refresh()

    def solve(self, stages: Stages) -> Solution:
        first = Solution(Status.SOLVED)
        sensitivity: list[float] = []
        for stage in range(len(stages)):
            cost, sizes = (
                np.append(of(stage, slice(None)), np.zeros(self._height)) for of in (stages.cost, stages.sizes)
            )
            status = self._optimise(cost, sizes)
            if status is Status.UNBOUNDED:
                return self._plan(stages, sensitivity).unbounded_at(stage)
            if status is not Status.SOLVED:
                return (
                    Solution(status) if status is Status.LIMIT or not stage else Solution(Status.FAILED, note=UNDECIDED)
                )
            sensitivity.append(tolerances.PRECISION * self._row_sizes_priced())
            # Later stages keep to the optimal face: what has a reduced cost stays where it is.
            costly = self._reduced != 0
            self._lower[costly] = self._upper[costly] = self._values[costly]
            single = np.count_nonzero(self._lower < self._upper) == (self._lower < self._upper)[self._basic].sum()
            if not stage:
                first = replace(first, duals=self._duals, basis=self._as_basis(), unique=bool(single))
            if single:
                break
        self._rebalance()
        plan = self._plan(stages, sensitivity)
        return replace(plan, bound=plan.costs[0], duals=first.duals, basis=first.basis, unique=first.unique)

    def reconcile(self, weights: Floats) -> tuple[Status, Floats, float]:
        """Find a plan, and let the rows of each conflict on the way share what it takes."""
        nothing, shifts, shares = np.zeros(len(self._values)), np.zeros(self._height), np.zeros(self._height)
        while (status := self._optimise(nothing, nothing)) is Status.INFEASIBLE:
            sizes = self._sizes[:, : self._width] @ np.abs(self._values[: self._width] * weights)
            sizes *= self._program.roles == Role.STATED
            share, directions = self._conflict(sizes)
            if share == np.inf or (shares := shares + share * (directions * sizes != 0)).max() > tolerances.CONFLICT:
                break
            shifts += share * sizes * directions
            self._move_rows(share * sizes * directions)
        return status, shifts, float(shares.max())

    def _optimise(self, cost: Floats, sizes: Floats) -> Status:
        """Pivot to the optimum. While a basic column is out of bounds, the cost is the sum of the violations."""
        while not self._clock.expired:
            basic, values = self._basic, self._values
            violation = (values > self._upper)[basic] * 1.0 - (values < self._lower)[basic]
            if violation.any():
                penalty = totals(basic, violation, len(values))
                self._price(penalty, np.abs(penalty))
            else:
                self._price(cost, sizes)
            gains = np.where(np.where(self._reduced < 0, values < self._upper, values > self._lower), self._reduced, 0)
            if gains.any():
                if not self._pivot(self._choose(np.abs(gains)), violation):
                    if violation.any():
                        raise Singular
                    return Status.UNBOUNDED
            elif not violation.any():
                return Status.SOLVED
            elif not self._forgive():
                return Status.INFEASIBLE
        return Status.LIMIT

    def _refresh(self) -> None:
        """Factor the basis, and compute its columns. One within its error of a bound is at that bound."""
        basic, values = self._basic, self._values
        self._factors = Factors(self._matrix[:, basic])
        values[basic] = 0
        solved, samples = self._factors.solve(-(self._matrix @ values), self._sizes @ np.abs(values))
        self._error = error_of(samples)
        lower, upper = self._lower[basic], self._upper[basic]
        ends = np.array([np.clip(0, lower, upper), lower, upper])
        nearest = ends[np.abs(ends - solved).argmin(axis=0), np.arange(basic.size)]
        self._snapped = np.abs(solved - nearest) <= self._error
        values[basic] = np.where(self._snapped, nearest, solved)

    def _rebalance(self) -> None:
        """Let the other basic columns make up for those that were put on their bounds.

        Where rows are nearly parallel, errors are large but cancel, and moving one column alone would break a row.
        Least squares shares the remainder among the rows in proportion to their sizes.
        """
        values, loose = self._values, self._basic[~self._snapped]
        sizes = self._sizes @ np.abs(values) + tolerances.ROUNDING * self._finest
        residual = self._matrix @ values / sizes
        if not loose.size or np.abs(residual).max() <= tolerances.ROUNDING:
            return
        shares = (
            sparse.diags_array(1 / sizes) @ sparse.csc_array(self._matrix[:, loose]) @ sparse.diags_array(values[loose])
        )
        if self._height <= _DENSE_ROWS:
            changes = np.linalg.lstsq(shares.toarray(), residual, tolerances.ROUNDING)[0]
        else:
            changes = sparse.linalg.lsmr(shares, residual, 0, tolerances.ROUNDING, tolerances.ROUNDING, conlim=0)[0]
        values[loose] *= 1 - changes
        program = self._program
        activity = program.matrix @ values[: self._width].clip(program.lower, program.upper)
        excess = np.maximum(activity - program.row_upper, program.row_lower - activity)
        if (excess > tolerances.CONFLICT * sizes + tolerances.ROUNDING * self._finest).any():
            raise Singular  # The errors were so large that they hid a broken row.

    def _price(self, cost: Floats, sizes: Floats) -> None:
        """The duals and reduced costs, with those that are within their error at zero."""
        duals, samples = self._factors.solve(cost[self._basic], sizes[self._basic], transposed=True)
        reduced = cost - self._matrix.T @ duals
        error = tolerances.PRECISION * (sizes + self._sizes.T @ np.abs(duals))
        reduced[np.abs(reduced) <= error + error_of(self._matrix.T @ samples)] = 0
        reduced[self._basic] = 0
        self._duals, self._reduced = reduced[self._width :].copy(), reduced

    def _pivot(self, entering: int, violation: Floats) -> bool:
        """Move the column until something meets a bound. False if nothing ever does."""
        self._pivots_left -= 1
        if self._pivots_left < 0:
            raise Singular
        basic, values, rising = self._basic, self._values, self._reduced[entering] < 0
        column = self._matrix[:, [entering]] @ np.array([-1.0 if rising else 1.0])
        rates, samples = self._factors.solve(column, np.abs(column))
        error = error_of(samples)
        # A column that is out of bounds stops when it comes back in, and never while it moves further out.
        moving = np.flatnonzero((np.abs(rates) > error) & (rates * violation <= 0))
        to_upper = (rates[moving] > 0) != (violation[moving] != 0)
        stops = np.where(to_upper, self._upper[basic[moving]], self._lower[basic[moving]])
        steps = (stops - values[basic[moving]]) / rates[moving]
        own = self._upper[entering] - self._lower[entering]
        if own <= steps.min(initial=np.inf):
            if own == np.inf:
                return False
            values[entering] = self._upper[entering] if rising else self._lower[entering]
        else:
            # Harris's test: of those that stop the move within their errors, the one whose rate is surest.
            longest = (steps + self._error[moving] / np.abs(rates[moving]) / 2).min()
            place = self._choose((steps <= min(longest, own)) * np.abs(rates[moving]) / (error[moving] + 1e-300))
            values[basic[moving[place]]], basic[moving[place]] = stops[place], entering
            self._stalled = self._least_stalled if steps[place] > 0 else self._stalled + 1
        self._refresh()
        return True

    def _choose(self, scores: Floats) -> int:
        if self._stalled < _STALLED:
            return int(scores.argmax())
        self._random = self._random or np.random.default_rng(0)
        return int(self._random.choice(np.flatnonzero(scores)))

    def _forgive(self) -> bool:
        """Move the rows' limits if the violation is only the rounding of the data, as in 0.1 + 0.2 = 0.3.

        Each row that bears on it gives way by the same share of its own size.
        """
        sizes = self._sizes @ np.abs(self._values) + 10 * self._finest
        share, directions = self._conflict(sizes)
        if self._forgiven + share > tolerances.PRECISION * (1 + np.sqrt(self._height) / 4):  # Long sums round more.
            return False
        self._forgiven += share
        self._move_rows(share * sizes * directions)
        return True

    def _conflict(self, sizes: Floats) -> tuple[float, Floats]:
        """The share of these sizes by which the rows must move to end the violation, and which way each does."""
        excess = self._values - self._values.clip(self._lower, self._upper)
        prices = np.sign(excess[self._width :]) - self._duals
        total = np.abs(prices) @ sizes
        return (np.abs(excess).sum() / total + tolerances.ULP / 2 if total else np.inf), np.sign(prices)

    def _move_rows(self, shifts: Floats) -> None:
        for part in (self._lower, self._upper, self._values):
            part[self._width :] += shifts
        self._refresh()

    def _row_sizes_priced(self) -> float:
        return float(np.abs(self._duals) @ (self._sizes @ np.abs(self._values)))

    def _plan(self, stages: Stages, sensitivity: list[float]) -> Solution:
        values = self._values[: self._width].clip(self._program.lower, self._program.upper)
        plan = Solution.of(stages, np.arange(self._width), values)
        noise = np.maximum(plan.noise, np.pad(sensitivity, (0, len(stages) - len(sensitivity))))
        return replace(plan, noise=tuple(noise.tolist()))

    def _as_basis(self) -> Basis:
        basic, values = np.bincount(self._basic, minlength=len(self._values)) > 0, self._values[: self._width]
        columns, rows = basic[: self._width], basic[self._width :]
        raised = ~columns & (values == self._program.upper) & (values != 0)
        return Basis.of(*(np.flatnonzero(part) for part in (columns, raised, columns, ~rows)))

"""The non-dominated plans of a program in whole numbers with two levels, and how far they are known to be all."""

from collections.abc import Iterator, Sequence

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, Table
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip import near_plans
from lexfront.exact.crisp.mip.near_plans import Finds, Origin, Steps
from lexfront.exact.crisp.mip.pricing import Pricing

_NEW_PLANS, _NEW_STEPS = 2048, 1 << 17
"""The room for what one search finds. It starts again when that is full."""
_FIRST_STEPS = 12
"""The first budget pays for any one of so many steps, besides those that are free."""
_QUICK, _FAST_GROWTH, _SLOW_GROWTH = 100_000, 1.6, 1.2
"""The budget grows fast while a search takes less work than this."""


class Staircase:
    """The plans by their first level. `costs` has whole rows: the two levels, and then what breaks their ties."""

    def __init__(self, program: Program, costs: Ints, plans: Sequence[Floats]) -> None:
        """No plan is wanted that is worse in a level than all of `plans`."""
        self._program, self._costs = program, costs
        keys = np.array([costs @ plan.astype(np.int64) for plan in plans])
        order = np.lexsort(keys.T[::-1])
        order = order[np.append(True, keys[order[1:], 1] < np.minimum.accumulate(keys[order[:-1], 1]))]
        self.keys: Ints = keys[order]
        self._plans = [_sparse(plans[place]) for place in order]
        self._most = self.keys[:, :2].max(axis=0)
        self._searched = Table(3)
        """Weights, and the weighted level up to which every plan has been offered."""

    def __len__(self) -> int:
        return len(self.keys)

    def plan(self, place: int) -> Floats:
        values, (columns, amounts) = np.zeros(len(self._program.lower)), self._plans[place]
        values[columns] = amounts
        return values

    def corners(self, places: Ints) -> Ints:
        """For each plan but the first: its first level, and the worst second level that beats the plan before it."""
        return np.column_stack([self.keys[places, 0], self.keys[places - 1, 1] - 1])

    def closed(self, corners: Ints) -> Bools:
        """Whether every plan within each corner has been offered. The corner's own plan is then the best of them."""
        first, second, most = self._searched.columns
        return np.asarray((corners[:, :1] * first + corners[:, 1:] * second <= most).any(axis=1))

    def deepen(self, pricing: Pricing, corner: Ints, most_work: int) -> Iterator[None]:
        """Search with ever larger budgets, pausing after each, until the corner is closed or one is too much work."""
        enough = max(float(pricing.weights @ corner) - pricing.bound, 0.0) * (1 + 1 / 64) + 1 / 64
        ranges = self._program.upper - self._program.lower
        columns = np.flatnonzero((pricing.penalties <= enough) & (ranges > 0))
        columns = columns[np.argsort(pricing.penalties[columns], kind="stable")]
        steps, origin = self._steps(pricing, columns), self._origin(pricing)
        budget = steps.penalties[steps.penalties > 0][:_FIRST_STEPS].max(initial=0) or enough
        while True:
            budget, finds = min(budget, enough), self._finds()
            ending, work = near_plans.search(steps, origin, finds, float(budget), most_work)
            self._take(finds, pricing, columns)
            if ending == near_plans.DONE:
                self._searched.append(np.append(pricing.weights, pricing.bound + budget))
            yield
            if ending == near_plans.TOO_LONG or (ending == near_plans.DONE and budget == enough):
                return
            if ending == near_plans.DONE:
                budget *= _FAST_GROWTH if work < _QUICK else _SLOW_GROWTH

    def _steps(self, pricing: Pricing, columns: Ints) -> Steps:
        program, directions = self._program, pricing.directions[columns]
        matrix, count = program.matrix[:, columns], len(columns)
        owners, rows = np.repeat(np.arange(count), np.diff(matrix.indptr)), matrix.indices.astype(np.int64)
        changes = matrix.data * directions[owners]
        sides = np.append(2 * rows + (changes < 0), np.full(count, 2 * matrix.shape[0]))
        order = np.argsort(sides, kind="stable")
        return Steps(
            pricing.penalties[columns],
            (program.upper - program.lower)[columns].astype(np.int64),
            np.ascontiguousarray((self._costs[:, columns] * directions.astype(np.int64)).T),
            matrix.indptr.astype(np.int64),
            rows,
            changes,
            np.searchsorted(sides[order], np.arange(2 * matrix.shape[0] + 2)),
            np.append(owners, np.arange(count))[order],
            np.append(np.abs(changes), np.zeros(count))[order],
        )

    def _origin(self, pricing: Pricing) -> Origin:
        program = self._program
        priced = np.flatnonzero((pricing.prices != 0) & np.isinf(program.row_upper - program.row_lower))
        keys, activity = self._costs @ pricing.plan.astype(np.int64), np.asarray(program.matrix @ pricing.plan)
        return Origin(keys, activity, program.row_lower, program.row_upper, priced, pricing.prices)

    def _finds(self) -> Finds:
        room = len(self) + _NEW_PLANS
        keys = np.empty((room, self.keys.shape[1]), np.int64)
        keys[: len(self)] = self.keys
        trail = np.empty(_NEW_STEPS + int((self._program.upper - self._program.lower).sum()), np.int64)
        return Finds(keys, np.arange(room), np.zeros(room, np.int64), trail, np.full(2, len(self)), self._most)

    def _take(self, finds: Finds, pricing: Pricing, columns: Ints) -> None:
        known = len(self)
        if finds.counts[0] == known:
            return

        def reached(row: int) -> tuple[Ints, Floats]:
            values, taken = pricing.plan.copy(), columns[finds.trail[finds.ends[row - 1] : finds.ends[row]]]
            np.add.at(values, taken, pricing.directions[taken])
            return _sparse(values)

        order = finds.order[: finds.counts[1]]
        self._plans = [self._plans[row] if row < known else reached(row) for row in order.tolist()]
        self.keys = finds.keys[order]


def _sparse(values: Floats) -> tuple[Ints, Floats]:
    columns = np.flatnonzero(values)
    return columns, values[columns]

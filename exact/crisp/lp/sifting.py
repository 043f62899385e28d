"""One linear program in HiGHS: whole, or sifted if it has far more columns than rows.

Few columns of such a model are ever nonzero. HiGHS holds only a working set of them; the others wait outside at zero,
are priced with one sparse product, and enter when they would improve the plan. The answer is that of the whole model.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, smallest, spans
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import Model, load
from lexfront.exact.crisp.lp.certificates import conflict_in, denoised
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.solving.tasks import Basis, Status

_NEARBY = 0.25
"""Nonbasic columns per row that a basis carries."""
_ENTERING, _GROWTH = 0.5, 1.25
"""Columns per row added in the first round of pricing. Each round adds more, so a poor working set is soon whole."""
_SMALL = 600
"""A model with no more columns than this is solved whole."""
_WIDE_IF_WARM, _WIDE_IF_COLD = 3, 40
"""So is one with no more columns for each row than this. A start shows which columns matter, and so sifts better."""
FEW_ROWS = 50
"""Up to here, presolve takes longer than the solve, and the refined simplex method is quick from any start."""
_CHEAPEST = 5
"""Columns that each row brings to a cold start."""

_ITS_OWN_WAY = {"presolve": "choose", "simplex_strategy": 1, "simplex_dual_edge_weight_strategy": -1}
"""HiGHS's defaults, for a whole model with no start."""
_GOING_ON = {"presolve": "off", "simplex_strategy": 0, "simplex_dual_edge_weight_strategy": 1}
"""Primal after pricing or a new stage, dual after a new ε. Exact edge weights cost more than a warm solve takes."""
_STATUSES = np.array([getattr(highspy.HighsBasisStatus, s) for s in ("kLower", "kBasic", "kUpper", "kZero")], object)
_LOWER, _BASIC, _UPPER, _FREE = range(4)


@dataclass(frozen=True, eq=False)
class Vertex:
    """An optimum. `values` and `basic` have an entry for each of `columns`, the working set."""

    columns: Ints
    values: Floats
    basic: Bools
    duals: Floats
    basic_rows: Bools
    priced: Floats
    """The reduced costs of the pool."""


class Sifting:
    """One program in HiGHS. `whole` puts every column in the working set."""

    def __init__(self, highs: Any, program: Program, whole: bool, clock: Clock) -> None:
        self.highs, self.program, self._whole, self._clock = highs, program, whole, clock
        self._height, self._width = program.matrix.shape
        self.working = np.zeros(0, dtype=np.int64)
        self.pool: Ints | slice = slice(None)
        """The columns that are priced."""
        self.waiting = np.zeros(self._width, dtype=bool)
        """Which of the pool may still enter."""
        self.conflict = 0.0
        """By what share of their limits the rows of an infeasible program conflict."""
        self._pricing = program.matrix.T
        self._options: Mapping[str, object] = {}

    def load(self, cost: Floats, start: Basis | None) -> bool:
        """Choose the first working set. False if HiGHS does not take the numbers as they are."""
        program = self.program
        if start is not None and not start.fits(self._height, self._width):
            start = None
        if self._whole or not self._is_wide(_WIDE_IF_COLD if start is None else _WIDE_IF_WARM):
            chosen = np.ones(self._width, dtype=bool)
        else:
            chosen = program.lower != 0
            for part in [self._cheapest(cost)] if start is None else [start.basic, start.raised, start.nearby]:
                chosen[part] = True
        self.working, self.waiting = np.flatnonzero(chosen), ~chosen & (program.upper > 0)
        if not load(self.highs, program, cost, None if chosen.all() else self.working):
            return False
        if start is not None:
            self._start_from(start)
        self._set(_ITS_OWN_WAY if start is None and chosen.all() and self._height > FEW_ROWS else _GOING_ON)
        return True

    def optimise(self, cost: Floats) -> Vertex | Status:
        """Solve and price until no waiting column helps. `cost` is that of the pool."""
        batch = max(50, int(_ENTERING * self._height))
        while not self._clock.expired:
            self.highs.run()
            self._set(_GOING_ON)
            status = self.highs.getModelStatus()
            if status == Model.kOptimal:
                solution = self.highs.getSolution()
                duals = denoised(np.array(solution.row_dual))
                priced = self._pricing @ -duals
                priced += cost
                if not (self.waiting & (priced < -tolerances.SIMPLEX)).any():
                    return self._vertex(solution, duals, priced)
                scores = np.where(self.waiting, priced, np.inf)
            elif status == Model.kInfeasible:
                verdict = self._refute(cost)
                if isinstance(verdict, Status):
                    return verdict
                scores = verdict
            elif status == Model.kUnbounded:
                return Status.UNBOUNDED
            else:
                return Status.LIMIT if self._clock.expired else Status.FAILED
            entering, batch = smallest(scores, batch), min(int(_GROWTH * batch), self._width)
            self._enter(entering[np.isfinite(scores[entering])], cost)
        return Status.LIMIT

    def basis(self, vertex: Vertex) -> Basis:
        """A start for a similar program, from an optimum at which every column was priced."""
        raised = ~vertex.basic & (vertex.values == self.program.upper[vertex.columns]) & (vertex.values != 0)
        count = int(vertex.basic.sum() + _NEARBY * self._height) if self._is_wide(_WIDE_IF_WARM) else 0
        parts = (
            vertex.columns[vertex.basic],
            vertex.columns[raised],
            smallest(vertex.priced, count),
            np.flatnonzero(~vertex.basic_rows),
        )
        return Basis.of(*(np.sort(part) for part in parts))

    def pooled(self, places: Ints) -> Ints:
        """The columns at these places of the pool."""
        return places if isinstance(self.pool, slice) else self.pool[places]

    def keep(self, working: Bools, waiting: Ints) -> None:
        """Drop for good all but these working columns, and all but the waiting ones at these places of the pool."""
        dropped = np.flatnonzero(~working)
        self.highs.deleteCols(dropped.size, dropped)
        self.working, self.pool = self.working[working], self.pooled(waiting)
        self.waiting, self._pricing = np.ones(waiting.size, dtype=bool), self.program.matrix[:, self.pool].T

    def _is_wide(self, ratio: float) -> bool:
        return self._width > max(_SMALL, ratio * self._height)

    def _set(self, options: Mapping[str, object]) -> None:
        if options is not self._options:
            for name, value in options.items():
                self.highs.setOptionValue(name, value)
        self._options = options

    def _cheapest(self, cost: Floats) -> Ints:
        """The cheapest few columns of each row."""
        order = np.argsort(cost, kind="stable")
        by_row = self.program.matrix[:, order].tocsr()
        starts = by_row.indptr[:-1].astype(np.int64)
        picked = by_row.indices[spans(starts, np.minimum(starts + _CHEAPEST, by_row.indptr[1:]))]
        return np.asarray(order[np.append(picked, 0)])

    def _start_from(self, start: Basis) -> None:
        program = self.program
        lower, upper = program.lower[self.working], program.upper[self.working]
        columns = np.where(np.isfinite(lower), _LOWER, np.where(np.isfinite(upper), _UPPER, _FREE))
        columns[np.searchsorted(self.working, start.raised[np.isfinite(program.upper[start.raised])])] = _UPPER
        columns[np.searchsorted(self.working, start.basic)] = _BASIC
        rows = np.full(self._height, _BASIC)
        sides = np.where(np.isfinite(program.row_lower), _LOWER, _FREE)
        rows[start.tight] = np.where(np.isfinite(program.row_upper), _UPPER, sides)[start.tight]
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = _STATUSES[columns].tolist(), _STATUSES[rows].tolist()
        basis.alien = False
        self.highs.setBasis(basis)

    def _refute(self, cost: Floats) -> Floats | Status:
        """Scores for the waiting columns that could restore feasibility, or the verdict if there are none."""
        if not self.highs.getDualRayExist()[1]:  # Presolve leaves none, and asking for it would solve again.
            return Status.FAILED
        program, (_, found, ray) = self.program, self.highs.getDualRay()
        if not found or not ray.any() or not isinstance(self.pool, slice):
            return Status.FAILED
        ray = ray / np.abs(ray).max()
        ray = denoised(ray)
        pull = np.asarray(self._pricing @ ray)
        helpful = self.waiting & (pull > tolerances.SIMPLEX)
        if helpful.any():
            return np.where(helpful, (cost - cost.min() + 1) / np.where(helpful, pull, 1), np.inf)
        self.conflict = conflict_in(program, ray)
        return Status.INFEASIBLE if self.conflict > tolerances.CLEAR else Status.FAILED

    def _enter(self, places: Ints, cost: Floats) -> None:
        columns = self.pooled(places)
        block, program = self.program.matrix[:, columns], self.program
        self.highs.addCols(
            columns.size, cost[places], program.lower[columns], program.upper[columns],
            block.nnz, block.indptr[:-1], block.indices, block.data,
        )  # fmt: skip
        self.working = np.concatenate([self.working, columns])
        self.waiting[places] = False

    def _vertex(self, solution: Any, duals: Floats, priced: Floats) -> Vertex:
        # HiGHS solves a model with an empty matrix without forming a basis.
        members = self.highs.getBasicVariables()[1] if self.highs.getNumNz() else -1 - np.arange(self._height)
        columns, rows = np.zeros(self.working.size, dtype=bool), np.zeros(self._height, dtype=bool)
        columns[members[members >= 0]] = rows[-1 - members[members < 0]] = True
        values = denoised(np.array(solution.col_value))
        values = values.clip(self.program.lower[self.working], self.program.upper[self.working])
        return Vertex(self.working, values, columns, duals, rows, priced)

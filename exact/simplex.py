"""Lexicographic linear programming on one HiGHS instance, by sifting.

Few columns of a large model are ever nonzero. HiGHS holds only a working set of them; the others are priced with one
sparse product and added when they would improve the plan, so the answer is that of the whole model. After each stage
only the optimal face is kept, which makes later stages tiny and needs no tolerance row.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, spans
from lexfront.exact.clock import Clock
from lexfront.exact.highs import STOPPED, Model, Solution, interrupt_on, load, new_highs, on_own_thread
from lexfront.exact.matrices import Program
from lexfront.exact.tasks import Basis, Status

_NEARBY = 2.0
"""Nonbasic columns per row that a start carries."""
_ENTERING = 0.5
"""Columns per row added in one round of pricing."""
_SMALL = 600
"""A model with no more columns than this is solved whole."""
_CHEAPEST = 5
"""Columns that each row brings to a cold start."""

_STATUSES = np.array([getattr(highspy.HighsBasisStatus, s) for s in ("kLower", "kBasic", "kUpper", "kZero")], object)
_LOWER, _BASIC, _UPPER, _FREE = range(4)


class Stages(Protocol):
    """Cost vectors to minimise in turn."""

    def __len__(self) -> int: ...

    def cost(self, stage: int, columns: Ints | slice) -> Floats: ...


class Costs:
    """Stages given outright."""

    def __init__(self, vectors: Sequence[Floats]) -> None:
        self._vectors = vectors

    def __len__(self) -> int:
        return len(self._vectors)

    def cost(self, stage: int, columns: Ints | slice) -> Floats:
        return self._vectors[stage][columns]


class Simplex:
    """Solves linear programs on one persistent HiGHS instance. Integrality is ignored."""

    def __init__(self) -> None:
        self._highs = new_highs(
            primal_feasibility_tolerance=tolerances.SIMPLEX,
            dual_feasibility_tolerance=tolerances.SIMPLEX,
            solver="simplex",
            simplex_strategy=0,  # Primal after pricing or a new stage, dual after a new ε.
            simplex_dual_edge_weight_strategy=1,  # Devex: exact weights cost more to set up than a warm solve takes.
        )

    def solve(
        self, program: Program, stages: Stages, clock: Clock, start: Basis | None = None, *, presolve: bool = False
    ) -> Solution:
        """The lexicographic minimum. An inconclusive solve is repeated cold, on the whole model.

        `presolve` suits a model that is mostly fixed columns.
        """
        return on_own_thread(lambda: self._solve(program, stages, clock, start, presolve), clock)

    def _solve(self, program: Program, stages: Stages, clock: Clock, start: Basis | None, presolve: bool) -> Solution:
        if (program.row_lower > program.row_upper).any() or (program.lower > program.upper).any():
            return Solution(Status.INFEASIBLE)
        program = replace(program, integer=np.zeros_like(program.integer))
        self._highs.setCallback(interrupt_on(clock), None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        for basis, whole, reduce in ((start, presolve, presolve), (None, True, False), (None, True, True)):
            self._highs.setOptionValue("presolve", "on" if reduce else "off")
            solution = _Sifting(self._highs, program, stages, clock).solve(basis, whole)
            if solution.status is not Status.FAILED:
                break
        return solution


class _Sifting:
    """One solve: the working set in HiGHS, and the columns waiting outside it at zero."""

    def __init__(self, highs: Any, program: Program, stages: Stages, clock: Clock) -> None:
        self.highs, self.program, self.stages, self.clock = highs, program, stages, clock
        self.height, self.width = program.matrix.shape
        self.working = np.zeros(0, dtype=np.int64)
        self.pool = np.arange(self.width)
        """The columns that are priced."""
        self.pricing = program.matrix.T
        self.waiting = np.zeros(self.width, dtype=bool)
        """Which of the pool may still enter."""

    def solve(self, start: Basis | None, whole: bool) -> Solution:
        cost = self.stages.cost(0, slice(None))
        if not self._load(cost, start, whole):
            return Solution(Status.FAILED, note="HiGHS refused the model's numbers; rescale the largest ones")
        self.whole = whole
        status = self._optimise(0, cost)
        if status is not Status.SOLVED:
            return self._unsolved(status, ())
        first = Solution(
            status, bound=float(cost[self.working] @ self.values), duals=self.duals, basis=self._basis(), unique=False
        )
        self.fixed = self.program.lower[self.working] == self.program.upper[self.working]
        self.held = self.program.row_lower == self.program.row_upper
        unique = settled = not self._keep_face()
        for stage in range(1, len(self.stages)):
            if settled:
                break
            before = self._costs()[:stage]
            self.highs.changeColsCost(
                self.working.size, np.arange(self.working.size), self.stages.cost(stage, self.working)
            )
            status = self._optimise(stage, self.stages.cost(stage, self.pool))
            if status is not Status.SOLVED:
                return self._unsolved(Status.FAILED if status is Status.INFEASIBLE else status, before)
            settled = not self._keep_face()
        values = np.clip(self.values, self.program.lower[self.working], self.program.upper[self.working])
        kept = np.abs(values) > tolerances.ZERO
        return replace(first, columns=self.working[kept], values=values[kept], costs=self._costs(), unique=unique)

    def _costs(self) -> tuple[float, ...]:
        used = np.flatnonzero(self.values)
        return tuple(
            float(self.stages.cost(s, self.working[used]) @ self.values[used]) for s in range(len(self.stages))
        )

    def _unsolved(self, status: Status, before: tuple[float, ...]) -> Solution:
        if status is Status.UNBOUNDED:
            return Solution(status, costs=(*before, -np.inf))
        reason = self.highs.modelStatusToString(self.highs.getModelStatus()).lower()
        return Solution(status, note=f"HiGHS stopped with status '{reason}'" if status is Status.FAILED else None)

    def _load(self, cost: Floats, start: Basis | None, whole: bool) -> bool:
        program = self.program
        if whole or self.width <= _SMALL:
            chosen = np.ones(self.width, dtype=bool)
        else:
            chosen = program.lower != 0
            chosen[self._cheapest(cost) if start is None else start.nearby] = True
            if start is not None:
                chosen[start.basic] = chosen[start.raised] = True
        self.working = np.flatnonzero(chosen)
        self.waiting = ~chosen & (program.upper > 0)
        if not load(self.highs, program, cost, self.working):
            return False
        if start is not None:
            lower, upper = program.lower[self.working], program.upper[self.working]
            columns = np.where(np.isfinite(lower), _LOWER, np.where(np.isfinite(upper), _UPPER, _FREE))
            columns[np.searchsorted(self.working, start.raised[np.isfinite(program.upper[start.raised])])] = _UPPER
            columns[np.searchsorted(self.working, start.basic)] = _BASIC
            rows = np.full(self.height, _BASIC)
            sides = np.where(np.isfinite(program.row_lower), _LOWER, _FREE)
            rows[start.tight] = np.where(np.isfinite(program.row_upper), _UPPER, sides)[start.tight]
            basis = highspy.HighsBasis()
            basis.col_status, basis.row_status = _STATUSES[columns].tolist(), _STATUSES[rows].tolist()
            basis.alien = False
            self.highs.setBasis(basis)
        return True

    def _cheapest(self, cost: Floats) -> Ints:
        """The cheapest few columns of each row."""
        order = np.argsort(cost, kind="stable")
        by_row = self.program.matrix[:, order].tocsr()
        starts = by_row.indptr[:-1].astype(np.int64)
        picked = by_row.indices[spans(starts, np.minimum(starts + _CHEAPEST, by_row.indptr[1:]))]
        return np.asarray(order[np.append(picked, 0)])

    def _optimise(self, stage: int, cost: Floats) -> Status:
        """Solve and price until no waiting column helps. `cost` is that of the pool."""
        batch = max(50, int(_ENTERING * self.height))
        while not self.clock.expired:
            self.highs.run()
            status = self.highs.getModelStatus()
            if status == Model.kOptimal:
                solution = self.highs.getSolution()
                self.duals = np.array(solution.row_dual)
                self.reduced = cost - self.pricing @ self.duals
                if not (self.waiting & (self.reduced < -tolerances.SIMPLEX)).any():
                    self.solution, self.values = solution, np.array(solution.col_value)
                    return Status.SOLVED
                scores = np.where(self.waiting, self.reduced, np.inf)
            elif status == Model.kInfeasible:
                verdict = self._refute(cost)
                if isinstance(verdict, Status):
                    return verdict
                scores = verdict
            elif status == Model.kUnbounded:
                return Status.UNBOUNDED
            else:
                return Status.LIMIT if status in STOPPED else Status.FAILED
            entering = _smallest(scores, batch)
            self._enter(entering[np.isfinite(scores[entering])], stage, cost)
        return Status.LIMIT

    def _refute(self, cost: Floats) -> Floats | Status:
        """Scores for the waiting columns that could restore feasibility, or the verdict if there are none.

        HiGHS's word is taken only for a cold solve of the whole model. Otherwise its Farkas proof must hold.
        """
        _, found, ray = self.highs.getDualRay()
        program, unproven = self.program, Status.INFEASIBLE if self.whole else Status.FAILED
        if not found or not ray.any() or self.pool.size < self.width:
            return unproven
        ray = ray / np.abs(ray).max()
        ray[np.abs(ray) < tolerances.ROUNDING] = 0
        pull = self.pricing @ ray
        helpful = self.waiting & (pull > tolerances.SIMPLEX)
        if helpful.any():
            return np.where(helpful, (cost - cost.min() + 1) / np.where(helpful, pull, 1), np.inf)
        rows, columns = np.flatnonzero(ray), np.flatnonzero(np.abs(pull) > tolerances.SIMPLEX)
        needed = ray[rows] @ np.where(ray > 0, program.row_lower, program.row_upper)[rows]
        possible = pull[columns] @ np.where(pull > 0, program.upper, program.lower)[columns]
        return Status.INFEASIBLE if needed > possible else unproven

    def _enter(self, places: Ints, stage: int, cost: Floats) -> None:
        columns = self.pool[places]
        block, program = self.program.matrix[:, columns], self.program
        self.highs.addCols(
            columns.size, cost[places], program.lower[columns], program.upper[columns],
            block.nnz, block.indptr[:-1], block.indices, block.data,
        )  # fmt: skip
        self.working = np.concatenate([self.working, columns])
        self.waiting[places] = False
        if stage:
            self.fixed = np.concatenate([self.fixed, np.zeros(columns.size, dtype=bool)])

    def _basic(self) -> tuple[Bools, Bools]:
        """Which working columns, and which rows, are basic."""
        columns, rows = np.zeros(self.working.size, dtype=bool), np.zeros(self.height, dtype=bool)
        if self.highs.getNumNz():
            members = self.highs.getBasicVariables()[1]
            columns[members[members >= 0]] = rows[-1 - members[members < 0]] = True
        else:
            rows[:] = True
        return columns, rows

    def _basis(self) -> Basis:
        columns, rows = self._basic()
        raised = ~columns & (self.values == self.program.upper[self.working]) & (self.values != 0)
        count = 0 if self.width <= _SMALL else int(columns.sum() + _NEARBY * self.height)
        parts = self.working[columns], self.working[raised], _smallest(self.reduced, count), np.flatnonzero(~rows)
        return Basis(*(np.sort(part).astype(np.int32) for part in parts))

    def _keep_face(self) -> bool:
        """Restrict the model to the optimal face. False if that is a single plan."""
        basic_columns, basic_rows = self._basic()
        costly = ~self.fixed & (np.abs(np.array(self.solution.col_dual)) > tolerances.FACE)
        binding = ~self.held & (np.abs(self.duals) > tolerances.FACE)
        self.fixed |= costly
        self.held |= binding
        level = np.flatnonzero(self.waiting & (self.reduced <= tolerances.FACE))
        if not level.size and (self.fixed | basic_columns).all() and (self.held | basic_rows).all():
            return False
        self.pool, self.waiting = self.pool[level], np.ones(level.size, dtype=bool)
        self.pricing = self.program.matrix[:, self.pool].T
        columns, rows = np.flatnonzero(costly & (basic_columns | (self.values != 0))), np.flatnonzero(binding)
        sides = np.where(self.duals > 0, self.program.row_lower, self.program.row_upper)[rows]
        self.highs.changeColsBounds(columns.size, columns, self.values[columns], self.values[columns])
        # Fixed at zero, a column only slows every later step.
        idle = self.fixed & ~basic_columns & (self.values == 0)
        self.highs.deleteCols(int(idle.sum()), np.flatnonzero(idle))
        self.working, self.values, self.fixed = self.working[~idle], self.values[~idle], self.fixed[~idle]
        self.highs.changeRowsBounds(rows.size, rows, sides, sides)
        return True


def _smallest(scores: Floats, count: int) -> Ints:
    """The places of the `count` smallest scores, ascending by place; the earliest win a tie."""
    if count >= scores.size:
        return np.arange(scores.size)
    if scores.size > 16 * count > 0:  # A sample gives a cut that leaves little to partition.
        places = np.flatnonzero(scores <= np.partition(scores[::7], count // 4)[count // 4])
        if count <= places.size < scores.size:
            return places[_smallest(scores[places], count)]
    threshold = np.partition(scores, count)[count]
    below = np.flatnonzero(scores < threshold)
    return np.sort(np.concatenate([below, np.flatnonzero(scores == threshold)[: count - below.size]]))

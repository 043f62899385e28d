"""The methods that the paper compares with. Each reduces the objectives to their levels and solves one program.

With L and U an objective's best and worst level in the payoff table, and d = (z − L) / (U − L):

- `zimmermann`: maximise α, with membership 1 − d ≥ α for every objective.
- `angelov`: maximise α − β, with also non-membership (d − t) / (1 − t) ≤ β, β ≥ 0 and α + β ≤ 1.
- `goal`: minimise the sum of the amounts by which d exceeds its goal.

None of them looks beyond the levels or breaks ties, which is why their plans can be dominated.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.matrices import Rows
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.solving.checking import RejectedPlan, checked
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Status, Task

_MAGNIFIED = 1024.0
"""d runs from 0 to 1 over the whole front. In these units the solver's tolerances are a small part of that."""


class Compromises:
    """Solves the rival methods, given a ledger that holds the payoff table."""

    def __init__(self, ledger: Ledger) -> None:
        self._problem, self._settings, self._count = ledger.problem, ledger.instance.settings, ledger.count
        self._solver = HighsSolver(ledger.instance)
        self.best, self._spread = ledger.scale()
        self.worst = ledger.archive.levels.max(axis=0)
        self._varies = self.worst - self.best == self._spread
        self._plans = tuple(point.plan for point in ledger.archive.points)

    def zimmermann(self, clock: Clock) -> Outcome:
        varies = self._varies * 1.0
        return self._solve(varies[:, None], varies, np.array([-1.0]), 1, clock)

    def angelov(self, hesitation: float, clock: Clock) -> Outcome:
        """Angelov's further row α ≥ β is left out: it never changes the optimum, and can only leave no answer."""
        varies, zeros = self._varies * 1.0, np.zeros(self._count)
        extra = np.vstack(
            [np.column_stack([varies, zeros]), np.column_stack([zeros, (hesitation - 1) * varies]), [1, 1]]
        )
        return self._solve(extra, np.concatenate([varies, hesitation * varies, [1]]), np.array([-1.0, 1.0]), 1, clock)

    def goal(self, goals: Floats, clock: Clock) -> Outcome:
        """`goals` are levels, signed so that less is better."""
        return self._solve(
            -np.eye(self._count), (goals - self.best) / self._spread, np.ones(self._count), np.inf, clock
        )

    def _solve(self, extra: Floats, limits: Floats, cost: Floats, top: float, clock: Clock) -> Outcome:
        """Minimise cost·v over 0 ≤ v ≤ top, with d + extra·v ≤ limits. The rows take each objective's d in turn."""
        problem, compiled = self._problem, self._solver.compiled
        base, width = compiled.program, len(compiled.program.lower)
        uses = np.eye(self._count)[np.arange(len(limits)) % self._count] / self._spread
        uses[len(limits) // self._count * self._count :] = 0
        shift = uses @ -self.best
        added = sparse.csr_array(np.hstack([_MAGNIFIED * uses @ compiled.costs[:, 0], extra]))
        program = base.with_columns(sparse.csr_array((len(base.row_upper), len(cost))), 0, _MAGNIFIED * top)
        program = program.with_rows(Rows.at_most(added, _MAGNIFIED * (limits - shift)))
        free = Scalarisation(0, (0.0,) * self._count, (None,) * self._count)
        effort = Effort(self._settings.mip_gap, big_m=bool(compiled.link_rows.size))
        solution = self._solver.optimise(
            program,
            compiled.ranked,
            Costs([np.pad(cost, (width, 0))]),
            effort,
            Task(free, plans=self._plans),
            clock.within(self._settings.solve_time_limit),
        )
        if solution.columns is None or solution.values is None:
            return Outcome(solution.status, message=solution.note)
        try:
            point = checked(problem, free, compiled.columns.plan(solution.columns, solution.values), -np.inf, None)
        except RejectedPlan as rejection:
            return Outcome(Status.FAILED, message=str(rejection))
        return Outcome(solution.status, replace(point, proven=False, gap=None, note=solution.note), solution.note)

"""Handing a mixed-integer program to HiGHS's branch and bound, a stage at a time."""

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import load, mip_result, new_highs, run_until_cancelled
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.solving.tasks import Status

_Callback = highspy.cb.HighsCallbackType
LEAN: dict[str, float | str] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}
"""On a small model these take longer than the search that they shorten."""
_FEW_CUTS: dict[str, float | str] = {"mip_allow_cut_separation_at_nodes": False, "mip_pool_soft_limit": 10}
"""So do cuts below the root, unless there are big-M rows for them to tighten."""
_SMALL = 300
"""With more integers, going without them slows knapsacks and assignments severalfold, and gains little on covering."""
FEW = 12
"""With no more integers than this, branching is affordable, and HiGHS gets only what is well within its reach."""
_FINEST_COST, _LARGEST_COST = 1e-3, 1e7
"""Costs are magnified until HiGHS's tolerances are far below their finest difference, but to no more than this."""


@dataclass(frozen=True)
class Effort:
    """How hard HiGHS tries."""

    gap: float = 0.0
    offset: float = 0.0
    """The first stage's constant, so that `gap` is relative to the value that the user sees."""
    big_m: bool = False
    """Whether the model has big-M rows, on which presolve has been seen to claim infeasibility wrongly."""
    careful: bool = False
    """No presolve, and the tightest integrality."""
    unit: float | None = None
    """What a first-stage cost of 1 is to the user. If it is set, HiGHS's progress is told to the clock."""

    def allows(self, cost: float, bound: float) -> bool:
        """Whether a gap was asked for, and a plan of this cost is within it."""
        return self.gap > 0 and cost - bound <= self.gap * abs(cost + self.offset)


@dataclass(frozen=True, eq=False)
class Claim:
    """What HiGHS says of one stage. It holds to within HiGHS's tolerances, and so for a relaxation."""

    status: Status
    values: Floats | None
    bound: float


class Delegate:
    """One program in HiGHS. Use it only through `on_own_thread`."""

    def __init__(self, program: Program, effort: Effort, clock: Clock) -> None:
        self._effort, self._clock, self._width = effort, clock, len(program.lower)
        options: dict[str, float | str] = {"mip_rel_gap": effort.gap, "mip_abs_gap": 0.0}
        options["mip_feasibility_tolerance"] = (
            tolerances.INTEGRALITY_TIGHT if effort.careful else tolerances.INTEGRALITY
        )
        if effort.careful:
            options["presolve"] = "off"
        self._small, self._abandoned = program.integer.sum() <= _SMALL, False
        self._few_and_mixed = program.integer.sum() <= FEW and not program.integer.all()
        if self._small:
            options |= LEAN if effort.big_m else LEAN | _FEW_CUTS
        self._highs: Any = new_highs(**options)
        self.whole = load(self._highs, program, np.zeros(self._width))
        """Whether HiGHS holds every entry of the program."""
        self._offset, self._factor = effort.offset * (effort.gap > 0), 1.0

    def minimise(self, cost: Floats, cost_range: float, start: Floats | None) -> Claim:
        if self._abandoned:
            return Claim(Status.LIMIT, None, -np.inf)
        highs, every, largest = self._highs, np.arange(self._width, dtype=np.int32), np.abs(cost).max()
        wanted = min(_FINEST_COST * cost_range, _LARGEST_COST)
        self._factor = factor = 2.0 ** np.ceil(np.log2(wanted / largest)) if 0 < largest < wanted else 1.0
        highs.changeColsCost(self._width, every, factor * cost)
        highs.changeObjectiveOffset(factor * self._offset)
        if start is not None:
            highs.setSolution(self._width, every, start)
        highs.setOptionValue("time_limit", self._clock.left)
        status, values, bound = self._run()
        return Claim(status, values, bound / factor - self._offset)

    def hold(self, cost: Floats, most: float) -> None:
        """Keep the last stage at its optimum from now on. Later ones are solved with no gap."""
        if self._abandoned:
            return
        used = np.flatnonzero(cost)
        status = self._highs.addRow(-np.inf, self._factor * most, used.size, used, self._factor * cost[used])
        self.whole &= status == highspy.HighsStatus.kOk
        self._highs.setOptionValue("mip_rel_gap", 0.0)
        if self._few_and_mixed:  # The row leaves amounts so little room that presolve has been seen to lose plans.
            self._highs.setOptionValue("presolve", "off")
        self._offset, self._effort = 0.0, replace(self._effort, unit=None)

    def _run(self) -> tuple[Status, Floats | None, float]:
        """Run HiGHS, and tell the clock how far it is. Returns what `mip_result` does."""
        highs, clock, unit, factor = self._highs, self._clock, self._effort.unit, self._factor
        rest = self._effort.offset - self._offset
        values: Floats | None = None
        bound = -np.inf

        def callback(kind: int, _message: str, output: Any, control: Any, _data: Any) -> None:
            nonlocal values, bound
            if kind == int(_Callback.kCallbackMipImprovingSolution):
                values = np.array(output.mip_solution)
                return
            control.user_interrupt, bound = clock.expired, output.mip_dual_bound
            if unit is not None:
                clock.tell(unit * (output.mip_primal_bound / factor + rest), unit * (bound / factor + rest))

        highs.setCallback(callback, None)
        highs.startCallback(_Callback.kCallbackMipInterrupt)
        if self._small:
            highs.run()
        else:
            highs.startCallback(_Callback.kCallbackMipImprovingSolution)
            self._abandoned = not run_until_cancelled(highs, clock)
        return (Status.LIMIT, values, bound) if self._abandoned else mip_result(highs)

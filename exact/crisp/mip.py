"""Lexicographic mixed-integer programming: HiGHS chooses the integers, and the simplex method polishes the rest."""

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highs import REFUSED, Solution, interrupt_on, load, mip_result, new_highs, on_own_thread
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.polish import polish
from lexfront.exact.crisp.simplex import Simplex
from lexfront.exact.crisp.stages import Stages, independent, worse
from lexfront.exact.tasks import Status

AT_LIMIT = "stopped at a time limit"
AT_GAP = "stopped at the gap that was asked for"

_LEAN: dict[str, float | str] = {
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

    def allows(self, cost: float, bound: float) -> bool:
        """Whether a gap was asked for, and a plan of this cost is within it."""
        return self.gap > 0 and cost - bound <= self.gap * abs(cost + self.offset)


def solve_mip(
    simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None = None
) -> Solution:
    """The lexicographic minimum. An answer that big constants may have spoilt is sought again with more care."""
    solution = on_own_thread(lambda: _staged(simplex, program, stages, effort, clock, start), clock)
    doubtful = solution.status is Status.FAILED or (solution.status is Status.INFEASIBLE and effort.big_m)
    if doubtful and not effort.careful:
        again = solve_mip(simplex, program, stages, replace(effort, careful=True), clock, start)
        return solution if again.columns is None and solution.columns is not None else again
    return solution


def _staged(
    simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None
) -> Solution:
    if program.has_crossed_bounds:
        return Solution(Status.INFEASIBLE)
    width = len(program.lower)
    costs = [stages.cost(stage, slice(None)) for stage in range(len(stages))]
    highs = _configured(program, effort)
    if not load(highs, program, costs[0]):
        return REFUSED
    best = Solution(Status.FAILED)
    for stage in independent(costs):
        cost = costs[stage]
        highs.changeColsCost(width, np.arange(width), cost)
        highs.changeObjectiveOffset(0.0 if stage else effort.offset)
        if start is not None:
            highs.setSolution(width, np.arange(width, dtype=np.int32), start)
        status, values, bound = _run(highs, clock)
        if status is Status.UNBOUNDED:
            return Solution(status, costs=(*best.costs[:stage], -np.inf)) if stage else _if_feasible(highs, clock)
        if not stage:
            best = Solution(status, bound=bound - effort.offset)
        polished = None if values is None else polish(simplex, program, stages, values, clock)
        if polished is not None and polished.status is Status.UNBOUNDED and status is Status.SOLVED:
            # A later stage has no optimum with these integers. It remains to see whether they survive until then.
            assert values is not None
            polished = Solution(Status.SOLVED, np.arange(width), values, tuple(float(c @ values) for c in costs))
        if polished is not None and polished.columns is not None and not worse(polished.costs, best.costs):
            best = replace(best, columns=polished.columns, values=polished.values, costs=polished.costs)
        if status is Status.LIMIT:
            return replace(best, status=status, note=AT_LIMIT)
        if status is Status.INFEASIBLE and not stage:
            return best
        if values is None or best.columns is None:
            return replace(best, status=Status.FAILED, note=f"HiGHS gave no usable plan at stage {stage + 1}")
        start = best.dense(width)
        size = max(1.0, float(np.abs(cost) @ np.abs(start)))
        if not stage and best.costs[0] - best.bound > tolerances.INTEGRALITY * size:
            if effort.gap:
                return replace(best, note=AT_GAP)
            return replace(best, status=Status.FAILED, note="the plan is worse once its integers are rounded")
        used = np.flatnonzero(cost)
        highs.addRow(-np.inf, best.costs[stage] + tolerances.STAGE * size, used.size, used, cost[used])
        highs.setOptionValue("mip_rel_gap", 0.0)
    return best


def _configured(program: Program, effort: Effort) -> Any:
    options: dict[str, float | str] = {"mip_rel_gap": effort.gap, "mip_abs_gap": 0.0}
    options["mip_feasibility_tolerance"] = tolerances.INTEGRALITY_TIGHT if effort.careful else tolerances.INTEGRALITY
    if effort.careful:
        options["presolve"] = "off"
    if program.integer.sum() <= _SMALL:
        options |= _LEAN if effort.big_m else _LEAN | _FEW_CUTS
    return new_highs(**options)


def _run(highs: Any, clock: Clock) -> tuple[Status, Floats | None, float]:
    highs.setCallback(interrupt_on(clock), None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)
    highs.setOptionValue("time_limit", clock.left)
    highs.run()
    return mip_result(highs)


def _if_feasible(highs: Any, clock: Clock) -> Solution:
    """Tell "unbounded" from "infeasible" by looking for any plan at all."""
    width = highs.getNumCol()
    highs.changeColsCost(width, np.arange(width), np.zeros(width))
    status = _run(highs, clock)[0]
    if status is Status.SOLVED:
        return Solution(Status.UNBOUNDED, costs=(-np.inf,))
    return Solution(Status.INFEASIBLE if status is Status.UNBOUNDED else status)

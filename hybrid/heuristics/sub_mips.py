"""A short search of a small mixed-integer program, for plans and not for a proof."""

from typing import Any

import highspy
import numpy as np

from lexfront.exact.arrays import Floats, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import Model, load, new_highs, on_own_thread
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import LEAN

_Callback = highspy.cb.HighsCallbackType


def incumbents(
    program: Program, cost: Floats, clock: Clock, nodes: int, start: Floats | None = None
) -> tuple[list[Floats], bool]:
    """Every plan that HiGHS comes upon within so many nodes, and whether it searched to the end.

    Neither is checked: the plans hold to HiGHS's tolerances only, and the end is no proof.
    """
    highs = new_highs(mip_max_nodes=nodes, mip_rel_gap=0.0, time_limit=clock.left, **LEAN)
    plans: list[Floats] = []

    def callback(kind: int, _message: str, output: Any, control: Any, _data: Any) -> None:
        if kind == int(_Callback.kCallbackMipSolution):
            plans.append(np.array(output.mip_solution))
        else:
            control.user_interrupt = clock.expired

    if clock.expired or not load(highs, program, cost / typical(cost)):
        return [], False
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.setCallback(callback, None)
    for kind in (_Callback.kCallbackMipSolution, _Callback.kCallbackMipInterrupt):
        highs.startCallback(kind)
    on_own_thread(highs.run, clock)
    if highs.getModelStatus() == Model.kOptimal:
        plans.append(np.array(highs.getSolution().col_value))
    return plans, highs.getModelStatus() in (Model.kOptimal, Model.kInfeasible)

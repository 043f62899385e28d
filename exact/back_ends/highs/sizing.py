"""Finding how large a problem's amounts are, so that it is compiled in a unit that suits them.

The stated amounts usually tell. When they span many powers of ten, the small ones may be real beside a supply of 1e9
for "plenty", or the large ones real beside a bound of 1e-7 for "positive". Only solving shows which. Trials go from a
large unit to a small one, because in one that is far too small, HiGHS calls feasible problems infeasible.
"""

import numpy as np

from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.back_ends.highs.disjunctions import Node
from lexfront.exact.back_ends.highs.matrix_builder import compile_problem
from lexfront.exact.back_ends.highs.scaling import stated_amounts, unit_for
from lexfront.exact.clock import heed, heeded
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.solving.tasks import Status

_SPAN = 1e3
"""The unit suits a small amount, but none that is more than this many times below the largest in use."""
_WIDEST, _LARGEST = 1e9, 1e5
"""A linear program needs no trial if its amounts span at most the first. None then is above the second in its unit."""
_STEP = 1e6
"""A trial sees amounts down to this many times below the one that its unit suits."""


def compile_to_size(linear: Linear, margin: float | None) -> Compiled:
    """The problem, compiled in the unit that suits it."""
    if linear.integer.all():
        return compile_problem(linear, margin, 1.0)
    small, size = stated_amounts(linear)
    amount = _by_trials(linear, margin, small, size) if linear.integer.any() or size > _WIDEST * small else None
    return compile_problem(linear, margin, unit_for(max(small, amount or size / _LARGEST)))


def _by_trials(linear: Linear, margin: float | None, small: float, size: float) -> float | None:
    """The amount that the unit should suit. None if the relaxation has no plan to show it."""
    used: float | None = 0.0
    while size > _SPAN * small and used is not None and used < size:
        used, size = _largest_in_use(compile_problem(linear, margin, unit_for(size))), size / _STEP
    return None if used is None else max(small, used / _SPAN)


def _largest_in_use(compiled: Compiled) -> float | None:
    """The largest continuous amount in an optimum of the relaxation, with each objective's level in turn."""
    relaxation = Node.root(len(compiled.ranked)).restrict(compiled.program, compiled.ranked)
    scale, simplex, largest = compiled.columns.scale, Simplex(), 0.0
    for cost in compiled.costs[:, 0] / compiled.cost_units[:, :1]:
        solution = simplex.solve(relaxation, Costs([cost]), heeded())
        heed()
        if solution.status is Status.INFEASIBLE:
            return None
        if solution.columns is not None:
            amounts = solution.dense(len(cost))[: scale.size] * scale
            largest = max(largest, np.abs(amounts[~relaxation.integer[: scale.size]]).max())
    return float(largest)

"""Finding how large a problem's amounts are, so that it is compiled in a unit that suits them.

In that unit amounts are a few tens. The solver's absolute tolerances then mean the same whatever the user's units, and
in kilograms it sees the very numbers that it sees in tonnes.

The stated amounts usually tell. When they span many powers of ten, the small ones may be real beside a supply of 1e9
for "plenty", or the large ones real beside a bound of 1e-7 for "positive". Only solving shows which. Trials go from a
large unit to a small one, because in one that is far too small, HiGHS calls feasible problems infeasible.
"""

import numpy as np

from lexfront.exact.arrays import totals, typical
from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.back_ends.highs.disjunctions import Node
from lexfront.exact.back_ends.highs.matrix_builder import compile_problem
from lexfront.exact.clock import heed, heeded
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import entry_rows
from lexfront.exact.crisp.mip.tightening import EASY_ROWS
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.crisp.units import unit_near
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.linear.strictness import AMOUNT
from lexfront.exact.numbers.decimals import difference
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
    small, size = _stated_amounts(linear)
    amount = _by_trials(linear, margin, small, size) if linear.integer.any() or size > _WIDEST * small else None
    return compile_problem(linear, margin, _unit_for(max(small, amount or size / _LARGEST)))


def _stated_amounts(linear: Linear) -> tuple[float, float]:
    """A small one, and the largest, of the amounts that the rows and bounds speak of."""
    amounts = []
    # A link that holds an amount above the margin says nothing of the amounts. Only those that cap one count.
    caps = linear.links.take(~linear.floors)
    for matrix, limits in ((linear.constraints, linear.limits.ravel()), (caps.matrix, caps.upper)):
        row, whole, sizes = entry_rows(matrix), linear.integer[matrix.indices], np.abs(matrix.data)
        counts = np.bincount(row[~whole], minlength=len(limits))
        weights = np.bincount(row[~whole], sizes[~whole], len(limits))
        against = np.abs(limits) + np.bincount(row[whole], sizes[whole], len(limits))
        amounts.append((against * counts)[counts > 0] / weights[counts > 0])
        # Beside a big M, the amount is what is left of the limit with the binaries all off, or all on.
        for left in (limits, difference(limits, totals(row[whole], matrix.data[whole], len(limits)))):
            beside = (counts > 0) & (np.abs(left) * EASY_ROWS < against)
            amounts.append(np.abs(left * counts)[beside] / weights[beside])
    bounds = np.abs([linear.lower[~linear.integer], linear.upper[~linear.integer]]).ravel()
    sizes = np.concatenate([*amounts, bounds[np.isfinite(bounds)]])
    sizes = np.sort(sizes[sizes > 0])
    small = sizes[:: max(1, sizes.size // 20)][:3]
    return typical(small[small < 1e4 * small[:1]]), typical(sizes[-1:])


def _unit_for(amount: float) -> float:
    """What one unit of a continuous column is worth, if this amount is to be a few tens."""
    return float(unit_near(np.log2([amount / AMOUNT]))[0])


def _by_trials(linear: Linear, margin: float | None, small: float, size: float) -> float | None:
    """The amount that the unit should suit. None if the relaxation has no plan to show it."""
    used: float | None = 0.0
    while size > _SPAN * small and used is not None and used < size:
        used, size = _largest_in_use(compile_problem(linear, margin, _unit_for(size))), size / _STEP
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

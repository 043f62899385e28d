"""Units for rows and columns, such that coefficients are near 1 and amounts are a few tens.

The solver's absolute tolerances then mean the same whatever the user's units, and in kilograms it sees the very numbers
that it sees in tonnes.
"""

import numpy as np

from lexfront.exact.arrays import totals, typical
from lexfront.exact.crisp.matrices import entry_rows
from lexfront.exact.crisp.mip.tightening import EASY_ROWS
from lexfront.exact.crisp.units import unit_near
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.linear.strictness import AMOUNT
from lexfront.exact.numbers.decimals import difference


def stated_amounts(linear: Linear) -> tuple[float, float]:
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


def unit_for(amount: float) -> float:
    """What one unit of a continuous column is worth, if this amount is to be a few tens."""
    return float(unit_near(np.log2([amount / AMOUNT]))[0])

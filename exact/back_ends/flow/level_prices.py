"""The exact prices of a few bounds on levels, by cutting planes.

Each flow solve gives a plane above the dual function, and the next prices are those at the summit of all the planes,
within a box around the best so far (Kelley, 1960; Marsten, Hogan and Blankenship, 1975). The function has finitely many
faces, so this ends on its own summit. Nothing here is trusted: it only leaves the relaxation at good prices.
"""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.back_ends.flow.relaxation import WIDEST_PRICE, Relaxation
from lexfront.exact.crisp.network_simplex import price_kernels

_MOST_ROWS = 5
"""The planes needed grow with the rows, and each takes a flow solve. More rows are left to the boxstep method."""
_PLANES_PER_ROW = 50
_WARM_BOX, _COLD_BOX, _GROWTH = 0.1, 0.5, 2.0
"""The box reaches this share of a price, plus a little, to either side. It grows while it holds a better price back."""
_LITTLE = 0.2
"""As a share of parity."""


def suits(relaxation: Relaxation) -> bool:
    """Whether a few levels are bounded, and no side row has a price."""
    bounded = relaxation.bounded
    return 0 < len(bounded) <= _MOST_ROWS and not (bounded[:, 1].any() or relaxation.prices[: relaxation.sides].any())


def settle_prices(relaxation: Relaxation, cutoff: float) -> None:
    """Move to the best prices of the bounds on levels, the side rows left aside; or the bound above the cutoff.

    Inside, prices are shares of parity, and values are in typical costs.
    """
    sides, rows, unit = relaxation.sides, relaxation.bounded[:, 0], relaxation.unit
    parity, limits, weights = relaxation.parity[sides:], relaxation.limits[sides:], relaxation.weights / unit
    scale, most = parity / unit, _PLANES_PER_ROW * rows.size
    values, slopes = np.zeros(most), np.zeros((most, rows.size))
    prices = relaxation.prices[sides:] / parity
    box, best, promised, noise, held_back = _WARM_BOX if prices.any() else _COLD_BOX, -np.inf, np.inf, 0.0, False
    for count in range(most):
        levels = relaxation.tree.carried(relaxation.layers.levels)
        values[count], slopes[count] = (weights * levels).sum(), (levels[rows] - limits) * scale
        value = values[count] + (prices * slopes[count]).sum()
        if value > best or (held_back and value >= promised - noise):
            best, box = value, box * _GROWTH if held_back else box
            reach = box * (prices + _LITTLE)
            low, high = np.maximum(prices - reach, 0), np.minimum(prices + reach, WIDEST_PRICE)
            noise = tolerances.PRECISION * (np.abs(weights * levels).sum() + np.abs(prices * scale * limits).sum())
            if value * unit > cutoff or prices.max() >= WIDEST_PRICE:
                return
        if value >= promised - noise and not held_back:
            return
        promised = price_kernels.summit(values, slopes, count + 1, low, high, noise / 4, prices)
        held_back = any(p == top or p == end > 0 for p, end, top in zip(prices.tolist(), low, high, strict=True))
        moved = np.zeros(sides + rows.size)
        moved[sides:] = prices * parity
        relaxation.move_to(moved)

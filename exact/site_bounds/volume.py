"""Raising the bound by the volume algorithm of Barahona and Anbil, whose steps follow an average of subgradients."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.clock import Clock
from lexfront.exact.site_bounds.knapsacks import Dual, Estimate, best_choice

_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 0.1, 2.0, 1e-3
"""As shares of the way to the target."""
_LONGER, _SHORTER, _PATIENCE = 1.2, 0.6, 8
"""A step grows after a gain, and shrinks after so many tries without one."""
_NEWEST = 0.02, 0.15
"""The least and the greatest weight of the newest subgradient in the average."""
_BEYOND, _FARTHEST = 0.002, 0.1
"""The target is this share above the cutoff, so that the bound can pass it, but at most that above the bound."""


@dataclass(frozen=True, eq=False)
class Ascent:
    bound: float
    prices: Floats
    estimate: Estimate
    shares: Floats
    """How often each site was open of late. These approach the optimum of the linear relaxation."""


def ascend(
    dual: Dual, prices: Floats, opened: Bools, allowed: Bools, cutoff: float, steps: int, clock: Clock
) -> Ascent:
    """Bound the plans that have all the `opened` sites and only `allowed` ones. It stops above the cutoff."""
    best, choice, average = dual.at(prices, opened, allowed)
    shares, step, failures = choice.astype(float), _FIRST_STEP, 0
    for _ in range(steps):
        direction = np.where((prices <= dual.floor) & (average < 0), 0, average) * dual.metric
        length = float((direction * average).sum())
        size = max(abs(best), abs(cutoff) if np.isfinite(cutoff) else 0.0)
        if best > cutoff + _BEYOND**2 * size or step < _SHORTEST_STEP or not length > 0 or clock.expired:
            break
        way = min(cutoff + _BEYOND * size - best, _FARTHEST * size)
        tried = np.maximum(prices + step * way / length * direction, dual.floor)
        value, choice, broken = dual.at(tried, opened, allowed)
        change = broken - average
        scaled = change * dual.metric
        newest = np.clip(-(scaled * average).sum() / ((scaled * change).sum() or 1.0), *_NEWEST)
        average, shares = average + newest * change, shares + newest * (choice - shares)
        if value > best:
            best, prices, failures = value, tried, 0
            step = min(step * _LONGER, _LONGEST_STEP) if (broken * direction).sum() >= 0 else step
        elif (failures := failures + 1) == _PATIENCE:
            step, failures = step * _SHORTER, 0
    estimate = dual.estimate(prices)
    bound = estimate.of(best_choice(estimate.values, opened, allowed, dual.knapsacks.fewest))
    return Ascent(max(bound, dual.least), prices, estimate, shares)

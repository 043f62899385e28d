"""Keeping people's decimals exact through subtraction.

In doubles, 1000000.02 − 1000000 is 0.020000000018626, and 0.1 + 0.2 − 0.3 is not zero. Such remainders would break
ties and hide lattices, so a difference is put back on the decimal that it is within rounding error of.
"""

import math
from fractions import Fraction

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats

_DIGITS = 15
"""Every decimal with this many digits survives being a double."""
_EXACT_POWERS = 22
"""Powers of ten up to this are doubles."""
_FINEST_LATTICE = 10**13
"""With more steps than this in the largest value, rounding error is no longer well below one step."""
_MOST_PARTS = 10**9
"""With more than this, a common step may be chance."""


def settled(values: Floats, sizes: Floats, units: Floats | float = 1.0) -> Floats:
    """Sums whose terms have these total sizes, with the noise of any cancellation removed. Both are in `units`."""
    cancelled = np.abs(values) < sizes / 4
    if not cancelled.any():
        return values
    unit, result = np.broadcast_to(units, values.shape)[cancelled], values.copy()
    value, size = values[cancelled] * unit, sizes[cancelled] * unit
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(size))).clip(0, _EXACT_POWERS)
    decimal = np.where(np.abs(value) <= tolerances.PRECISION * size, 0, np.rint(value * scale) / scale)
    close = (decimal == 0) | (np.abs(decimal - value) <= 2 * tolerances.ULP * size)
    result[cancelled] = np.where(close, decimal / unit, values[cancelled])
    return result


def nearest_decimals(values: Floats, sizes: Floats) -> Floats:
    """Results of a few operations on numbers of these positive sizes, each put on a decimal if that is within
    rounding."""
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(sizes))).clip(0, _EXACT_POWERS)
    decimal = np.rint(values * scale) / scale
    return np.where(np.abs(decimal - values) <= 2 * tolerances.ULP * sizes, decimal, values)


def looks_rounded(sizes: Floats) -> Bools:
    """Which of these positive numbers or zeros have ten or more digits, and more than six after the point."""
    places = np.maximum(8 - np.floor(np.log10(np.where(sizes > 0, sizes, 1))), 6).clip(max=_EXACT_POWERS)
    return _has_more_places(sizes, places)


def may_be_rounded(numbers: Floats) -> bool:
    """Whether any is a fraction with ten or more digits, or has more than six after the point."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    return bool(_has_more_places(sizes, (8 - np.floor(np.log10(sizes))).clip(0, 6)).any())


def _has_more_places(sizes: Floats, places: Floats | int) -> Bools:
    """Which numbers need more than so many digits after the point."""
    scaled = sizes * 10.0**places
    return np.asarray(np.abs(scaled - np.rint(scaled)) > tolerances.PRECISION * scaled)


def difference(a: Floats, b: Floats) -> Floats:
    """a − b, settled. Either may be infinite."""
    return settled(a - b, np.abs(a) + np.abs(b))


def common_step(values: Floats) -> float:
    """The greatest number of which all the values are whole multiples: 1 if all are zero, 0 if there is none of use."""
    sizes = np.unique(np.abs(values[values != 0]))
    if not sizes.size:
        return 1.0
    step = _decimal_step(sizes)
    return step if step * _MOST_PARTS > sizes[-1] else max(step, _rational_step(sizes))


def _decimal_step(sizes: Floats) -> float:
    for digits in range(_EXACT_POWERS + 1):
        scaled = sizes * 10.0**digits
        if scaled[-1] > _FINEST_LATTICE:
            break
        if not _has_more_places(sizes, digits).any():
            return float(np.gcd.reduce(np.rint(scaled).astype(np.int64))) / 10.0**digits
    return 0.0


def _rational_step(sizes: Floats) -> float:
    """For thirds and the like. Any real is close to some fraction with eight digits, so those prove nothing."""
    parts = 1
    for ratio in (sizes / sizes[0]).tolist():
        fraction = Fraction(ratio).limit_denominator(10**6)
        parts = math.lcm(parts, fraction.denominator)
        if parts * ratio > _MOST_PARTS or abs(fraction - ratio) > tolerances.PRECISION * ratio:
            return 0.0
    return float(sizes[0] / parts)

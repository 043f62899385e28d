"""The notation (a; l, r; l′, r′), for the parameters a − l′, a − l, a, a + r and a + r′.

Spreads are added and subtracted as decimals. In doubles, 0.3 − 0.1 is not 0.2, and no spread may lead from a peak to
a given end, so a stored number would not read back.
"""

from collections.abc import Sequence
from decimal import Context

import numpy as np

from lexfront.exact.arrays import Floats

NOTATION = "(a; l, r; l′, r′)"
GROUPS = ((0,), (1, 2), (3, 4))
"""The places of the written values."""

_EXACT = Context(prec=700, traps=[])
"""Enough digits for the difference of any two doubles' shortest decimals."""
_PLACES, _SIGNS = [3, 1, 0, 2, 4], (-1, -1, 0, 1, 1)
"""For each parameter, the place of its spread and the side that it lies on."""
_ENDS = [1, 3, 0, 4]
"""The parameter that each spread leads to."""
_MILLIONTHS, _LARGEST_SHORT = 1e6, 5e8
"""Whole millionths below this size, and their sums, have at most 15 digits, which doubles keep."""


def ends_of(numerals: Sequence[str]) -> list[float]:
    """The ascending parameters, from the written values."""
    values = [_EXACT.create_decimal(numeral) for numeral in numerals]
    return [float(_EXACT.fma(sign, values[place], values[0])) for place, sign in zip(_PLACES, _SIGNS, strict=True)]


def spreads_of(numerals: Sequence[str]) -> list[str]:
    """The values to write, from the ascending parameters."""
    values = [_EXACT.create_decimal(numeral) for numeral in numerals]
    spreads = (_EXACT.subtract(values[k], values[2]).copy_abs().normalize(_EXACT) for k in _ENDS)
    return [numerals[2], *(format(spread, "f") for spread in spreads)]


def short_ends(written: Floats) -> Floats:
    """`ends_of` for each row of short decimals. Other rows have NaN."""
    whole = _millionths(written)
    return np.asarray((whole[:, :1] + whole[:, _PLACES] * _SIGNS) / _MILLIONTHS)


def short_spreads(table: Floats) -> Floats:
    """`spreads_of` for each row of short decimals. Other rows have NaN."""
    whole = _millionths(table)
    return np.asarray(np.column_stack([whole[:, 2], np.abs(whole[:, _ENDS] - whole[:, [2]])]) / _MILLIONTHS)


def _millionths(values: Floats) -> Floats:
    whole = np.rint(values.clip(-_LARGEST_SHORT, _LARGEST_SHORT) * _MILLIONTHS)
    return np.where(whole / _MILLIONTHS == values, whole, np.nan)

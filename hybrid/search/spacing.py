"""Placing candidates in the intervals of a front with two objectives. Rows are points, in scaled levels."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints

_REACH = 24
"""A candidate looks this many times its fair share of the intervals to either side."""
_LEEWAY = 0.06
"""How far from an interval's middle a candidate may lie, as a share of the interval."""


def _located(points: Floats, curve: Floats) -> tuple[Floats, Ints, Floats]:
    """The curve in order, the interval in which each point lies, and how far along that interval."""
    curve = curve[np.argsort(curve[:, 0] - curve[:, 1], kind="stable")]
    marks, places = curve[:, 0] - curve[:, 1], points[:, 0] - points[:, 1]
    intervals = np.searchsorted(marks, places).clip(1, len(curve) - 1) - 1
    return (
        curve,
        intervals,
        ((places - marks[intervals]) / np.maximum(marks[intervals + 1] - marks[intervals], 1e-300)).clip(0, 1),
    )


def _along(curve: Floats, intervals: Ints, shares: Floats) -> Floats:
    return curve[intervals] + shares[:, None] * (curve[intervals + 1] - curve[intervals])


def to_middle(points: Floats, curve: Floats) -> Floats:
    """Move each point to near the middle of the interval where it lies."""
    curve, intervals, shares = _located(points, curve)
    return _along(curve, intervals, shares.clip(0.5 - _LEEWAY, 0.5 + _LEEWAY))


def to_wide_intervals(points: Floats, curve: Floats) -> Floats:
    """Move each point into the widest interval nearby, counting an interval as halved by each point that it
    has drawn."""
    curve, intervals, shares = _located(points, curve)
    widths, reach = np.linalg.norm(np.diff(curve, axis=0), axis=1), 1 + _REACH * len(curve) // max(1, len(points))
    for place, interval in enumerate(intervals.tolist()):
        first = max(0, interval - reach)
        intervals[place] = first + widths[first : interval + reach + 1].argmax()
        widths[intervals[place]] /= 2
    return _along(curve, intervals, 0.5 + _LEEWAY * (2 * shares - 1))

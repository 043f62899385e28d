"""Placing candidates in the gaps of a front with two objectives. Rows are points, in scaled levels."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints

_REACH = 24
"""A candidate looks this many times its fair share of the gaps to either side."""


def _gaps(points: Floats, curve: Floats) -> tuple[Floats, Ints]:
    """The curve in order, and the gap in which each point lies."""
    curve = curve[np.argsort(curve[:, 0] - curve[:, 1], kind="stable")]
    after = np.searchsorted(curve[:, 0] - curve[:, 1], points[:, 0] - points[:, 1])
    return curve, after.clip(1, len(curve) - 1) - 1


def to_mid_gap(points: Floats, curve: Floats) -> Floats:
    """Move each point to the middle of the gap where it lies."""
    curve, gaps = _gaps(points, curve)
    return (curve[gaps] + curve[gaps + 1]) / 2


def to_wide_gaps(points: Floats, curve: Floats) -> Floats:
    """Move each point into the widest gap nearby, counting a gap as halved by each point that it has drawn."""
    curve, gaps = _gaps(points, curve)
    widths, reach = np.linalg.norm(np.diff(curve, axis=0), axis=1), 1 + _REACH * len(curve) // max(1, len(points))
    for place, gap in enumerate(gaps.tolist()):
        first = max(0, gap - reach)
        gaps[place] = first + widths[first : gap + reach + 1].argmax()
        widths[gaps[place]] /= 2
    return (curve[gaps] + curve[gaps + 1]) / 2

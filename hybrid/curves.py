"""Placing candidates in the gaps of a front with two objectives. Rows are points, in scaled levels."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints

_REACH = 24
"""A candidate looks this many times its fair share of the gaps to either side."""
_LEEWAY = 0.06
"""How far from a gap's middle a candidate may lie, as a share of the gap."""


def _located(points: Floats, curve: Floats) -> tuple[Floats, Ints, Floats]:
    """The curve in order, the gap in which each point lies, and how far along that gap."""
    curve = curve[np.argsort(curve[:, 0] - curve[:, 1], kind="stable")]
    marks, places = curve[:, 0] - curve[:, 1], points[:, 0] - points[:, 1]
    gaps = np.searchsorted(marks, places).clip(1, len(curve) - 1) - 1
    return curve, gaps, ((places - marks[gaps]) / np.maximum(marks[gaps + 1] - marks[gaps], 1e-300)).clip(0, 1)


def _along(curve: Floats, gaps: Ints, shares: Floats) -> Floats:
    return curve[gaps] + shares[:, None] * (curve[gaps + 1] - curve[gaps])


def to_mid_gap(points: Floats, curve: Floats) -> Floats:
    """Move each point to near the middle of the gap where it lies."""
    curve, gaps, shares = _located(points, curve)
    return _along(curve, gaps, shares.clip(0.5 - _LEEWAY, 0.5 + _LEEWAY))


def to_wide_gaps(points: Floats, curve: Floats) -> Floats:
    """Move each point into the widest gap nearby, counting a gap as halved by each point that it has drawn."""
    curve, gaps, shares = _located(points, curve)
    widths, reach = np.linalg.norm(np.diff(curve, axis=0), axis=1), 1 + _REACH * len(curve) // max(1, len(points))
    for place, gap in enumerate(gaps.tolist()):
        first = max(0, gap - reach)
        gaps[place] = first + widths[first : gap + reach + 1].argmax()
        widths[gaps[place]] /= 2
    return _along(curve, gaps, 0.5 + _LEEWAY * (2 * shares - 1))

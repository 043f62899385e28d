"""Choosing a few points that stand for a front. Levels are signed so that less is better.

A point *covers* another to within the most that it is worse in any level, as a share of that level's range.
"""

from typing import cast

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints

_HALVINGS = 14
_MOST_WORK = 2e9
"""Comparisons of two levels that the search for a closer cover may take: a second or two."""


def covering(keys: Floats, most: int) -> Ints:
    """The places, ascending, of `most` points that cover all closely, with the best in each objective among them.

    `keys` are by (point, objective, ranking index). With two objectives no choice covers noticeably better, unless
    both the front and `most` are very large.
    """
    levels = keys[:, :, 0]
    if len(levels) <= most:
        return np.arange(len(levels))
    order, spread = np.lexsort(levels.T[::-1]), _ranges(levels)
    columns = cast(Floats, np.ascontiguousarray(((levels[order] - levels.min(axis=0)) / spread).T, dtype=np.float32))
    sums = columns.sum(axis=0)
    bests = list(dict.fromkeys(int(np.lexsort((sums, *own.T[::-1]))[0]) for own in keys[order].transpose(1, 0, 2)))
    chosen, high = _filled(columns, bests, most)
    low, swept = 0.0, None
    for _ in range(min(_HALVINGS, int(_MOST_WORK / (most * columns.size)))):
        middle = (low + high) / 2
        if (found := _swept(columns, bests, middle, most)) is None:
            low = middle
        else:
            swept, high = found, middle
    return np.sort(order[chosen if swept is None else _filled(columns, swept, most)[0]])


def bound_for(levels: Floats, kept: Ints, bound: float) -> float | None:
    """The error bound of the points `kept`, in their own ranges, given that of all. None if none follows."""
    spread, own = np.ptp(levels, axis=0), _ranges(levels[kept])
    varies, flat = np.isfinite(_ranges(levels)), np.isinf(own)
    if (varies & flat).any() and (bound or (levels[kept].max(axis=0) > levels.min(axis=0))[flat].any()):
        return None
    if flat.all():
        return 0.0 if bound == 0 else None
    # Any plan lies above some point less `bound` times the ranges, so it is enough to cover those.
    shifted = levels - levels.min(axis=0)
    corners, points = ((shifted - bound * spread) / own)[:, ~flat], (shifted[kept] / own)[:, ~flat]
    distances = _distances(np.ascontiguousarray(corners.T), points)
    rounding = 4 * tolerances.PRECISION * (np.abs(levels).max(axis=0) / own).max()
    return float(max(distances.max(), 0) + rounding)


def _ranges(levels: Floats) -> Floats:
    """Infinite where a level differs by rounding alone."""
    spread = np.ptp(levels, axis=0)
    return np.where(spread > tolerances.PRECISION * np.abs(levels).max(axis=0), spread, np.inf)


def _excess(columns: Floats, point: Floats) -> Floats:
    """To within what the point covers each of all."""
    excess = point[0] - columns[0]
    for level, column in zip(point[1:], columns[1:], strict=True):
        np.maximum(excess, level - column, out=excess)
    return np.asarray(excess)


def _distances(columns: Floats, points: Floats) -> Floats:
    """To within what the best of the points covers each of all."""
    distances = _excess(columns, points[0])
    for point in points[1:]:
        np.minimum(distances, _excess(columns, point), out=distances)
    return distances


def _filled(columns: Floats, chosen: list[int], most: int) -> tuple[list[int], float]:
    """The chosen and, one by one, the point that is then covered worst; and to within what they cover all."""
    chosen, distances = chosen[:most], _distances(columns, columns.T[chosen[:most]])
    distances[chosen] = -np.inf
    while len(chosen) < most:
        chosen.append(worst := int(distances.argmax()))
        np.minimum(distances, _excess(columns, columns[:, worst]), out=distances)
        distances[worst] = -np.inf
    return chosen, float(distances.max())


def _swept(columns: Floats, chosen: list[int], reach: float, most: int) -> list[int] | None:
    """The chosen, and others that cover all to within `reach`. None if this sweep needs more than `most`.

    The first point that is left gets, of all that cover it, the one that is best in the later objectives.
    """
    chosen, later = list(chosen), columns[1:].sum(axis=0)
    left = columns.compress(_distances(columns, columns.T[chosen]) > reach, axis=1)
    while left.size:
        if len(chosen) >= most:
            return None
        near = np.flatnonzero(_excess(-columns, -left[:, 0]) <= reach)
        chosen.append(int(near[later[near].argmin()]))
        left = left.compress(_excess(left, columns[:, chosen[-1]]) > reach, axis=1)
    return chosen

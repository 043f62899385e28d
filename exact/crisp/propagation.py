"""Bounds that a model's rows imply for its columns. Big constants are derived from them."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.matrices import Csr, Rows, entry_rows

_ROUNDS, _PROGRESS = 8, 1e-3
"""Propagation can creep on for ever. It stops after so many rounds, or when no bound moves by this share."""


def propagate(rows: Rows, lower: Floats, upper: Floats, integer: Bools | None = None) -> tuple[Floats, Floats]:
    """Tighten the bounds by interval arithmetic, a row at a time.

    With `integer`, those bounds are rounded, all leave room for rounding error, and crossed ones prove infeasibility.
    """
    own = entry_rows(rows.matrix)
    limits = np.concatenate([rows.upper, -rows.lower])
    row = np.concatenate([own, own + len(rows.upper)])
    kept = np.isfinite(limits)[row]
    row, column = row[kept], np.tile(rows.matrix.indices, 2)[kept]
    value = np.concatenate([rows.matrix.data, -rows.matrix.data])[kept]
    rising = value > 0
    for _ in range(_ROUNDS):
        least = value * np.where(rising, lower[column], upper[column])
        open_ended = ~np.isfinite(least)
        least[open_ended] = 0
        usable = np.bincount(row, open_ended, len(limits))[row] == open_ended
        room = limits - np.bincount(row, least, len(limits))
        if integer is not None:
            room += tolerances.ROUNDING * (1 + np.abs(limits) + np.bincount(row, np.abs(least), len(limits)))
            room += tolerances.CONFLICT * np.bincount(row, np.abs(least) * ~integer[column], len(limits))
        limit = (room[row] + least) / value
        new_lower, new_upper = lower.copy(), upper.copy()
        np.minimum.at(new_upper, column[usable & rising], limit[usable & rising])
        np.maximum.at(new_lower, column[usable & ~rising], limit[usable & ~rising])
        if integer is not None:
            new_lower[integer], new_upper[integer] = np.ceil(new_lower[integer]), np.floor(new_upper[integer])
        if (new_lower > new_upper).any():
            # The rows are infeasible, or nearly so. Going on would only feed the contradiction back in.
            ordered = np.minimum(new_lower, new_upper), np.maximum(new_lower, new_upper)
            return ordered if integer is None else (new_lower, new_upper)
        unchanged = all(_same(new, old) for new, old in ((new_lower, lower), (new_upper, upper)))
        lower, upper = new_lower, new_upper
        if unchanged:
            break
    return lower, upper


def _same(new: Floats, old: Floats) -> bool:
    moved = new != old
    return bool((np.abs(new[moved] - old[moved]) <= _PROGRESS * np.abs(new[moved])).all())


def interval(matrix: Csr, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and greatest value of each row over the box."""
    row, value, height = entry_rows(matrix), matrix.data, matrix.shape[0]
    ends = value * lower[matrix.indices], value * upper[matrix.indices]
    least, most = np.bincount(row, np.minimum(*ends), height), np.bincount(row, np.maximum(*ends), height)
    return least.astype(float), most.astype(float)


def touched(matrix: Csr, entries: Bools) -> Bools:
    """Which columns have one of the chosen entries."""
    return np.bincount(matrix.indices[entries], minlength=matrix.shape[1]) > 0

"""Names for the array types that the package passes around, and a few helpers."""

from collections.abc import Hashable, Sequence
from functools import reduce
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

K = TypeVar("K", bound=Hashable)


def spans(starts: Ints, stops: Ints) -> Ints:
    """The ranges ``starts[i]:stops[i]``, joined into one array."""
    lengths = stops - starts
    places: Ints = np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
    return places


def factorised(keys: Sequence[K]) -> tuple[list[K], Ints]:
    """The distinct keys in the order of their first use, and each key's place among them."""
    places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    return list(places), np.fromiter(map(places.__getitem__, keys), np.int64, len(keys))


def totals(groups: NDArray[np.integer], values: Floats, count: int) -> Floats:
    """The sum of the values in each of `count` groups."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def widest(table: Floats) -> Floats:
    """The greatest entry of each row. NumPy's own reduction is slow along short rows."""
    return np.array(reduce(np.maximum, table.T))


def typical(values: Floats) -> float:
    """The median size of the finite, nonzero values, or 1 if there are none."""
    sizes = np.abs(values[(values != 0) & np.isfinite(values)])
    if not sizes.size:
        return 1.0
    sizes.partition(middle := [(sizes.size - 1) // 2, sizes.size // 2])  # A tenth of the time of np.median, if few.
    return (float(sizes[middle[0]]) + float(sizes[middle[1]])) / 2


def smallest(scores: Floats, count: int) -> Ints:
    """The places of the `count` smallest scores, ascending by place; the earliest win a tie."""
    if count >= scores.size:
        return np.arange(scores.size)
    threshold = np.partition(scores, count)[count]
    below = np.flatnonzero(scores < threshold)
    return np.sort(np.concatenate([below, np.flatnonzero(scores == threshold)[: count - below.size]]))


class Table:
    """Rows of numbers that are added one at a time, and scanned often.

    Each column is contiguous: NumPy reduces across a few long columns far faster than along many short rows.
    """

    def __init__(self, width: int) -> None:
        self._data = np.empty((width, 16))
        self._count = 0

    @classmethod
    def of(cls, rows: Floats) -> "Table":
        table = cls(rows.shape[1])
        table._data, table._count = np.ascontiguousarray(np.hstack([rows.T, table._data])), len(rows)
        return table

    def __len__(self) -> int:
        return self._count

    def append(self, row: Floats) -> None:
        if self._count == self._data.shape[1]:
            self._data = np.hstack([self._data, np.empty_like(self._data)])
        self._data[:, self._count] = row
        self._count += 1

    def remove(self, places: Ints | list[int]) -> None:
        kept = np.delete(self.columns, places, axis=1)
        self._count = kept.shape[1]
        self._data[:, : self._count] = kept

    @property
    def columns(self) -> Floats:
        """A view of shape (width, rows)."""
        return self._data[:, : self._count]

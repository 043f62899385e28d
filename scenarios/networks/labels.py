"""Columns of names, and finding the rows of one table in another by them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Ints, factorised

Subject = tuple[str, str, str]
"""A place (or conveyance, or route), a product and a period; "" for what does not apply."""
SUBJECT = ("place", "product", "period")


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of names: the distinct ones, and each row's place among them."""

    names: tuple[str, ...]
    codes: Ints

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Labels":
        names, codes = factorised(cells)
        return cls(tuple(names), codes)

    def at(self, rows: Ints | slice = slice(None)) -> list[str]:
        """The names in these rows."""
        return list(np.array(self.names, dtype=object)[self.codes[rows]].tolist())

    def among(self, names: tuple[str, ...] | list[str]) -> Ints:
        """Each row's place among these names; −1 if it is not there."""
        position = {name: place for place, name in enumerate(names)}
        return np.array([position.get(name, -1) for name in self.names], dtype=np.int64)[self.codes]

    def take(self, rows: Ints) -> "Labels":
        return Labels(self.names, self.codes[rows])

    def renumbered(self) -> "Labels":
        """With only the names that occur, in the order of their first rows."""
        return Labels.of(self.at())


Keys = Mapping[str, Labels]
"""The names in a table, by column. Every table but that of routes has its columns among `SUBJECT`."""


def subject_keys(*columns: Sequence[str] | None) -> Keys:
    """From the places, and any products and periods."""
    return {title: Labels.of(cells) for title, cells in zip(SUBJECT, columns, strict=False) if cells is not None}


def at_end(flows: Keys, end: str) -> Keys:
    """The flows with their source, destination or conveyance as the place."""
    return {"place": flows[end]} | {column: flows[column] for column in SUBJECT[1:] if column in flows}


def without(keys: Keys, *columns: str) -> Keys:
    return {column: labels for column, labels in keys.items() if column not in columns}


def taken(keys: Keys, rows: Ints) -> dict[str, Labels]:
    return {column: labels.take(rows) for column, labels in keys.items()}


def cells_of(keys: Keys, columns: Sequence[str], rows: Ints) -> list[tuple[str, ...]]:
    """These rows' names in these columns; "" in one that is not there."""
    return list(zip(*(keys[c].at(rows) if c in keys else [""] * rows.size for c in columns), strict=True))


def matching_rows(items: Keys, rows: Keys) -> Ints:
    """For each item, the first row with its names in the columns that both have; −1 if there is none."""
    wanted, offered = (np.zeros_like(next(iter(keys.values())).codes) for keys in (items, rows))
    for column in (column for column in rows if column in items):
        # The rows that agree so far are numbered alike. An item gets their number, or the next if it fits none.
        names = rows[column].names
        distinct, offered = np.unique(offered * (len(names) + 1) + rows[column].codes + 1, return_inverse=True)
        wanted = wanted * (len(names) + 1) + items[column].among(names) + 1
        place = np.searchsorted(distinct, wanted)
        wanted = np.where(np.append(distinct, -1)[place] == wanted, place, distinct.size)
    return np.asarray(np.append(np.unique(offered, return_index=True)[1], -1)[wanted])


def first_rows(keys: Keys) -> Ints:
    """For each row, the first that has the same names."""
    return matching_rows(keys, keys)

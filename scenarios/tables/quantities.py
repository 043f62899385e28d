"""Numbers that fill one column, or are spread over columns for low, likely and high."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.errors import all_shown
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.table import HEADER, Table
from lexfront.scenarios.tables.words import EITHER_END, PARTS, SURE_PARTS, plain, split_part

_ORDER = ("lowest", "low", "likely", "high", "highest")


@dataclass(frozen=True)
class Quantity:
    """One number in each row of a table."""

    title: str
    parts: Mapping[str, int]
    """The column of each part. A single column is "likely"."""
    either_way: bool = False
    """Whether the columns may as well descend, as a supply does from optimistic to pessimistic."""

    @property
    def has_three(self) -> bool:
        return self.parts.keys() >= {"low", "likely", "high"}

    @property
    def columns(self) -> list[int]:
        return [self.parts[part] for part in _ORDER if part in self.parts]

    def blank(self, table: Table, words: Container[str] = ("",)) -> Bools:
        """The rows in which every part is one of these words."""
        parts = [[folded(text_of(cell)) in words for cell in table.cells(column)] for column in self.columns]
        return np.asarray(np.all(parts, axis=0))

    def _is_whole(self, table: Table, shape: Shape) -> bool:
        """Whether the parts make a number. If not, that is recorded as a fault."""
        outer = {"lowest", "highest"} & set(self.parts)
        missing = [part for part in (_ORDER if outer else _ORDER[1:-1]) if part not in self.parts]
        if len(self.parts) > 1 and missing:
            names = all_shown(f"{self.title} {part}".strip() for part in missing)
            table.fault(HEADER, self.columns[0], f"this is part of a fuzzy number, which also needs {names}")
        elif outer and not shape.from_tifn:
            table.fault(
                HEADER, self.columns[0], f"lowest and highest need the shape tifn or one like it, not {shape.name}"
            )
        else:
            return True
        return False

    def numbers(self, table: Table, shape: Shape, skipped: Bools | None = None) -> Floats:
        """Each row's parameters. Those of `skipped` rows mean nothing."""
        if not self._is_whole(table, shape):
            return np.zeros((len(table.rows), shape.size))
        before = table.fault_count
        parts = [table.numbers(column, shape, skipped) for column in self.columns]
        if len(parts) == 1:
            return parts[0]
        values, columns = np.column_stack([part[:, 0] for part in parts]), self.columns
        rises = np.sign(values[:, -1] - values[:, 0])
        if self.either_way and np.nansum(rises if skipped is None else rises[~skipped]) < 0:
            values, columns = values[:, ::-1].copy(), columns[::-1]
        wrong = (np.diff(values) < 0).any(axis=1) | np.any([part[:, 0] < part[:, -1] for part in parts], axis=0)
        if table.fault_count == before:
            order = " ≤ ".join(table.titles[column] for column in columns)
            wrong = wrong if skipped is None else wrong & ~skipped
            table.fault_rows(wrong, self.columns[0], f"these need plain numbers with {order}")
        if len(parts) == shape.size:
            return values
        return values[:, shape.shorthands[3] if len(parts) == 3 else shape.from_tifn]


def quantities(titles: Mapping[int, str]) -> list[Quantity]:
    """The columns, with those that make one fuzzy number together."""
    sure = _groups(titles, loosely=False)
    found = [group for group in sure if group.has_three]
    taken = {column for group in found for column in group.columns}
    rest = {column: title for column, title in titles.items() if column not in taken}
    for group in (*(group for group in _groups(rest, loosely=True) if group.has_three), *sure):
        if taken.isdisjoint(group.columns):
            found.append(group)
            taken.update(group.columns)
    found += [Quantity(title, {"likely": column}) for column, title in titles.items() if column not in taken]
    return sorted(found, key=lambda quantity: min(quantity.columns))


def _groups(titles: Mapping[int, str], loosely: bool) -> list[Quantity]:
    """The headings that differ only in the word for a part. "min" and "max" count only beside "likely"."""
    alike: dict[str, dict[int, str]] = {}
    for column, title in titles.items():
        base, word = split_part(title, loosely)
        if word:
            alike.setdefault(folded(base), {})[column] = word
    groups = []
    for words in alike.values():
        base, parts = split_part(titles[min(words)], loosely)[0], {PARTS[w]: c for c, w in words.items()}
        if "likely" not in parts and len(parts) > 1:
            parts = {PARTS[w]: c for c, w in words.items() if w in _ORDER or w not in SURE_PARTS}
            bare = [c for c, t in titles.items() if not split_part(t, False)[1] and plain(t) == plain(base)]
            if len(parts) > 1 and len(bare := [c for c in bare if c not in words]) == 1:
                parts["likely"], base = bare[0], titles[bare[0]]
        if len(parts) > 1:
            groups.append(Quantity(base, parts, any(words.get(c) in EITHER_END for c in parts.values())))
    return groups


def quantity_at(table: Table, column: int) -> Quantity:
    """The number that this column holds, or is part of. Bare "low" and "high" go with it too."""
    every = quantities(table.titles)
    own = next(quantity for quantity in every if column in quantity.columns)
    bare = next((q for q in every if not plain(q.title) and len(q.parts) > 1 and "likely" not in q.parts), None)
    if bare and len(own.parts) == 1 and column == table.column("amount"):
        return Quantity(own.title, {**bare.parts, **own.parts})
    return own

"""Numbers that fill one column, or are spread over columns for low, likely and high."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.errors import listed, shown
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.tables.cells import folded
from lexfront.scenarios.tables.table import HEADER, Table
from lexfront.scenarios.tables.words import PARTS, plain, split_part

_ORDER = ("lowest", "low", "likely", "high", "highest")


@dataclass(frozen=True)
class Quantity:
    """One number in each row of a table."""

    title: str
    parts: Mapping[str, int]
    """The column of each part. A single column is "likely"."""

    @property
    def columns(self) -> list[int]:
        return [self.parts[part] for part in _ORDER if part in self.parts]

    def is_whole(self, table: Table, shape: Shape) -> bool:
        """Whether the parts make a number. If not, that is recorded as a fault."""
        outer = {"lowest", "highest"} & set(self.parts)
        missing = [part for part in (_ORDER if outer else _ORDER[1:-1]) if part not in self.parts]
        if len(self.parts) > 1 and missing:
            names = listed([shown(f"{self.title} {part}".strip()) for part in missing])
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
        if not self.is_whole(table, shape):
            return np.zeros((len(table.rows), shape.size))
        before = table.fault_count
        parts = [table.numbers(column, shape, skipped) for column in self.columns]
        if len(parts) == 1:
            return parts[0]
        values = np.column_stack([part[:, 0] for part in parts])
        wrong = (np.diff(values) < 0).any(axis=1) | np.any([part[:, 0] < part[:, -1] for part in parts], axis=0)
        if table.fault_count == before:
            order = " ≤ ".join(table.titles[column] for column in self.columns)
            for row in np.flatnonzero(wrong if skipped is None else wrong & ~skipped).tolist():
                table.fault(row, self.columns[0], f"these need plain numbers with {order}")
        if len(parts) == shape.size:
            return values
        return values[:, shape.shorthands[3] if len(parts) == 3 else shape.from_tifn]


def quantities(titles: Mapping[int, str]) -> list[Quantity]:
    """The columns, with those that make one fuzzy number together. "min" and "max" count only beside "likely"."""
    split = {column: split_part(title) for column, title in titles.items()}
    found: dict[int, Quantity] = {}
    for column, (base, word) in split.items():
        if not word or any(column in quantity.columns for quantity in found.values()):
            continue
        words = {c: w for c, (b, w) in split.items() if w and folded(b) == folded(base)}
        parts = {PARTS[w]: c for c, w in words.items()}
        if "likely" not in parts:
            parts = {w: c for c, w in words.items() if w in _ORDER}
            bare = [c for c, (b, w) in split.items() if not w and plain(b) == plain(base)]
            if len(parts) > 1 and len(bare) == 1:
                parts["likely"], base = bare[0], titles[bare[0]]
        if len(parts) > 1:
            found[min(parts.values())] = Quantity(base, parts)
    grouped = {column for quantity in found.values() for column in quantity.columns}
    found |= {c: Quantity(title, {"likely": c}) for c, title in titles.items() if c not in grouped}
    return [found[column] for column in sorted(found)]


def quantity_at(table: Table, column: int) -> Quantity:
    """The number that this column holds, or is part of. Bare "low" and "high" go with it too."""
    every = quantities(table.titles)
    own = next(quantity for quantity in every if column in quantity.columns)
    bare = next((q for q in every if not plain(q.title) and len(q.parts) > 1 and "likely" not in q.parts), None)
    if bare and len(own.parts) == 1 and column == table.column("amount"):
        return Quantity(own.title, {**bare.parts, **own.parts})
    return own

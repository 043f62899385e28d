"""The cells of one file or worksheet, held so that a column is as easy to take as a row."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Bools, Ints
from lexfront.scenarios.files.progress import announce, paced
from lexfront.scenarios.tables.cells import distinct_cells, name_of, text_of
from lexfront.scenarios.tables.decimal_marks import evidence

Rows = Iterable[Sequence[object]]

HEADER_DEPTH = 50
"""How far down a header is looked for."""
CHUNK_ROWS = 512
"""Fewer lists than start a garbage collection, which would walk them for nothing."""
_ROWS_PER_PART = 10**7
"""More than a worksheet holds. The rows of a table's later sheets are numbered on from multiples of this."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of any lengths, counted from 0. They lie end to end, so that one long row does not widen the others."""

    place: str
    cells: NDArray[np.object_]
    starts: Ints
    lengths: Ints
    numbers: Ints
    """Each row's number as its editor shows it."""
    delimiter: str | None = None
    later_places: tuple[str, ...] = ()
    """The worksheets in which the table goes on."""
    hidden_rows: frozenset[int] = frozenset()
    """By their numbers."""
    hidden_columns: frozenset[int] = frozenset()
    drawn_from: "Sheet | None" = None
    """The tableau that this lists."""
    origin: Callable[[int, int], str] | None = None
    """Where the user finds a cell of a list that was made from others, by its row's number and its column."""

    @classmethod
    def of(
        cls, place: str, chunks: Iterable[Sequence[Sequence[object]]], delimiter: str | None = None, first: int = 1
    ) -> "Sheet":
        """A sheet from its rows, which come in chunks and are numbered from `first`."""
        parts, counts = [np.empty(0, dtype=object)], [np.empty(0, dtype=np.int64)]
        for rows in chunks:
            counts.append(np.fromiter(map(len, rows), np.int64, len(rows)))
            parts.append(np.fromiter(chain.from_iterable(rows), object, counts[-1].sum()))
        lengths = np.concatenate(counts)
        numbers = np.arange(lengths.size) + first
        return cls(place, np.concatenate(parts), lengths.cumsum() - lengths, lengths, numbers, delimiter)

    @classmethod
    def headed(cls, place: str, header: Sequence[object], rows: Rows, first: int = 0) -> "Sheet":
        """A sheet from its header and the rows under it, which are numbered from `first`."""
        rest = chain([header], rows)
        return cls.of(place, iter(lambda: list(islice(rest, CHUNK_ROWS)), []), first=first - 1)

    def __len__(self) -> int:
        return self.lengths.size

    def cell(self, row: int, column: int) -> object:
        return self.cells[self.starts[row] + column] if column < self.lengths[row] else None

    def row(self, row: int) -> list[object]:
        return list(self.cells[self.starts[row] : self.starts[row] + self.lengths[row]])

    def head(self) -> list[list[str]]:
        """The rows in which a header is looked for, as names."""
        return [list(map(name_of, self.row(row))) for row in range(min(len(self), HEADER_DEPTH))]

    def column(self, column: int, rows: Ints | slice = slice(None)) -> list[object]:
        """The column's cells; None where a row is too short."""
        present = self.lengths[rows] > column
        cells = self.cells[np.where(present, self.starts[rows] + column, 0)]
        cells[~present] = None
        listed: list[object] = cells.tolist()
        return listed

    def only(self, rows: Ints | Bools | slice) -> "Sheet":
        return replace(self, starts=self.starts[rows], lengths=self.lengths[rows], numbers=self.numbers[rows])

    def first_filled(self, passing_over: Iterable[int] = ()) -> Ints:
        """For each row, the first column that holds any text, other than those to pass over; or −1."""
        found, rows, passed = np.full(len(self), -1), np.arange(len(self)), set(passing_over)
        for column in range(width := self.lengths.max(initial=0)):
            announce("looking for filled cells", column / width)
            if column not in passed and (rows := rows[self.lengths[rows] > column]).size:
                cells, codes = distinct_cells(self.column(column, rows))
                filled = np.array([bool(text_of(cell)) for cell in paced("looking for filled cells", cells)])[codes]
                found[rows[filled]], rows = column, rows[~filled]
        return found

    def followed_by(self, part: "Sheet") -> "Sheet":
        """The table with the rows of another worksheet after its own."""
        places = (*self.later_places, part.place)
        return replace(
            self,
            cells=np.concatenate([self.cells, part.cells]),
            starts=np.concatenate([self.starts, part.starts + self.cells.size]),
            lengths=np.concatenate([self.lengths, part.lengths]),
            numbers=np.concatenate([self.numbers, part.numbers + len(places) * _ROWS_PER_PART]),
            later_places=places,
            hidden_rows=self.hidden_rows | {number + len(places) * _ROWS_PER_PART for number in part.hidden_rows},
        )

    def where(self, row: int) -> str:
        """The row's place and number, as the user sees them."""
        number = int(self.numbers[row])
        if self.origin is not None:
            return self.origin(number, 0)
        part, number = divmod(number, _ROWS_PER_PART) if self.later_places else (0, number)
        return f"{(self.place, *self.later_places)[part]}, row {number}"

    @cached_property
    def filled(self) -> "Sheet":
        """Without the empty rows."""
        return self.only(self.first_filled() >= 0)

    @cached_property
    def marks_shown(self) -> set[str]:
        return evidence(self.cells) | (self.drawn_from.marks_shown if self.drawn_from else set())

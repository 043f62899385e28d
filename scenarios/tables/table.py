"""A sheet with its header found, whose faults are collected with their rows and columns."""

import difflib
import math
import re
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputError, InputWarning, listed, shown
from lexfront.exact.files.progress import blocks
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.tables.cells import (
    column_letters,
    distinct_cells,
    folded,
    name_of,
    number_of,
    regular_numbers,
    text_of,
)
from lexfront.scenarios.tables.sheet import Sheet

REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "description"}
HEADER = -1
"""The header, where a row is asked for."""
_MOST_FAULTS = 200
_SPLIT = re.compile(r"[-+]?[0-9]+,[0-9]+")


class Faults:
    """What is wrong so far, so that a user can mend it all in one go."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, *lines: str) -> None:
        self.lines += lines
        if len(self.lines) >= _MOST_FAULTS:
            self.raise_any()

    def raise_any(self) -> None:
        if self.lines:
            raise InputError(*self.lines)


class Table:
    """The rows under the first row that has the `needed` column names. Titles and empty rows are passed over.

    Rows count from 0. With `unique` off, titles may repeat, and columns are then known only by their places.
    """

    def __init__(
        self, sheet: Sheet, needed: Sequence[str], faults: Faults, siblings: Iterable[Sheet] = (), unique: bool = True
    ) -> None:
        self.place, self._faults, self._siblings = sheet.place, faults, {sheet, *siblings}
        sheet = sheet.only(sheet.first_filled() >= 0)
        if not len(sheet):
            raise InputError(f"{self.place}: is empty; it needs the columns {', '.join(needed)}")
        within_limit("variables", len(sheet))
        head = sheet.head()
        start = max(range(len(head)), key=lambda i: _likeness(head[i], needed))
        self._header_place, self._body = sheet.where(start), sheet.only(slice(start + 1, None))
        self.rows = range(len(self._body))
        self.titles = {column: title for column, cell in enumerate(head[start]) if (title := name_of(cell))}
        self._columns: dict[str, int] = {}
        self._read: set[int] = set()
        self._numeric: dict[int, Floats] = {}
        for column, title in self.titles.items():
            if self._columns.setdefault(folded(title), column) != column and unique:
                self.fault(HEADER, column, "two columns have this name")
        if missing := [name for name in needed if name not in self._columns]:
            raise InputError(*(self._missing(name) for name in missing))
        strays = self._body.first_filled(passing_over=self.titles)
        hint = "; a number with a comma needs quotes around it" * (sheet.delimiter == ",")
        for row in np.flatnonzero(strays >= 0).tolist():
            text = text_of(self._body.cell(row, stray := int(strays[row])))
            self.fault(row, stray, f"{shown(text)} is in a column with no heading{hint}")

    def column(self, name: str) -> int | None:
        return self._columns.get(name)

    def required(self, name: str) -> int:
        return self._columns[name]

    def fault(self, row: int, column: int | None, cause: str) -> None:
        where = "" if column is None else f", column {column_letters(column)}"
        title = "" if column is None else self.titles.get(column, "")
        heading = f" ({title})" if title and title.isprintable() else ""
        self._faults.add(f"{self._header_place if row == HEADER else self._body.where(row)}{where}{heading}: {cause}")

    def row_name(self, row: int) -> str:
        """How a fault refers to another row: with its sheet, if the table has several."""
        return self._body.where(row) if self._body.later_places else f"row {self._body.numbers[row]}"

    def name(self, row: int, column: int) -> str:
        """The name in a cell; empty if that is a fault."""
        self._read.add(column)
        name = name_of(self._body.cell(row, column))
        try:
            require_name(self.titles[column], name)
        except InputError as error:
            self.fault(row, column, str(error) if name else "the cell is empty")
            return ""
        return name

    def distinct(self, column: int) -> tuple[list[object], Ints]:
        """A column's distinct cells, and each row's place among them. `name` tells what is wrong with one."""
        self._read.add(column)
        return distinct_cells(self._body.column(column))

    def number(self, row: int, column: int, shape: Shape) -> Parameters:
        """The number in a cell; zero if that is a fault."""
        parameters = tuple(self._regular(column, shape)[row].tolist())
        if not math.isnan(parameters[0]):
            return parameters
        try:
            return number_of(self._body.cell(row, column), shape, self._doubt_points)
        except InputError as error:
            self.fault(row, column, str(error))
            return (0.0,) * shape.size

    def numbers(self, column: int, shape: Shape) -> Floats:
        """`number` for every row."""
        table = self._regular(column, shape)
        for row in np.flatnonzero(np.isnan(table[:, 0])).tolist():
            table[row] = self.number(row, column, shape)
        return table

    def _regular(self, column: int, shape: Shape) -> Floats:
        """The column's numbers as far as they can be read in bulk, and NaN elsewhere."""
        if column not in self._numeric:
            table = self._numeric[column] = np.empty((len(self.rows), shape.size))
            for rows in blocks(f"reading column {shown(self.titles[column])}", len(self.rows)):
                table[rows] = regular_numbers(self._body.column(column, rows), shape, lambda: self._doubt_points)
        return self._numeric[column]

    def warn_of_unused(self, expected: Iterable[str] = ()) -> None:
        """Once the table is read, point out the columns that were not, except remarks and the `expected` ones."""
        used, quiet = {*self._read, *self._numeric}, {*REMARKS, *expected}
        unused = [shown(title) for c, title in self.titles.items() if c not in used and folded(title) not in quiet]
        if unused and self.rows:
            warnings.warn(f"{self.place}: not used: the column {listed(unused)}", InputWarning, stacklevel=2)
        if self._body.delimiter == ",":
            self._warn_of_split_numbers(sorted(column for column in self._numeric if column + 1 not in used))

    def _warn_of_split_numbers(self, columns: list[int]) -> None:
        """The decimals of an unquoted "6,5" slide into the next column, and are lost if that is not used."""
        for column in columns:
            rows = np.flatnonzero(self._body.lengths > column + 1)
            pairs = self._body.column(column, rows), self._body.column(column + 1, rows)
            for row, whole, decimals in zip(rows.tolist(), *pairs, strict=True):
                if _SPLIT.fullmatch(text := f"{whole},{decimals}".strip()):
                    warnings.warn(
                        f"{self._body.where(row)}: {shown(text)} is read as two cells, and the second is not used; "
                        "a number with a comma needs quotes around it",
                        InputWarning,
                        stacklevel=2,
                    )
                    break

    @cached_property
    def _doubt_points(self) -> bool:
        """Whether "1.200" could be 1200: the tables have decimal commas, or semicolons and no decimal point."""
        marks = set().union(*(sheet.decimal_marks for sheet in self._siblings))
        return "," in marks or (self._body.delimiter == ";" and "." not in marks)

    def _missing(self, name: str) -> str:
        close = difflib.get_close_matches(name, self._columns, 1)
        hint = f"; is {shown(self.titles[self._columns[close[0]]])} meant?" if close else ""
        return f"{self._header_place}: the column {shown(name)} is missing{hint}"


def _likeness(cells: Sequence[object], needed: Sequence[str]) -> tuple[int, int]:
    titles = [folded(text_of(cell)) for cell in cells]
    return sum(name in titles for name in needed), sum(bool(difflib.get_close_matches(n, titles, 1)) for n in needed)

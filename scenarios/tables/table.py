"""A sheet with its header found, whose faults are collected with their rows and columns."""

import difflib
import re
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property

from lexfront.exact.errors import InputError, InputWarning, listed, shown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.tables.cells import folded, name_of, number_of, text_of
from lexfront.scenarios.tables.sheets import HEADER_DEPTH, Row, Sheet

REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "description"}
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
    """The rows under the first row that has the `needed` column names. Titles and empty rows are passed over."""

    def __init__(self, sheet: Sheet, needed: Sequence[str], faults: Faults, siblings: Iterable[Sheet] = ()) -> None:
        self.place, self._sheet, self._faults, self._siblings = sheet.place, sheet, faults, {sheet, *siblings}
        rows = [row for row in sheet.rows if any(cell is not None and text_of(cell) for cell in row[1])]
        if not rows:
            raise InputError(f"{self.place}: is empty; it needs the columns {', '.join(needed)}")
        within_limit("variables", len(rows))
        start = max(range(min(len(rows), HEADER_DEPTH)), key=lambda i: _likeness(rows[i], needed))
        self.header, self.rows = rows[start], rows[start + 1 :]
        self.titles = {column: title for column, cell in enumerate(self.header[1]) if (title := name_of(cell))}
        self._columns: dict[str, int] = {}
        self._read: set[int] = set()
        self._numeric: set[int] = set()
        for column, title in self.titles.items():
            if self._columns.setdefault(folded(title), column) != column:
                self.fault(self.header, column, "two columns have this name")
        if missing := [name for name in needed if name not in self._columns]:
            raise InputError(*(self._missing(name) for name in missing))
        for row in self.rows:
            stray = next((c for c, cell in enumerate(row[1]) if c not in self.titles and text_of(cell)), None)
            if stray is not None:
                hint = "; a number with a comma needs quotes around it" * (sheet.delimiter == ",")
                self.fault(row, stray, f"{shown(text_of(row[1][stray]))} is in a column with no heading{hint}")

    def column(self, name: str) -> int | None:
        return self._columns.get(name)

    def required(self, name: str) -> int:
        return self._columns[name]

    def fault(self, row: Row, column: int | None, cause: str) -> None:
        where = "" if column is None else f", column {_letters(column)}"
        title = "" if column is None else self.titles.get(column, "")
        heading = f" ({title})" if title and title.isprintable() else ""
        self._faults.add(f"{self._sheet.where(row[0])}{where}{heading}: {cause}")

    def row_name(self, number: int) -> str:
        """How a fault refers to another row: with its sheet, if the table has several."""
        return self._sheet.where(number) if self._sheet.later_places else f"row {number}"

    def name(self, row: Row, column: int) -> str:
        """The name in a cell; empty if that is a fault."""
        self._read.add(column)
        name = name_of(_cell(row, column))
        try:
            require_name(self.titles[column], name)
        except InputError as error:
            self.fault(row, column, str(error) if name else "the cell is empty")
            return ""
        return name

    def number(self, row: Row, column: int, shape: Shape) -> Parameters:
        """The number in a cell; zero if that is a fault."""
        self._numeric.add(column)
        try:
            return number_of(_cell(row, column), shape, self._doubt_points)
        except InputError as error:
            self.fault(row, column, str(error))
            return (0.0,) * shape.size

    def warn_of_unused(self, expected: Iterable[str] = ()) -> None:
        """Once the table is read, point out the columns that were not, except remarks and the `expected` ones."""
        used, quiet = self._read | self._numeric, {*REMARKS, *expected}
        unused = [shown(title) for c, title in self.titles.items() if c not in used and folded(title) not in quiet]
        if unused and self.rows:
            warnings.warn(f"{self.place}: not used: the column {listed(unused)}", InputWarning, stacklevel=2)
        if self._sheet.delimiter == ",":
            self._warn_of_split_numbers(sorted(column for column in self._numeric if column + 1 not in used))

    def _warn_of_split_numbers(self, columns: list[int]) -> None:
        """The decimals of an unquoted "6,5" slide into the next column, and are lost if that is not used."""
        for column in columns:
            for row in self.rows:
                if _SPLIT.fullmatch(text := f"{_cell(row, column)},{_cell(row, column + 1)}".strip()):
                    warnings.warn(
                        f"{self.place}, row {row[0]}: {shown(text)} is read as two cells, and the second is not used; "
                        "a number with a comma needs quotes around it",
                        InputWarning,
                        stacklevel=2,
                    )
                    break

    @cached_property
    def _doubt_points(self) -> bool:
        """Whether "1.200" could be 1200: the tables have decimal commas, or semicolons and no decimal point."""
        marks = set().union(*(sheet.decimal_marks for sheet in self._siblings))
        return "," in marks or (self._sheet.delimiter == ";" and "." not in marks)

    def _missing(self, name: str) -> str:
        close = difflib.get_close_matches(name, self._columns, 1)
        hint = f"; is {shown(self.titles[self._columns[close[0]]])} meant?" if close else ""
        return f"{self.place}, row {self.header[0]}: the column {shown(name)} is missing{hint}"


def _likeness(row: Row, needed: Sequence[str]) -> tuple[int, int]:
    titles = [folded(text_of(cell)) for cell in row[1]]
    return sum(name in titles for name in needed), sum(bool(difflib.get_close_matches(n, titles, 1)) for n in needed)


def _cell(row: Row, column: int) -> object:
    return row[1][column] if column < len(row[1]) else None


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)

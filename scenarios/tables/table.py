"""A sheet with its header found, whose faults are collected with their rows and columns."""

import difflib
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.errors import InputError, listed, shown, the_named
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.files.progress import announce, blocks, paced
from lexfront.scenarios.tables.cells import (
    NOT_COMPUTED,
    UNCOMPUTED,
    column_letters,
    distinct_cells,
    folded,
    is_closed,
    is_numeric,
    name_of,
    number_of,
    regular_numbers,
    text_of,
)
from lexfront.scenarios.tables.decimal_marks import CURRENCY, Marks, marks_from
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


@dataclass(frozen=True)
class Header:
    """The headings of a sheet, which fill its rows from `start` to before `stop` once empty rows are dropped."""

    start: int
    stop: int
    titles: dict[int, str]
    roles: Mapping[str, int] = field(default_factory=dict)
    units: Mapping[int, str] = field(default_factory=dict)


class Table:
    """The rows under the first row that has the `needed` column names. Titles and empty rows are passed over.

    Rows count from 0. With `unique` off, titles may repeat, and columns are then known only by their places. A `header`
    that is already found says where the needed columns are.
    """

    def __init__(
        self,
        sheet: Sheet,
        needed: Sequence[str],
        faults: Faults,
        siblings: Iterable[Sheet] = (),
        unique: bool = True,
        header: Header | None = None,
    ) -> None:
        self.place, self.faults, self._sheet, self._siblings = sheet.place, faults, sheet, {sheet, *siblings}
        sheet = sheet.filled
        if not len(sheet):
            raise InputError(f"{self.place}: is empty; it needs the columns {', '.join(needed)}")
        within_limit("variables", len(sheet))
        header = header or _plain_header(sheet, needed)
        self._header_place, self._body = sheet.where(header.start), sheet.only(slice(header.stop, None))
        self.rows = range(len(self._body))
        self.titles, self.roles, self.units = header.titles, header.roles, header.units
        self._distinct: dict[int, tuple[list[object], Ints]] = {}
        self._columns: dict[str, int] = {}
        self._read: set[int] = set()
        self._numeric: dict[int, Floats] = {}
        for column, title in self.titles.items():
            if self._columns.setdefault(folded(title), column) != column and unique:
                self.fault(HEADER, column, "two columns have this name")
            if title == UNCOMPUTED:
                self.fault(HEADER, column, NOT_COMPUTED)
        self._columns |= self.roles
        if missing := [name for name in needed if name not in self._columns]:
            raise InputError(*(self._missing(name) for name in missing))
        self._refuse_strays()

    def _refuse_strays(self) -> None:
        """A filled cell needs a heading, unless it is in an index before the table."""
        index = [column for column in range(min(self.titles, default=0)) if self.counts_rows(column)]
        strays = self._body.first_filled(passing_over=[*self.titles, *index])
        hint = "; a number with a comma needs quotes around it" * (self._body.delimiter == ",")
        for row in np.flatnonzero(strays >= 0).tolist():
            text = text_of(self._body.cell(row, stray := int(strays[row])))
            self.fault(row, stray, f"{shown(text)} is in a column with no heading{hint}")

    @property
    def fault_count(self) -> int:
        return len(self.faults.lines)

    def cells(self, column: int) -> Iterator[object]:
        return paced(self._step(column), self._body.column(column))

    def cells_at(self, column: int, rows: Ints) -> list[object]:
        return self._body.column(column, rows)

    def text(self, row: int, column: int) -> str:
        return text_of(self._body.cell(row, column))

    def texts(self, row: int) -> list[str]:
        """What the row's filled cells say."""
        return list(filter(None, map(text_of, self._body.row(row))))

    def follows_gap(self, row: int) -> bool:
        return row > 0 and bool(self._body.numbers[row] > self._body.numbers[row - 1] + 1)

    def counts_rows(self, column: int) -> bool:
        """Whether the column holds rising whole numbers, as an index does."""
        texts = [text for text in map(text_of, self.cells(column)) if text]
        return bool(texts) and all(map(str.isdecimal, texts)) and bool((np.diff(list(map(float, texts))) > 0).all())

    def drop(self, rows: Collection[int]) -> None:
        """Leave these rows out, before any numbers are read."""
        if rows:
            self._body = self._body.only(np.delete(np.arange(len(self.rows)), list(rows)))
            self.rows, self._distinct = range(len(self._body)), {}

    def column(self, name: str) -> int | None:
        return self._columns.get(name)

    def required(self, name: str) -> int:
        return self._columns[name]

    def fault(self, row: int, column: int | None, cause: str) -> None:
        self.faults.add(f"{self.where(row, column)}: {cause}")

    def fault_rows(self, wrong: Bools, column: int, cause: str) -> None:
        for row in np.flatnonzero(wrong).tolist():
            self.fault(row, column, cause)

    def where(self, row: int, column: int | None) -> str:
        """The file, row and column in which the user finds this cell."""
        if self._body.origin is not None:
            return self._body.origin(HEADER if row == HEADER else self._body.numbers[row], column or 0)
        letters = "" if column is None else f", column {column_letters(column)}"
        title = "" if column is None else self.titles.get(column, "")
        heading = f" ({title})" if title and title.isprintable() else ""
        return f"{self._header_place if row == HEADER else self._body.where(row)}{letters}{heading}"

    def row_name(self, row: int) -> str:
        """How a fault refers to another row: with its sheet, if the table has several."""
        body = self._body
        return body.where(row) if body.origin or body.later_places else f"row {body.numbers[row]}"

    def name(self, row: int, column: int) -> str:
        """The name in a cell; empty if that is a fault."""
        self._read.add(column)
        name = name_of(self._body.cell(row, column))
        try:
            if name == UNCOMPUTED:
                raise InputError(NOT_COMPUTED)
            require_name(self.titles[column], name)
        except InputError as error:
            self.fault(row, column, str(error) if name else "the cell is empty")
            return ""
        return name

    def distinct(self, column: int) -> tuple[list[object], Ints]:
        """A column's distinct cells, and each row's place among them. `name` tells what is wrong with one."""
        self._read.add(column)
        if column not in self._distinct:
            announce(self._step(column), 0)
            self._distinct[column] = distinct_cells(self._body.column(column))
        return self._distinct[column]

    def names(self, role: str) -> dict[str, str]:
        """The names in this role's column, if there is one, under their folded forms and as they are first spelled."""
        names: dict[str, str] = {}
        if (column := self.column(role)) is not None:
            for name in filter(None, map(name_of, self.distinct(column)[0])):
                names.setdefault(folded(name), name)
        return names

    def mapped(self, column: int, meaning: Callable[[str], object], kind: type, faulty: object = 0) -> NDArray[Any]:
        """What each row's text means. One that `meaning` refuses is `faulty`, and a fault in the first row with it."""
        (cells, codes), values = self.distinct(column), []
        for code, cell in enumerate(cells):
            try:
                values.append(meaning(name_of(cell)))
            except InputError as error:
                self.fault(int(np.argmax(codes == code)), column, str(error))
                values.append(faulty)
        return np.array(values, dtype=kind)[codes]

    def closed(self, column: int, shape: Shape) -> Bools:
        """The rows in which a column of numbers is blank, a dash or M."""
        found = np.isnan(self._regular(column, shape)[:, 0])
        cells, codes = distinct_cells(self._body.column(column, np.flatnonzero(found)))
        found[found.copy()] = np.array(list(map(is_closed, cells)), dtype=bool)[codes]
        return found

    def number(self, row: int, column: int, shape: Shape) -> Parameters:
        """The number in a cell; zero if that is a fault."""
        parameters = tuple(self._regular(column, shape)[row].tolist())
        if not math.isnan(parameters[0]):
            return parameters
        try:
            return number_of(self._body.cell(row, column), shape, lambda: self.marks)
        except InputError as error:
            self.fault(row, column, str(error))
            return (0.0,) * shape.size

    def numbers(self, column: int, shape: Shape, skipped: Bools | None = None) -> Floats:
        """`number` for every row, but for the `skipped` ones that hold none."""
        table, currency = self._regular(column, shape), None
        irregular = np.isnan(table[:, 0]) if skipped is None else np.isnan(table[:, 0]) & ~skipped
        for row in paced(self._step(column), np.flatnonzero(irregular).tolist()):
            table[row] = self.number(row, column, shape)
            if sign := CURRENCY.search(self.text(row, column)):
                currency = currency or sign[0]
                if sign[0] != currency:
                    self.fault(row, column, f"this is in {sign[0]}, and a row above in {currency}; use one currency")
        return table

    def _regular(self, column: int, shape: Shape) -> Floats:
        """The column's numbers as far as they can be read in bulk, and NaN elsewhere."""
        if column not in self._numeric:
            table = self._numeric[column] = np.empty((len(self.rows), shape.size))
            for rows in blocks(self._step(column), len(self.rows)):
                table[rows] = regular_numbers(self._body.column(column, rows), shape, lambda: self.marks)
        return self._numeric[column]

    def _step(self, column: int) -> str:
        return f"reading column {shown(self.titles.get(column, column_letters(column)))}"

    def unused(self) -> list[str]:
        """The headings of the columns that have not been read."""
        return [title for c, title in self.titles.items() if c not in self._read and c not in self._numeric]

    def warn_of_unused(self, expected: Iterable[str] = ()) -> None:
        """Once the table is read, point out what is hidden but used, and the columns that were not used.

        Remarks and the `expected` columns are passed over.
        """
        used, quiet = {*self._read, *self._numeric}, {*REMARKS, *expected}
        unused = [shown(title) for title in self.unused() if folded(title) not in quiet]
        if unused and self.rows:
            warn(f"{self.place}: not used: {the_named('column', unused)}")
        self.warn_of_hidden(used)
        if self._body.delimiter == ",":
            self._warn_of_split_numbers(sorted(column for column in self._numeric if column + 1 not in used))

    def warn_of_hidden(self, used: Iterable[int]) -> None:
        rows = np.flatnonzero(np.isin(self._body.numbers, list(self._body.hidden_rows))).tolist()
        columns = [f"column {column_letters(column)}" for column in sorted(self._body.hidden_columns & set(used))]
        if hidden := [*map(self.row_name, rows), *columns]:
            cause = f"hidden, but used: {listed(hidden)}; delete what should not count"
            warn(f"{self.place}: {cause}")

    def _warn_of_split_numbers(self, columns: list[int]) -> None:
        """The decimals of an unquoted "6,5" slide into the next column, and are lost if that is not used."""
        for column in columns:
            rows = np.flatnonzero(self._body.lengths > column + 1)
            pairs = self._body.column(column, rows), self._body.column(column + 1, rows)
            if (
                folded(self.titles.get(column + 1, "")) not in REMARKS
                and all(is_numeric(text_of(cell)) for cell in pairs[1] if cell)
                and rows.size == len(self.rows)
            ):
                continue  # A column of numbers in its own right.
            for row, whole, decimals in zip(rows.tolist(), *pairs, strict=True):
                if _SPLIT.fullmatch(text := f"{whole},{decimals}".strip()):
                    warn(
                        f"{self._body.where(row)}: {shown(text)} is read as two cells, and the second is not used; "
                        "a number with a comma needs quotes around it"
                    )
                    break

    @cached_property
    def marks(self) -> Marks:
        everywhere = set().union(*(sheet.marks_shown for sheet in self._siblings))
        return marks_from(self._sheet.marks_shown, everywhere, self._body.delimiter)

    def _missing(self, name: str) -> str:
        close = difflib.get_close_matches(name, self._columns, 1)
        hint = f"; is {shown(self.titles[self._columns[close[0]]])} meant?" if close else ""
        return f"{self._header_place}: the column {shown(name)} is missing{hint}"


def _plain_header(sheet: Sheet, needed: Sequence[str]) -> Header:
    head = sheet.head()

    def likeness(row: int) -> tuple[int, int]:
        titles = list(map(folded, head[row]))
        return sum(n in titles for n in needed), sum(bool(difflib.get_close_matches(n, titles, 1)) for n in needed)

    start = max(range(len(head)), key=likeness)
    return Header(start, start + 1, {column: title for column, title in enumerate(head[start]) if title})

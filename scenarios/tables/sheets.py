"""Getting rows of cells out of CSV files and workbooks."""

import csv
import difflib
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, InputWarning, located, reason, shown
from lexfront.exact.files.reading import read_bytes, read_text
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.tables.cells import decimal_mark, folded, text_of
from lexfront.scenarios.tables.escapes import unescaped

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"
_KEY_WORDS = {"source", "destination", "conveyance", "variable", "point"}
_HEADER_WORDS = {*_KEY_WORDS, "amount", "flow"}
_ROWS_PER_PART = 10**7
"""More than a worksheet holds. The rows of a table's later sheets are numbered on from multiples of this."""
_UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
HEADER_DEPTH = 50
"""How far down a header is looked for."""

Row = tuple[int, Sequence[object]]
"""A row's number as its editor shows it, and its cells."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of one file or worksheet."""

    place: str
    rows: list[Row]
    delimiter: str | None = None
    later_places: tuple[str, ...] = ()
    """The worksheets in which the table goes on."""

    def where(self, number: int) -> str:
        """The place and row, as the user sees them, of the row with this number."""
        part, row = divmod(number, _ROWS_PER_PART) if self.later_places else (0, number)
        return f"{(self.place, *self.later_places)[part]}, row {row}"

    @cached_property
    def decimal_marks(self) -> set[str | None]:
        return {decimal_mark(cell) for _, cells in self.rows for cell in cells}


def read_sheets(
    path: Path, required: Collection[str], optional: Collection[str], encoding: str | None
) -> tuple[dict[str, Sheet], list[str]]:
    """The named tables of a folder or a workbook, and the names of its other tables."""
    others: list[str] = []

    def choose(names: list[str]) -> dict[str, int]:
        found = _matched(path, "CSV file" if path.is_dir() else "sheet", required, optional, names)
        used = {*found.values(), *(later for place in found.values() for later in _numbered_after(names, place))}
        others.extend(shown(name) for place, name in enumerate(names) if place not in used)
        return found

    if not path.is_dir():
        return _worksheets(path, choose), others
    try:
        files = [file for file in sorted(path.iterdir()) if file.suffix.lower() in TABLE_SUFFIXES]
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {reason(error)}") from None
    places = choose([file.stem for file in files])
    return {table: _csv(files[place], encoding) for table, place in places.items()}, others


def read_sheet(path: Path, preferred: Sequence[str], encoding: str | None) -> Sheet:
    """One table: a CSV file, or the sheet of a workbook that has a preferred name, or else its first."""
    if path.suffix.lower() in TABLE_SUFFIXES:
        return _csv(path, encoding)

    def choose(names: list[str]) -> dict[str, int]:
        return {"table": next((place for place, name in enumerate(names) if folded(name) in preferred), 0)}

    return _worksheets(path, choose)["table"]


def _matched(
    path: Path, what: str, required: Collection[str], optional: Collection[str], names: list[str]
) -> dict[str, int]:
    keys, found, faults = [folded(text_of(name)) for name in names], {}, []
    strays = [key for key in keys if key not in (*required, *optional)]
    for table in (*required, *optional):
        if keys.count(table) == 1:
            found[table] = keys.index(table)
        elif table in keys:
            faults.append(f"{path}: more than one {what} is named {shown(table)}")
        elif close := difflib.get_close_matches(table, strays, 1, 0.7):
            # Passing over a misspelt capacity table would silently lift the capacities.
            faults.append(f"{path}: there is no {what} {shown(table)}; is {shown(close[0])} meant? Then rename it")
        elif table in required:
            faults.append(f"{path}: there is no {what} named {shown(table)}")
    if faults:
        raise InputError(*faults)
    return found


def _worksheets(path: Path, choose: Callable[[list[str]], dict[str, int]]) -> dict[str, Sheet]:
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    try:
        with located(str(path)), zipfile.ZipFile(data) as archive:
            within_limit("bytes", sum(member.file_size for member in archive.infolist()))
            parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
            uncomputed = any(_UNCOMPUTED.search(archive.read(name)) for name in parts)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions, which do not matter.
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(data, read_only=True) if uncomputed else None

            def read(place: int) -> Sheet:
                worksheet: Any = book.worksheets[place]
                worksheet.reset_dimensions()  # Some programs record a wrong size.
                rows = enumerate(worksheet.iter_rows(values_only=True), 1)
                cells: list[Row] = [(number, tuple(map(unescaped, row))) for number, row in rows if row]
                sheet = Sheet(f"{path}, sheet {shown(worksheet.title)}", cells)
                if formulas is not None:
                    _require_values(formulas.worksheets[place], sheet)
                return sheet

            names = [worksheet.title for worksheet in book.worksheets]
            parts_of = {
                table: [read(part) for part in (place, *_numbered_after(names, place))]
                for table, place in choose(names).items()
            }
    except InputError:
        raise
    except Exception:  # openpyxl and the parsers under it raise all kinds.
        raise InputError(f"{path}: is not an .xlsx workbook, or is damaged or password-protected") from None
    return {table: _joined(*sheets) for table, sheets in parts_of.items()}


def _numbered_after(names: list[str], place: int) -> list[int]:
    """The places of "NAME 2", "NAME 3" and so on, in which a table too long for one worksheet goes on."""
    pattern = re.compile(re.escape(folded(text_of(names[place]))) + " ([0-9]+)")
    matches = ((pattern.fullmatch(folded(text_of(name))), later) for later, name in enumerate(names))
    return [later for _, later in sorted((int(match[1]), later) for match, later in matches if match)]


def _joined(whole: Sheet, *parts: Sheet) -> Sheet:
    """One table from its worksheets."""
    for part in parts:
        if (rows := _continuation(whole, part)) is None:
            cause = "it has other headings than the table's first sheet, or starts that table again"
            warnings.warn(f"{part.place}: not used: {cause}", InputWarning, stacklevel=2)
        else:
            places = (*whole.later_places, part.place)
            rows = [(len(places) * _ROWS_PER_PART + number, cells) for number, cells in rows]
            whole = replace(whole, rows=whole.rows + rows, later_places=places)
    return whole


def _continuation(first: Sheet, part: Sheet) -> list[Row] | None:
    """The rows under the header that `part` repeats. None if it repeats none, or is a variant of the same rows."""
    top, part_top = _top(first), _top(part)
    for place, header in enumerate(part_top):
        if (keys := [column for column, title in header.items() if title in _KEY_WORDS]) and header in top:
            starts = (next(filter(None, rows), {}) for rows in (top[top.index(header) + 1 :], part_top[place + 1 :]))
            ours, theirs = ([row.get(column) for column in keys] for row in starts)
            return None if ours == theirs else part.rows[place + 1 :]
    return None


def _top(sheet: Sheet) -> list[dict[int, str]]:
    """The filled cells of the first rows, as they are compared."""
    rows = (enumerate(map(text_of, cells)) for _, cells in sheet.rows[:HEADER_DEPTH])
    return [{column: folded(text) for column, text in row if text} for row in rows]


def _require_values(formulas: Any, sheet: Sheet) -> None:
    """A formula that no spreadsheet program has computed reads as an empty cell, and a row of them as no row."""
    formulas.reset_dimensions()
    values = dict(sheet.rows)
    for cell in (cell for row in formulas.iter_rows() for cell in row):
        if cell.data_type == "f" and values[cell.row][cell.column - 1] is None:
            raise InputError(
                f"{sheet.place}, row {cell.row}, column {cell.column_letter}: the formula has no saved value; "
                "open the workbook in a spreadsheet program and save it"
            )


def _csv(path: Path, encoding: str | None) -> Sheet:
    text = read_text(path, encoding, code_pages=True)
    head = text[:20_000].splitlines()[:HEADER_DEPTH]
    delimiter = max(_DELIMITERS, key=lambda mark: max((_header_likeness(line, mark) for line in head), default=(0, 0)))
    return Sheet(str(path), list(_csv_rows(path, text, delimiter)), delimiter)


def _header_likeness(line: str, delimiter: str) -> tuple[int, int]:
    cells = [folded(text_of(cell)).strip('"') for cell in line.split(delimiter)]
    words = len(_HEADER_WORDS.intersection(cells))
    return words, len(cells) * bool(words)


def _csv_rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    # Any space between a delimiter and an opening quote would stop the quote from counting.
    text = re.sub(rf'(^|{re.escape(delimiter)})[ \xa0]+"', r'\1"', text, flags=re.MULTILINE)
    number = 0
    try:
        for number, cells in enumerate(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter), 1):
            yield number, _rejoined(cells, delimiter)
    except csv.Error:
        raise InputError(f"{path}, row {number + 1}: cannot be read as CSV; is a quotation mark left open?") from None


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put back together a fuzzy number that was typed without quotes and so fell apart at the delimiter."""
    joined: list[str] = []
    for cell in cells:
        if joined and ")" not in joined[-1] and joined[-1].lstrip().startswith("("):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined

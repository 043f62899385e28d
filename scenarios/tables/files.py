"""Finding tables in folders and workbooks."""

import difflib
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, InputWarning, located, reason, shown
from lexfront.exact.files.progress import announce
from lexfront.exact.files.reading import read_bytes
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.delimited import KEY_WORDS, read_csv
from lexfront.scenarios.tables.escapes import unescaped
from lexfront.scenarios.tables.sheet import Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_CHUNK_ROWS = 4096
"""About what openpyxl reads between two frames of a progress bar."""
_UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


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
    return {table: read_csv(files[place], encoding) for table, place in places.items()}, others


def read_sheet(path: Path, preferred: Sequence[str], encoding: str | None) -> Sheet:
    """One table: a CSV file, or the sheet of a workbook that has a preferred name, or else its first."""
    if path.suffix.lower() in TABLE_SUFFIXES:
        return read_csv(path, encoding)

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
                sheet = Sheet.of(f"{path}, sheet {shown(worksheet.title)}", _chunks(worksheet))
                sheet = sheet.only(sheet.lengths > 0)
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


def _chunks(worksheet: Any) -> Iterator[list[tuple[object, ...]]]:
    claimed, done = worksheet.max_row or 1, 0
    worksheet.reset_dimensions()  # Some programs record a wrong size.
    rows = worksheet.iter_rows(values_only=True)
    while chunk := [tuple(map(unescaped, row)) for row in islice(rows, _CHUNK_ROWS)]:
        done += len(chunk)
        announce(f"reading sheet {shown(worksheet.title)}", done / claimed if done <= claimed else 0)
        yield chunk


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
            whole = whole.followed_by(rows)
    return whole


def _continuation(first: Sheet, part: Sheet) -> Sheet | None:
    """The rows under the header that `part` repeats. None if it repeats none, or is a variant of the same rows."""
    top, part_top = _top(first), _top(part)
    for place, header in enumerate(part_top):
        if (keys := [column for column, title in header.items() if title in KEY_WORDS]) and header in top:
            starts = (next(filter(None, rows), {}) for rows in (top[top.index(header) + 1 :], part_top[place + 1 :]))
            ours, theirs = ([row.get(column) for column in keys] for row in starts)
            return None if ours == theirs else part.only(slice(place + 1, None))
    return None


def _top(sheet: Sheet) -> list[dict[int, str]]:
    """The filled cells of the first rows, as they are compared."""
    rows = (enumerate(map(text_of, cells)) for cells in sheet.head())
    return [{column: folded(text) for column, text in row if text} for row in rows]


def _require_values(formulas: Any, sheet: Sheet) -> None:
    """A formula that no spreadsheet program has computed reads as an empty cell, and a row of them as no row."""
    formulas.reset_dimensions()
    rows = {number: row for row, number in enumerate(sheet.numbers.tolist())}
    for cell in (cell for row in formulas.iter_rows() for cell in row):
        if cell.data_type == "f" and sheet.cell(rows[cell.row], cell.column - 1) is None:
            raise InputError(
                f"{sheet.place}, row {cell.row}, column {cell.column_letter}: the formula has no saved value; "
                "open the workbook in a spreadsheet program and save it"
            )

"""Writing tables. Text stays text: no cell can become a formula."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from lexfront.exact.errors import InputError, reason
from lexfront.exact.files.writing import replacing
from lexfront.scenarios.tables.cells import FORMULA_STARTS
from lexfront.scenarios.tables.escapes import escaped

Rows = Iterable[Sequence[object]]

_SHEET_ROWS = 1_048_576
_CHUNK_ROWS = 512
"""Rows of a CSV file written at a time: all of most tables, and little memory for the widest."""
_SAMPLED = 50
"""Rows from which the columns' widths are judged."""


def write_csv(path: Path, rows: Rows) -> None:
    """One table."""
    with replacing(path) as draft:
        _fill(draft, rows)


def write_folder(path: Path, tables: Mapping[str, Rows]) -> None:
    """One CSV file per table. None is replaced until all are written."""
    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made a folder: {reason(error)}") from None
    with ExitStack() as drafts:
        for name, rows in tables.items():
            _fill(drafts.enter_context(replacing(path / f"{name}.csv")), rows)


def _fill(path: Path, table: Rows) -> None:
    rows, plain, started = iter(table), True, False
    with path.open("wb") as file:
        while chunk := list(islice(rows, _CHUNK_ROWS)):
            text = "".join(map(_line, chunk))
            if plain and not text.isascii() and (path.is_file() or not started):
                # Excel reads accents rightly only after a byte-order mark; other programs prefer none.
                plain = False
                _mark(file, path)
            file.write(text.encode())
            started = True


def _mark(file: BinaryIO, path: Path) -> None:
    """Put a byte-order mark before what is written so far."""
    earlier = b""
    if path.is_file():
        file.flush()
        earlier = path.read_bytes()
        file.seek(0)
    file.write(codecs.BOM_UTF8 + earlier)


def _line(row: Sequence[object]) -> str:
    """What the csv module would write, in a fraction of its time: it looks at each character twice."""
    cells = [_field(cell) if isinstance(cell, str) else "" if cell is None else str(cell) for cell in row]
    return ",".join(cells) + "\r\n"


def _field(text: str) -> str:
    if text.startswith(FORMULA_STARTS):
        text = "'" + text
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def write_workbook(path: Path, tables: Mapping[str, Rows]) -> None:
    """One sheet per table; a table too long for a sheet goes on in "NAME 2" and so on."""
    import openpyxl

    with replacing(path) as draft, draft.open("wb") as file:
        book = openpyxl.Workbook(write_only=True)
        for name, table in tables.items():
            rows = iter(table)
            header, part = next(rows), 1
            while (page := list(islice(rows, _SHEET_ROWS - 1))) or part == 1:
                _fill_sheet(book.create_sheet(name if part == 1 else f"{name} {part}"), header, page)
                part += 1
        book.save(file)


def _fill_sheet(sheet: Any, header: Sequence[object], rows: list[Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text(value: object, bold: bool = False) -> object:
        if not isinstance(value, str):
            return value
        if not (bold or value.startswith(("#", *FORMULA_STARTS))):
            return escaped(value)
        cell = WriteOnlyCell(sheet, escaped(value))
        cell.data_type = "s"
        if bold:
            cell.font = Font(bold=True)
        return cell

    for number, cells in enumerate(zip(header, *rows[:_SAMPLED], strict=False), 1):
        longest = max(len(cell) if isinstance(cell, str) else 9 for cell in cells)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 2, 70)
    sheet.freeze_panes = "A2"
    sheet.append([text(title, bold=True) for title in header])
    for row in rows:
        sheet.append(list(map(text, row)))

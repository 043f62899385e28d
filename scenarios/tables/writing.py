"""Writing tables. Text stays text: no cell can become a formula."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, reason
from lexfront.exact.files.writing import replacing
from lexfront.scenarios.tables.cells import FORMULA_STARTS
from lexfront.scenarios.tables.escapes import escaped

Rows = Iterable[Sequence[object]]

_SHEET_ROWS = 1_048_576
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


def _fill(path: Path, rows: Rows) -> None:
    table = [["'" + c if isinstance(c, str) and c.startswith(FORMULA_STARTS) else c for c in row] for row in rows]
    # Excel reads accents rightly only after a byte-order mark; other programs prefer none.
    plain = all(cell.isascii() for row in table for cell in row if isinstance(cell, str))
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        csv.writer(file).writerows(table)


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

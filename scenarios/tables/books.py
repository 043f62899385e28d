"""Reading the worksheets of a workbook, in any of the usual formats."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.files.progress import announce
from lexfront.exact.files.reading import read_bytes
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.tables.cells import Repeated, is_numeric, text_of
from lexfront.scenarios.tables.escapes import unescaped
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.xlsx_flaws import Flaws, flaws_of

BOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


class Book:
    """A workbook, whose sheets are parsed only when they are asked for."""

    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._path, data = path, read_bytes(path)
        with self._reading(str(path)):
            self._archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
            if self._archive is not None:
                within_limit("bytes", sum(member.file_size for member in self._archive.infolist()))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        if not self.names:
            raise InputError(f"{path}: has no worksheet")

    def sheet(self, name: str) -> Sheet:
        place, flaws = f"{self._path}, sheet {shown(name)}", Flaws()
        announce(f"reading sheet {shown(name)}", 0)
        with self._reading(place):
            if self._archive is not None and "xl/workbook.xml" in self._archive.namelist():
                flaws = flaws_of(self._archive, name)
            worksheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = worksheet.to_python(skip_empty_area=False)
            merged = worksheet.merged_cell_ranges or []
        for (number, column), text in flaws.cells.items():
            rows.extend([] for _ in range(number - len(rows)))
            _put(rows[number - 1], column, text)
        for first, last in merged:
            _spread(rows, first, last)
        sheet = Sheet.of(place, [[list(map(unescaped, row)) if row.count("") < len(row) else [] for row in rows]])
        return replace(sheet, hidden_rows=frozenset(flaws.hidden_rows), hidden_columns=frozenset(flaws.hidden_columns))

    @contextmanager
    def _reading(self, place: str) -> Iterator[None]:
        with located(place):
            try:
                yield
            except (InputError, MemoryError):
                raise
            except Exception:  # The parsers raise all kinds.
                kind = self._path.suffix.lower() if self._path.suffix.lower() in BOOK_SUFFIXES else ".xlsx"
                raise InputError(f"is not an {kind} workbook, or is damaged or password-protected") from None


def _spread(rows: list[list[Any]], first: tuple[int, int], last: tuple[int, int]) -> None:
    """Repeat a merged cell down its rows. Only a number is repeated across too: text there is a title."""
    (top, left), (bottom, right) = first, last
    if top < len(rows) and left < len(rows[top]) and (text := text_of(rows[top][left])):
        columns = range(left, min(right + 1, len(rows[top])) if is_numeric(text) else left + 1)
        for row in range(top, min(bottom + 1, len(rows))):
            for column in columns:
                if (row, column) != first:
                    _put(rows[row], column, Repeated(text))


def _put(row: list[Any], column: int, cell: object) -> None:
    row.extend([""] * (column + 1 - len(row)))
    row[column] = cell

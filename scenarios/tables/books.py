"""Reading the worksheets of a workbook, in any of the usual formats."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.files.progress import announce, blocks, paced
from lexfront.scenarios.files.reading import read_bytes
from lexfront.scenarios.tables.cells import Repeated, is_numeric, text_of
from lexfront.scenarios.tables.scattered import Places, is_scattered, packed, put, require_compact_ods, unpacked
from lexfront.scenarios.tables.sheet import CHUNK_ROWS, Sheet
from lexfront.scenarios.tables.xlsx_flaws import Flaws, flaws_of, member_of

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

BOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_ESCAPE = re.compile(r"_x(FFF[EF])_", re.IGNORECASE)
"""The stored forms of characters that python-calamine leaves as they are."""


class Book:
    """A workbook, whose sheets are parsed only when they are asked for."""

    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._path, data = path, read_bytes(path)
        with self._reading(str(path)):
            self._archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
            if self._archive is not None:
                within_limit("bytes", sum(member.file_size for member in self._archive.infolist()))
                if "content.xml" in self._archive.namelist():
                    require_compact_ods(self._archive.read("content.xml"))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        if not self.names:
            raise InputError(f"{path}: has no worksheet")

    def sheet(self, name: str) -> Sheet:
        place, step = f"{self._path}, sheet {shown(name)}", f"reading sheet {shown(name)}"
        announce(step, 0)
        with self._reading(place):
            book, places, flaws = self._prepared(name)
            announce(step, 0)
            worksheet = book.get_sheet_by_name(name)
            announce(step, 0)
            cells: list[list[Any]] = worksheet.to_python(skip_empty_area=False)
            merged = worksheet.merged_cell_ranges or []
        rows = dict(enumerate(cells)) if places is None else unpacked(cells, places)
        for (number, column), text in flaws.cells.items():
            put(rows.setdefault(number - 1, []), column, text)
        for first, last in paced(step, merged):
            _spread(rows, first, last)
        kept = [row for row in paced(step, sorted(rows)) if rows[row].count("") < len(rows[row])]
        parts = blocks(step, len(kept), CHUNK_ROWS)
        chunks = ([list(map(_unescaped, rows[row])) for row in kept[part]] for part in parts)
        return replace(
            Sheet.of(place, chunks),
            numbers=np.array(kept, dtype=np.int64) + 1,
            hidden_rows=frozenset(flaws.hidden_rows),
            hidden_columns=frozenset(flaws.hidden_columns),
        )

    def _prepared(self, name: str) -> tuple["CalamineWorkbook", Places | None, Flaws]:
        """The workbook to take the sheet from, its cells' places if they are packed there, and its flaws."""
        if self._archive is None or "xl/workbook.xml" not in self._archive.namelist():
            return self._book, None, Flaws()
        xml = self._archive.read(member := member_of(self._archive, name))
        flaws = flaws_of(self._archive, xml)
        if is_scattered(xml) and (close := packed(self._archive, member, xml)):
            return type(self._book).from_filelike(io.BytesIO(close[0])), close[1], flaws
        return self._book, None, flaws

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


def _unescaped(cell: object) -> object:
    if isinstance(cell, str) and "_x" in cell:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), cell)
    return cell


def _spread(rows: dict[int, list[Any]], first: tuple[int, int], last: tuple[int, int]) -> None:
    """Repeat a merged cell down its rows. Only a number is repeated across too: text there is a title."""
    (top, left), (bottom, right) = first, last
    if left < len(rows.get(top, ())) and (text := text_of(rows[top][left])):
        columns = range(left, min(right + 1, len(rows[top])) if is_numeric(text) else left + 1)
        for row in filter(rows.__contains__, range(top, bottom + 1)):
            for column in columns:
                if (row, column) != first:
                    put(rows[row], column, Repeated(text))

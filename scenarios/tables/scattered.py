"""Worksheets whose cells lie far apart. python-calamine holds the whole rectangle around them, so they are packed."""

import io
import re
import zipfile

from lexfront.exact.errors import InputError
from lexfront.scenarios.files.progress import announce, paced
from lexfront.scenarios.tables.cells import column_letters, column_number
from lexfront.scenarios.tables.xlsx_flaws import PLACE

MOST_GAPS = 10_000_000
"""Empty cells that may be held in memory beside the filled ones, or `_GAPS_PER_CELL` for each if that is more."""
_GAPS_PER_CELL = 30
_SMALL = 1_000_000
"""A rectangle of so many cells is read in a moment, however empty."""
_PACKED_WIDTH = 256
_PACKED_LETTERS = [column_letters(column).encode() for column in range(_PACKED_WIDTH)]

_FAR_COLUMN = re.compile(rb'r="([A-Z]{2,3})[0-9]')
_ROW = re.compile(rb'<(?:\w+:)?row [^>]*?\br="([0-9]+)"')
_DATA = re.compile(rb"<((?:\w+:)?)sheetData>")
_CELL = re.compile(rb"<(?:\w+:)?c(?: ([^>]*))?(?<!/)>(.*?</(?:\w+:)?c>)", re.DOTALL)
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension [^>]*/>")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)>")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="([0-9]+)"')

Places = list[tuple[int, int]]
"""Rows and columns, from 0."""


def is_scattered(xml: bytes) -> bool:
    """Whether the rectangle around an .xlsx worksheet's cells may be large and nearly empty."""
    last = _ROW.search(xml, max(xml.rfind(b"<row "), xml.rfind(b":row ") - 20, 0))
    height = max(map(int, _ROW.findall(xml, last.start())), default=0) if last else 0
    width = max(map(column_number, set(_FAR_COLUMN.findall(xml))), default=25) + 1
    return height * width > max(_SMALL, _GAPS_PER_CELL * (xml.count(b"</c>") + xml.count(b":c>")))


def packed(archive: zipfile.ZipFile, member: str, xml: bytes) -> tuple[bytes, Places] | None:
    """The workbook with this sheet's cells side by side, and where each belongs. None if a cell does not say."""
    if (opening := _DATA.search(xml)) is None:
        return None
    prefix, end = opening[1], xml.rindex(b"</%ssheetData>" % opening[1])
    parts, places = [_DIMENSION.sub(b"", xml[: opening.end()]), b'<%srow r="1">' % prefix], Places()
    for cell in _CELL.finditer(xml, opening.end(), end):
        if (place := PLACE.search(cell[1] or b"")) is None:
            return None
        if cell[2].startswith(b"</"):
            continue
        row, column = divmod(len(places), _PACKED_WIDTH)
        if row and not column:
            announce("reading scattered cells", cell.start() / end)
            parts.append(b'</%srow><%srow r="%d">' % (prefix, prefix, row + 1))
        attributes = PLACE.sub(b'r="%s%d"' % (_PACKED_LETTERS[column], row + 1), cell[1], count=1)
        parts.append(b"<%sc %s>%s" % (prefix, attributes, cell[2]))
        places.append((int(place[2]) - 1, column_number(place[1])))
    widths = dict(sorted(places))
    _require_few_gaps(sum(widths.values()), len(places), max(widths, default=0), max(widths.values(), default=0))
    draft = io.BytesIO()
    with zipfile.ZipFile(draft, "w") as book:
        book.writestr(member, b"".join([*parts, b"</%srow>" % prefix, xml[end:]]))
        for name in dict.fromkeys(archive.namelist()):
            if name != member and not name.startswith(("xl/worksheets/", "xl/media/")):
                book.writestr(name, archive.read(name))
    return draft.getvalue(), places


def unpacked(rows: list[list[object]], places: Places) -> dict[int, list[object]]:
    """The rows that hold any of the packed cells, by their places."""
    found: dict[int, list[object]] = {}
    for count, (row, column) in enumerate(paced("reading scattered cells", places)):
        line, offset = divmod(count, _PACKED_WIDTH)
        if line < len(rows) and offset < len(rows[line]):
            put(found.setdefault(row, []), column, rows[line][offset])
    return found


def put(row: list[object], column: int, cell: object) -> None:
    row.extend([""] * (column + 1 - len(row)))
    row[column] = cell


def require_compact_ods(xml: bytes) -> None:
    """An .ods workbook is parsed whole as it is opened, so one with a cell far from the others is refused."""
    row = next_row = column = height = width = cells = 0
    for count, tag in enumerate(_ODS_TAG.finditer(xml)):
        if not count % 8192:
            announce("reading the workbook", tag.start() / len(xml))
        repeats = int(match[1]) if (match := _ODS_REPEAT.search(tag[2])) else 1
        if tag[1] == b"table":
            next_row = height = width = cells = 0
        elif tag[1] == b"table-row":
            row, next_row, column = next_row + repeats - 1, next_row + repeats, 0
        else:
            column += repeats
            if b"value-type=" in tag[2]:
                height, width, cells = row + 1, max(width, column), cells + 1
                if height * width > MOST_GAPS:
                    _require_few_gaps(height * width, cells, row, width - 1)


def _require_few_gaps(held: int, filled: int, row: int, column: int) -> None:
    if held > max(MOST_GAPS, _GAPS_PER_CELL * filled):
        reach = f"row {row + 1:,} and column {column_letters(column)}"
        raise InputError(f"has values as far as {reach}, which is too large; delete what lies outside the table")

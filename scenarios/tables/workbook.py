"""Writing an .xlsx workbook as a stream of XML. openpyxl makes an object of each cell, at many times the cost.

Text is stored as inline strings, so no cell can become a formula.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from itertools import chain, islice
from pathlib import Path

import numpy as np

from lexfront.scenarios.files.writing import replacing
from lexfront.scenarios.tables.cells import column_letters

SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
"""Excel calls a workbook with a longer text damaged."""
_SAMPLED = 50
"""Rows from which the columns' widths are judged."""
_NUMBER_WIDTH, _PADDING, _WIDEST = 14, 3, 70
"""In characters. A long note should not push the other columns off the screen."""
_CHUNK_ROWS = 512
"""Rows handed to the compressor at a time."""
_COMPRESSION = 1
"""The quickest level. The XML is so repetitive that higher ones gain little."""
_UNSTORABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
"""A workbook stores a character that XML cannot hold as _xHHHH_."""

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>'
    '<xf numFmtId="4" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="10" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_BOLD, _GROUPED, _PERCENT = ' s="1"', ' s="2"', ' s="3"'
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
)


def write_workbook(path: Path, tables: Mapping[str, Iterable[Sequence[object]]], *, for_reading: bool = False) -> None:
    """One sheet per table; a table too long for a sheet goes on in "NAME 2" and so on.

    `for_reading` adds filters and number formats: percentages under a heading that ends in " %".
    """
    titles: list[str] = []
    filters: list[str] | None = [] if for_reading else None
    with (
        replacing(path) as draft,
        draft.open("wb") as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION) as archive,
    ):

        def store(name: str, pieces: Iterable[str]) -> None:
            with archive.open(name, "w") as member:
                for piece in chain([_DECLARATION], pieces):
                    member.write(piece.encode())

        for name, table in tables.items():
            rows = iter(table)
            header, part = next(rows), 1
            while (top := list(islice(rows, min(_SAMPLED, SHEET_ROWS - 1)))) or part == 1:
                titles.append(name if part == 1 else f"{name} {part}")
                rest = islice(rows, SHEET_ROWS - 1 - len(top))
                store(f"xl/worksheets/sheet{len(titles)}.xml", _worksheet(header, top, rest, filters))
                part += 1
        for name, text in _package(titles, filters or []).items():
            store(name, [text])


def _worksheet(
    header: Sequence[object], top: list[Sequence[object]], rest: Iterable[Sequence[object]], filters: list[str] | None
) -> Iterator[str]:
    """The sheet's XML. With a list of `filters` it is for reading, and adds its own filter's range to them."""
    for_reading = filters is not None
    yield f"<worksheet {_MAIN}>{_FROZEN_HEADER}<cols>"
    for number, cells in enumerate(zip(header, *top, strict=False), 1):
        longest = max(len(cell) if isinstance(cell, str) else _NUMBER_WIDTH for cell in cells)
        yield f'<col min="{number}" max="{number}" width="{min(longest + _PADDING, _WIDEST)}" customWidth="1"/>'
    letters = list(map(column_letters, range(len(header))))
    yield f"</cols><sheetData>{_row(1, header, letters, [_BOLD] * len(header))}"
    styles = [_style(title, [row[k] for row in top if k < len(row)]) * for_reading for k, title in enumerate(header)]
    rows, last = enumerate(chain(top, rest), 2), 1
    while chunk := [_row(number, cells, letters, styles) for number, cells in islice(rows, _CHUNK_ROWS)]:
        last += len(chunk)
        yield "".join(chunk)
    if filters is not None:
        filters.append(f"$A$1:${letters[-1]}${last}")
    yield "</sheetData>" + f'<autoFilter ref="A1:{letters[-1]}{last}"/>' * for_reading + "</worksheet>"


def _style(title: object, sample: list[object]) -> str:
    """Two decimals suit a column of real numbers, unless they would hide small ones."""
    if not sample or not all(isinstance(cell, float) for cell in sample):
        return ""
    if str(title).endswith(" %"):
        return _PERCENT
    sizes = [abs(cell) for cell in sample if isinstance(cell, float) and cell]
    return _GROUPED if min(sizes, default=0) >= 0.1 else ""


def _row(number: int, cells: Sequence[object], letters: list[str], styles: list[str]) -> str:
    parts = [
        f'<c r="{letter}{number}"{style}{_content(cell)}'
        for letter, style, cell in zip(letters, styles, cells, strict=False)
    ]
    return f'<row r="{number}">{"".join(parts)}</row>'


def _content(cell: object) -> str:
    """A cell's XML from its type on."""
    if isinstance(cell, float):
        return f"><v>{cell}</v></c>" if math.isfinite(cell) else "/>"
    if isinstance(cell, str):
        text = _UNSTORABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", cell[:_CELL_CHARACTERS])
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(text, quote=False)}</t></is></c>'
    if isinstance(cell, bool | np.bool_):
        return f' t="b"><v>{int(cell)}</v></c>'
    return "/>" if cell is None else f"><v>{cell}</v></c>"


def _package(titles: list[str], filters: list[str]) -> dict[str, str]:
    """The parts that say what the workbook holds."""
    parts = [("worksheet", f"worksheets/sheet{n}.xml") for n in range(1, len(titles) + 1)] + [("styles", "styles.xml")]
    sheets = "".join(f'<sheet name="{escape(t)}" sheetId="{n}" r:id="rId{n}"/>' for n, t in enumerate(titles, 1))
    quoted = (escape(title.replace("'", "''"), quote=False) for title in titles)
    names = "".join(  # LibreOffice shows a filter's buttons only if its range has this name.
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{n}" hidden="1">\'{title}\'!{cells}</definedName>'
        for n, (title, cells) in enumerate(zip(quoted, filters, strict=False))
    )
    types = "".join(
        f'<Override PartName="/xl/{name}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, name in [("sheet.main", "workbook.xml"), *parts]
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>"
        + f"<definedNames>{names}</definedNames>" * bool(names)
        + "</workbook>",
        "xl/styles.xml": _STYLES,
    }


def _relationships(parts: list[tuple[str, str]]) -> str:
    entries = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{name}"/>'
        for n, (kind, name) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'

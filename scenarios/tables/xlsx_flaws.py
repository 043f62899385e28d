"""What python-calamine does not tell of an .xlsx workbook: hidden rows, errors, and formulas with no value."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from lexfront.scenarios.files.progress import announce
from lexfront.scenarios.tables.cells import UNCOMPUTED, column_number

_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^>]*\bhidden="(?:1|true)"[^>]*)>')
_FLAWED = re.compile(
    rb"<(?:\w+:)?c ([^>]*)(?<!/)>\s*(<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>))?\s*(?:<(?:\w+:)?v>([^<]*)<)?"
)
_SUSPECT = re.compile(rb'[<:]f[ >/]|t="e"')
PLACE = re.compile(rb'\br="([A-Z]+)([0-9]+)"')


@dataclass
class Flaws:
    """Of one worksheet. Columns count from 0, and rows from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    """What stands for each cell that has no usable value."""


def member_of(archive: zipfile.ZipFile, name: str) -> str:
    """Where the archive holds the worksheet with this name."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    sheet = next(sheet for sheet in book.iterfind(".//{*}sheet") if sheet.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target))[1:]


def flaws_of(archive: zipfile.ZipFile, xml: bytes) -> Flaws:
    """The flaws of this worksheet of the archive."""
    flaws = Flaws()
    for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        numbers = {key: int(value) for key, value in re.findall(rb'\b(r|min|max)="([0-9]+)"', attributes)}
        if kind == b"col":
            flaws.hidden_columns.update(range(numbers[b"min"] - 1, numbers[b"max"]))
        elif b"r" in numbers:
            flaws.hidden_rows.add(numbers[b"r"])
    if _SUSPECT.search(xml):
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        stale = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in book.iterfind("{*}calcPr"))
        flaws.cells = _valueless(xml, stale)
    return flaws


def _valueless(xml: bytes, stale: bool) -> dict[tuple[int, int], str]:
    """Some programs store 0 for a formula that they cannot compute, and mark the workbook as `stale`."""
    cells = {}
    for count, cell in enumerate(_FLAWED.finditer(xml)):
        if not count % 8192:
            announce("checking formulas", cell.start() / len(xml))
        attributes, formula, value = cell.groups()
        if (formula or b't="e"' in attributes) and (place := PLACE.search(attributes)):
            key = int(place[2]), column_number(place[1])
            if b't="e"' in attributes:
                cells[key] = (value or b"#N/A").decode()
            elif (not value and b't="str"' not in attributes) or (stale and value == b"0"):
                cells[key] = UNCOMPUTED
    return cells

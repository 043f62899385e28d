"""Reading a CSV file, whatever its delimiter."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from lexfront.exact.errors import InputError
from lexfront.exact.size_limits import LIMITS
from lexfront.scenarios.files.progress import announce
from lexfront.scenarios.files.reading import read_text
from lexfront.scenarios.tables.sheet import CHUNK_ROWS, HEADER_DEPTH, Sheet
from lexfront.scenarios.tables.words import HEADINGS, plain

_HEADER_WORDS = {*HEADINGS, "variable", "point", "flow"}
_DELIMITERS = ",;\t|"
_PAGE = 1 << 18
"""Characters split into lines at a time. StringIO takes four bytes for each."""
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"()\n"))


def read_csv(path: Path, encoding: str | None) -> Sheet:
    text = read_text(path, encoding, code_pages=True)
    _require_few_rows(path, text)
    head = text[:20_000].splitlines()[:HEADER_DEPTH]
    delimiter = max(_DELIMITERS, key=lambda mark: _likeness(head, mark))
    return Sheet.of(str(path), _chunks(path, text, delimiter), delimiter)


def _require_few_rows(path: Path, text: str) -> None:
    most = LIMITS["variables"]
    if len(text) > most and (rows := max(text.count("\n"), text.count("\r"))) > most + HEADER_DEPTH:
        rows -= sum(1 for _ in re.finditer(r"\n[\r,;\t]*(?=\n)", text)) + 1
        if rows > most + HEADER_DEPTH:
            raise InputError(f"{path}: {rows:,} rows is above the limit of {most:,} variables")


def _likeness(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How well the delimiter splits some line into known headings; failing that, how many lines it splits alike."""
    rows = [
        _rejoined(re.sub(r'"[^"]*"', lambda m: m[0].replace(delimiter, " "), line).split(delimiter), delimiter)
        for line in lines
    ]
    rows = [cells for cells in rows if len(cells) > 1]
    words = max(
        (len(_HEADER_WORDS.intersection(plain(cell.replace('"', "")) for cell in cells)) for cells in rows), default=0
    )
    widths = [len(cells) for cells in rows]
    return words, max(map(widths.count, widths), default=0)


def _chunks(path: Path, text: str, delimiter: str) -> Iterator[list[list[str]]]:
    reader, done = csv.reader(chain.from_iterable(_pages(path, text, delimiter)), delimiter=delimiter), 0
    while True:
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, CHUNK_ROWS))
        except csv.Error:
            cause = "cannot be read as CSV; is a quotation mark left open?"
            raise InputError(f"{path}, row {done + len(rows) + 1}: {cause}") from None
        if not rows:
            return
        done += len(rows)
        brackets = "\n".join(chain.from_iterable(rows)).encode("ascii", "replace").translate(None, _ALL_BUT_BRACKETS)
        yield [_rejoined(cells, delimiter) for cells in rows] if b"(\n" in brackets else rows


def _pages(path: Path, text: str, delimiter: str) -> Iterator[io.StringIO]:
    """The text in pieces that end with a line."""
    start = 0
    while start < len(text):
        announce(f"reading {path.name}", start / len(text))
        stop = text.find("\n", start + _PAGE) + 1 or len(text)
        page, start = text[start:stop], stop
        if ' "' in page or '\xa0"' in page:
            # Any space between a delimiter and an opening quote would stop the quote from counting.
            page = re.sub(
                rf'(^|{re.escape(delimiter)})[ \xa0]*("[^"]*(?:""[^"]*)*"?)', r"\1\2", page, flags=re.MULTILINE
            )
        yield io.StringIO(page, newline="")


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put back together a fuzzy number that was typed without quotes and so fell apart at the delimiter."""
    joined: list[str] = []
    for cell in cells:
        if joined and ")" not in joined[-1] and joined[-1].lstrip().startswith("("):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined

"""Writing CSV files. Text stays text: no cell can become a formula."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from lexfront.exact.errors import InputError, reason
from lexfront.scenarios.files.writing import replacing
from lexfront.scenarios.tables.cells import FORMULA_STARTS
from lexfront.scenarios.tables.sheet import Rows


def write_csv(path: Path, rows: Rows) -> None:
    """One table."""
    write_csv_lines(path, map(csv_line, rows))


def write_csv_lines(path: Path, lines: Iterable[str]) -> None:
    """One table, whose lines are made of the texts of `csv_line` already."""
    with replacing(path) as draft:
        _fill(draft, lines)


def write_folder(path: Path, tables: Mapping[str, Rows]) -> None:
    """One CSV file per table. None is replaced until all are written."""
    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made a folder: {reason(error)}") from None
    with ExitStack() as drafts:
        for name, rows in tables.items():
            _fill(drafts.enter_context(replacing(path / f"{name}.csv")), map(csv_line, rows))


def _fill(path: Path, lines: Iterable[str]) -> None:
    plain = True
    with path.open("wb") as file:
        for line in lines:
            if plain and not line.isascii():
                # Excel reads accents rightly only after a byte-order mark; other programs prefer none.
                plain = False
                _mark(file, path)
            file.write(line.encode() + b"\r\n")


def _mark(file: BinaryIO, path: Path) -> None:
    """Put a byte-order mark before what is written so far, unless that has gone down a pipe."""
    if path.is_file():
        file.flush()
        earlier = path.read_bytes()
        file.seek(0)
        file.write(codecs.BOM_UTF8 + earlier)


def csv_line(row: Sequence[object]) -> str:
    """What the csv module would write, with formulas disarmed, and in less time."""
    return ",".join([_field(cell) if isinstance(cell, str) else "" if cell is None else str(cell) for cell in row])


def _field(text: str) -> str:
    if text.startswith(FORMULA_STARTS):
        text = "'" + text
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text

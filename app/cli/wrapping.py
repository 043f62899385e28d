"""Sentences and tables that fit the width of the output. Lines break only at spaces."""

import os
import re
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import TextIO

from rich.cells import cell_len

_USUAL_WIDTH = 80
_GAP = "   "
_NARROW = 21
"""A column of long cells is not squeezed below this; the table is continued underneath instead."""

Column = Sequence[str]
"""A heading, then the cells."""


def width_of(stream: TextIO) -> int:
    """COLUMNS, or else the terminal's width, or else 80."""
    with suppress(ValueError):
        if (given := int(os.environ.get("COLUMNS", ""))) > 0:
            return given
    try:
        return os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH
    except (AttributeError, OSError, ValueError):
        return _USUAL_WIDTH


def tell(sentence: str) -> None:
    """Print a part of the result."""
    print(wrapped(sentence, sys.stdout))


def say(*lines: str) -> None:
    """Print messages on standard error. One that cannot be shown is no reason to lose a run."""
    with suppress(OSError):
        for line in lines:
            print(wrapped(line, sys.stderr), file=sys.stderr)


def wrapped(text: str, stream: TextIO) -> str:
    return "\n".join(lines_of(text, width_of(stream)))


def lines_of(text: str, width: int) -> list[str]:
    """The text in lines of this width. A word that is wider, such as a long path, gets a line to itself."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in re.findall(r" *[^ ]+", paragraph):
            if line and cell_len(line + word) > width:
                lines.append(line)
                line = word.lstrip(" ")
            else:
                line += word
        lines.append(line)
    return lines


def table_lines(columns: Sequence[Column], right: Collection[int], width: int) -> Iterator[str]:
    """A table. Columns that do not fit follow in further tables, each of which repeats the first column."""
    least = [_least_width(column) for column in columns]
    parts = [[0]]
    for place in (k for k in range(1, len(columns)) if any(columns[k])):
        if len(parts[-1]) > 1 and _span([least[k] for k in (*parts[-1], place)]) > width:
            parts.append([0])
        parts[-1].append(place)
    for part in parts:
        own = [columns[k] for k in part]
        widths = _fitted(own, [least[k] for k in part], width) or _fitted(own, list(map(_widest_word, own)), width)
        yield from _grid(own, widths, [k in right for k in part]) if widths else _records(own, width)
        yield ""


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _widest_word(column: Column) -> int:
    return max((cell_len(word) for cell in column for word in cell.replace("\n", " ").split(" ")), default=0)


def _least_width(column: Column) -> int:
    return max(_widest_word(column), min(_NARROW, max(map(cell_len, column[1:]), default=0)))


def _fitted(columns: Sequence[Column], least: Sequence[int], width: int) -> list[int] | None:
    """The columns' widths, after narrowing the widest that can give way. None if they cannot be made to fit."""
    if _span(least) > width:
        return None
    widths = [max(low, min(width, max(map(cell_len, column)))) for column, low in zip(columns, least, strict=True)]
    while _span(widths) > width:
        widths[max((k for k, low in enumerate(least) if widths[k] > low), key=widths.__getitem__)] -= 1
    return widths


def _grid(columns: Sequence[Column], widths: Sequence[int], right: Sequence[bool]) -> Iterator[str]:
    for place, row in enumerate(zip(*columns, strict=True)):
        for pieces in zip_longest(*map(_cell_lines, row, widths), fillvalue=""):
            yield _GAP.join(map(_padded, pieces, widths, right)).rstrip()
        if place == 0:
            yield "─" * _span(widths)


def _cell_lines(cell: str, width: int) -> list[str]:
    """A fuzzy number that needs two lines breaks at its semicolon."""
    return lines_of(cell if cell_len(cell) <= width else cell.replace("; ", ";\n"), width)


def _padded(text: str, width: int, right: bool) -> str:
    room = " " * (width - cell_len(text))
    return room + text if right else text + room


def _records(columns: Sequence[Column], width: int) -> Iterator[str]:
    """Each row as running text, for names so long that nothing fits beside them."""
    header, *rows = zip(*columns, strict=True)
    for row in rows:
        yield from lines_of(
            ", ".join(f"{title} {cell}".strip() for title, cell in zip(header, row, strict=True)), width
        )

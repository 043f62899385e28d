"""A table too long for one worksheet goes on in "NAME 2", "NAME 3" and so on."""

import re
from collections.abc import Sequence

from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.sheet import Sheet

_KEY_WORDS = {"source", "destination", "conveyance", "depot", "product", "variable", "point"}


def numbered_after(names: Sequence[str], name: str) -> list[str]:
    """The names of the sheets that may continue this one, in order."""
    pattern = re.compile(re.escape(folded(text_of(name))) + " ([0-9]+)")
    matches = ((pattern.fullmatch(folded(text_of(later))), later) for later in names)
    return [later for _, later in sorted((int(match[1]), later) for match, later in matches if match)]


def joined(whole: Sheet, *parts: Sheet) -> Sheet:
    """One table from its worksheets."""
    for part in parts:
        if (rows := _continuation(whole, part)) is None:
            cause = "it has other headings than the table's first sheet, or starts that table again"
            warn(f"{part.place}: not used: {cause}")
        else:
            whole = whole.followed_by(rows)
    return whole


def _continuation(first: Sheet, part: Sheet) -> Sheet | None:
    """The rows under the header that `part` repeats. None if it repeats none, or is a variant of the same rows."""
    top, part_top = _top(first), _top(part)
    for place, header in enumerate(part_top):
        if (keys := [column for column, title in header.items() if title in _KEY_WORDS]) and header in top:
            starts = (next(filter(None, rows), {}) for rows in (top[top.index(header) + 1 :], part_top[place + 1 :]))
            ours, theirs = ([row.get(column) for column in keys] for row in starts)
            return None if ours == theirs else part.only(slice(place + 1, None))
    return None


def _top(sheet: Sheet) -> list[dict[int, str]]:
    """The filled cells of the first rows, as they are compared."""
    return [{column: folded(text) for column, text in enumerate(row) if text} for row in sheet.head()]

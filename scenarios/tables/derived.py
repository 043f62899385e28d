"""Tables that are put together from others. A fault in one is reported where the user wrote the cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lexfront.scenarios.tables.decimal_marks import Marks
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import HEADER, Header, Table


def derived(
    parts: Sequence[Table],
    columns: Mapping[str, Sequence[object]],
    roles: Mapping[str, str],
    origin: Callable[[int, str], str],
) -> Table:
    """A table of these columns, with the `roles` of some headings. `origin` places a row, or HEADER, of a heading."""
    titles = list(columns)
    cells = np.empty((len(columns[titles[0]]) + 1, len(titles)), dtype=object)
    for place, title in enumerate(titles):
        cells[:, place] = np.fromiter([title, *columns[title]], object, len(cells))
    rows, width = np.arange(len(cells)), len(titles)
    sheet = Sheet(" and ".join(part.place for part in parts), cells.ravel(), rows * width, rows * 0 + width, rows)
    sheet = replace(sheet, origin=lambda number, column: origin(number - 1 if number else HEADER, titles[column]))
    header = Header(0, 1, dict(enumerate(titles)), {role: titles.index(title) for role, title in roles.items()})
    table = Table(sheet, (), parts[0].faults, header=header)
    table.marks = _common([part.marks for part in parts])
    for part in parts:
        part.warn_of_hidden(part.titles)
    return table


def _common(marks: Sequence[Marks]) -> Marks:
    """What "1.200" means in all of these tables. If they differ, it is refused."""
    agreed = len({each.decimal for each in marks}) == 1
    shown = agreed and all(each.shown for each in marks)
    return Marks(marks[0].decimal if agreed else None, shown, any(each.doubt_fuzzy for each in marks))

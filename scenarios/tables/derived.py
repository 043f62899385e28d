"""Tables that are put together from others. A fault in one is reported where the user wrote the cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from lexfront.scenarios.tables.decimal_marks import Marks
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import Header, Table


def derived(
    parts: Sequence[Table],
    columns: Mapping[str, Sequence[object]],
    roles: Mapping[str, str],
    origin: Callable[[int, str], str],
) -> Table:
    """A table of these columns, with the `roles` of some headings. `origin` places a row, or HEADER, of a heading."""
    titles = list(columns)
    sheet = Sheet.headed(" and ".join(part.place for part in parts), titles, zip(*columns.values(), strict=True))
    sheet = replace(sheet, origin=lambda row, column: origin(row, titles[column]))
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

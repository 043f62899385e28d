"""Routes that are spread over several tables, such as "inbound" and "outbound", as one table."""

from collections.abc import Mapping, Sequence

import numpy as np

from lexfront.exact.errors import shown
from lexfront.scenarios.tables.cells import folded, is_closed, is_numeric, text_of
from lexfront.scenarios.tables.derived import derived
from lexfront.scenarios.tables.objective_columns import ObjectiveColumns
from lexfront.scenarios.tables.table import HEADER, Table

_ABSENT = {"active": "1", "closed": "0"}
"""What a table says by not having the column. For other roles it is a blank."""


def joined_legs(legs: Sequence[Table], every: Mapping[str, Sequence[str]]) -> Table:
    """All their rows. A table without a column in `every`, which lists products and periods, holds for each of them."""
    if len(legs) == 1:
        return legs[0]
    spellings: dict[str, str] = {}
    places = [_columns(leg, spellings) for leg in legs]
    roles = {role: role for leg in legs for role in leg.roles}
    _require_conveyances(legs)
    columns: dict[str, list[object]] = {title: [] for title in spellings.values()}
    fillers = {t: _ABSENT.get(t) if t in roles else _filler(legs, places, t) for t in columns}
    origins: list[tuple[int, int]] = []
    for number, (leg, place) in enumerate(zip(legs, places, strict=True)):
        implied = {role: names for role, names in every.items() if names and role in roles and role not in place}
        grid = np.indices((len(leg.rows), *map(len, implied.values()))).reshape(1 + len(implied), -1)
        rows, picks = grid[0].tolist(), dict(zip(implied, grid[1:].tolist(), strict=True))
        origins += [(number, row) for row in rows]
        for title, cells in columns.items():
            if title in place:
                cells += leg.cells_at(place[title], grid[0])
            else:
                cells += [implied[title][i] for i in picks[title]] if title in picks else [fillers[title]] * len(rows)

    def origin(row: int, title: str) -> str:
        number = next(n for n, place in enumerate(places) if title in place)
        number, row = (number, row) if row == HEADER else origins[row]
        return legs[number].where(row, places[number].get(title))

    return derived(legs, columns, roles, origin)


def require_rates(legs: Sequence[Table], routes: Table, objectives: ObjectiveColumns) -> None:
    """Each table needs a rate for each objective that another has one for. Parts of a sum may be missing."""
    if len(legs) < 2:
        return
    for leg in legs:
        own = set(map(folded, leg.titles.values()))
        for name, rates in objectives.per_unit.items():
            found = [[folded(routes.titles[column]) in own for column in rate.columns] for rate in rates]
            if not any(map(any, found)) or any(any(parts) and not all(parts) for parts in found):
                cause = (
                    f"another table of routes has the objective {shown(name)}, and this one lacks its columns; head "
                    "them alike, join headings with --sum NAME=A,B, or choose with --objectives or --sheet routes=NAME"
                )
                leg.fault(HEADER, None, cause)
    routes.faults.raise_any()


def _columns(leg: Table, spellings: dict[str, str]) -> dict[str, int]:
    """The table's columns under the headings that they have in common: a role, or the first spelling."""
    titles = leg.titles | {column: role for role, column in leg.roles.items()}
    return {spellings.setdefault(folded(title), title): column for column, title in titles.items()}


def _filler(legs: Sequence[Table], places: Sequence[Mapping[str, int]], title: str) -> object:
    """A missing column of numbers is 0. One of text is blank, and so stays text."""
    cells = (c for leg, place in zip(legs, places, strict=True) if title in place for c in leg.cells(place[title]))
    return 0 if any(is_numeric(text_of(cell)) for cell in cells if not is_closed(cell)) else None


def _require_conveyances(legs: Sequence[Table]) -> None:
    if named := [leg for leg in legs if leg.column("conveyance") is not None]:
        for leg in legs:
            if leg not in named:
                leg.fault(HEADER, None, f"the column 'conveyance' is missing, which {named[0].place} has")
        legs[0].faults.raise_any()

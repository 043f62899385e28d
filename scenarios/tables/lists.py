"""Telling by their names which sheets list routes, supply and demand, when their titles and headings do not.

It is only ever a guess, so it is offered as flags and never acted on.
"""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

from lexfront.exact.errors import listed, shown
from lexfront.scenarios.tables.cells import folded, is_numeric, name_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.headers import columns_for, roles_in
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.shelf import Shelf
from lexfront.scenarios.tables.words import DEMANDS, KEYS, SUPPLIES, is_among

_ROWS, _COLUMNS = 2000, 30
"""How much of a sheet is looked at."""


@dataclass(frozen=True, eq=False)
class _List:
    name: str
    titles: dict[int, str]
    names: dict[int, set[str]]
    """The cells of each column that is mostly text."""


def flags_for_lists(shelf: Shelf, choices: Choices) -> str | None:
    """Advice, if two columns of one sheet hold the names that two other sheets list."""
    lists = [_list(name, shelf.sheet(name).filled) for name in shelf.names if name not in shelf.hidden]
    places = [part for part in lists if not roles_in(shelf.sheet(part.name), "routes", choices)]
    for routes in lists:
        for (start, supply, source), (end, demand, destination) in permutations(_links(routes, places), 2):
            if start != end and supply is not demand and not _reversed(supply, demand):
                sheets = {"routes": routes, "supply": supply, "demand": demand}
                if any(part.name not in (choices.sheets_for(table) or [part.name]) for table, part in sheets.items()):
                    continue
                flags = [("--sheet", f"{table}={part.name}") for table, part in sheets.items() if part.name != table]
                flags += _naming(routes, "routes", "source", start, choices)
                flags += _naming(routes, "routes", "destination", end, choices)
                for table, column in (("supply", source), ("demand", destination)):
                    flags += _naming(sheets[table], table, KEYS[table], column, choices)
                    flags += _naming_amount(sheets[table], table, choices)
                roles = listed([f"{shown(part.name)} the {table}" for table, part in sheets.items()])
                words = shlex.join(word for flag in dict.fromkeys(flags) for word in flag)
                return f"{shelf.path}: these look like lists, with {roles}; if so, give {words}" if flags else None
    return None


def _list(name: str, sheet: Sheet) -> _List:
    head = [cells[:_COLUMNS] for cells in sheet.head()]
    top = next((row for row, cells in enumerate(head) if sum(map(bool, cells)) > 1), None)
    if top is None:
        return _List(name, {}, {})
    titles = {column: title for column, title in enumerate(head[top]) if title}
    cells = {c: {folded(name_of(cell)) for cell in sheet.column(c, slice(top + 1, _ROWS))} - {""} for c in titles}
    return _List(name, titles, {c: texts for c, texts in cells.items() if 2 * sum(map(is_numeric, texts)) < len(texts)})


def _links(routes: _List, lists: list[_List]) -> Iterator[tuple[int, _List, int]]:
    """Each column of the routes with a sheet that has one column of names, most of which it shares."""
    for column, names in routes.names.items():
        for other in lists:
            for key, theirs in other.names.items():
                shared = 2 * len(names & theirs) > min(len(names), len(theirs))
                if other is not routes and shared and len(other.names) < len(other.titles):
                    yield column, other, key


def _reversed(supply: _List, demand: _List) -> bool:
    def says(part: _List, words: frozenset[str]) -> bool:
        return any(is_among(title, words) for title in (part.name, *part.titles.values()))

    return (says(supply, DEMANDS) and not says(demand, DEMANDS)) or (
        says(demand, SUPPLIES) and not says(supply, SUPPLIES) and not says(demand, DEMANDS)
    )


def _naming(part: _List, table: str, role: str, column: int, choices: Choices) -> list[tuple[str, str]]:
    known = columns_for(part.titles, table, role, choices) == [column]
    return [] if known else [("--column", f"{role}={part.titles[column]}")]


def _naming_amount(part: _List, table: str, choices: Choices) -> list[tuple[str, str]]:
    if columns_for(part.titles, table, "amount", choices):
        return []
    numeric = [title for column, title in part.titles.items() if column not in part.names]
    return [("--column", f"{table}={numeric[0] if len(numeric) == 1 else 'HEADING'}")]

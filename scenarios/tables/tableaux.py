"""Tableaux turned into the tables that list them."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lexfront.exact.errors import InputError, listed, shown, the_named
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, is_closed, name_of, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.lists import flags_for_lists
from lexfront.scenarios.tables.sheet import Rows, Sheet
from lexfront.scenarios.tables.shelf import Shelf
from lexfront.scenarios.tables.table import HEADER
from lexfront.scenarios.tables.tableau_layout import MARGINS, STEP, Tableau, tableau_in
from lexfront.scenarios.tables.words import KEYS, PLANS, plain

_UNNAMED = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|blad|table|tableau|matrix|data) ?[0-9]*")


def read_tableaux(
    shelf: Shelf, names: Sequence[str], found: Mapping[str, str], choices: Choices, account: Account
) -> tuple[dict[str, Sheet], list[str]]:
    """The tables that the tableaux among these sheets stand for, and those sheets' names."""
    names = [name for name in names if name not in shelf.hidden and plain(name) not in PLANS]
    grids = {name: grid for name in names if (grid := tableau_in(shelf.sheet(name).filled, choices))}
    anchors = [grid for grid in grids.values() if grid.margins]
    if not anchors and {"supply", "demand"} <= set(found):
        demanded = {folded(name_of(cell)) for cell in shelf.sheet(found["demand"]).cells}
        anchors = [grid for grid in grids.values() if demanded.issuperset(grid.lines["demand"])]
    if not anchors or (not any(_names_demands(g, shelf) for g in anchors) and flags_for_lists(shelf, choices)):
        return {}, []
    first = max(anchors, key=lambda grid: len(grid.margins))
    places = {*first.lines["supply"], *first.lines["demand"]}
    grids = {name: grid for name, grid in grids.items() if grid is first or places.intersection(grid.lines["demand"])}
    if faults := [fault for grid in grids.values() for fault in (*grid.faults, *_differences(grid, first))]:
        raise InputError(*faults)
    within_limit("variables", len(first.lines["supply"]) * len(first.lines["demand"]))
    for grid in grids.values():
        sheet, columns = grid.sheet, {column for _, column in grid.lines["demand"].values()}
        if sheet.hidden_rows.intersection(sheet.numbers.tolist()) or sheet.hidden_columns & columns:
            warn(f"{grid.sheet.place}: has hidden rows or columns, which are used")
        if grid.remarks:
            account.ignore(f"{the_named('column', grid.remarks)} of {grid.sheet.place} (text)")
    holders = {table: [grid for grid in grids.values() if table in grid.margins] for table in MARGINS}
    depots = {
        key
        for key in first.lines["supply"].keys() & first.lines["demand"].keys()
        if all(is_closed(g.sheet.cell(*g.margin(table, key))) for table in MARGINS for g in holders[table])
    }
    sheets = {"routes": _routes(grids, first, depots)}
    for table, holding in holders.items():
        if holding and table in found:
            raise InputError(
                f"{holding[0].sheet.place}: the {table} is also in {shown(found[table])}; keep one of them"
            )
        if holding:
            sheets[table] = _amounts(table, holding, depots)
    return sheets, list(grids)


def flows_in_tableau(sheet: Sheet, destinations: Container[str]) -> Sheet | None:
    """A plan that is a tableau of amounts, as a list. A blank is no flow, and the margins are passed over."""
    grid = tableau_in(sheet, Choices())
    if grid is None or not any(key in destinations for key in grid.lines["demand"]):
        return None
    if grid.faults:
        raise InputError(*grid.faults)
    listing = _routes({"amount": grid}, grid, set())
    amounts = paced(STEP, listing.column(2))
    return listing.only(np.array([not is_closed(cell) for cell in amounts], dtype=bool))


def _names_demands(grid: Tableau, shelf: Shelf) -> bool:
    """Whether the headings are places. A list of plants with a column "supply" looks like a tableau otherwise."""
    others = (sheet for name in shelf.names if (sheet := shelf.sheet(name).filled) is not grid.sheet)
    below = (cell for sheet in others for cells in sheet.head()[1:] for cell in cells)
    return "demand" in grid.margins or any(folded(cell) in grid.lines["demand"] for cell in below)


def _differences(grid: Tableau, first: Tableau) -> list[str]:
    faults = []
    for table in MARGINS:
        ours, theirs = grid.lines[table], first.lines[table]
        if odd := [shown(name) for key, (name, _) in (ours | theirs).items() if (key in ours) != (key in theirs)]:
            faults.append(
                f"{grid.sheet.place}: needs the same {KEYS[table]}s as {first.sheet.place}; only one has {listed(odd)}"
            )
    return faults


def _routes(grids: Mapping[str, Tableau], first: Tableau, depots: set[str]) -> Sheet:
    sources, destinations, each = first.lines["supply"], first.lines["demand"], list(grids.values())
    pairs = [(s, d) for s in sources for d in destinations if s != d or s not in depots]
    rows = (
        [sources[s][0], destinations[d][0], *(g.sheet.cell(*g.crossing(s, d)) for g in each)]
        for s, d in paced(STEP, pairs)
    )
    titles = ["cost" if len(grids) == 1 and _UNNAMED.fullmatch(plain(name)) else name for name in grids]

    def origin(row: int, column: int) -> str:
        grid = each[column - 2] if column >= 2 else first
        if row == HEADER:
            return grid.sheet.place
        ends = pairs[row]
        return grid.where(*(grid.crossing(*ends) if column >= 2 else grid.name_of(list(MARGINS)[column], ends[column])))

    return _listing(first, ["source", "destination", *titles], rows, origin)


def _amounts(table: str, grids: Sequence[Tableau], depots: set[str]) -> Sheet:
    """The supply or the demand, on which all tableaux that give it must agree."""
    keys, givers = [key for key in grids[0].lines[table] if key not in depots], []
    for key in keys:
        giving = [(grid, text) for grid in grids if (text := text_of(grid.sheet.cell(*grid.margin(table, key))))]
        for grid, text in giving[1:]:
            if text != giving[0][1]:
                cause = f"the {table} is {shown(text)} here, but {shown(giving[0][1])} in {giving[0][0].sheet.place}"
                raise InputError(f"{grid.where(*grid.margin(table, key))}: {cause}")
        givers.append(giving[0][0] if giving else grids[0])
    rows = [[g.lines[table][key][0], g.sheet.cell(*g.margin(table, key))] for g, key in zip(givers, keys, strict=True)]

    def origin(row: int, column: int) -> str:
        if row == HEADER:
            return grids[0].sheet.place
        grid = givers[row] if column else grids[0]
        return grid.where(*(grid.margin if column else grid.name_of)(table, keys[row]))

    return _listing(grids[0], [KEYS[table], "amount"], rows, origin)


def _listing(grid: Tableau, header: list[str], rows: Rows, origin: Callable[[int, int], str]) -> Sheet:
    sheet = Sheet.headed(grid.sheet.place, header, rows)
    return replace(sheet, delimiter=grid.sheet.delimiter, origin=origin, drawn_from=grid.sheet)

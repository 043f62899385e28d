"""Tableaux, with sources down and destinations across, turned into the tables that list them."""

import math
import re
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact.errors import InputError, listed, shown, the_named
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import UNCOMPUTED, column_letters, folded, is_closed, is_numeric, name_of, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.lists import flags_for_lists
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.shelf import Shelf
from lexfront.scenarios.tables.table import REMARKS
from lexfront.scenarios.tables.words import DEMANDS, KEYS, PLANS, SUPPLIES, TOTAL, is_among, plain

_UNNAMED = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|blad|table|tableau|matrix|data) ?[0-9]*")
_STEP = "reading a tableau"
_MARGINS = {"supply": SUPPLIES, "demand": DEMANDS}


@dataclass(frozen=True)
class _Tableau:
    sheet: Sheet
    corner: tuple[int, int]
    """The row and the column of the names."""
    lines: dict[str, dict[str, tuple[str, int]]]
    """For "supply" the rows and for "demand" the columns: each name and its place, under the folded name."""
    margins: dict[str, int]
    """The column of supply and the row of demand, if they are there."""
    faults: list[str]
    remarks: list[str]
    """The columns that hold only text."""

    def margin(self, table: str, key: str) -> tuple[int, int]:
        line = self.lines[table][key][1]
        return (line, self.margins[table]) if table == "supply" else (self.margins[table], line)

    def name_of(self, table: str, key: str) -> tuple[int, int]:
        line = self.lines[table][key][1]
        return (line, self.corner[1]) if table == "supply" else (self.corner[0], line)

    def crossing(self, source: str, destination: str) -> tuple[int, int]:
        return self.lines["supply"][source][1], self.lines["demand"][destination][1]

    def where(self, row: int, column: int) -> str:
        return f"{self.sheet.where(row)}, column {column_letters(column)}"


def read_tableaux(
    shelf: Shelf, names: Sequence[str], found: Mapping[str, str], choices: Choices, account: Account
) -> tuple[dict[str, Sheet], list[str]]:
    """The tables that the tableaux among these sheets stand for, and those sheets' names."""
    names = [name for name in names if name not in shelf.hidden and plain(name) not in PLANS]
    grids = {name: grid for name in names if (grid := _tableau(shelf.sheet(name).filled, choices))}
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
        if grid.sheet.hidden_rows.intersection(grid.sheet.numbers.tolist()) or grid.sheet.hidden_columns.intersection(
            column for _, column in grid.lines["demand"].values()
        ):
            warn(f"{grid.sheet.place}: has hidden rows or columns, which are used")
        if grid.remarks:
            account.ignore(f"{the_named('column', grid.remarks)} of {grid.sheet.place} (text)")
    holders = {table: [grid for grid in grids.values() if table in grid.margins] for table in _MARGINS}
    depots = {
        key
        for key in first.lines["supply"].keys() & first.lines["demand"].keys()
        if all(is_closed(g.sheet.cell(*g.margin(table, key))) for table in _MARGINS for g in holders[table])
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
    grid = _tableau(sheet, Choices())
    if grid is None or not any(key in destinations for key in grid.lines["demand"]):
        return None
    if grid.faults:
        raise InputError(*grid.faults)
    listing = _routes({"amount": grid}, grid, set())
    amounts = paced(_STEP, listing.column(2))
    return listing.only(np.array([not is_closed(cell) for cell in amounts], dtype=bool))


def _names_demands(grid: _Tableau, shelf: Shelf) -> bool:
    """Whether the headings are places. A list of plants with a column "supply" looks like a tableau otherwise."""
    others = (sheet for name in shelf.names if (sheet := shelf.sheet(name).filled) is not grid.sheet)
    below = (cell for sheet in others for cells in sheet.head()[1:] for cell in cells)
    return "demand" in grid.margins or any(folded(name_of(cell)) in grid.lines["demand"] for cell in below)


def _is_remarks(title: str, cells: Sequence[object], beyond: bool) -> bool:
    """Whether a column holds words and no rates. `beyond` the supply it cannot be a destination."""
    texts = (text for text in map(text_of, cells) if not is_closed(text))
    if plain(title) in REMARKS:
        return beyond or not all(map(is_numeric, given := list(texts))) or not given
    words = 0
    for text in texts:
        if is_numeric(text) or text == UNCOMPUTED:
            return False
        words += 1
    return beyond or words > 0


def _tableau(sheet: Sheet, choices: Choices) -> _Tableau | None:
    """The sheet as a tableau, if it has names across, and under them rows of a name and numbers."""
    head = [list(map(name_of, cells)) for cells in sheet.head()]

    def is_margin(table: str, text: str) -> bool:
        return is_among(text, _MARGINS[table]) or folded(text) in map(folded, choices.named(table))

    def has_numbers(cells: Sequence[object]) -> bool:
        return any(is_numeric(text_of(cell)) for cell in cells)

    wide = [row for row, cells in enumerate(head[:-1]) if sum(map(bool, cells)) > 1 and has_numbers(head[row + 1][1:])]
    headed = (row for row, cells in enumerate(head[:-1]) if any(is_margin("supply", text) for text in cells[2:]))
    if (top := next(headed, wide[0] if wide else None)) is None:
        return None
    across = {column: text for column, text in enumerate(head[top]) if text}
    if (first := next((cells for cells in head[top + 1 :] if has_numbers(cells[1:])), None)) is None:
        return None
    label = next(column for column, text in enumerate(first) if text)
    while label + 1 < min(*across, len(first)) and not is_numeric(first[label + 1]):
        label += 1  # Past a caption such as "From" beside the names.
    across = {column: text for column, text in across.items() if column > label}
    down = {row: name_of(sheet.cell(row, label)) for row in paced(_STEP, range(top + 1, len(sheet)))}
    down = {
        row: text
        for row, text in paced(_STEP, down.items())
        if has_numbers(sheet.row(row)[label + 1 :]) or (text and sheet.numbers[row] == sheet.numbers[row - 1] + 1)
    }
    if top + 1 in down and plain(down[top + 1]) in ("", "unit", "units") and not has_numbers(sheet.row(top + 1)):
        del down[top + 1]
    last = next((column for column, text in across.items() if is_margin("supply", text)), math.inf)
    rows, width = np.array(list(down), dtype=np.int64), int(sheet.lengths[list(down)].max(initial=0))
    remarks = [
        column
        for column in paced(_STEP, range(label + 1, max(width, *across, 0) + 1), 16)
        if column != last
        and (column in across or column > last)
        and _is_remarks(across.get(column, ""), sheet.column(column, rows), column > last)
    ]
    grid = _Tableau(sheet, (top, label), {}, {}, [], [shown(across[c]) for c in remarks if c in across])
    known = {*across, *remarks}
    across = {column: across[column] for column in sorted(across.keys() - remarks)}
    for table, other, lines in (("supply", "demand", across), ("demand", "supply", down)):
        grid.lines[other] = {}
        for line, text in lines.items():
            place = grid.where(top, line) if lines is across else grid.where(line, label)
            if is_margin(table, text) and table not in grid.margins:
                grid.margins[table] = line
            elif (
                TOTAL.fullmatch(plain(text))
                and (plain(text).split()[0] in ("total", "sum", "grand", "totals"))
                and (table in grid.margins or len(text.split()) == 1)
            ):
                continue
            elif table in grid.margins:
                if lines is across or has_numbers(sheet.row(line)):
                    grid.faults.append(
                        f"{place}: lies beyond the {table}; give each tableau a sheet of its own, with nothing else"
                    )
            elif is_margin(other, text):
                grid.faults.append(
                    f"{place}: {shown(text)} is out of place; "
                    "sources go down with supply in the last column, and destinations across"
                )
            elif not text or folded(text) in grid.lines[other]:
                grid.faults.append(f"{place}: " + (f"{shown(text)} is there twice" if text else "the row has no name"))
            else:
                grid.lines[other][folded(text)] = text, line
    for _, row in paced(_STEP, grid.lines["supply"].values(), 16):
        strays = [c for c, cell in enumerate(sheet.row(row)) if c > label and c not in known and text_of(cell)]
        grid.faults.extend(f"{grid.where(row, column)}: is in a column with no heading" for column in strays[:1])
    return grid if all(grid.lines.values()) else None


def _differences(grid: _Tableau, first: _Tableau) -> list[str]:
    faults = []
    for table in _MARGINS:
        ours, theirs = grid.lines[table], first.lines[table]
        if odd := [shown(name) for key, (name, _) in (ours | theirs).items() if (key in ours) != (key in theirs)]:
            faults.append(
                f"{grid.sheet.place}: needs the same {KEYS[table]}s as {first.sheet.place}; only one has {listed(odd)}"
            )
    return faults


def _routes(grids: Mapping[str, _Tableau], first: _Tableau, depots: set[str]) -> Sheet:
    sources, destinations, each = first.lines["supply"], first.lines["demand"], list(grids.values())
    pairs = [(s, d) for s in sources for d in destinations if s != d or s not in depots]
    rows = [
        [sources[s][0], destinations[d][0], *(g.sheet.cell(*g.crossing(s, d)) for g in each)]
        for s, d in paced(_STEP, pairs)
    ]
    titles = ["cost" if len(grids) == 1 and _UNNAMED.fullmatch(plain(name)) else name for name in grids]

    def origin(row: int, column: int) -> str:
        if row and column < 2:
            return first.where(*first.name_of(list(_MARGINS)[column], pairs[row - 1][column]))
        grid = each[column - 2] if column >= 2 else first
        return grid.where(*grid.crossing(*pairs[row - 1])) if row else grid.sheet.place

    return _listing(first, ["source", "destination", *titles], rows, origin)


def _amounts(table: str, grids: Sequence[_Tableau], depots: set[str]) -> Sheet:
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
        if row and not column:
            return grids[0].where(*grids[0].name_of(table, keys[row - 1]))
        return givers[row - 1].where(*givers[row - 1].margin(table, keys[row - 1])) if row else grids[0].sheet.place

    return _listing(grids[0], [KEYS[table], "amount"], rows, origin)


def _listing(grid: _Tableau, header: list[str], rows: list[list[object]], origin: Callable[[int, int], str]) -> Sheet:
    sheet = Sheet.of(grid.sheet.place, [[header], rows], grid.sheet.delimiter, first=0)
    return replace(sheet, origin=origin, drawn_from=grid.sheet)

"""Finding the parts of a tableau, which has sources down, destinations across, and supply and demand in its margins."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.errors import shown
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.tables.cells import UNCOMPUTED, column_letters, folded, is_closed, is_numeric, name_of, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import REMARKS
from lexfront.scenarios.tables.words import DEMANDS, SUPPLIES, TOTAL, is_among, plain

STEP = "reading a tableau"
MARGINS = {"supply": SUPPLIES, "demand": DEMANDS}


@dataclass(frozen=True)
class Tableau:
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


def tableau_in(sheet: Sheet, choices: Choices) -> Tableau | None:
    """The sheet as a tableau, if it has names across, and under them rows of a name and numbers."""
    if (corner := _corner(head := sheet.head(), choices)) is None:
        return None
    top, label = corner
    across = {column: text for column, text in enumerate(head[top]) if text and column > label}
    down = _names_down(sheet, top, label)
    remarks = _remarks(sheet, label, across, list(down), choices)
    grid = Tableau(sheet, corner, {}, {}, [], [shown(across[column]) for column in remarks if column in across])
    _sort_lines(grid, "demand", {column: across[column] for column in sorted(across.keys() - remarks)}, choices)
    _sort_lines(grid, "supply", down, choices)
    known = {*across, *remarks}
    for _, row in paced(STEP, grid.lines["supply"].values(), 16):
        strays = [c for c, cell in enumerate(sheet.row(row)) if c > label and c not in known and text_of(cell)]
        grid.faults.extend(f"{grid.where(row, column)}: is in a column with no heading" for column in strays[:1])
    return grid if all(grid.lines.values()) else None


def _corner(head: list[list[str]], choices: Choices) -> tuple[int, int] | None:
    """The row that names the destinations, and the column that names the sources."""
    upper = list(enumerate(head[:-1]))
    tops = [row for row, cells in upper if any(_is_margin("supply", text, choices) for text in cells[2:])]
    tops += [row for row, cells in upper if sum(map(bool, cells)) > 1 and _has_numbers(head[row + 1][1:])]
    if not tops or not (first := next((cells for cells in head[tops[0] + 1 :] if _has_numbers(cells[1:])), None)):
        return None
    label, start = (next(column for column, text in enumerate(cells) if text) for cells in (first, head[tops[0]]))
    while label + 1 < min(start, len(first)) and not is_numeric(first[label + 1]):
        label += 1  # Past a caption such as "From" beside the names.
    return tops[0], label


def _names_down(sheet: Sheet, top: int, label: int) -> dict[int, str]:
    """By row. A row of units is left out, and so is a note after a gap."""
    down = {}
    for row in paced(STEP, range(top + 1, len(sheet))):
        name, adjacent = name_of(sheet.cell(row, label)), sheet.numbers[row] == sheet.numbers[row - 1] + 1
        if _has_numbers(sheet.row(row)[label + 1 :]) or (name and adjacent):
            down[row] = name
    if top + 1 in down and plain(down[top + 1]) in ("", "unit", "units") and not _has_numbers(sheet.row(top + 1)):
        del down[top + 1]
    return down


def _remarks(sheet: Sheet, label: int, across: Mapping[int, str], rows: list[int], choices: Choices) -> list[int]:
    """The columns of remarks. Beyond the supply they need no heading."""
    last = next((column for column, text in across.items() if _is_margin("supply", text, choices)), math.inf)
    body, width = np.array(rows, dtype=np.int64), int(sheet.lengths[rows].max(initial=0))
    return [
        column
        for column in paced(STEP, range(label + 1, max(width, *across, 0) + 1), 16)
        if column != last
        and (column in across or column > last)
        and _is_remarks(across.get(column, ""), sheet.column(column, body), column > last)
    ]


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


def _sort_lines(grid: Tableau, table: str, names: Mapping[int, str], choices: Choices) -> None:
    """Tell this table's places, down or across, from the other table's margin that ends them, and from totals."""
    is_across, margin = table == "demand", "supply" if table == "demand" else "demand"
    places = grid.lines[table] = {}
    for line, text in names.items():
        cause, ended = None, margin in grid.margins
        if not ended and _is_margin(margin, text, choices):
            grid.margins[margin] = line
        elif _is_total(text) and (ended or len(text.split()) == 1):
            continue
        elif ended:
            if is_across or _has_numbers(grid.sheet.row(line)):
                cause = f"lies beyond the {margin}; give each tableau a sheet of its own, with nothing else"
        elif _is_margin(table, text, choices):
            cure = "sources go down with supply in the last column, and destinations across"
            cause = f"{shown(text)} is out of place; {cure}"
        elif not text or folded(text) in places:
            cause = f"{shown(text)} is there twice" if text else "the row has no name"
        else:
            places[folded(text)] = text, line
        if cause:
            place = grid.where(grid.corner[0], line) if is_across else grid.where(line, grid.corner[1])
            grid.faults.append(f"{place}: {cause}")


def _is_margin(table: str, text: str, choices: Choices) -> bool:
    return is_among(text, MARGINS[table]) or folded(text) in map(folded, choices.named(table))


def _is_total(text: str) -> bool:
    return bool(TOTAL.fullmatch(plain(text))) and plain(text).split()[0] in ("total", "sum", "grand", "totals")


def _has_numbers(cells: Sequence[object]) -> bool:
    return any(is_numeric(text_of(cell)) for cell in cells)

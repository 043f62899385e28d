"""From transportation tables to a scenario, and back."""

import difflib
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputError, InputWarning, listed, shown, unknown
from lexfront.exact.files.progress import blocks
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.networks.transport import COLUMNS, ROLES, Amounts, Labels, Scenario
from lexfront.scenarios.tables.cells import folded, name_of, text_of
from lexfront.scenarios.tables.files import read_sheets
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import HEADER, REMARKS, Faults, Table

_QUALIFIED = re.compile(r"(.+?) ?\( ?(\w+) ?\)")


def read_scenario(path: Path, shape: Shape, encoding: str | None = None) -> Scenario:
    """The scenario in a folder of CSV files or in a workbook."""
    sheets, others = read_sheets(path, ("routes", "supply", "demand"), ("capacity",), encoding)
    name = text_of(path.resolve().name if path.is_dir() else path.stem)
    scenario = scenario_from(sheets, shape, name if name.isprintable() and name else None)
    if others and "conveyance" in scenario.routes and "capacity" not in sheets:
        cause = f"no table is named 'capacity', so conveyances have no limit; not used: {listed(others)}"
        warnings.warn(f"{path}: {cause}", InputWarning, stacklevel=2)
    return scenario


def scenario_from(sheets: Mapping[str, Sheet], shape: Shape, name: str | None) -> Scenario:
    """The scenario in these tables. Raises one error with every fault found."""
    faults, tables = Faults(), {}
    for role, sheet in sheets.items():
        try:
            needed = ("source", "destination") if role == "routes" else (ROLES[role], "amount")
            tables[role] = Table(sheet, needed, faults, sheets.values())
        except InputError as error:
            faults.add(*error.faults)
    if len(tables) < len(sheets):
        faults.raise_any()
    routes = tables.pop("routes")
    if "capacity" in tables and not tables["capacity"].rows:
        del tables["capacity"]
    places = {role: _places(table, ROLES[role], shape) for role, table in tables.items()}
    objectives, per_unit, fixed = _objective_columns(routes)
    if (column := routes.column("conveyance")) is None:
        if "capacity" in places:
            routes.fault(HEADER, None, "there is a capacity table, so the column 'conveyance' is needed")
            faults.raise_any()
    elif "capacity" not in places:
        cells = _from_last(*routes.distinct(column))
        names = tuple({folded(text): text for text in map(text_of, cells) if text}.values())[::-1]
        places["capacity"] = Amounts(names, None, np.full((len(names), shape.size), np.nan))
    if not routes.rows:
        faults.add(f"{routes.place}: there are no routes under the header")
    ordered = {role: places[role] for role in ROLES if role in places}
    members = _route_members(routes, ordered)

    def numbers(columns: Mapping[str, int]) -> dict[str, Floats]:
        return {key: routes.numbers(column, shape) for key, column in columns.items()}

    labels = {ROLES[role]: Labels(ordered[role].places, codes) for role, codes in zip(ordered, members.T, strict=True)}
    amounts = places["supply"], places["demand"], places.get("capacity"), None
    scenario = Scenario(name, shape, *amounts, labels, objectives, numbers(per_unit), numbers(fixed))
    faults.raise_any()
    for table in (routes, *tables.values()):
        table.warn_of_unused()
    return scenario


def _from_last(cells: list[object], codes: Ints) -> list[object]:
    """The rows' cells from the last row up, with only the first and the last use of each."""
    firsts, lasts = np.unique(codes, return_index=True)[1], np.unique(codes[::-1], return_index=True)[1]
    return [cells[code] for code in codes[np.union1d(firsts, codes.size - 1 - lasts)[::-1]].tolist()]


def _places(table: Table, kind: str, shape: Shape) -> Amounts:
    named, amount = table.required(kind), table.required("amount")
    first_rows: dict[str, int] = {}
    names, amounts = [], []
    for row in table.rows:
        name, number = table.name(row, named), table.number(row, amount, shape)
        if number[-1] < 0:
            table.fault(row, amount, "an amount cannot be negative")
        if name and first_rows.setdefault(folded(name), row) != row:
            table.fault(row, named, f"{shown(name)} is also in {table.row_name(first_rows[folded(name)])}")
        elif name:
            names.append(name)
            amounts.append(number)
    return Amounts(tuple(names), None, np.array(amounts).reshape(-1, shape.size))


def _objective_columns(routes: Table) -> tuple[tuple[str, ...], dict[str, int], dict[str, int]]:
    """The objectives' names, and each one's column of amounts per unit and of fixed charges."""
    names: dict[str, str] = {}
    per_unit: dict[str, int] = {}
    fixed: dict[str, int] = {}
    for column, title in routes.titles.items():
        if folded(title) in (*ROLES.values(), *REMARKS):
            continue
        try:
            require_name("objective", title)
        except InputError as error:
            routes.fault(HEADER, column, str(error))
        match = _QUALIFIED.fullmatch(title)
        word = folded(match[2]) if match else ""
        if routes.column("conveyance") is None and _resembles(folded(title), "conveyance"):
            routes.fault(HEADER, column, "unknown column; did you mean 'conveyance'?")
        elif match and word != "fixed" and _resembles(word, "fixed"):
            routes.fault(HEADER, column, f"unknown column; did you mean '{match[1]} (fixed)'?")
        else:
            columns, name = (fixed, match[1]) if match and word == "fixed" else (per_unit, title)
            if columns.setdefault(names.setdefault(folded(name), name), column) != column and columns is fixed:
                routes.fault(HEADER, column, "two columns hold this objective's fixed charges")
    if not names:
        routes.fault(HEADER, None, "there is no column for an objective, such as 'cost'")
    within_limit("objectives", len(names))
    for name in names.values():
        alike = difflib.get_close_matches(name, per_unit, 1, 0.7) if name not in per_unit else []
        if alike or "fixed" in folded(name).split() or folded(name) in ("capacity", "amount"):
            hint = f"; was '{alike[0]} (fixed)' meant?" if alike else ""
            warnings.warn(f"{routes.place}: {shown(name)} is read as an objective of its own{hint}", InputWarning, 2)
    return tuple(names.values()), per_unit, fixed


def _resembles(word: str, meant: str) -> bool:
    return bool(difflib.get_close_matches(word, [meant], 1, 0.8))


def _route_members(routes: Table, places: Mapping[str, Amounts]) -> Ints:
    """Each route's position among each kind of place."""
    columns = [routes.required(ROLES[role]) for role in places]
    members = np.column_stack([_positions(routes, *pair) for pair in zip(columns, places.values(), strict=True)])
    known = members.min(axis=1) >= 0
    first_rows = _first_alike(members)
    reported: set[tuple[str, str]] = set()
    for row in np.flatnonzero(~known | (first_rows != np.arange(len(members)))).tolist():
        for role, column, member in zip(places, columns, members[row].tolist(), strict=True):
            if member < 0 and (name := routes.name(row, column)) and (role, name) not in reported:
                reported.add((role, name))
                routes.fault(row, column, f"not in the {role} table: {unknown(ROLES[role], name, places[role].places)}")
        if known[row]:
            routes.fault(row, None, f"this route is also in {routes.row_name(first_rows[row])}")
    return members


def _positions(routes: Table, column: int, places: Amounts) -> Ints:
    """Each row's position among the places; −1 if it names none of them, or its name is a fault."""
    position = {folded(name): i for i, name in enumerate(places.places) if _is_name(name)}
    cells, codes = routes.distinct(column)
    return np.array([position.get(folded(name_of(cell)), -1) for cell in cells], dtype=np.int64)[codes]


def _is_name(name: str) -> bool:
    try:
        require_name("place", name)
    except InputError:
        return False
    return True


def _first_alike(members: Ints) -> Ints:
    """For each row, the first that equals it."""
    first = np.zeros(len(members), dtype=np.int64)
    for column in members.T + 1:
        keys = first * (column.max(initial=0) + 1) + column
        _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
        first = firsts[codes]
    return first


def tables_of(scenario: Scenario) -> dict[str, Iterable[Sequence[object]]]:
    """The scenario's tables, each a header and its rows."""
    tables: dict[str, Iterable[Sequence[object]]] = {"routes": _route_rows(scenario)}
    for role, table in scenario.tables.items():
        limited = ~np.isnan(table.amounts[:, 0])
        amounts = np.full(limited.size, None, dtype=object)
        amounts[limited] = np.array(format_numbers(table.amounts[limited], scenario.shape), dtype=object)
        columns = {ROLES.get(role, "depot"): table.places, "product": table.products, "amount": amounts.tolist()}
        kept = {title: cells for title, cells in columns.items() if cells is not None}
        tables[role] = [tuple(kept), *zip(*kept.values(), strict=True)]
    return tables


def _route_rows(scenario: Scenario) -> Iterator[Sequence[object]]:
    columns = {
        title: numbers[name]
        for name in scenario.objectives
        for title, numbers in ((name, scenario.per_unit), (f"{name} (fixed)", scenario.fixed))
        if name in numbers
    }
    labels = {title: scenario.routes[title] for title in COLUMNS if title in scenario.routes}
    yield [*labels, *columns]
    for rows in blocks("writing routes", labels["source"].codes.size):
        names = (column.at(rows) for column in labels.values())
        yield from zip(*names, *(format_numbers(c[rows], scenario.shape) for c in columns.values()), strict=True)

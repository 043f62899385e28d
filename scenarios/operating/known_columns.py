"""The plain numbers in one table of known data, column by column."""

from typing import NamedTuple

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.errors import listed, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.contents import ROUTE_LIMITS
from lexfront.scenarios.operating.known_by_name import NOT_PLAIN
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.amounts import limits_in
from lexfront.scenarios.tables.cells import folded, is_numeric, text_of
from lexfront.scenarios.tables.choices import Choices, calls
from lexfront.scenarios.tables.objective_columns import ObjectiveColumns, free_quantities, meaning_in_routes
from lexfront.scenarios.tables.place_rates import place_rates
from lexfront.scenarios.tables.quantities import Quantity, quantity_at
from lexfront.scenarios.tables.table import HEADER, REMARKS, Table
from lexfront.scenarios.tables.words import COORDINATE, IDENTIFIER, plain

_LIMITS = ("amount", *ROUTE_LIMITS, "opening")


class Column(NamedTuple):
    """With the table, `name` and `objective` are those of a `Field`."""

    name: str
    objective: str | None
    values: Floats
    """NaN where the cell is blank, and so not known; infinite where it says that there is no limit."""
    place: int | None
    """In the sheet, if it is one column there."""


def known_columns(table: Table, role: str, problem: Problem, choices: Choices, signed: bool = False) -> list[Column]:
    """A fuzzy number is a fault, and so is a column of numbers that the problem has no use for."""
    before, shape, names = table.fault_count, problem.shape, list(problem.objectives.names)
    quantities = {name: quantity_at(table, table.roles[name]) for name in _LIMITS if name in table.roles}
    columns = [
        Column(name, None, _limits(table, name, own, shape, signed), own.columns[0]) for name, own in quantities.items()
    ]
    objectives = ObjectiveColumns(names)
    if role == "routes":
        columns += _route_rates(table, names, shape, choices)
    else:
        found = place_rates(table, role, shape, objectives, choices, Account())
        sorts = ("rate", found.rates), ("fixed", found.fixed)
        columns += [Column(sort, name, own[:, 0], None) for sort, rates in sorts for name, own in rates.items()]
    unused, free = set(table.unused()), free_quantities(table)
    read = [*quantities.values(), *(own for own in free if table.titles[own.columns[0]] not in unused)]
    for quantity in read if table.fault_count == before else ():
        numbers = quantity.numbers(table, shape, _blank(table, quantity) | ~_numeric(table, quantity))
        for row in np.flatnonzero(numbers[:, 0] < numbers[:, -1]).tolist():
            table.fault(row, quantity.columns[0], NOT_PLAIN)
    _refuse_unread(table, [own for own in free if own not in read], problem, choices)
    if not columns and table.fault_count == before:
        table.fault(HEADER, None, "no column holds an amount, a limit or a rate")
    return columns


def _blank(table: Table, quantity: Quantity) -> Bools:
    rows = zip(*map(table.cells, quantity.columns), strict=True)
    return np.array([not any(map(text_of, cells)) for cells in rows], dtype=bool)


def _numeric(table: Table, quantity: Quantity) -> Bools:
    return np.array([any(map(str.isdigit, text_of(cell))) for cell in table.cells(quantity.columns[0])], dtype=bool)


def _limits(table: Table, name: str, quantity: Quantity, shape: Shape, signed: bool) -> Floats:
    blank = _blank(table, quantity)
    numbers = np.abs(quantity.numbers(table, shape, blank)) if signed else limits_in(table, name, shape, optional=True)
    if name == "load":
        for row in np.flatnonzero(numbers[:, 0] == 0).tolist():
            table.fault(row, quantity.columns[0], "a vehicle must carry more than 0")
    return np.where(blank, np.nan, np.nan_to_num(numbers[:, 0], nan=np.inf))


def _route_rates(table: Table, names: list[str], shape: Shape, choices: Choices) -> list[Column]:
    found: dict[tuple[str, str], Column] = {}
    for quantity in free_quantities(table):
        title, fixed = meaning_in_routes(table, quantity, names, choices)
        owners = [name for name in names if folded(name) == folded(title)] or [n for n in names if calls(title, n)]
        if len(owners) != 1:
            continue
        key, blank = ("fixed" if fixed else "rate", owners[0]), _blank(table, quantity)
        values = np.where(blank, np.nan, quantity.numbers(table, shape, blank)[:, 0])
        if key in found and owners[0] not in choices.parts:
            table.fault(HEADER, quantity.columns[0], f"another column holds this part of {shown(owners[0])} too")
        elif key in found:
            for row in np.flatnonzero(blank != np.isnan(found[key].values)).tolist():
                table.fault(row, quantity.columns[0], f"give all the parts of {shown(owners[0])}, or none")
            values = values + found[key].values
        found[key] = Column(*key, values, quantity.columns[0])
    for name in (name for sort, name in found if sort == "rate"):
        lacking = [p for p in choices.parts.get(name, ()) if not any(calls(p, t) for t in table.titles.values())]
        if lacking := [*map(shown, lacking), *["--per-km"] * any(calls(own, name) for own in choices.per_km)]:
            warn(f"{table.place}: these are taken as the routes' whole {name}, with no part for {listed(lacking)}")
    return list(found.values())


def _refuse_unread(table: Table, unread: list[Quantity], problem: Problem, choices: Choices) -> None:
    """Known numbers that were silently left out would give the shipments for other data."""
    for role in (role for role in ("active", "closed") if role in table.roles):
        warn(f"{table.place}: {shown(table.titles[table.roles[role]])} is not used; a maximum of 0 closes a route")
    for quantity in unread:
        words, column = plain(quantity.title), quantity.columns[0]
        if words in REMARKS or IDENTIFIER.fullmatch(words) or COORDINATE.fullmatch(words):
            continue
        if choices.objectives or not any(is_numeric(text_of(cell)) for cell in table.cells(column)):
            warn(f"{table.place}: not used: the column {shown(quantity.title)}")
        else:
            objectives = listed(list(map(shown, problem.objectives.names)))
            table.fault(HEADER, column, f"the problem has no such column here; its objectives are {objectives}")

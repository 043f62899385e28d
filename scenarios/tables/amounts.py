"""The tables of supply, demand, capacity and depots."""

from collections.abc import Iterable, Mapping

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import listed, shown, unknown
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.networks.contents import ROUTE_LIMITS
from lexfront.scenarios.networks.transport import Amounts, Labels, Stock
from lexfront.scenarios.tables.cells import Repeated, folded, is_numeric
from lexfront.scenarios.tables.quantities import quantity_at
from lexfront.scenarios.tables.table import Table
from lexfront.scenarios.tables.words import KEYS, PARTS, UNLIMITED, bracketed

_TONNES = {"t", "ton", "tons", "tonne", "tonnes", "mt"}


def amounts_in(
    table: Table, role: str, shape: Shape, products: dict[str, str] | None, periods: Labels | None
) -> Amounts:
    """The table's rows. `products` gathers one spelling for each product; None if they are not kept apart."""
    numbers = limits_in(table, "amount", shape, optional=role == "depots")
    places, kinds = keys_in(table, role, products, periods)
    minimum = limits_in(table, "minimum", shape, optional=True)
    minimum[~minimum.any(axis=1)] = np.nan
    for row in np.flatnonzero(minimum[:, 0] > numbers[:, -1]).tolist():
        warn(f"{table.where(row, table.column('minimum'))}: the minimum is above the amount, so this site cannot open")
    times = None if periods is None else tuple(periods.at())
    return Amounts(places, kinds, numbers, times, minimum=None if np.isnan(minimum).all() else minimum)


def keys_in(
    table: Table, role: str, products: dict[str, str] | None, periods: Labels | None = None
) -> tuple[tuple[str, ...], tuple[str, ...] | None]:
    """Each row's place and product. It is a fault if two rows have the same, in the same period."""
    within_limit("constraints", len(table.rows))
    named, product = table.required(KEYS[role]), None if products is None else table.column("product")
    times = [0] * len(table.rows) if periods is None else periods.codes.tolist()
    spelling: dict[str, str] = {}
    rows: dict[tuple[str, str, int], int] = {}
    places, kinds = [], []
    for row in paced(f"reading {role}", table.rows):
        name, kind = table.name(row, named), ""
        if products is not None and product is not None:
            kind = table.name(row, product)
            kind = products.setdefault(folded(kind), kind)
        places.append(spelling.setdefault(folded(name), name))
        kinds.append(kind)
        if name and times[row] >= 0 and (first := rows.setdefault((places[-1], kind, times[row]), row)) != row:
            table.fault(row, named, f"{shown(name)} is also in {table.row_name(first)}")
    return tuple(places), None if product is None else tuple(kinds)


def stock_in(table: Table, shape: Shape, places: Iterable[str], products: dict[str, str] | None) -> Stock:
    """The table of stock, whose places and products the other tables must know."""
    known = {"place": {folded(place): place for place in places}, "product": dict(products or {})}
    keys = dict(zip(known, keys_in(table, "stock", None if products is None else dict(products)), strict=True))
    for role, names in keys.items():
        for row, name in enumerate(names or ()):
            if name and folded(name) not in known[role]:
                table.fault(row, table.column(role), unknown(role, name, known[role].values()))
    opening, maximum = (limits_in(table, role, shape, optional=True) for role in ("opening", "maximum"))
    names = tuple(known["place"].get(folded(name), name) for name in keys["place"] or ())
    return Stock(names, keys["product"], np.nan_to_num(opening), maximum)


def limits_in(table: Table, role: str, shape: Shape, optional: bool) -> Floats:
    """The amounts in the column with this role. If they are `optional`, a blank one is NaN: no limit."""
    if (column := table.column(role)) is None:
        return np.full((len(table.rows), shape.size), np.nan)
    quantity = quantity_at(table, column)
    for part in quantity.columns:
        merged = np.array([isinstance(cell, Repeated) and is_numeric(cell) for cell in table.cells(part)], dtype=bool)
        table.fault_rows(merged, part, "a merged amount could be for each row or for all; give each its own")
    none = quantity.blank(table, UNLIMITED if optional else ())
    numbers = quantity.numbers(table, shape, none)
    numbers[none] = np.nan
    table.fault_rows(numbers[:, -1] < 0, column, "an amount cannot be negative")
    return numbers


def warn_of_mixed_units(tables: Mapping[str, Table]) -> None:
    """Amounts are compared as they stand."""
    units = {}
    for name, table in tables.items():
        for role in ("amount", *ROUTE_LIMITS, "opening"):
            if (column := table.column(role)) is not None:
                given = (*bracketed(table.titles[column]), table.units.get(column))
                if unit := next((unit for unit in given if unit and folded(unit) not in PARTS), None):
                    units["t" if folded(unit) in _TONNES else folded(unit).rstrip("s")] = f"{shown(unit)} in {name}"
    if len(units) > 1:
        cause = f"amounts are in {listed(list(units.values()))}, and units are not converted"
        warn(f"{tables['routes'].place}: {cause}")

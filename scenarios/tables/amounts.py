"""The tables of supply, demand, capacity and depots."""

from collections.abc import Mapping

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import listed, shown
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.transport import Amounts
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.pacing import paced
from lexfront.scenarios.tables.quantities import quantity_at
from lexfront.scenarios.tables.table import Table
from lexfront.scenarios.tables.words import KEYS, PARTS, UNLIMITED, bracketed

_TONNES = {"t", "ton", "tons", "tonne", "tonnes", "mt"}


def amounts_in(table: Table, role: str, shape: Shape, products: dict[str, str] | None) -> Amounts:
    """The table's rows. `products` gathers one spelling for each product; None if they are not kept apart."""
    within_limit("constraints", len(table.rows))
    named, product = table.required(KEYS[role]), None if products is None else table.column("product")
    numbers = limits_in(table, "amount", shape, optional=role == "depots")
    spelling: dict[str, str] = {}
    rows: dict[tuple[str, str], int] = {}
    for row in paced(f"reading {role}", table.rows):
        name, kind = table.name(row, named), ""
        if products is not None and product is not None:
            kind = table.name(row, product)
            kind = products.setdefault(folded(kind), kind)
        key = spelling.setdefault(folded(name), name), kind
        if name and rows.setdefault(key, row) != row:
            table.fault(row, named, f"{shown(name)} is also in {table.row_name(rows[key])}")
    kinds = None if product is None else tuple(kind for _, kind in rows)
    return Amounts(tuple(name for name, _ in rows), kinds, numbers[list(rows.values())])


def limits_in(table: Table, role: str, shape: Shape, optional: bool) -> Floats:
    """The amounts in the column with this role. If they are `optional`, a blank one is NaN: no limit."""
    none = np.full(len(table.rows), optional)
    if (column := table.column(role)) is None:
        return np.full((none.size, shape.size), np.nan)
    quantity = quantity_at(table, column)
    for part in quantity.columns:
        table.refuse_merged(part)
        if optional:
            none &= np.array([folded(text_of(cell)) in UNLIMITED for cell in table.cells(part)], dtype=bool)
    numbers = quantity.numbers(table, shape, none)
    numbers[none] = np.nan
    for row in np.flatnonzero(numbers[:, -1] < 0).tolist():
        table.fault(row, column, "an amount cannot be negative")
    return numbers


def warn_of_mixed_units(tables: Mapping[str, Table]) -> None:
    """Amounts are compared as they stand."""
    units = {}
    for name, table in tables.items():
        for role in ("amount", "minimum", "maximum"):
            if (column := table.column(role)) is not None:
                given = [unit for unit in (*bracketed(table.titles[column]), table.units.get(column)) if unit]
                if given := [unit for unit in given if folded(unit) not in PARTS]:
                    units["t" if folded(given[0]) in _TONNES else folded(given[0]).rstrip("s")] = (
                        f"{shown(given[0])} in {name}"
                    )
    if len(units) > 1:
        cause = f"amounts are in {listed(list(units.values()))}, and units are not converted"
        warn(f"{tables['routes'].place}: {cause}")

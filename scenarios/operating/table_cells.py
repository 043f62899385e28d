"""The cells of a network's tables, and which of the problem's numbers each adds to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.contents import ROUTE_LIMITS, Contents
from lexfront.scenarios.networks.fields import Field, Fields
from lexfront.scenarios.networks.labels import Keys, first_rows, matching_rows, subject_keys, taken, without
from lexfront.scenarios.networks.recognition import Network
from lexfront.scenarios.networks.slots import parameters_in_slots
from lexfront.scenarios.networks.tabulating import scenario_of

_Numbers = Floats | Mapping[str, Floats] | None
"""A column's numbers: rates and fixed costs are by objective. None if it is blank."""
_Column = tuple[Keys, _Numbers]


@dataclass(frozen=True, eq=False)
class FilledField(Field):
    cells: Floats
    """The column's numbers that are neither blank nor zero."""
    stated: Keys
    """Their names."""

    @cached_property
    def cell(self) -> Ints:
        """Each item's place among the cells, or −1."""
        return matching_rows(self.keys, self.stated) if len(self.cells) else np.full(self.slots.size, -1)


def filled_fields(problem: Problem, network: Network) -> list[FilledField]:
    """From the tables that the problem was read from, or else from those that it would be written as."""
    tables = problem.tables if isinstance(problem.tables, Contents) else scenario_of(problem, network)
    fields, columns, filled = list(Fields(problem, network)), _columns(tables), []
    if tables is not problem.tables:
        numbers_in_slots = parameters_in_slots(problem)
        for key in columns.keys() & {("routes", "rate"), ("stock", "rate")}:
            columns[key] = _shared_rates([own for own in fields if (own.table, own.column) == key], numbers_in_slots)
    for field in fields:
        if (field.table, field.column) in columns and field.objective in (None, *tables.objectives):
            keys, given = columns[field.table, field.column]
            numbers = given.get(str(field.objective)) if isinstance(given, Mapping) else given
            numbers = np.zeros((0, problem.shape.size)) if numbers is None else numbers
            rows = np.flatnonzero(np.nan_to_num(numbers).any(axis=1))
            filled.append(FilledField(**vars(field), cells=numbers[rows], stated=taken(keys, rows)))
    return filled


def _columns(tables: Contents) -> dict[tuple[str, str], _Column]:
    """By table and column. Depots need no table of their own to be given a rate."""
    columns: dict[tuple[str, str], _Column] = {("depots", "rate"): (subject_keys(()), None)}

    def add(table: str, keys: Keys, **numbers: _Numbers) -> None:
        columns.update({(table, column): (keys, own) for column, own in numbers.items()})

    limits = {name: tables.route_limits.get(name) for name in ROUTE_LIMITS}
    add("routes", tables.routes, rate=tables.per_unit, fixed=tables.fixed, **limits)
    for name, own in tables.tables.items():
        add(name, own.keys, amount=own.amounts, minimum=own.minimum, rate=own.rates, fixed=own.fixed)
    if (stock := tables.stock) is not None:
        keys = subject_keys(stock.places, stock.products)
        add("stock", keys, rate=stock.rates, maximum=stock.maximum, opening=stock.opening)
    return columns


def _shared_rates(fields: Sequence[Field], numbers: Floats) -> _Column:
    """Without the tables, products that have the same rates everywhere are taken to share them. So are periods."""
    keys, rates = fields[0].keys, {str(field.objective): numbers[field.slots] for field in fields}
    for column in (column for column in ("product", "period") if column in fields[0].keys):
        first = first_rows(shared := without(keys, column))
        if all(np.array_equal(own, own[first]) for own in rates.values()):
            kept = np.unique(first)
            keys, rates = taken(shared, kept), {name: own[kept] for name, own in rates.items()}
    return keys, rates

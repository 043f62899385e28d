"""Which of a network's numbers each column of its tables fills."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats, Ints, factorised
from lexfront.exact.modelling.network_labels import Design
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.contents import Contents, Labels
from lexfront.scenarios.networks.recognition import Network, routing_of
from lexfront.scenarios.networks.stock import NODES
from lexfront.scenarios.networks.tabulating import scenario_of
from lexfront.scenarios.operating.committed import priced_shortages
from lexfront.scenarios.operating.slots import Slots

Keys = Mapping[str, Labels]
"""Names by column. The tables of amounts and of stock have "place", "product" and "period"."""

_SUBJECT = ("place", "product", "period")
_ROLES = {"supply": "supply", "demand": "demand", "capacity": "capacity", "depots": "throughput"}


@dataclass(frozen=True, eq=False)
class Field:
    """A column of numbers. Its items are the slots that it adds to; several may share a row of the table."""

    table: str
    column: str
    """One of amount, minimum, maximum, load, opening, rate and fixed."""
    objective: str | None
    keys: Keys
    slots: Ints
    cells: Floats
    """The column's numbers that are neither blank nor zero."""
    stated: Keys
    """Their names."""

    @cached_property
    def cell(self) -> Ints:
        """Each item's place among the cells, or −1."""
        return matching_rows(self.keys, self.stated) if len(self.cells) else np.full(self.slots.size, -1)


def fields_of(problem: Problem, network: Network) -> list[Field]:
    """By the tables that the problem was read from, or else by those that it would be written as."""
    tables = problem.tables if isinstance(problem.tables, Contents) else scenario_of(problem, network)
    finder = _Finder(problem, network, tables)
    return [*finder.routes(), *finder.amounts(), *finder.place_rates(), *finder.stock()]


def limit_slots(problem: Problem, network: Network | None) -> Ints:
    """The slot of each constraint's amount, which at a site or for vehicles is the factor of a whole number."""
    right, design, slots = problem.constraints.right, network.design if network else Design(), Slots.of(problem)
    limits = slots.right_constants.start + np.arange(len(right.constant))
    terms = np.flatnonzero(np.isin(right.variable, np.append(design.sites.variables, design.vehicles.variables)))
    limits[right.row[terms]] = slots.right_terms.start + terms
    return np.asarray(limits)


def matching_rows(items: Keys, rows: Keys) -> Ints:
    """For each item, the first row with its names in the columns that both have; −1 if there is none."""
    count, height = (next(iter(keys.values())).codes.size for keys in (items, rows))
    codes = np.zeros(height + count, np.int64)
    for column in (column for column in rows if column in items):
        names = rows[column].names
        own = np.append(rows[column].codes, items[column].among(names)) + 1
        codes = np.unique(codes * (len(names) + 1) + own, return_inverse=True)[1]
    first = np.full(codes.size + 1, -1)
    first[codes[:height][::-1]] = np.arange(height)[::-1]
    return np.asarray(first[codes[height:]])


def labels_from(names: Sequence[str]) -> Labels:
    distinct, codes = factorised(names)
    return Labels(tuple(distinct), codes)


def taken(keys: Keys, rows: Ints) -> dict[str, Labels]:
    return {column: labels.take(rows) for column, labels in keys.items()}


def _subjects(subjects: Sequence[tuple[str, ...]]) -> dict[str, Labels]:
    return {column: labels_from([subject[k] for subject in subjects]) for k, column in enumerate(_SUBJECT)}


def _stated(*columns: Sequence[str] | None) -> dict[str, Labels]:
    return {title: labels_from(names) for title, names in zip(_SUBJECT, columns, strict=False) if names is not None}


class _Finder:
    def __init__(self, problem: Problem, network: Network, tables: Contents) -> None:
        self._problem, self._network, self._tables, self._slots = problem, network, tables, Slots.of(problem)
        self._limits, routing = limit_slots(problem, network), routing_of(problem, network)
        self._flows = dict(zip(routing.columns, map(Labels, routing.names, routing.codes.T), strict=True))
        self._flow_of = np.full(len(problem.variables.names), -1)
        self._flow_of[network.variables] = np.arange(network.variables.size)

    def routes(self) -> Iterator[Field]:
        network, tables, slots, variables = self._network, self._tables, self._slots, self._problem.variables
        stated, flows, right = tables.routes, network.variables, self._problem.constraints.right
        yield from self._rates("routes", "rate", self._flows, flows, stated, tables.per_unit)
        for column, bounds in (("minimum", slots.lower), ("maximum", slots.upper)):
            rows = network.rows_of(column)
            alone = flows[~np.isin(flows, self._summed(rows))]
            own = np.append(bounds.start + alone, self._limits[rows])
            yield self._field("routes", column, None, self._legs(alone, rows), own, stated, getattr(tables, column))
        loads = network.rows_of("load")
        yield self._field(
            "routes", "load", None, self._legs(flows[:0], loads), self._limits[loads], stated, tables.load
        )
        payer = np.arange(len(variables.names))
        payer[variables.of[variables.indicators]] = variables.indicators
        alone, sums = flows[payer[flows] != flows], np.isin(right.row, network.rows_of("total", "load"))
        payers = payer[np.append(alone, right.variable[sums])]
        yield from self._rates("routes", "fixed", self._legs(alone, right.row[sums]), payers, stated, tables.fixed)

    def amounts(self) -> Iterator[Field]:
        sites = self._network.design.sites
        for name, table in self._tables.tables.items():
            stated = _stated(table.places, table.products, table.periods)
            rows = self._network.rows_of(_ROLES[name])
            yield self._field(name, "amount", None, self._about(rows), self._limits[rows], stated, table.amounts)
            if sort := {"supply": "source", "depots": "depot"}.get(name):
                own = [k for k, label in enumerate(sites.labels) if label[1] == sort]
                places, right = _stated([sites.labels[k][0] for k in own]), self._problem.constraints.right
                yield from self._rates(name, "fixed", places, sites.variables[own], stated, table.fixed)
                rows = self._network.rows_of("site minimum")
                rows = rows[np.isin(rows, right.row[np.isin(right.variable, sites.variables[own])])]
                yield self._field(name, "minimum", None, self._about(rows), self._limits[rows], stated, table.minimum)

    def place_rates(self) -> Iterator[Field]:
        """A rate at a source or depot is a part of the rates of its flows."""
        network, tables, constraints = self._network, self._tables, self._problem.constraints
        entering, leaving = (
            np.isin(network.variables, side.variable[np.isin(side.row, network.rows_of("balance"))])
            for side in (constraints.left, constraints.right)
        )
        for name, end, own in (("supply", "source", ~leaving), ("depots", "destination", entering)):
            keys = {"place": self._flows[end]} | {c: self._flows[c] for c in _SUBJECT[1:] if c in self._flows}
            table, keys = tables.tables.get(name), taken(keys, np.flatnonzero(own))
            stated = _stated(table.places, table.products, table.periods) if table else _stated(())
            yield from self._rates(name, "rate", keys, network.variables[own], stated, table.rates if table else {})
        (rows, unmet), priced = network.unmet(self._problem), priced_shortages(self._problem, network)
        stated = _stated(tables.demand.places, tables.demand.products, tables.demand.periods)
        yield from self._rates("demand", "rate", self._about(rows[priced]), unmet[priced], stated, tables.demand.rates)

    def stock(self) -> Iterator[Field]:
        network, slots, held = self._network, self._slots, self._network.design.stock
        if (table := self._tables.stock) is None:
            return
        stated = _stated(table.places, table.products)
        yield from self._rates("stock", "rate", _subjects(held.labels), held.variables, stated, table.rates)
        rows = network.rows_of("storage")
        alone = np.flatnonzero(~np.isin(held.variables, self._summed(rows)))
        keys = _subjects([*(held.labels[k] for k in alone), *(network.about(self._problem, row) for row in rows)])
        own = np.append(slots.upper.start + held.variables[alone], self._limits[rows])
        yield self._field("stock", "maximum", None, keys, own, stated, table.maximum)
        first = {(*label[:2], (*network.design.periods, "")[0]) for label in held.labels}
        rows = np.array([r for r in network.rows_of(*NODES) if network.about(self._problem, r) in first], np.int64)
        supplying = np.isin(rows, network.rows_of("supply"))
        own = rows + np.where(supplying, slots.right_constants.start, slots.left_constants.start)
        yield self._field("stock", "opening", None, self._about(rows), own, stated, table.opening)

    def _rates(
        self, table: str, column: str, keys: Keys, variables: Ints, stated: Keys, rates: Mapping[str, Floats]
    ) -> Iterator[Field]:
        for r, name in enumerate(self._problem.objectives.names):
            if name in self._tables.objectives:
                yield self._field(table, column, name, keys, self._slots.cost(r, variables), stated, rates.get(name))

    def _field(
        self, table: str, column: str, name: str | None, keys: Keys, slots: Ints, stated: Keys, numbers: Floats | None
    ) -> Field:
        numbers = np.zeros((0, self._problem.shape.size)) if numbers is None else numbers
        filled = np.flatnonzero(np.nan_to_num(numbers).any(axis=1))
        return Field(table, column, name, keys, slots, numbers[filled], taken(stated, filled))

    def _about(self, rows: Ints) -> Keys:
        return _subjects([self._network.about(self._problem, row) for row in rows.tolist()])

    def _summed(self, rows: Ints) -> Ints:
        left = self._problem.constraints.left
        return left.variable[np.isin(left.row, rows)]

    def _legs(self, flows: Ints, rows: Ints) -> Keys:
        """The names of these flows, and then of the sums in these constraints. A sum of several has no product."""
        left = self._problem.constraints.left
        starts, stops = np.searchsorted(left.row, [rows, rows + 1])
        keys = taken(self._flows, self._flow_of[np.append(flows, left.variable[starts])])
        if (products := keys.get("product")) is not None:
            several = np.append(np.zeros(flows.size, bool), stops - starts > 1)
            keys["product"] = Labels((*products.names, ""), np.where(several, len(products.names), products.codes))
        return keys

"""The flows of a scenario: each route in each period, for each product that can use it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.errors import InputError
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.networks.contents import COLUMNS, ROLES, Amounts, Contents
from lexfront.scenarios.networks.labels import Keys, Labels, at_end, matching_rows, taken


@dataclass(frozen=True, eq=False)
class Arcs:
    """A leg is a route in one period. Its limits, charge and vehicles are shared by its flows, which are in a row."""

    legs: Keys
    route: Ints
    """Each leg's row in the table of routes."""
    flows: Keys
    leg: Ints
    """Each flow's leg."""
    rows: Mapping[str, Ints]
    """For each table of amounts, the row that each flow counts in; −1 if there is none."""
    entering: Ints
    leaving: Ints
    """The flows into depots, and out of them."""

    @cached_property
    def carried(self) -> Ints:
        """How many flows each leg has."""
        return np.bincount(self.leg, minlength=self.route.size)


def in_every_period(scenario: Contents) -> Contents:
    """The scenario in which each table of amounts without periods is repeated for every one."""

    def repeated(table: Amounts) -> Amounts:
        if table.periods is not None:
            return table
        within_limit("constraints", len(table.places) * len(scenario.periods))
        subjects = [(place, product, period) for period in scenario.periods for place, product, _ in table.subjects]
        return table.rearranged(subjects, np.tile(np.arange(len(table.places)), len(scenario.periods)))

    if not scenario.periods:
        return scenario
    capacity, depots = (table and repeated(table) for table in (scenario.capacity, scenario.depots))
    supply, demand = repeated(scenario.supply), repeated(scenario.demand)
    return replace(scenario, supply=supply, demand=demand, capacity=capacity, depots=depots)


def arcs_of(scenario: Contents) -> Arcs:
    """A product moves only from where it is to be had, to where it is wanted, in that period."""
    supply, demand = scenario.supply, scenario.demand
    within_limit("variables", scenario.routes["source"].codes.size * (2 if scenario.fixed else 1))
    route, legs = _for_each(scenario.routes, "period", scenario.periods)
    products = tuple(dict.fromkeys((*(supply.products or ()), *(demand.products or ()))))
    leg, flows = _for_each(legs, "product", products)
    entering, leaving = flows["destination"].among(demand.places) < 0, flows["source"].among(supply.places) < 0
    rows = {
        name: matching_rows(at_end(flows, column), table.keys)
        for name, table in scenario.tables.items()
        if (column := ROLES.get(name, "destination")) in flows
    }
    if "depots" in rows:
        rows["depots"] = np.where(entering, rows["depots"], -1)
    possible = ((rows["supply"] >= 0) | leaving) & ((rows["demand"] >= 0) | entering)
    if not possible.all():
        if not (kept := np.flatnonzero(possible)).size:
            raise InputError("no route leads from the supply of a product to a demand for it")
        flows, rows = taken(flows, kept), {name: own[kept] for name, own in rows.items()}
        leg, entering, leaving = leg[kept], entering[kept], leaving[kept]
    return Arcs(legs, route, flows, leg, rows, np.flatnonzero(entering), np.flatnonzero(leaving))


def _for_each(table: Keys, column: str, names: tuple[str, ...]) -> tuple[Ints, dict[str, Labels]]:
    """The table with each row repeated for each of these names, unless it has that column; and each row's origin."""
    origin = np.arange(table["source"].codes.size)
    if names and column not in table:
        within_limit("variables", origin.size * len(names))
        origin, codes = np.divmod(np.arange(origin.size * len(names)), len(names))
        table = taken(table, origin) | {column: Labels(names, codes)}
    return origin, {title: table[title] for title in COLUMNS if title in table}

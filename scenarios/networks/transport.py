"""Transportation scenarios, with conveyances, fixed charges, depots and products, and the problems they stand for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lexfront.exact.arrays import Floats, Ints, factorised
from lexfront.exact.errors import InputError, shown
from lexfront.exact.modelling.problem import Forms, Kind, Objectives, Problem, Routing, Variables
from lexfront.exact.numbers.ranking import ranking_for
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.networks.sums import Sums, constraints_of

ROLES = {"supply": "source", "demand": "destination", "capacity": "conveyance"}
"""Each table of amounts, and the column that names its places."""
COLUMNS = ("source", "destination", "conveyance", "product", "period")
"""The columns that tell flows apart, in their order."""


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of names: the distinct ones, and each row's place among them."""

    names: tuple[str, ...]
    codes: Ints

    def at(self, rows: Ints | slice = slice(None)) -> list[str]:
        """The names in these rows."""
        return list(np.array(self.names, dtype=object)[self.codes[rows]])

    def among(self, names: tuple[str, ...] | list[str]) -> Ints:
        """Each row's place among these names; −1 if it is not there."""
        position = {name: place for place, name in enumerate(names)}
        return np.array([position.get(name, -1) for name in self.names], dtype=np.int64)[self.codes]

    def take(self, rows: Ints) -> "Labels":
        return Labels(self.names, self.codes[rows])


@dataclass(frozen=True, eq=False)
class Amounts:
    """A table of supply, demand, capacity or throughput, with one entry for each row. An amount of NaN is no limit."""

    places: tuple[str, ...]
    products: tuple[str, ...] | None
    """None if each amount is for all products together."""
    amounts: Floats
    periods: tuple[str, ...] | None = None
    """Each row's period, one of `Scenario.periods`. None if the table holds anew in every period."""
    rates: Mapping[str, Floats] = field(default_factory=dict)
    """By objective, each row's rate on a unit that leaves a source or enters a depot; a blank is 0.

    In `demand`, the rate on a unit that goes unmet; a blank is NaN. A row that is blank in all of them must be met.
    """
    fixed: Mapping[str, Floats] = field(default_factory=dict)
    """By objective, what a source or depot costs if it is open; a blank is 0. Its rows that are not 0 must agree."""
    minimum: Floats | None = None
    """The least that each row of an open source or depot moves in a period; NaN is none."""

    def rows_of(self, places: Labels, products: Labels | None) -> Ints:
        """The row that each of these flows counts in; −1 if there is none."""
        if self.products is None or products is None:
            return places.among(self.places)
        if not self.places:
            return np.full(places.codes.size, -1)
        (names, place), (kinds, kind) = factorised(self.places), factorised(self.products)
        keys = (place + 1) * (len(kinds) + 1) + kind + 1
        asked = (places.among(names) + 1) * (len(kinds) + 1) + products.among(kinds) + 1
        order = np.argsort(keys)
        found = order[np.searchsorted(keys[order], asked).clip(max=keys.size - 1)]
        return np.where(keys[found] == asked, found, -1)

    def sums(self, role: str, relation: str, rows: Ints) -> Sums:
        """A constraint for each amount, on the flows that count in its row."""
        names = self.places if self.products is None else tuple(map(_product_at, self.products, self.places))
        return Sums.limiting(role, relation, names, self.amounts, rows)


@dataclass(frozen=True, eq=False)
class Stock:
    """The table of places that may hold stock, with one entry for each row."""

    places: tuple[str, ...]
    products: tuple[str, ...] | None
    """None if each row is for all products together."""
    opening: Floats
    """What is there before the first period; a blank is 0."""
    maximum: Floats
    """NaN is no limit."""
    rates: Mapping[str, Floats] = field(default_factory=dict)
    """By objective, the rate on a unit held at the end of a period; a blank is 0."""


@dataclass(frozen=True, eq=False)
class Scenario:
    """The content of the transportation tables. A name is spelled in the same way wherever it occurs.

    A route's source that is not in `supply`, or its destination that is not in `demand`, is a depot.
    """

    name: str | None
    shape: Shape
    supply: Amounts
    demand: Amounts
    capacity: Amounts | None
    depots: Amounts | None
    routes: Mapping[str, Labels]
    """Under "source", "destination" and, if there are any, "conveyance", "product" and "period"."""
    objectives: tuple[str, ...]
    """All of them, in order. One may have numbers in any of the tables, and need have none in `routes`."""
    per_unit: Mapping[str, Floats]
    fixed: Mapping[str, Floats]
    minimum: Floats | None = None
    maximum: Floats | None = None
    """Each route's limit; NaN is none."""
    load: Floats | None = None
    """What one vehicle carries on each route, above 0; NaN if the route's fixed charge is paid just once."""
    periods: tuple[str, ...] = ()
    """All of them, in the order of time; none if `demand` has no such column."""
    stock: Stock | None = None
    coordinates: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The latitude and longitude, in degrees, of the places that have them."""

    @property
    def tables(self) -> dict[str, Amounts]:
        """The tables of amounts that there are, by name."""
        tables = {"supply": self.supply, "demand": self.demand, "capacity": self.capacity, "depots": self.depots}
        return {name: table for name, table in tables.items() if table is not None}

    def problem(self) -> Problem:
        """Problem (21): every objective is minimised, and every limit compared componentwise.

        The variables are the flows, the totals of the routes that charge several products together, and the indicators.
        """
        priced = any(table.rates or table.fixed or table.minimum is not None for table in self.tables.values())
        if priced or self.periods or self.stock is not None or self.load is not None:
            raise InputError("sites, shortage rates, periods, stock and loads cannot be built yet")
        routes, size = self.routes["source"].codes.size, self.shape.size
        within_limit("variables", routes * (2 if self.fixed else 1))
        route, flows = self._flows()
        count, carried = route.size, np.bincount(route, minlength=routes)
        self._require_possible_limits(carried)
        charging = np.any([np.zeros(routes, bool), *(c.any(axis=1) for c in self.fixed.values())], axis=0)
        charged, summed = np.flatnonzero(charging & (carried > 0)), np.flatnonzero(charging & (carried > 1))
        whole_route = np.cumsum(carried) - carried
        whole_route[summed] = count + np.arange(summed.size)

        names = _names(flows) + self._route_names(summed)
        names += [f"used {names[variable]}" for variable in whole_route[charged].tolist()]
        amounts = count + summed.size
        kind = np.repeat([Kind.FUZZY, Kind.INDICATOR], [amounts, charged.size])
        upper = np.repeat(np.where(kind == Kind.FUZZY, np.inf, 1.0)[:, None], size, axis=1)
        lower = np.zeros_like(upper)
        sums = [*self._amount_sums(flows), *self._depot_sums(flows)]
        for role, relation, limits, bounds in (
            ("minimum", ">=", self.minimum, lower),
            ("maximum", "<=", self.maximum, upper),
        ):
            if limits is not None:
                limited = ~np.isnan(limits[:, 0])
                single, shared = limited & (carried == 1), np.flatnonzero(limited & (carried > 1))
                bounds[whole_route[single]] = limits[single]
                rows = _places_in(shared, routes)[route]
                sums.append(Sums.limiting(role, relation, self._route_names(shared), limits[shared], rows))
        totals = np.append(np.full(count, -1), np.arange(summed.size))
        sums.append(Sums.balancing("total", names[count:amounts], size, _places_in(summed, routes)[route], totals))
        of = np.append(np.full(amounts, -1), whole_route[charged])
        variables = Variables(tuple(names), kind, lower, upper, of, certain=of < 0 if self._certain() else None)

        coefficients = np.zeros((len(self.objectives), len(names), size))
        for r, objective in enumerate(self.objectives):
            if objective in self.per_unit:
                rates = self.per_unit[objective]
                coefficients[r, :count] = rates if (carried == 1).all() else rates[route]
            if objective in self.fixed:
                coefficients[r, amounts:] = self.fixed[objective][charged]
        row, variable = np.nonzero(coefficients.any(axis=2))
        forms = Forms(row.copy(), variable.copy(), coefficients[row, variable], np.zeros((len(self.objectives), size)))
        objectives = Objectives(self.objectives, np.ones(len(self.objectives)), forms)
        ranking = ranking_for("accuracy", self.shape)
        return Problem(
            self.name, self.shape, ranking, variables, objectives, constraints_of(sums), _routing(flows, sums)
        )

    def _certain(self) -> bool:
        numbers = [table.amounts for table in self.tables.values()]
        numbers += [limits for limits in (self.minimum, self.maximum) if limits is not None]
        numbers += [*self.per_unit.values(), *self.fixed.values()]
        return not any((table[:, 0] < table[:, -1]).any() for table in numbers)

    def _flows(self) -> tuple[Ints, dict[str, Labels]]:
        """Each flow's route and labels. A product moves only from where it is to be had, to where it is wanted."""
        route = np.arange(self.routes["source"].codes.size)
        flows = {column: self.routes[column] for column in COLUMNS if column in self.routes}
        products = tuple(dict.fromkeys((*(self.supply.products or ()), *(self.demand.products or ()))))
        if not products:
            return route, flows
        if "product" not in flows:
            within_limit("variables", route.size * len(products))
            route, product = np.divmod(np.arange(route.size * len(products)), len(products))
            flows = {column: labels.take(route) for column, labels in flows.items()}
            flows["product"] = Labels(products, product)
        possible = np.ones(route.size, dtype=bool)
        for table, ends in ((self.supply, flows["source"]), (self.demand, flows["destination"])):
            possible &= (table.rows_of(ends, flows["product"]) >= 0) | (ends.among(table.places) < 0)
        if not (kept := np.flatnonzero(possible)).size:
            raise InputError("no route leads from the supply of a product to a demand for it")
        return route[kept], {column: labels.take(kept) for column, labels in flows.items()}

    def _require_possible_limits(self, carried: Ints) -> None:
        if self.minimum is None:
            return
        faults = [((self.minimum[:, -1] > 0) & (carried == 0), "a minimum, but its two ends share no product")]
        if self.maximum is not None:
            faults.append(((self.minimum > self.maximum).any(axis=1), "a minimum above its maximum"))
        for wrong, cause in faults:
            if wrong.any():
                raise InputError(f"the route {shown(self._route_names(np.flatnonzero(wrong)[:1])[0])} has {cause}")

    def _route_names(self, routes: Ints) -> list[str]:
        return _names({column: labels.take(routes) for column, labels in self.routes.items()})

    def _amount_sums(self, flows: Mapping[str, Labels]) -> list[Sums]:
        return [
            table.sums(role, ">=" if role == "demand" else "<=", table.rows_of(flows[column], flows.get("product")))
            for role, column in ROLES.items()
            if (table := self.tables.get(role)) is not None and column in flows
        ]

    def _depot_sums(self, flows: Mapping[str, Labels]) -> list[Sums]:
        """What enters a depot leaves it, product by product, and is within its throughput."""
        starts, ends, products = flows["source"], flows["destination"], flows.get("product")
        entering, leaving = ends.among(self.demand.places) < 0, starts.among(self.supply.places) < 0
        if not entering.any() and not leaving.any():
            return []
        names = tuple(dict.fromkeys((*ends.names, *starts.names)))
        kinds, kind = (len(products.names), products.codes) if products else (1, 0)
        into, out_of = ends.among(names) * kinds + kind, starts.among(names) * kinds + kind
        keys = np.union1d(into[entering], out_of[leaving])
        titles = Labels(names, keys // kinds).at()
        if products:
            titles = list(map(_product_at, Labels(products.names, keys % kinds).at(), titles))
        inflow = np.where(entering, np.searchsorted(keys, into), -1)
        outflow = np.where(leaving, np.searchsorted(keys, out_of), -1)
        sums = [Sums.balancing("balance", titles, self.shape.size, inflow, outflow)]
        if self.depots is not None:
            rows = np.where(entering, self.depots.rows_of(ends, products), -1)
            sums.append(self.depots.sums("throughput", "<=", rows))
        return sums


def route_name(source: str, destination: str, conveyance: str | None = None) -> str:
    """The name of a route's flow variable."""
    return f"{source}->{destination}" if conveyance is None else f"{source}->{destination} via {conveyance}"


def _names(flows: Mapping[str, Labels]) -> list[str]:
    names = list(map(route_name, *(flows[column].at() for column in ROLES.values() if column in flows)))
    if "product" not in flows:
        return names
    return [f"{product}: {name}" for product, name in zip(flows["product"].at(), names, strict=True)]


def _product_at(product: str, place: str) -> str:
    return f"{product} at {place}"


def _places_in(chosen: Ints, count: int) -> Ints:
    """For each of `count` things its place among the chosen; −1 if it is not one."""
    places = np.full(count, -1)
    places[chosen] = np.arange(chosen.size)
    return places


def _routing(flows: Mapping[str, Labels], sums: list[Sums]) -> Routing | None:
    """None if the constraints alone show the network: each flow is in one supply, one demand, and one or no
    capacity."""
    count, sums = flows["source"].codes.size, [part for part in sums if part.names]
    roles = [part.role for part in sums]
    layered = roles in (list(ROLES), list(ROLES)[:2]) and all((part.left >= 0).all() for part in sums)
    if layered and "product" not in flows:
        return None
    return Routing(
        np.arange(count),
        tuple(flows),
        tuple(labels.names for labels in flows.values()),
        np.column_stack([labels.codes for labels in flows.values()]),
        tuple(part.role for part in sums for _ in part.names),
    )

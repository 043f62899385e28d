"""What the tables of a network say, and the names of what is made from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.networks.labels import Keys, Subject, subject_keys

ROLES = {"supply": "source", "demand": "destination", "capacity": "conveyance"}
"""Each table of amounts, and the column that names its places."""
AMOUNT_ROLES = {"supply": "supply", "demand": "demand", "capacity": "capacity", "depots": "throughput"}
"""The role of the constraints that each table's amounts make."""
SITES = {"supply": "source", "depots": "depot"}
"""The tables of places that may be closed, and the sort of site that each lists."""
COLUMNS = ("source", "destination", "conveyance", "product", "period")
"""The columns that tell flows apart, in their order."""
ROUTE_LIMITS = ("minimum", "maximum", "load")
"""The columns of `routes` that hold an amount, where a blank is none. Each is a field of `Contents`."""


@dataclass(frozen=True, eq=False)
class Amounts:
    """A table of supply, demand, capacity or throughput, with one entry for each row. An amount of NaN is no limit."""

    places: tuple[str, ...]
    products: tuple[str, ...] | None
    """None if each amount is for all products together."""
    amounts: Floats
    periods: tuple[str, ...] | None = None
    """Each row's period, one of `Contents.periods`. None if the table holds anew in every period."""
    rates: Mapping[str, Floats] = field(default_factory=dict)
    """By objective, each row's rate on a unit that leaves a source or enters a depot; a blank is 0.

    In `demand`, the rate on a unit that goes unmet; a blank is NaN. A row that is blank in all of them must be met.
    """
    fixed: Mapping[str, Floats] = field(default_factory=dict)
    """By objective, what a source or depot costs if it is open; a blank is 0. Its rows that are not 0 must agree."""
    minimum: Floats | None = None
    """The least that each row of an open source or depot moves in a period; NaN is none."""

    @property
    def subjects(self) -> list[Subject]:
        blank = ("",) * len(self.places)
        return list(zip(self.places, self.products or blank, self.periods or blank, strict=True))

    @property
    def keys(self) -> Keys:
        return subject_keys(self.places, self.products, self.periods)

    def rearranged(self, subjects: Sequence[Subject], rows: Ints, blank_rate: float = 0.0) -> "Amounts":
        """A table about these subjects, with the numbers of these rows. Row −1 has an amount of 0, and blanks."""

        def taken(numbers: Floats, blank: float) -> Floats:
            return np.pad(numbers, ((0, 1), (0, 0)), constant_values=blank)[rows]

        places, products, periods = (tuple(subject[k] for subject in subjects) for k in range(3))
        return Amounts(
            places,
            None if self.products is None else products,
            taken(self.amounts, 0),
            periods if any(periods) else None,
            {name: taken(rates, blank_rate) for name, rates in self.rates.items()},
            {name: taken(costs, 0) for name, costs in self.fixed.items()},
            None if self.minimum is None else taken(self.minimum, np.nan),
        )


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
class Contents:
    """The content of the transportation tables. A name is spelled in the same way wherever it occurs.

    A route's source that is not in `supply`, or its destination that is not in `demand`, is a depot.
    """

    name: str | None
    shape: Shape
    supply: Amounts
    demand: Amounts
    capacity: Amounts | None
    depots: Amounts | None
    routes: Keys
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

    @property
    def route_limits(self) -> dict[str, Floats]:
        """Those of `ROUTE_LIMITS` that there are, by name."""
        return {name: numbers for name in ROUTE_LIMITS if (numbers := getattr(self, name)) is not None}

    @property
    def certain(self) -> bool:
        """Whether none of the numbers is fuzzy."""
        numbers: list[Floats | None] = [*self.route_limits.values(), *self.per_unit.values(), *self.fixed.values()]
        for table in self.tables.values():
            numbers += [table.amounts, table.minimum, *table.rates.values(), *table.fixed.values()]
        if self.stock is not None:
            numbers += [self.stock.opening, self.stock.maximum, *self.stock.rates.values()]
        return not any((column[:, 0] < column[:, -1]).any() for column in numbers if column is not None)


def route_name(source: str, destination: str, conveyance: str | None = None) -> str:
    """The name of a route's flow variable."""
    return f"{source}->{destination}" if conveyance is None else f"{source}->{destination} via {conveyance}"


def route_names(labels: Keys, rows: Ints | slice = slice(None)) -> list[str]:
    """The names of the flows or routes in these rows, with any product and period."""
    names = list(map(route_name, *(labels[column].at(rows) for column in ROLES.values() if column in labels)))
    if "product" in labels:
        names = [f"{product}: {name}" for product, name in zip(labels["product"].at(rows), names, strict=True)]
    if "period" in labels:
        names = [f"{name} in {period}" for name, period in zip(names, labels["period"].at(rows), strict=True)]
    return names


def subject_name(place: str, product: str, period: str) -> str:
    """Such as "flour at Leeds in May"."""
    return (f"{product} at {place}" if product else place) + (f" in {period}" if period else "")

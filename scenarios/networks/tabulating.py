"""The way back from a problem to the scenario, and the switches, that it stands for."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.contents import AMOUNT_ROLES, ROLES, ROUTE_LIMITS, SITES, Amounts, Stock
from lexfront.scenarios.networks.fields import Fields
from lexfront.scenarios.networks.labels import (
    SUBJECT,
    Keys,
    Subject,
    at_end,
    cells_of,
    first_rows,
    matching_rows,
    taken,
    without,
)
from lexfront.scenarios.networks.recognition import Network, switches_in
from lexfront.scenarios.networks.slots import Slots, limit_slots, parameters_in_slots
from lexfront.scenarios.networks.transport import Scenario
from lexfront.scenarios.networks.variants import SHORTAGE, counts_shortage


def switches_of(problem: Problem, network: Network) -> dict[str, Any]:
    """The keywords of `load` that say what the problem has and tables cannot."""
    objectives, constraints = problem.objectives, problem.constraints
    switches = {
        "shape": problem.shape.name if problem.shape.name != "tifn" else None,
        "maximize": [name for name, sign in zip(objectives.names, objectives.sign, strict=True) if sign < 0],
        "order": "lexicographic" if constraints.lexicographic.any() else None,
        "ranking": None
        if problem.ranking.name == "accuracy"
        else problem.ranking.name or problem.ranking.matrix.tolist(),
        "exact_demand": bool((constraints.relation[network.rows_of("demand")] == 0).any()),
        "shortage": counts_shortage(problem, network),
        "whole_units": bool(problem.variables.integer[network.variables].any()),
        "max_open": {
            network.subject(problem, row): int(constraints.right.constant[row, 0])
            for row in network.rows_of("max open")
        },
        "single_source": bool(network.rows_of("single source").size),
    }
    return {keyword: value for keyword, value in switches.items() if value}


def scenario_of(problem: Problem, network: Network) -> Scenario:
    """The nearest scenario. It leaves out what tables have no place for, which `difference` then finds.

    A rate at a source or depot comes back as a part of its routes' rates.
    """
    return _Tabulator(problem, network).scenario()


class _Tabulator:
    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._network, self._slots = problem, network, Slots.of(problem)
        self._counts_shortage = counts_shortage(problem, network)
        self._objectives = tuple(n for n in problem.objectives.names if n != SHORTAGE or not self._counts_shortage)
        self._numbers, self._limits = parameters_in_slots(problem), limit_slots(problem, network)
        lower, upper = self._numbers[self._slots.lower], self._numbers[self._slots.upper]
        lower[lower[:, -1] == 0] = upper[np.isinf(upper[:, -1])] = np.nan

    def scenario(self) -> Scenario:
        problem, network, names = self._problem, self._network, self._objectives
        supply, demand, capacity, depots = map(self._amounts, AMOUNT_ROLES)
        labels, numbers = self._routes()
        fixed = {name: numbers["fixed", name] for name in names if numbers["fixed", name].any()}
        per_unit = {name: numbers["rate", name] for name in names if numbers["rate", name].any() or name not in fixed}
        return Scenario(
            problem.name,
            problem.shape,
            supply,
            demand,
            capacity if network.rows_of("capacity").size else None,
            depots if depots.places else None,
            labels,
            names,
            per_unit,
            fixed,
            **{role: _unless_blank(numbers[role, None]) for role in ROUTE_LIMITS},
            periods=network.design.periods,
            stock=self._stock(),
            coordinates=network.design.coordinates,
        )

    def _at(self, slots: Ints, items: Ints, blank: float) -> Floats:
        """The numbers in these of the slots. Item −1 is blank."""
        numbers: Floats = self._numbers[np.append(slots, 0)[items]]
        numbers[items < 0] = blank
        return numbers

    def _rates(self, variables: Ints) -> dict[str, Floats]:
        """By objective, unless all are 0. Variable −1 costs nothing."""
        every, position = np.arange(len(self._problem.variables.names)), self._problem.objectives.position
        rates = {name: self._at(self._slots.cost(position(name), every), variables, 0) for name in self._objectives}
        return {name: own for name, own in rates.items() if own.any()}

    def _routes(self) -> tuple[Keys, dict[tuple[str, str | None], Floats]]:
        """The table's names, and its numbers by column and any objective."""
        labels = without(self._network.labels, "product") if self._products_share() else self._network.labels
        labels, numbers = taken(labels, np.unique(first_rows(labels))), {}
        for field in Fields(self._problem, self._network).routes():
            blank = np.nan if field.objective is None else 0
            numbers[field.column, field.objective] = self._at(field.slots, matching_rows(labels, field.keys), blank)
        if (kept := self._steady(labels, numbers.values())) is not None:
            labels, numbers = taken(without(labels, "period"), kept), {key: own[kept] for key, own in numbers.items()}
        return {column: own.renumbered() for column, own in labels.items()}, numbers

    def _products_share(self) -> bool:
        """Whether a limit, a charge or a vehicle is for all the products on a route."""
        problem, network, left = self._problem, self._network, self._problem.constraints.left
        loaded = network.terms_in(left, "load")
        loads = zip(left.row[loaded].tolist(), left.variable[loaded].tolist(), strict=True)
        summed = bool(network.in_role("total", "minimum", "maximum").any())
        return summed or any(network.subject(problem, row) != problem.variables.names[flow] for row, flow in loads)

    def _steady(self, keys: Keys, numbers: Iterable[Floats]) -> Ints | None:
        """The rows of one period, if the table has the same rows in all periods."""
        if "period" not in keys:
            return None
        kept = np.unique(first := first_rows(without(keys, "period")))
        complete = kept.size * len(self._network.periods) == first.size
        return kept if complete and all(np.array_equal(own, own[first], equal_nan=True) for own in numbers) else None

    def _amounts(self, name: str) -> Amounts:
        """A row for each of the table's constraints, and one with no limit for each other place that needs a row."""
        problem, network, role = self._problem, self._network, AMOUNT_ROLES[name]
        design, switches = network.design, switches_in(network.design, SITES.get(name, ""))
        rows, least = (
            {network.about(problem, row): row for row in network.rows_of(own).tolist()}
            for own in (role, "site minimum")
        )
        least = {subject: row for subject, row in least.items() if subject[0] in switches}
        stated = [*rows, *least]
        by_product = all(product for _, product, _ in stated) if stated else role in ("supply", "demand")
        by_product = by_product and "product" in network.columns
        if not by_product and not design.subjects:
            rows = {(network.subject(problem, row), "", ""): row for row in network.rows_of(role).tolist()}
        keys = list(dict.fromkeys((*rows, *least, *self._needing_rows(role, switches, by_product))))
        time = {period: place for place, period in enumerate(design.periods)}
        keys.sort(key=lambda key: time.get(key[2], 0))
        own, floors = (np.array([found.get(key, -1) for key in keys], dtype=np.int64) for found in (rows, least))
        amounts, minimums = self._at(self._limits, own, np.nan), self._at(self._limits, floors, np.nan)
        table = Amounts(
            tuple(key[0] for key in keys),
            tuple(key[1] for key in keys) if by_product else None,
            amounts,
            tuple(key[2] for key in keys) if design.periods else None,
            self._shortage_rates(own) if role == "demand" else {},
            self._rates(np.array([switches.get(key[0], -1) for key in keys], dtype=np.int64)),
            _unless_blank(minimums),
        )
        if role == "demand" or (kept := self._steady(table.keys, (amounts, minimums))) is None:
            return table
        return table.rearranged([(keys[k][0], keys[k][1], "") for k in kept], kept)

    def _needing_rows(self, role: str, sites: Collection[str], by_product: bool) -> Iterator[Subject]:
        """The sources, destinations and conveyances of the flows; of depots, those that are sites or on the map."""
        network, constraints = self._network, self._problem.constraints
        if role == "capacity" and not (network.rows_of(role).size and "conveyance" in network.columns):
            return
        at_depot = network.flows_in(constraints.right if role == "supply" else constraints.left, "balance")
        flows = np.flatnonzero({"capacity": np.ones_like(at_depot), "throughput": at_depot}.get(role, ~at_depot))
        for place, product, period in cells_of(at_end(network.labels, ROLES.get(role, "destination")), SUBJECT, flows):
            if role != "throughput" or place in sites or place in network.design.coordinates:
                yield place, product if by_product else "", period

    def _shortage_rates(self, rows: Ints) -> dict[str, Floats]:
        demands, variables = self._network.unmet(self._problem)
        unmet = np.full(len(self._network.roles) + 1, -1)
        unmet[demands] = variables
        rates, priced = self._rates(unmet[rows]), unmet[rows] >= 0
        if self._counts_shortage:
            priced = np.any([priced & False, *(own.any(axis=1) for own in rates.values())], axis=0)
        elif priced.any() and not rates:
            rates = {name: np.zeros((rows.size, self._problem.shape.size)) for name in self._objectives}
        return {name: np.where(priced[:, None], own, np.nan) for name, own in rates.items()}

    def _stock(self) -> Stock | None:
        """A source's opening stock comes back as a part of its first supply."""
        network, constraints = self._network, self._problem.constraints
        held, storage = network.design.stock, network.rows_of("storage").tolist()
        if not held.labels:
            return None
        by_product = not storage and all(label[1] for label in held.labels)
        keys = {(own[0], own[1] * by_product): v for own, v in zip(held.labels, held.variables.tolist(), strict=True)}
        position, variables = {key: k for k, key in enumerate(keys)}, np.array(list(keys.values()))
        maximum = self._numbers[self._slots.upper][variables]
        opening = np.zeros_like(maximum)
        for row in (*storage, *np.flatnonzero(constraints.left.constant.any(axis=1)).tolist()):
            place, product, _ = network.about(self._problem, row)
            if (entry := position.get((place, product * by_product))) is not None:
                opening[entry] += constraints.left.constant[row]
                if network.roles[row] == "storage":
                    maximum[entry] = constraints.right.constant[row]
        places, products = zip(*keys, strict=True)
        return Stock(places, products if by_product else None, opening, maximum, self._rates(variables))


def _unless_blank(numbers: Floats) -> Floats | None:
    return None if np.isnan(numbers).all() else numbers

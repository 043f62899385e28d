"""The way back from a problem to the scenario, and the switches, that it stands for."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, Ints, factorised
from lexfront.exact.modelling.network_labels import Design
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.contents import COLUMNS, ROLES, ROUTE_LIMITS, Amounts, Labels, Stock, Subject
from lexfront.scenarios.networks.recognition import Network
from lexfront.scenarios.networks.transport import Scenario
from lexfront.scenarios.networks.variants import counts_shortage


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
    names = problem.objectives.names[: -1 if counts_shortage(problem, network) else None]
    costs = {name: _costs(problem, r) for r, name in enumerate(names)}
    supply, demand, capacity, depots = (
        _amounts(problem, network, role, costs) for role in ("supply", "demand", "capacity", "throughput")
    )
    labels, numbers = _routes(problem, network, costs)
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
        **{role: _unless_blank(numbers[role, ""]) for role in ROUTE_LIMITS},
        periods=network.design.periods,
        stock=_stock(problem, network, costs),
        coordinates=network.design.coordinates,
    )


def _costs(problem: Problem, objective: int) -> Floats:
    """Each variable's coefficient, and a last row of zeros for the variable −1."""
    forms, costs = problem.objectives.forms, np.zeros((len(problem.variables.names) + 1, problem.shape.size))
    costs[forms.variable[forms.terms(objective)]] = forms.coefficient[forms.terms(objective)]
    return costs


def _limits(problem: Problem, design: Design) -> Floats:
    """Each constraint's amount, which at a site or for vehicles is the factor of a whole number. Row −1 is NaN."""
    right = problem.constraints.right
    limits = np.pad(right.constant, ((0, 1), (0, 0)), constant_values=np.nan)
    counted = np.isin(right.variable, np.append(design.sites.variables, design.vehicles.variables))
    limits[right.row[counted]] = right.coefficient[counted]
    return limits


def _unless_blank(numbers: Floats) -> Floats | None:
    return None if np.isnan(numbers).all() else numbers


def _paid(costs: Mapping[str, Floats], variables: Ints) -> dict[str, Floats]:
    return {name: own[variables] for name, own in costs.items() if own[variables].any()}


def _routes(
    problem: Problem, network: Network, costs: Mapping[str, Floats]
) -> tuple[dict[str, Labels], dict[tuple[str, str], Floats]]:
    """The table of routes: its names by column, and its numbers by what they are and any objective."""
    variables, left, right = problem.variables, problem.constraints.left, problem.constraints.right
    loads = network.rows_of("load")
    loaded = np.isin(left.row, loads)
    pairs = zip(left.row[loaded].tolist(), left.variable[loaded].tolist(), strict=True)
    shared = network.rows_of("total", "minimum", "maximum").size > 0
    shared = shared or any(network.subject(problem, row) != variables.names[flow] for row, flow in pairs)
    columns = [column for column in network.columns if not (shared and column == "product")]
    routes, route = factorised(list(zip(*map(network.cells, columns), strict=True)))
    route_of, row_route = np.full(len(variables.names), -1), np.full(len(network.roles), -1)
    route_of[network.variables] = route
    row_route[left.row] = route_of[left.variable]
    summing = np.isin(right.row, network.rows_of("total", "load"))
    route_of[right.variable[summing]] = row_route[right.row[summing]]
    flow, payer = np.full((2, len(routes)), -1)
    flow[route] = network.variables
    payer[route_of[variables.of[variables.indicators]]] = variables.indicators
    payer[route_of[network.design.vehicles.variables]] = network.design.vehicles.variables

    numbers = {(sort, name): costs[name][own] for name in costs for sort, own in (("rate", flow), ("fixed", payer))}
    limits = _limits(problem, network.design)
    for role in ROUTE_LIMITS:
        numbers[role, ""], rows = np.full((len(routes), problem.shape.size), np.nan), network.rows_of(role)
        numbers[role, ""][row_route[rows]] = limits[rows]
    for role, bounds, none in (("minimum", variables.lower, 0), ("maximum", variables.upper, np.inf)):
        own = bounds[network.variables]
        numbers[role, ""][route[own[:, -1] != none]] = own[own[:, -1] != none]
    if "period" in columns and (kept := _steady(routes, numbers.values(), network)) is not None:
        columns, routes = columns[:-1], [routes[k][:-1] for k in kept]
        numbers = {key: column[kept] for key, column in numbers.items()}
    labels = {column: factorised(cells) for column, cells in zip(columns, zip(*routes, strict=True), strict=True)}
    return {column: Labels(tuple(distinct), codes) for column, (distinct, codes) in labels.items()}, numbers


def _steady(keys: Sequence[tuple[str, ...]], numbers: Iterable[Floats], network: Network) -> Ints | None:
    """One row for each key without its period, if the rows are the same in all periods."""
    distinct, codes = factorised([key[:-1] for key in keys])
    first = np.unique(codes, return_index=True)[1]
    if len(distinct) * len(network.design.periods) != len(keys):
        return None
    return first if all(np.array_equal(own, own[first[codes]], equal_nan=True) for own in numbers) else None


def _amounts(problem: Problem, network: Network, role: str, costs: Mapping[str, Floats]) -> Amounts:
    """A row for each constraint in this role, and one with no limit for each place that needs a row and has none."""
    design, limits = network.design, _limits(problem, network.design)
    sort = {"supply": "source", "throughput": "depot"}.get(role)
    sites = zip(design.sites.labels, design.sites.variables.tolist(), strict=True)
    switches = {place: variable for (place, own), variable in sites if own == sort}
    rows, least = (
        {network.about(problem, row): row for row in network.rows_of(own).tolist()} for own in (role, "site minimum")
    )
    least = {subject: row for subject, row in least.items() if subject[0] in switches}
    stated = [*rows, *least]
    by_product = all(product for _, product, _ in stated) if stated else role in ("supply", "demand")
    by_product = by_product and "product" in network.columns
    if not by_product and not design.subjects:
        rows = {(network.subject(problem, row), "", ""): row for row in network.rows_of(role).tolist()}
    keys = list(dict.fromkeys((*rows, *least, *_needing_rows(problem, network, role, switches, by_product))))
    time = {period: place for place, period in enumerate(design.periods)}
    keys.sort(key=lambda key: time.get(key[2], 0))
    own, minimums = (np.array([found.get(key, -1) for key in keys], dtype=np.int64) for found in (rows, least))
    table = Amounts(
        tuple(key[0] for key in keys),
        tuple(key[1] for key in keys) if by_product else None,
        limits[own],
        tuple(key[2] for key in keys) if design.periods else None,
        _shortage_rates(problem, network, costs, own) if role == "demand" else {},
        _paid(costs, np.array([switches.get(key[0], -1) for key in keys], dtype=np.int64)),
        _unless_blank(limits[minimums]),
    )
    numbers = table.amounts, limits[minimums]
    if role == "demand" or not design.periods or (kept := _steady(keys, numbers, network)) is None:
        return table
    return table.rearranged([(keys[k][0], keys[k][1], "") for k in kept], kept)


def _needing_rows(
    problem: Problem, network: Network, role: str, sites: Collection[str], by_product: bool
) -> Iterator[Subject]:
    if role == "capacity" and not (network.rows_of(role).size and "conveyance" in network.columns):
        return
    side = problem.constraints.right if role == "supply" else problem.constraints.left
    at_depot = np.isin(network.variables, side.variable[np.isin(side.row, network.rows_of("balance"))]).tolist()
    places = network.cells(ROLES.get(role, "destination"))
    for place, product, period, inner in zip(places, *map(network.cells, COLUMNS[3:]), at_depot, strict=True):
        described = inner and (place in sites or place in network.design.coordinates)
        if role == "capacity" or (described if role == "throughput" else not inner):
            yield place, product if by_product else "", period


def _shortage_rates(problem: Problem, network: Network, costs: Mapping[str, Floats], rows: Ints) -> dict[str, Floats]:
    demands, variables = network.unmet(problem)
    unmet = np.full(len(network.roles) + 1, -1)
    unmet[demands] = variables
    rates, priced = _paid(costs, unmet[rows]), unmet[rows] >= 0
    if counts_shortage(problem, network):
        priced = np.any([priced & False, *(own.any(axis=1) for own in rates.values())], axis=0)
    elif priced.any() and not rates:
        rates = {name: own[unmet[rows]] for name, own in costs.items()}
    return {name: np.where(priced[:, None], own, np.nan) for name, own in rates.items()}


def _stock(problem: Problem, network: Network, costs: Mapping[str, Floats]) -> Stock | None:
    """A source's opening stock comes back as a part of its first supply."""
    held, constraints, storage = network.design.stock, problem.constraints, network.rows_of("storage").tolist()
    if not held.labels:
        return None
    by_product = not storage and all(label[1] for label in held.labels)
    keys = {(label[0], label[1] * by_product): v for label, v in zip(held.labels, held.variables.tolist(), strict=True)}
    position, variables = {key: k for k, key in enumerate(keys)}, np.array(list(keys.values()))
    maximum = np.where(np.isinf(upper := problem.variables.upper[variables]), np.nan, upper)
    opening = np.zeros_like(maximum)
    for row in (*storage, *np.flatnonzero(constraints.left.constant.any(axis=1)).tolist()):
        place, product, _ = network.about(problem, row)
        if (entry := position.get((place, product * by_product))) is not None:
            opening[entry] += constraints.left.constant[row]
            if network.roles[row] == "storage":
                maximum[entry] = constraints.right.constant[row]
    places, products = zip(*keys, strict=True)
    return Stock(places, products if by_product else None, opening, maximum, _paid(costs, variables))

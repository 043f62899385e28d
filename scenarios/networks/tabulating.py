"""The way back from a problem to the scenario, and the switches, that it stands for."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, Ints, factorised
from lexfront.exact.modelling.problem import Forms, Problem
from lexfront.scenarios.networks.recognition import Network
from lexfront.scenarios.networks.transport import Amounts, Labels, Scenario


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
        "shortage": bool(network.unmet(problem)[0].size),
        "whole_units": bool(problem.variables.integer[network.variables].any()),
    }
    return {keyword: value for keyword, value in switches.items() if value}


def scenario_of(problem: Problem, network: Network) -> Scenario:
    """The nearest scenario. It leaves out what tables have no place for, which `difference` then finds."""
    variables, objectives, size = problem.variables, problem.objectives, problem.shape.size
    shared = network.rows_of("total", "minimum", "maximum").size > 0
    columns = tuple(column for column in network.columns if not (shared and column == "product"))
    routes, route = factorised([labels[: len(columns)] for labels in network.routes])
    route_of = np.full(len(variables.names), -1)
    route_of[network.variables] = route
    left, right = problem.constraints.left, problem.constraints.right
    row_route = np.full(len(network.roles), -1)
    row_route[left.row] = route_of[left.variable]
    totals = np.isin(right.row, network.rows_of("total"))
    route_of[right.variable[totals]] = row_route[right.row[totals]]
    route_of[variables.indicators] = route_of[variables.of[variables.indicators]]

    names = objectives.names[: -1 if network.unmet(problem)[0].size else None]
    per_unit, fixed = {}, {}
    for r, name in enumerate(names):
        terms = objectives.forms.terms(r)
        variable, coefficient = objectives.forms.variable[terms], objectives.forms.coefficient[terms]
        rates, charges = np.zeros((2, len(routes), size))
        charged = variables.of[variable] >= 0
        rates[route_of[variable[~charged]]] = coefficient[~charged]
        charges[route_of[variable[charged]]] = coefficient[charged]
        if rates.any() or not charges.any():
            per_unit[name] = rates
        if charges.any():
            fixed[name] = charges

    limits = []
    for role, bounds, none in (("minimum", variables.lower, 0), ("maximum", variables.upper, np.inf)):
        limit, own, rows = np.full((len(routes), size), np.nan), bounds[network.variables], network.rows_of(role)
        limit[route[own[:, -1] != none]] = own[own[:, -1] != none]
        limit[row_route[rows]] = right.constant[rows]
        limits.append(None if np.isnan(limit).all() else limit)

    labels = {column: factorised(cells) for column, cells in zip(columns, zip(*routes, strict=True), strict=True)}
    capacity, depots = _amounts(problem, network, "capacity"), _amounts(problem, network, "throughput")
    return Scenario(
        problem.name,
        problem.shape,
        _amounts(problem, network, "supply"),
        _amounts(problem, network, "demand"),
        capacity if network.rows_of("capacity").size else None,
        depots if network.rows_of("throughput").size else None,
        {column: Labels(tuple(distinct), codes) for column, (distinct, codes) in labels.items()},
        names,
        per_unit,
        fixed,
        limits[0],
        limits[1],
    )


def _amounts(problem: Problem, network: Network, role: str) -> Amounts:
    """A row for each constraint in this role, and one with no limit for each place that needs a row and has none."""
    constraints, rows = problem.constraints, network.rows_of(role)
    subjects = [network.subject(problem, row) for row in rows.tolist()]
    products = list(dict.fromkeys(route[-1] for route in network.routes)) if "product" in network.columns else []
    column = {"supply": 0, "demand": 1, "throughput": 1, "capacity": 2}[role]
    keys: list[tuple[str, str | None]] = [(subject, None) for subject in subjects]
    by_product = bool(products) and role != "capacity" and all(" at " in subject for subject in subjects)
    if by_product:
        keys = [_place_and_product(subject, products) for subject in subjects]
    if role in ("supply", "demand") or (role == "capacity" and subjects and "conveyance" in network.columns):
        side = constraints.right if role == "supply" else constraints.left
        at_depots = side.variable[np.isin(side.row, network.rows_of("balance")) & (role != "capacity")]
        free = np.flatnonzero(~np.isin(network.variables, at_depots)).tolist()
        used = ((network.routes[k][column], network.routes[k][-1] if by_product else None) for k in free)
        limited = set(keys)
        keys += [key for key in dict.fromkeys(used) if key not in limited]
    amounts = np.pad(constraints.right.constant[rows], ((0, len(keys) - rows.size), (0, 0)), constant_values=np.nan)
    kinds = tuple(product or "" for _, product in keys) if by_product else None
    return Amounts(tuple(place for place, _ in keys), kinds, amounts)


def _place_and_product(subject: str, products: list[str]) -> tuple[str, str]:
    known = (product for product in products if subject.startswith(f"{product} at "))
    product = max(known, key=len, default=subject.partition(" at ")[0])
    return subject.removeprefix(f"{product} at "), product


def difference(problem: Problem, network: Network, other: Problem, its_network: Network) -> str | None:
    """A part of the first problem that the second lacks or changes. Order, and the names that routes settle, aside."""
    numbering: dict[Hashable, int] = {}
    own, others = (list(_parts(*pair, numbering)) for pair in ((problem, network), (other, its_network)))
    for parts, rest in ((own, others), (others, own)):
        unmatched = Counter(content for *_, content in parts) - Counter(content for *_, content in rest)
        for what, name, content in parts:
            if content in unmatched:
                return f"the {what} {name!r}"
    return None


def _parts(problem: Problem, network: Network, numbering: dict[Hashable, int]) -> Iterator[tuple[str, str, Hashable]]:
    """Each variable, objective and constraint: what it is, its name, and all that it means."""
    variables, objectives, constraints = problem.variables, problem.objectives, problem.constraints
    keys: list[Hashable] = list(variables.names)
    for variable, route in zip(network.variables.tolist(), network.routes, strict=True):
        keys[variable] = route
    for variable in variables.indicators.tolist():
        keys[variable] = ("used", (keys[variables.of[variable]],))
    number = np.array([numbering.setdefault(key, len(numbering)) for key in keys], dtype=np.int64)
    traits = np.column_stack([number, variables.fuzzy, variables.integer, variables.lower, variables.upper])
    for name, row in zip(variables.names, traits, strict=True):
        yield "variable", name, _exactly(row)
    for r, form in enumerate(_forms(objectives.forms, number)):
        yield "objective", objectives.names[r], (r, objectives.names[r], objectives.sign[r], form)
    for name, preference in objectives.preferences.items():
        yield "priority, weight or tolerance of", name, (name, preference)
    for i, sides in enumerate(zip(_forms(constraints.left, number), _forms(constraints.right, number), strict=True)):
        yield "constraint", constraints.names[i], (constraints.relation[i], constraints.lexicographic[i], sides)


def _forms(forms: Forms, number: Ints) -> Iterator[tuple[bytes, bytes]]:
    kept = np.flatnonzero(forms.coefficient.any(axis=1))
    kept = kept[np.lexsort((number[forms.variable[kept]], forms.row[kept]))]
    terms = np.column_stack([number[forms.variable[kept]], forms.coefficient[kept]])
    starts = np.searchsorted(forms.row[kept], np.arange(len(forms.constant) + 1))
    for row, constant in enumerate(forms.constant):
        yield _exactly(terms[starts[row] : starts[row + 1]]), _exactly(constant)


def _exactly(values: Floats) -> bytes:
    return (values + 0.0).tobytes()  # Adding zero makes −0 plain.

"""From transportation tables to a scenario."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.errors import all_shown, located, shown, the_named
from lexfront.exact.numbers.fuzzy import parameters_of
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.contents import ROUTE_LIMITS
from lexfront.scenarios.networks.transport import Amounts, Labels, Scenario
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.amounts import amounts_in, limits_in, stock_in, warn_of_mixed_units
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.coordinates import coordinates_of, kilometres, positions_in
from lexfront.scenarios.tables.finding import find_tables
from lexfront.scenarios.tables.gathering import gathered, has_products
from lexfront.scenarios.tables.legs import require_rates
from lexfront.scenarios.tables.objective_columns import ObjectiveColumns, free_quantities, objective_columns
from lexfront.scenarios.tables.periods import Calendar
from lexfront.scenarios.tables.place_rates import place_rates, warn_of_uncounted
from lexfront.scenarios.tables.quantities import Quantity
from lexfront.scenarios.tables.routes import closed_in, depots_of, labels_of, passed_through, route_list
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.shelf import Shelf
from lexfront.scenarios.tables.table import Faults, Table
from lexfront.scenarios.tables.unmatched import warn_of_unmatched
from lexfront.scenarios.tables.words import COORDINATE, IDENTIFIER, KEYS, TABLES, WAREHOUSES, plain


def read_scenario(path: Path, shape: Shape, encoding: str | None, choices: Choices) -> Scenario:
    """The scenario in a folder of CSV files, in a workbook, or in one CSV file that is a tableau."""
    account = Account()
    sheets = find_tables(Shelf(path, encoding), choices, account)
    name = text_of(path.resolve().name if path.is_dir() else path.stem)
    scenario = scenario_from(sheets, shape, name if name.isprintable() and name else None, choices, account)
    if account.unused and "conveyance" in scenario.routes and "capacity" not in sheets:
        others = all_shown(account.unused)
        cause = f"no table is named 'capacity', so conveyances have no limit; not used: {others}"
        warn(f"{path}: {cause}; --sheet capacity=NAME names one")
    if "depots" not in sheets and scenario.depots is None and _has_depots(scenario):
        for other in account.unused:
            if difflib.get_close_matches(plain(other), TABLES["depots"] | WAREHOUSES, 1, 0.7):
                warn(f"{path}: {shown(other)} is not used, so depots have no limit; --sheet depots=NAME uses it")
    return scenario


def _has_depots(scenario: Scenario) -> bool:
    return bool((scenario.routes["source"].among(scenario.supply.places) < 0).any())


def scenario_from(
    sheets: Mapping[str, Sheet], shape: Shape, name: str | None, choices: Choices, account: Account | None = None
) -> Scenario:
    """The scenario in these tables. Raises one error with every fault found."""
    faults, account = Faults(), account or Account()
    tables, legs, atlases, calendar = gathered(sheets, shape, choices, faults, account)
    routes, others = tables["routes"], {role: table for role, table in tables.items() if role != "routes"}
    products: dict[str, str] | None = {} if has_products(tables) else None
    amounts = {
        role: amounts_in(table, role, shape, products, calendar.labels(table))
        for role, table in others.items()
        if role != "stock"
    }
    elsewhere = [quantity.title for table in others.values() for quantity in free_quantities(table)]
    objectives = objective_columns(routes, elsewhere, choices, account)
    require_rates(legs, routes, objectives)
    priced = {role: place_rates(table, role, shape, objectives, choices, account) for role, table in others.items()}
    closed, depots = closed_in(routes, objectives, shape), depots_of(routes, amounts)
    labels = _open_routes(routes, amounts, depots, products, calendar, closed)
    places = [*amounts["supply"].places, *depots, *amounts["demand"].places]
    stock = stock_in(tables["stock"], shape, places, products) if "stock" in tables else None
    per_unit, fixed = (_sums(routes, columns, shape, closed) for columns in (objectives.per_unit, objectives.fixed))
    limits = {role: _limits(routes, role, shape, closed) for role in ROUTE_LIMITS}
    positions = positions_in(tables, atlases, places)
    faults.raise_any()

    for objective, rate in objectives.per_km.items():
        with located(f"--per-km {objective}"):
            parameters = np.array(parameters_of(rate, shape))
        hauls = np.outer(kilometres(labels, positions, routes.place), parameters)
        per_unit[objective] = per_unit.get(objective, 0) + hauls
    for role, found in priced.items():
        rates = found.rates if role == "demand" else _zero_if_blank(found.rates)
        if role in amounts:
            amounts[role] = replace(amounts[role], rates=rates, fixed=_zero_if_blank(found.fixed))
        elif stock is not None:
            stock = replace(stock, rates=rates)
    if "conveyance" in labels and "capacity" not in amounts:
        names = labels["conveyance"].names
        amounts["capacity"] = Amounts(names, None, np.full((len(names), shape.size), np.nan))
    scenario = Scenario(
        name, shape, amounts["supply"], amounts["demand"], amounts.get("capacity"), amounts.get("depots"),
        labels, tuple(objectives.names), per_unit, fixed, **limits,
        periods=calendar.names, stock=stock, coordinates=coordinates_of(places, positions),
    )  # fmt: skip
    _warn_of_what_is_unused(tables, objectives, account)
    if closed.any():
        account.closed.append(route_list(routes, np.flatnonzero(closed).tolist()))
    passed = passed_through(routes)
    account.tell(scenario, [depot for depot in depots if folded(depot) in passed], objectives.descriptions())
    return scenario


def _open_routes(
    routes: Table,
    amounts: Mapping[str, Amounts],
    depots: list[str],
    products: Mapping[str, str] | None,
    calendar: Calendar,
    closed: Bools,
) -> dict[str, Labels]:
    """The labels of the routes that are not closed."""
    if closed.all():
        cause = "every route is closed" if routes.rows else "there are no routes under the header"
        routes.faults.add(f"{routes.place}: {cause}")
    known: dict[str, Iterable[str]] = {
        KEYS[role]: filter(None, (*amounts[role].places, *depots)) for role in ("supply", "demand")
    }
    if routes.column("conveyance") is not None:
        capacity = amounts.get("capacity")
        known["conveyance"] = capacity.places if capacity else routes.names("conveyance").values()
    if products is not None and routes.column("product") is not None:
        known["product"] = products.values()
    kept = np.flatnonzero(~closed)
    return {
        role: column.take(kept) for role, column in labels_of(routes, known, calendar.labels(routes), closed).items()
    }


def _sums(routes: Table, columns: Mapping[str, list[Quantity]], shape: Shape, closed: Bools) -> dict[str, Floats]:
    return {
        name: _open(reduce(np.add, (part.numbers(routes, shape, closed) for part in parts)), closed)
        for name, parts in columns.items()
    }


def _limits(routes: Table, role: str, shape: Shape, closed: Bools) -> Floats | None:
    if (column := routes.column(role)) is None:
        return None
    before, limits = routes.fault_count, limits_in(routes, role, shape, optional=True)
    if role == "load" and routes.fault_count == before:
        cause = "a vehicle must carry more than 0; leave the cell blank if there are none"
        routes.fault_rows((limits[:, 0] <= 0) & ~closed, column, cause)
    return _open(limits, closed)


def _zero_if_blank(numbers: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: np.nan_to_num(values) for name, values in numbers.items()}


def _warn_of_what_is_unused(tables: Mapping[str, Table], objectives: ObjectiveColumns, account: Account) -> None:
    for role, table in tables.items():
        quiet = list(table.titles.values())
        if role != "routes":
            quiet = [t for t in quiet if IDENTIFIER.fullmatch(plain(t)) or COORDINATE.fullmatch(plain(t))]
            quiet += warn_of_uncounted(table, role, objectives)
            if unused := list(map(shown, table.unused())):
                account.ignore(f"{the_named('column', unused)} of {role}")
        table.warn_of_unused(map(folded, quiet))
    warn_of_mixed_units(tables)
    warn_of_unmatched(tables)


def _open(numbers: Floats, closed: Bools) -> Floats:
    return numbers[~closed] if closed.any() else numbers

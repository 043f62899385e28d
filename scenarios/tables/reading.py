"""From transportation tables to a scenario."""

import difflib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.transport import Amounts, Scenario
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.amounts import amounts_in, limits_in, warn_of_mixed_units
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.files import Shelf
from lexfront.scenarios.tables.finding import find_tables
from lexfront.scenarios.tables.headers import header_of, needed_in
from lexfront.scenarios.tables.objective_columns import objective_columns
from lexfront.scenarios.tables.quantities import Quantity
from lexfront.scenarios.tables.routes import closed_in, depots_of, labels_of, names_in, route_list
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.surplus import drop_from_amounts, drop_from_routes
from lexfront.scenarios.tables.table import HEADER, Faults, Table
from lexfront.scenarios.tables.unmatched import passed_through, warn_of_unmatched, with_nearest
from lexfront.scenarios.tables.words import COORDINATE, IDENTIFIER, KEYS, MONEY, TABLES, WAREHOUSES, plain, split_part


def read_scenario(path: Path, shape: Shape, encoding: str | None, choices: Choices) -> Scenario:
    """The scenario in a folder of CSV files, in a workbook, or in one CSV file that is a tableau."""
    account = Account()
    sheets = find_tables(Shelf(path, encoding), choices, account)
    name = text_of(path.resolve().name if path.is_dir() else path.stem)
    scenario = scenario_from(sheets, shape, name if name.isprintable() and name else None, choices, account)
    if account.unused and "conveyance" in scenario.routes and "capacity" not in sheets:
        others = listed(list(map(shown, account.unused)))
        cause = f"no table is named 'capacity', so conveyances have no limit; not used: {others}"
        warn(f"{path}: {cause}; --sheet capacity=NAME names one")
    if "depots" not in sheets and (scenario.routes["source"].among(scenario.supply.places) < 0).any():
        for other in account.unused:
            if difflib.get_close_matches(plain(other), TABLES["depots"] | WAREHOUSES, 1, 0.7):
                warn(f"{path}: {shown(other)} is not used, so depots have no limit; --sheet depots=NAME uses it")
    return scenario


def scenario_from(
    sheets: Mapping[str, Sheet],
    shape: Shape,
    name: str | None,
    choices: Choices | None = None,
    account: Account | None = None,
) -> Scenario:
    """The scenario in these tables. Raises one error with every fault found."""
    faults, choices, account = Faults(), choices or Choices(), account or Account()
    tables = _tables(sheets, choices, faults, account)
    routes = tables["routes"]
    _drop_unrelated(tables, choices, account)
    products: dict[str, str] | None = {} if _has_products(tables) else None
    if "capacity" in tables and routes.column("conveyance") is None:
        cause = (
            "there is a capacity table, so the column 'conveyance' is needed; name it with --column conveyance=HEADING"
        )
        routes.fault(HEADER, None, cause)
        faults.raise_any()
    amounts = {role: amounts_in(table, role, shape, products) for role, table in tables.items() if role != "routes"}
    objectives = objective_columns(routes, choices, account)
    closed, depots = closed_in(routes, objectives, shape), depots_of(routes, amounts)
    if closed.all():
        faults.add(
            f"{routes.place}: " + ("every route is closed" if routes.rows else "there are no routes under the header")
        )
    known: dict[str, Iterable[str]] = {KEYS[role]: (*amounts[role].places, *depots) for role in ("supply", "demand")}
    if routes.column("conveyance") is not None:
        names = tuple(names_in(routes, "conveyance").values())
        unlimited = Amounts(names, None, np.full((len(names), shape.size), np.nan))
        known["conveyance"] = amounts.setdefault("capacity", unlimited).places
    if products is not None and routes.column("product") is not None:
        known["product"] = products.values()
    labels = labels_of(routes, known, closed)
    kept = np.flatnonzero(~closed)

    def numbers(columns: Mapping[str, Quantity]) -> dict[str, Floats]:
        return {key: _open(quantity.numbers(routes, shape, closed), closed) for key, quantity in columns.items()}

    minimum, maximum = (
        None if routes.column(role) is None else _open(limits_in(routes, role, shape, optional=True), closed)
        for role in ("minimum", "maximum")
    )
    scenario = Scenario(
        name, shape, amounts["supply"], amounts["demand"], amounts.get("capacity"), amounts.get("depots"),
        {role: column.take(kept) for role, column in labels.items()},
        tuple(objectives.names), numbers(objectives.per_unit), numbers(objectives.fixed), minimum, maximum,
    )  # fmt: skip
    faults.raise_any()
    for role, table in tables.items():
        quiet = [
            t
            for t in table.titles.values()
            if role == "routes" or IDENTIFIER.fullmatch(plain(t)) or COORDINATE.fullmatch(plain(t))
        ]
        rates = [title for title in table.unused() if role != "routes" and MONEY.intersection(plain(title).split())]
        table.warn_of_unused(map(folded, [*quiet, *rates]))
        if rates:
            cause = f"{listed(list(map(shown, rates)))} is not counted; add it to the rates of that place's routes"
            warn(f"{table.place}: {cause}")
        if role != "routes" and (unused := list(map(shown, table.unused()))):
            account.ignore(f"the column {listed(unused)} of {role}")
    warn_of_mixed_units(tables)
    warn_of_unmatched(tables)
    if closed.any():
        account.closed.append(route_list(routes, np.flatnonzero(closed).tolist()))
    passed = passed_through(routes)
    account.tell(scenario, [depot for depot in depots if folded(depot) in passed], objectives.descriptions())
    return scenario


def _tables(sheets: Mapping[str, Sheet], choices: Choices, faults: Faults, account: Account) -> dict[str, Table]:
    """The tables with their headers found, and without totals and notes."""
    tables = {}
    for role, sheet in sheets.items():
        try:
            header = header_of(sheet.filled, role, choices)
            tables[role] = Table(sheet, needed_in(role), faults, sheets.values(), header=header)
            taken = ((header.titles[column], meant) for meant, column in header.roles.items())
            taken = ((split_part(title)[0] or meant if meant == "amount" else title, meant) for title, meant in taken)
            account.columns += [f"{shown(title)} as {meant}" for title, meant in taken if folded(title) != meant]
        except InputError as error:
            faults.add(*error.faults)
    if len(tables) < len(sheets):
        faults.raise_any()
    for role, heading in ((key, name) for key in choices.columns for name in choices.named(key)):
        found = (table.titles[c] for table in tables.values() if (c := table.column(role)) is not None)
        if role not in tables and not any(plain(heading) in plain(title) for title in found):
            headings = listed([shown(title) for title in tables["routes"].titles.values()], 12)
            raise InputError(f"--column {role}: no table has the heading {shown(heading)}; the routes have {headings}")
    drop_from_routes(tables["routes"], account)
    routed = {key for role in ("source", "destination", "conveyance") for key in names_in(tables["routes"], role)}
    for role in filter(tables.__contains__, KEYS):
        drop_from_amounts(tables[role], role, tables[role].required(KEYS[role]), routed, account)
    return {role: table for role, table in tables.items() if table.rows or role not in ("capacity", "depots")}


def _drop_unrelated(tables: dict[str, Table], choices: Choices, account: Account) -> None:
    """A list of vehicles or of warehouses may be there for another purpose, and bear on no route."""
    routes, causes = tables["routes"], {}
    if "capacity" in account.tables and "capacity" not in choices.sheets and routes.column("conveyance") is None:
        causes["capacity"] = "the routes name no conveyance; --column conveyance=HEADING names that column"
    if "depots" in tables:
        passed, named = passed_through(routes), names_in(tables["depots"], "depot")
        if passed.keys().isdisjoint(named):
            causes["depots"] = f"routes do not both enter and leave any of these depots: {with_nearest(named, passed)}"
    for role, cause in causes.items():
        if role in tables:
            warn(f"{tables.pop(role).place}: not used: {cause}")
            account.tables.pop(role, None)


def _has_products(tables: Mapping[str, Table]) -> bool:
    """Whether products are kept apart. If only some tables name them, they may name just one."""
    lacking = [role for role in ("supply", "demand") if tables[role].column("product") is None]
    for role, table in tables.items() if lacking else ():
        if len(names := names_in(table, "product")) > 1:
            raise InputError(
                f"{table.place}: has the products {listed(list(map(shown, names.values())), 4)}, so {listed(lacking)} "
                f"must have a column 'product' too; if they are interchangeable, delete that column of {role}"
            )
    return not lacking


def _open(numbers: Floats, closed: Bools) -> Floats:
    return numbers[~closed] if closed.any() else numbers

"""From sheets to one table in each role, with its header found and without totals and notes."""

from collections.abc import Mapping
from typing import NamedTuple

from lexfront.exact.errors import InputError, all_shown, listed, shown
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.coordinates import every_route
from lexfront.scenarios.tables.headers import header_of, needed_in
from lexfront.scenarios.tables.legs import joined_legs
from lexfront.scenarios.tables.periods import Calendar, calendar_of
from lexfront.scenarios.tables.routes import passed_through
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.signed import split_by_sign
from lexfront.scenarios.tables.surplus import drop_from_amounts, drop_from_routes
from lexfront.scenarios.tables.table import HEADER, Faults, Table
from lexfront.scenarios.tables.unmatched import with_nearest
from lexfront.scenarios.tables.words import KEYS, TABLES, plain, split_part

_POSITION = {"latitude", "longitude"}


class Gathered(NamedTuple):
    tables: dict[str, Table]
    """By role."""
    legs: list[Table]
    """Those that the routes came from."""
    atlases: list[Table]
    """Those that only give coordinates."""
    calendar: Calendar


def gathered(sheets: Mapping[str, Sheet], shape: Shape, choices: Choices, faults: Faults, account: Account) -> Gathered:
    """Several sheets in one role are under keys such as "routes 2"."""
    tables = _headed(sheets, choices, faults, account)
    legs = [tables.pop(key) for key in list(tables) if key.startswith("routes")]
    atlases = [tables.pop(key) for key in list(tables) if key.startswith("coordinates")]
    for leg in legs:
        drop_from_routes(leg, account)
    routed = {key for leg in legs for role in ("source", "destination", "conveyance") for key in leg.names(role)}
    for role, table in tables.items():
        drop_from_amounts(table, role, table.required(KEYS[role]), routed, account)
    tables = {role: table for role, table in tables.items() if table.rows or role in ("supply", "demand", "places")}
    for role in ("supply", "demand", "places"):
        if role in tables and not tables[role].rows and (role != "supply" or not legs):
            raise InputError(f"{tables[role].place}: there are no rows under the header")
    if "places" in tables:
        parts = split_by_sign(tables.pop("places"), shape, choices, account)
        if "depots" in tables and "depots" in parts and len(parts["depots"].titles) > 1:
            warn(f"{parts['depots'].place}: the rows with no amount are not used, since there is a table of depots")
        tables = parts | tables
    _require_named_columns([*legs, *tables.values(), *atlases], tables, choices)
    others = [*legs, *(table for role, table in tables.items() if role != "demand")]
    calendar = calendar_of(tables["demand"], others, choices, account)
    products = tables["supply"].names("product") | tables["demand"].names("product")
    every = {"product": list(products.values()), "period": calendar.names}
    tables["routes"] = routes = joined_legs(legs, every) if legs else every_route(tables)
    _drop_unrelated(tables, choices, account)
    if "capacity" in tables and routes.column("conveyance") is None:
        cause = "there is a capacity table, so the column 'conveyance' is needed"
        routes.fault(HEADER, None, f"{cause}; name it with --column conveyance=HEADING")
        faults.raise_any()
    return Gathered({role: tables[role] for role in TABLES if role in tables}, legs, atlases, calendar)


def _headed(sheets: Mapping[str, Sheet], choices: Choices, faults: Faults, account: Account) -> dict[str, Table]:
    tables = {}
    for key, sheet in sheets.items():
        try:
            header = header_of(sheet.filled, role := key.split()[0], choices)
            tables[key] = Table(sheet, needed_in(role), faults, sheets.values(), header=header)
            taken = ((header.titles[column], meant) for meant, column in header.roles.items())
            taken = ((split_part(title)[0] or meant if meant == "amount" else title, meant) for title, meant in taken)
            taken = (
                (title, meant) for title, meant in taken if meant not in _POSITION or header.roles.keys() >= _POSITION
            )
            account.columns += [f"{shown(title)} as {meant}" for title, meant in taken if folded(title) != meant]
        except InputError as error:
            faults.add(*error.faults)
    if len(tables) < len(sheets):
        faults.raise_any()
    return tables


def _require_named_columns(every: list[Table], tables: Mapping[str, Table], choices: Choices) -> None:
    for role, heading in ((key, name) for key in choices.columns for name in choices.named(key)):
        roles = ("source", "destination", role) if role == "place" else (role,)
        found = (table.titles[c] for table in every for r in roles if (c := table.column(r)) is not None)
        if role not in tables and not any(plain(heading) in plain(title) for title in found):
            headings = all_shown(every[0].titles.values(), 12)
            having = f"{every[0].place} has" if every[0] in tables.values() else "the routes have"
            raise InputError(f"--column {role}: no table has the heading {shown(heading)}; {having} {headings}")


def _drop_unrelated(tables: dict[str, Table], choices: Choices, account: Account) -> None:
    """A list of vehicles or of warehouses may be there for another purpose, and bear on no route."""
    routes, causes = tables["routes"], {}
    if "capacity" in account.tables and "capacity" not in choices.sheets and routes.column("conveyance") is None:
        causes["capacity"] = "the routes name no conveyance; --column conveyance=HEADING names that column"
    if "depots" in tables:
        passed, named = passed_through(routes), tables["depots"].names("depot")
        if passed.keys().isdisjoint(named):
            causes["depots"] = f"routes do not both enter and leave any of these depots: {with_nearest(named, passed)}"
    for role, cause in causes.items():
        if role in tables:
            warn(f"{tables.pop(role).place}: not used: {cause}")
            account.tables.pop(role, None)


def has_products(tables: Mapping[str, Table]) -> bool:
    """Whether products are kept apart. If only some tables name them, they may name just one."""
    lacking = [role for role in ("supply", "demand") if tables[role].column("product") is None]
    for role, table in tables.items() if lacking else ():
        if len(names := table.names("product")) > 1:
            raise InputError(
                f"{table.place}: has the products {all_shown(names.values(), 4)}, so {listed(lacking)} "
                f"must have a column 'product' too; if they are interchangeable, delete that column of {role}"
            )
    return not lacking

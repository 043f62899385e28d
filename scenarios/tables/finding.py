"""Deciding which sheet or file is which table."""

import difflib
from collections.abc import Container

from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.files import Shelf
from lexfront.scenarios.tables.headers import fits, header_of
from lexfront.scenarios.tables.lists import flags_for_lists
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.signed import is_signed
from lexfront.scenarios.tables.tableaux import read_tableaux
from lexfront.scenarios.tables.words import LEGS, PLANS, TABLES, WAREHOUSES, is_among, plain

_REQUIRED = ("routes", "supply", "demand")
_LAST = ("stock", "places")
"""A sheet with one of their names is the supply or the demand, if that is still missing."""


def find_tables(shelf: Shelf, choices: Choices, account: Account) -> dict[str, Sheet]:
    """Each table that there is: by the user's word, by its own name, by a usual name, or at last by its headings."""
    found = _named(shelf, choices)

    legs = _named_legs(shelf, choices)

    def spare() -> list[str]:
        used = {part for name in (*found.values(), *legs) for part in shelf.parts(name)}
        return [name for name in shelf.names if name not in used]

    def fitting(table: str, names: list[str]) -> list[str]:
        names = [name for name in names if name not in shelf.hidden and fits(shelf.sheet(name), table, choices)]
        return [name for name in names if not any(name in shelf.parts(other)[1:] for other in names)]

    def take(table: str, names: list[str]) -> None:
        if table not in found and (names := fitting(table, names)):
            if table == "routes":
                names = [name for name in names if plain(shelf.stem(name)) not in PLANS] or names[:1]
                legs.extend(names[1:])
            elif len(names) > 1:
                cure = f"choose with --sheet {table}=NAME, or, if all of them count, put their rows in one table"
                raise InputError(f"{shelf.path}: {listed(list(map(shown, names)))} could each be the {table}; {cure}")
            found[table] = names[0]

    stocks = [name for name in spare() if is_among(shelf.stem(name), TABLES["stock"]) and name not in shelf.hidden]
    for table, words in TABLES.items():
        usual = [name for name in spare() if is_among(shelf.stem(name), words) and table not in _LAST]
        take(table, [name for name in usual if name not in stocks])
        take(
            table, [name for name in usual if name in stocks and "opening" not in _roles(shelf, name, "stock", choices)]
        )
    if "supply" not in found and "capacity" in found and fits(shelf.sheet(found["capacity"]), "supply", choices):
        found["supply"] = found.pop("capacity")
    for table in ("supply", "demand", "depots"):
        take(table, [name for name in spare() if is_among(shelf.stem(name), WAREHOUSES)])
    take("routes", spare())
    if "routes" in found and "routes" not in choices.sheets:
        legs += fitting("routes", [name for name in spare() if LEGS.intersection(plain(name).split())])
    if not {"supply", "demand"} <= set(found) and ("routes" in found or choices.per_km):
        rivals = [*spare(), *(found[table] for table in ("supply", "demand") if table in found)]
        take("places", [name for name in fitting("places", rivals) if is_signed(shelf.sheet(name), choices)])
    if "places" in found:
        found = {table: name for table, name in found.items() if table == "places" or name != found["places"]}
        if beside := [name for table, name in found.items() if table in ("supply", "demand")]:
            cause = (
                f"{shown(found['places'])} has signed amounts, for supply and demand, and {shown(beside[0])} has more"
            )
            raise InputError(f"{shelf.path}: {cause}; put all of them in one table, or use none with signs")
    for table in ("supply", "demand") if choices.per_km and "places" not in found else ():
        take(table, [name for name in spare() if "latitude" in _roles(shelf, name, table, choices)])
    sheets, tableaux = read_tableaux(shelf, spare(), found, choices, account) if "routes" not in found else ({}, [])
    for table in ("supply", "demand"):
        if table not in sheets and "places" not in found:
            take(table, [name for name in spare() if name not in (*tableaux, *stocks)])
            take(table, [name for name in spare() if name not in tableaux])
    timed = bool(stocks) and "demand" in found and "period" in _roles(shelf, found["demand"], "demand", choices)
    for name in stocks:
        if name in spare() and name not in tableaux and (timed or folded(shelf.stem(name)) == "stock"):
            take("stock", [name])
            if "stock" not in found:
                warn(f"{shelf.sheet(name).place}: not used: it has no column 'place'; --column place=HEADING names one")
    for table, line in (("supply", "column"), ("demand", "row")):
        if tableaux and table not in sheets and table not in found:
            cure = f"head its last {line} {shown(table)}, or name that with --column {table}=HEADING"
            raise InputError(f"{shelf.sheet(tableaux[0]).place}: this tableau has no {table}; {cure}")
    atlases = fitting("coordinates", [name for name in spare() if name not in tableaux]) if choices.per_km else []
    account.unused = [name for name in spare() if name not in (*tableaux, *atlases)]
    present = {*found, *sheets, *["supply", "demand"] * ("places" in found), *["routes"] * bool(choices.per_km)}
    for table in (table for table in _REQUIRED if table not in found and table not in sheets):
        for name in (name for name in account.unused if is_among(shelf.stem(name), TABLES[table])):
            header_of(shelf.sheet(name).filled, table, choices)  # It has a usual name, so say which heading it lacks.
    if faults := _missing(shelf, present, account.unused):
        advice = None if present.issuperset(_REQUIRED) else flags_for_lists(shelf, choices)
        raise InputError(*([advice] if advice and "routes" not in found else filter(None, [*faults, advice])))
    account.tables = {table: shown(name) for table, name in found.items() if folded(text_of(name)) != table}
    if atlases:
        account.tables["coordinates"] = listed(list(map(shown, atlases)))
    if legs:
        account.tables["routes"] = listed(list(map(shown, [found["routes"], *legs])))
    if tableaux:
        account.tables["routes"] = f"the tableau{'x' * (len(tableaux) > 1)} {listed(list(map(shown, tableaux)))}"
    for name in sorted(shelf.hidden.intersection([*found.values(), *legs])):
        warn(f"{shelf.path}: the sheet {shown(name)} is hidden, and is used")
    sheets |= {table: shelf.table(name) for table, name in found.items()}
    further = {f"routes {number}": shelf.table(name) for number, name in enumerate(legs, 2)}
    further |= {f"coordinates {number}": shelf.table(name) for number, name in enumerate(atlases)}
    return {table: sheets[table] for table in TABLES if table in sheets} | further


def _roles(shelf: Shelf, name: str, table: str, choices: Choices) -> Container[str]:
    """The roles that the sheet's columns would have in this table; none if it does not fit."""
    sheet = shelf.sheet(name)
    return header_of(sheet.filled, table, choices).roles if fits(sheet, table, choices) else ()


def _named(shelf: Shelf, choices: Choices) -> dict[str, str]:
    found = {table: _chosen(shelf, table, names[0]) for table in TABLES if (names := choices.sheets_for(table))}
    chosen = {folded(name) for table in TABLES for name in choices.sheets_for(table)}
    for table in TABLES:
        if table not in found and table not in (*chosen, *_LAST) and (name := _called(shelf, table)):
            found[table] = name
    return found


def _named_legs(shelf: Shelf, choices: Choices) -> list[str]:
    """The further tables of routes that --sheet names."""
    return list(dict.fromkeys(_chosen(shelf, "routes", name) for name in choices.sheets_for("routes")))[1:]


def _chosen(shelf: Shelf, table: str, name: str) -> str:
    sought = folded(text_of(name))
    if found := _called(shelf, sought) or next(
        (n for n in shelf.names if sought in (folded(n), f"{folded(n)}.csv")), ""
    ):
        return found
    raise InputError(f"{shelf.path}: --sheet {table}: there is no {shelf.kind} {shown(name)}; {_contents(shelf)}")


def _called(shelf: Shelf, sought: str) -> str | None:
    names = [name for name in shelf.names if folded(text_of(shelf.stem(name))) == sought]
    if len(names) > 1:
        raise InputError(f"{shelf.path}: more than one {shelf.kind} is named {shown(sought)}")
    return names[0] if names else None


def _missing(shelf: Shelf, found: set[str], unused: list[str]) -> list[str]:
    faults = []
    for table in (*_REQUIRED, "capacity"):
        if table not in found:
            cure = f"rename it, or give --sheet {table}=NAME"
            # Passing over a misspelt capacity table would silently lift the capacities.
            if close := difflib.get_close_matches(table, list(map(folded, unused)), 1, 0.7):
                faults.append(
                    f"{shelf.path}: there is no {shelf.kind} {shown(table)}; is {shown(close[0])} meant? Then {cure}"
                )
            elif table in _REQUIRED:
                faults.append(
                    f"{shelf.path}: there is no {shelf.kind} named {shown(table)}; {_contents(shelf)}. "
                    f"If one is that table, {cure}"
                )
    if "routes" not in found:
        advice = "give the folder that holds the tables. " * (shelf.kind != "sheet" and not shelf.path.is_dir())
        faults.append(
            f"{shelf.path}: {advice}Routes need the columns source and destination (or --column source=HEADING); "
            "a tableau needs a last column 'supply' and a last row 'demand'. --per-km makes routes from coordinates"
        )
    return faults


def _contents(shelf: Shelf) -> str:
    return f"found {listed(list(map(shown, shelf.names)), 12) or 'none'}"

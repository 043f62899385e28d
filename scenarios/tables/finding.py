"""Deciding which sheet or file is which table."""

import difflib

from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.files import Shelf
from lexfront.scenarios.tables.headers import fits, header_of
from lexfront.scenarios.tables.lists import flags_for_lists
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.tableaux import read_tableaux
from lexfront.scenarios.tables.words import TABLES, WAREHOUSES, is_among

_REQUIRED = ("routes", "supply", "demand")


def find_tables(shelf: Shelf, choices: Choices, account: Account) -> dict[str, Sheet]:
    """Each table that there is: by the user's word, by its own name, by a usual name, or at last by its headings."""
    found = _named(shelf, choices)

    def spare() -> list[str]:
        used = {part for name in found.values() for part in shelf.parts(name)}
        return [name for name in shelf.names if name not in used]

    def take(table: str, names: list[str]) -> None:
        if table not in found:
            names = [name for name in names if name not in shelf.hidden and fits(shelf.sheet(name), table, choices)]
            names = [name for name in names if not any(name in shelf.parts(other)[1:] for other in names)]
            if len(names) > 1:
                rivals = listed(list(map(shown, names)))
                cure = f"choose with --sheet {table}=NAME, or, if all of them count, put their rows in one table"
                cure += " with the headings 'from' and 'to'" * (table == "routes")
                raise InputError(f"{shelf.path}: {rivals} could each be the {table}; {cure}")
            if names:
                found[table] = names[0]

    for table, words in TABLES.items():
        take(table, [name for name in spare() if is_among(shelf.stem(name), words)])
    if "supply" not in found and "capacity" in found and fits(shelf.sheet(found["capacity"]), "supply", choices):
        found["supply"] = found.pop("capacity")
    for table in ("supply", "demand", "depots"):
        take(table, [name for name in spare() if is_among(shelf.stem(name), WAREHOUSES)])
    take("routes", spare())
    sheets, tableaux = read_tableaux(shelf, spare(), found, choices, account) if "routes" not in found else ({}, [])
    for table in ("supply", "demand"):
        if table not in sheets:
            take(table, [name for name in spare() if name not in tableaux])
    for table, line in (("supply", "column"), ("demand", "row")):
        if tableaux and table not in sheets and table not in found:
            cure = f"head its last {line} {shown(table)}, or name that with --column {table}=HEADING"
            raise InputError(f"{shelf.sheet(tableaux[0]).place}: this tableau has no {table}; {cure}")
    account.unused = [name for name in spare() if name not in tableaux]
    for table in (table for table in _REQUIRED if table not in found and table not in sheets):
        for name in (name for name in account.unused if is_among(shelf.stem(name), TABLES[table])):
            header_of(shelf.sheet(name).filled, table, choices)  # It has a usual name, so say which heading it lacks.
    if faults := _missing(shelf, {*found, *sheets}, account.unused):
        advice = None if {*found, *sheets}.issuperset(_REQUIRED) else flags_for_lists(shelf, choices)
        raise InputError(*([advice] if advice and "routes" not in found else filter(None, [*faults, advice])))
    account.tables = {table: shown(name) for table, name in found.items() if folded(text_of(name)) != table}
    if tableaux:
        account.tables["routes"] = f"the tableau{'x' * (len(tableaux) > 1)} {listed(list(map(shown, tableaux)))}"
    for name in sorted(shelf.hidden.intersection(found.values())):
        warn(f"{shelf.path}: the sheet {shown(name)} is hidden, and is used")
    sheets |= {table: shelf.table(name) for table, name in found.items()}
    return {table: sheets[table] for table in TABLES if table in sheets}


def _named(shelf: Shelf, choices: Choices) -> dict[str, str]:
    found = {}
    for table in TABLES:
        sought = folded(text_of(choices.sheets.get(table, table)))
        names = [name for name in shelf.names if folded(text_of(shelf.stem(name))) == sought]
        if table in choices.sheets:
            names = names or [n for n in shelf.names if sought in (folded(n), f"{folded(n)}.csv")]
            if not names:
                raise InputError(
                    f"{shelf.path}: --sheet {table}: "
                    f"there is no {shelf.kind} {shown(choices.sheets[table])}; {_contents(shelf)}"
                )
        elif sought in map(folded, choices.sheets.values()):
            continue
        if len(names) > 1:
            raise InputError(f"{shelf.path}: more than one {shelf.kind} is named {shown(sought)}")
        if names:
            found[table] = names[0]
    return found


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
            "a tableau needs a last column 'supply' and a last row 'demand'"
        )
    return faults


def _contents(shelf: Shelf) -> str:
    return f"found {listed(list(map(shown, shelf.names)), 12) or 'none'}"

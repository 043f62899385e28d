"""Deciding which sheet or file is which table."""

import difflib
from collections.abc import Collection, Iterable

from lexfront.exact.errors import InputError, all_shown, shown
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.headers import header_of, roles_in
from lexfront.scenarios.tables.lists import flags_for_lists
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.shelf import Shelf
from lexfront.scenarios.tables.signed import is_signed
from lexfront.scenarios.tables.tableaux import read_tableaux
from lexfront.scenarios.tables.words import LEGS, PLANS, TABLES, WAREHOUSES, is_among, plain

_REQUIRED = ("routes", "supply", "demand")
_LAST = ("stock", "places")
"""A sheet with one of their names is the supply or the demand, if that is still missing."""


def find_tables(shelf: Shelf, choices: Choices, account: Account) -> dict[str, Sheet]:
    """Each table that there is: by the user's word, by its own name, by a usual name, or at last by its headings.

    Further sheets in one role are under keys such as "routes 2".
    """
    search = _Search(shelf, choices)
    search.by_usual_names()
    search.routes()
    search.signed_places()
    sheets = search.by_layout(account)
    search.stock()
    atlases = search.fitting("coordinates", search.spare()) if choices.per_km else []
    account.unused = [name for name in search.spare() if name not in atlases]
    search.require_all(sheets, account.unused)

    found, legs, tableaux = search.found, search.legs, search.tableaux
    account.tables = {table: shown(name) for table, name in found.items() if folded(text_of(name)) != table}
    if atlases:
        account.tables["coordinates"] = all_shown(atlases)
    if legs:
        account.tables["routes"] = all_shown([found["routes"], *legs])
    if tableaux:
        account.tables["routes"] = f"the tableau{'x' * (len(tableaux) > 1)} {all_shown(tableaux)}"
    for name in sorted(shelf.hidden.intersection([*found.values(), *legs])):
        warn(f"{shelf.path}: the sheet {shown(name)} is hidden, and is used")
    sheets |= {table: shelf.table(name) for table, name in found.items()}
    further = {f"routes {number}": shelf.table(name) for number, name in enumerate(legs, 2)}
    further |= {f"coordinates {number}": shelf.table(name) for number, name in enumerate(atlases)}
    return {table: sheets[table] for table in TABLES if table in sheets} | further


class _Search:
    """The names that are settled so far. Each step takes only from the rest."""

    def __init__(self, shelf: Shelf, choices: Choices) -> None:
        self.shelf, self.choices = shelf, choices
        self.found = _named(shelf, choices)
        self.legs = list(dict.fromkeys(_chosen(shelf, "routes", name) for name in choices.sheets_for("routes")))[1:]
        """The further tables of routes."""
        self.tableaux: list[str] = []
        self._stocks = [name for name in self._among(TABLES["stock"]) if name not in shelf.hidden]

    def spare(self) -> list[str]:
        used = {part for name in (*self.found.values(), *self.legs) for part in self.shelf.parts(name)}
        return [name for name in self.shelf.names if name not in used and name not in self.tableaux]

    def fitting(self, table: str, names: list[str]) -> list[str]:
        names = [name for name in names if name not in self.shelf.hidden and self._roles(name, table)]
        return [name for name in names if not any(name in self.shelf.parts(other)[1:] for other in names)]

    def by_usual_names(self) -> None:
        for table in (table for table in TABLES if table not in _LAST):
            usual = self._among(TABLES[table])
            self._take(table, [name for name in usual if name not in self._stocks])
            self._take(table, [n for n in usual if n in self._stocks and "opening" not in self._roles(n, "stock")])
        if "supply" not in self.found and "capacity" in self.found and self._roles(self.found["capacity"], "supply"):
            self.found["supply"] = self.found.pop("capacity")
        for table in ("supply", "demand", "depots"):
            self._take(table, self._among(WAREHOUSES))

    def routes(self) -> None:
        self._take("routes", self.spare())
        if "routes" in self.found and "routes" not in self.choices.sheets:
            self.legs += self.fitting("routes", [n for n in self.spare() if LEGS.intersection(plain(n).split())])

    def signed_places(self) -> None:
        """Such a table may already have been taken for the supply or the demand alone."""
        amounts = {table: name for table, name in self.found.items() if table in ("supply", "demand")}
        if len(amounts) < 2 and ("routes" in self.found or self.choices.per_km):
            names = self.fitting("places", [*self.spare(), *amounts.values()])
            self._take("places", [name for name in names if is_signed(self.shelf.sheet(name), self.choices)])
        for table, name in amounts.items() if "places" in self.found else ():
            if self.found.pop(table) != self.found["places"]:
                cause = f"{shown(self.found['places'])} has signed amounts, and {shown(name)} has more {table}"
                raise InputError(f"{self.shelf.path}: {cause}; put all of them in one table, or use none with signs")

    def by_layout(self, account: Account) -> dict[str, Sheet]:
        """Tableaux, and the supply and demand by their headings. Returns what the tableaux stand for."""
        tables = () if "places" in self.found else ("supply", "demand")
        for table in tables if self.choices.per_km else ():
            self._take(table, [name for name in self.spare() if "latitude" in self._roles(name, table)])
        sheets: dict[str, Sheet] = {}
        if "routes" not in self.found:
            names = [name for name in self.spare() if not (name in self._stocks and self._roles(name, "stock"))]
            sheets, self.tableaux = read_tableaux(self.shelf, names, self.found, self.choices, account)
        for table in (table for table in tables if table not in sheets):
            self._take(table, [name for name in self.spare() if name not in self._stocks])
            self._take(table, self.spare())
            if self.tableaux and table not in self.found:
                line = "column" if table == "supply" else "row"
                cure = f"head its last {line} {shown(table)}, or name that with --column {table}=HEADING"
                raise InputError(f"{self.shelf.sheet(self.tableaux[0]).place}: this tableau has no {table}; {cure}")
        return sheets

    def stock(self) -> None:
        """Without periods, a list such as "inventory" is seldom meant as a part of the problem."""
        names = [name for name in self._stocks if name in self.spare()]
        timed = bool(names) and "demand" in self.found and "period" in self._roles(self.found["demand"], "demand")
        for name in names:
            if "stock" not in self.found and (timed or folded(self.shelf.stem(name)) == "stock"):
                if self._roles(name, "stock") or (timed and folded(self.shelf.stem(name)) == "stock"):
                    self.found["stock"] = name
                else:
                    cause = "not used: it has no column 'place'; --column place=HEADING names one"
                    warn(f"{self.shelf.sheet(name).place}: {cause}")

    def require_all(self, sheets: Iterable[str], unused: list[str]) -> None:
        present = {*self.found, *sheets}
        for table in (table for table in _REQUIRED if table not in present and "places" not in present):
            for name in (name for name in unused if is_among(self.shelf.stem(name), TABLES[table])):
                header_of(self.shelf.sheet(name).filled, table, self.choices)  # Say which heading it lacks.
        present |= {*["supply", "demand"] * ("places" in present), *["routes"] * bool(self.choices.per_km)}
        if faults := _missing(self.shelf, present, unused):
            simple = "depots" not in present and not self.legs  # The advice knows only three tables.
            advice = None if present.issuperset(_REQUIRED) or not simple else flags_for_lists(self.shelf, self.choices)
            raise InputError(*([advice] if advice and "routes" not in self.found else filter(None, [*faults, advice])))

    def _among(self, words: frozenset[str]) -> list[str]:
        return [name for name in self.spare() if is_among(self.shelf.stem(name), words)]

    def _roles(self, name: str, table: str) -> Collection[str]:
        return roles_in(self.shelf.sheet(name), table, self.choices)

    def _take(self, table: str, names: list[str]) -> None:
        if table in self.found or not (names := self.fitting(table, names)):
            return
        if table == "routes":
            names = [name for name in names if plain(self.shelf.stem(name)) not in PLANS] or names[:1]
            self.legs += names[1:]
        elif len(names) > 1:
            cure = f"choose with --sheet {table}=NAME, or, if all of them count, put their rows in one table"
            raise InputError(f"{self.shelf.path}: {all_shown(names)} could each be the {table}; {cure}")
        self.found[table] = names[0]


def _named(shelf: Shelf, choices: Choices) -> dict[str, str]:
    found = {table: _chosen(shelf, table, names[0]) for table in TABLES if (names := choices.sheets_for(table))}
    chosen = {folded(name) for table in TABLES for name in choices.sheets_for(table)}
    for table in TABLES:
        if table not in found and table not in (*chosen, *_LAST) and (name := _called(shelf, table)):
            found[table] = name
    return found


def _chosen(shelf: Shelf, table: str, name: str) -> str:
    sought = folded(text_of(name))
    files = (other for other in shelf.names if sought in (folded(other), f"{folded(other)}.csv"))
    if found := _called(shelf, sought) or next(files, None):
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
    return f"found {all_shown(shelf.names, 12) or 'none'}"

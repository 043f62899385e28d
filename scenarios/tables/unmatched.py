"""Names that one table has and its counterpart lacks. A misspelt name silently loses a supply or a limit."""

import difflib
import re
from collections.abc import Mapping
from itertools import islice

from lexfront.exact.errors import listed, shown
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.routes import passed_through
from lexfront.scenarios.tables.table import Table
from lexfront.scenarios.tables.words import KEYS

Names = Mapping[str, str]
"""Names under their folded forms."""

_MOST_NAMED = 12
_MOST_COMPARED = 5000
_ON_ROUTES = {
    "supply": ("source", "no route leaves {}, so that supply is not used"),
    "demand": ("destination", "no route leads to {}, so nothing can arrive there"),
    "capacity": ("conveyance", "no route uses {}, so that capacity limits nothing"),
}


def warn_of_unmatched(tables: Mapping[str, Table]) -> None:
    """Point out the places, conveyances and products that lead nowhere. Unknown names in the routes are faults."""
    routes = tables["routes"]
    for role, (column, cause) in _ON_ROUTES.items():
        if role in tables:
            _warn(tables[role], tables[role].names(KEYS[role]), routes.names(column), cause)
    if "depots" in tables:
        cause = "routes do not both enter and leave {}, so that row limits nothing"
        _warn(tables["depots"], tables["depots"].names("depot"), passed_through(routes), cause)
    products = {role: names for role, table in tables.items() if (names := table.names("product"))}
    for role, names in products.items():
        others = [other for other in ("demand", "supply", "routes") if other != role and other in products]
        for other in others if role != "routes" else ():
            if _warn(tables[role], names, products[other], f"no row of {other} has the product {{}}"):
                break
    spellings: dict[str, str] = {}
    for depot in sorted(passed_through(routes).values()):
        if (first := spellings.setdefault(_letters(depot), depot)) != depot:
            warn(f"{routes.place}: {shown(first)} and {shown(depot)} are read as two places; are they one?")


def with_nearest(names: Names, known: Names) -> str:
    """The names that are not known, each with the nearest that is. Those that differ only in punctuation come first."""
    by_letters = {_letters(name): name for name in known.values()}
    lone = [name for key, name in names.items() if key not in known]
    lone.sort(key=lambda name: _letters(name) not in by_letters)

    def described(name: str) -> str:
        letters = _letters(name)
        among = [letters] if letters in by_letters else islice(by_letters, _MOST_COMPARED)
        close = difflib.get_close_matches(letters, among, 1, 0)
        return f"{shown(name)} (nearest: {shown(by_letters[close[0]])})" if close else shown(name)

    return listed([*map(described, lone[:_MOST_NAMED]), *lone[_MOST_NAMED:]], _MOST_NAMED)


def _warn(table: Table, names: Names, known: Names, cause: str) -> bool:
    if lone := not names.keys() <= known.keys():
        warn(f"{table.place}: {cause.format(with_nearest(names, known))}")
    return lone


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold()) or name

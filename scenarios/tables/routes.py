"""The rows of the routes: what each joins, and whether it is open."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import numpy as np

from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.errors import InputError, listed, shown, unknown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.transcript import warn
from lexfront.scenarios.files.progress import announce, paced
from lexfront.scenarios.networks.transport import Amounts, Labels
from lexfront.scenarios.tables.cells import UNCOMPUTED, folded
from lexfront.scenarios.tables.objective_columns import ObjectiveColumns
from lexfront.scenarios.tables.table import Table
from lexfront.scenarios.tables.words import NO, YES

_MOST_STRANGERS = 50
_TABLES = {"source": "supply", "destination": "demand", "conveyance": "capacity", "product": "supply or demand"}


def passed_through(routes: Table) -> dict[str, str]:
    """The places that routes both enter and leave."""
    ends = routes.names("destination")
    return {key: name for key, name in routes.names("source").items() if key in ends}


def depots_of(routes: Table, amounts: Mapping[str, Amounts]) -> list[str]:
    """Those that are listed, and the places that routes both enter and leave and that have no supply or demand."""
    supply, demand = ({folded(name): name for name in amounts[role].places} for role in ("supply", "demand"))
    declared = {folded(name): name for name in amounts["depots"].places} if "depots" in amounts else {}
    if clashes := [shown(name) for key, name in declared.items() if key in supply or key in demand]:
        cause = "a depot only passes on what it receives; give its own supply or demand another name, and a route"
        raise InputError(
            f"{routes.place}: {listed(clashes)} is in the depots table, and in supply or demand too; {cause}"
        )
    if both := [shown(name) for key, name in supply.items() if key in demand]:
        cause = (
            f"in both supply and demand, and so read as two separate places: {listed(both)}. What leaves such a place "
            "need not have arrived. For depots, which pass on what they receive, delete them from both tables"
        )
        warn(f"{routes.place}: {cause}")
    inferred = {key: name for key, name in passed_through(routes).items() if key not in supply and key not in demand}
    return list((inferred | declared).values())


def labels_of(
    routes: Table, known: Mapping[str, Iterable[str]], periods: Labels | None, closed: Bools
) -> dict[str, Labels]:
    """Each row's place among the `known` names of each role. Unknown names and repeated routes are faults."""
    labels = {
        role: _labels(routes, routes.required(role), tuple(dict.fromkeys(names))) for role, names in known.items()
    }
    labels |= {} if periods is None else {"period": periods}
    members = np.column_stack([column.codes for column in labels.values()])
    named, first_rows = members.min(axis=1) >= 0, _first_alike(np.column_stack([members, closed]))
    reported: set[tuple[str, str]] = set()
    strangers = cache(lambda role: _strangers(routes, role, labels[role]))
    doubtful = np.flatnonzero(~closed & (~named | (first_rows != np.arange(len(members)))))
    for row in paced("comparing routes", doubtful.tolist()):
        for role, member in zip(labels, members[row].tolist(), strict=True):
            column = routes.required(role)
            if member < 0 and role != "period" and (name := routes.name(row, column)) and (role, name) not in reported:
                reported.add((role, name))
                routes.fault(row, column, _unknown_name(name, role, labels, strangers))
        if named[row]:
            routes.fault(row, None, f"this route is also in {routes.row_name(first_rows[row])}")
    return labels


def _unknown_name(
    name: str, role: str, labels: Mapping[str, Labels], strangers: Callable[[str], Mapping[str, str]]
) -> str:
    """Say that the name is in no table, and for an end of a route why that may be."""
    cause = f"not in the {_TABLES[role]} table: {unknown(role, name, labels[role].names)}"
    if (other := {"source": "destination", "destination": "source"}.get(role)) is None:
        return cause
    if folded(name) in map(folded, labels[other].names):
        return f"{cause} (a depot must be in neither supply nor demand)"
    if labels[role].codes.max() < 0:
        return f"{cause} (if another column there holds these names, give --column {role}=HEADING)"
    if close := difflib.get_close_matches(folded(name), strangers(other), 1):
        twin = shown(strangers(other)[close[0]])
        return f"{cause} (if it is a depot and the {other} {twin} is the same place, spell them alike)"
    return cause


def closed_in(routes: Table, objectives: ObjectiveColumns, shape: Shape) -> Bools:
    """The routes that are switched off, or that have no rate for some objective."""
    off = _says(routes, "active", NO) | _says(routes, "closed", YES)
    columns = objectives.per_unit or ({} if objectives.per_km else objectives.fixed)
    rates = [rate for parts in columns.values() for rate in parts]
    lacking = [np.all([routes.closed(column, shape) for column in rate.columns], axis=0) for rate in rates]
    closed: Bools = np.any([off, *lacking], axis=0)
    partly = np.flatnonzero(closed & ~off & ~np.all(lacking, axis=0)).tolist()
    blank = [
        row
        for row in paced("finding closed routes", partly)
        if any(gap[row] and not routes.text(row, rate.columns[0]) for rate, gap in zip(rates, lacking, strict=True))
    ]
    if blank:
        cause = f"closed, since one objective is blank though another is not: {route_list(routes, blank)}"
        warn(f"{routes.place}: {cause}; write - to close a route, or a number to open it")
    return closed


def route_list(routes: Table, rows: list[int]) -> str:
    """The first few of these routes, by their ends."""
    ends = routes.required("source"), routes.required("destination")
    names = ["->".join(routes.text(row, column) for column in ends) for row in rows[:4]]
    return listed(names + [""] * (len(rows) - len(names)), 4)


def _says(routes: Table, role: str, answers: frozenset[str]) -> Bools:
    if (column := routes.column(role)) is None:
        return np.zeros(len(routes.rows), dtype=bool)
    other_words = {"": "0", "open": "0", "closed": "1"} if role == "closed" else {}

    def says(text: str) -> bool:
        if (word := other_words.get(folded(text), folded(text))) not in YES | NO:
            raise InputError(f"{shown(word)} is neither yes nor no; write 1 or 0")
        return word in answers

    return routes.mapped(column, says, bool)


def _labels(routes: Table, column: int, names: tuple[str, ...]) -> Labels:
    """A row's code is −1 if it has none of the names, or its name is a fault."""
    position = {folded(name): i for i, name in enumerate(names) if _is_name(name)}
    return Labels(names, routes.mapped(column, lambda name: position.get(folded(name), -1), np.int64))


def _strangers(routes: Table, role: str, labels: Labels) -> dict[str, str]:
    """The first few names in the column that no table knows, under their folded forms."""
    known = set(map(folded, labels.names))
    return dict([(key, name) for key, name in routes.names(role).items() if key not in known][:_MOST_STRANGERS])


def _is_name(name: str) -> bool:
    try:
        require_name("place", name)
    except InputError:
        return False
    return name != UNCOMPUTED


def _first_alike(members: Ints) -> Ints:
    """For each row, the first that equals it."""
    first = np.zeros(len(members), dtype=np.int64)
    for column in members.T + 1:
        keys = first * (column.max(initial=0) + 1) + column
        announce("comparing routes", 0)
        _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
        first = firsts[codes]
    return first

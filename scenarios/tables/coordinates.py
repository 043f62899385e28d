"""Where places are, and the routes and rates that follow from the distances between them."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import pairwise

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.transport import Labels
from lexfront.scenarios.tables.cells import folded, name_of
from lexfront.scenarios.tables.derived import derived
from lexfront.scenarios.tables.table import Table
from lexfront.scenarios.tables.words import KEYS

Position = tuple[float, float]
Positions = Mapping[str, Position]
"""Latitude and longitude by a place's folded name."""

_EARTH_RADIUS = 6371.0
"""The mean, in kilometres."""
_LAYERS = ("supply", "depots", "demand")
_AXES = {"latitude": (90, "ns"), "longitude": (180, "ew")}
_DECIMAL = r"[0-9]*[.,]?[0-9]+(?:e[-+]?[0-9]+)?"
_DEGREES = re.compile(rf"([-+−–]?)({_DECIMAL}) ?(?:[°º] ?(?:({_DECIMAL})['′] ?(?:({_DECIMAL})[\"″] ?)?)?)?([nsew]?)")


def positions_in(tables: Mapping[str, Table], atlases: Iterable[Table], places: Iterable[str]) -> Positions:
    """The coordinates in supply, depots and demand, and in tables that only say where these places are.

    A place needs them in one of its rows only.
    """
    keyed = [(tables[role], tables[role].required(KEYS[role])) for role in _LAYERS if role in tables]
    known = set(map(folded, places))
    keyed += [(table, key) for table in atlases if (key := _naming(table, known)) is not None]
    found: dict[str, tuple[Position, Table, int]] = {}
    for table, key in keyed:
        if any(table.column(axis) is None for axis in _AXES):
            continue
        axes = [table.mapped(table.required(axis), partial(_degrees, axis), object, np.nan) for axis in _AXES]
        for row, (name, *pair) in enumerate(zip(table.cells(key), *axes, strict=True)):
            if pair.count(None) == 1:
                table.fault(row, table.column(list(_AXES)[pair.index(None)]), "is empty; give both coordinates or none")
            elif pair[0] is not None and pair[1] is not None and not np.isnan(pair[0] + pair[1]):
                position = pair[0], pair[1]
                first, other, at = found.setdefault(folded(name_of(name)), (position, table, row))
                if first != position:
                    cause = f"{shown(name_of(name))} has other coordinates in {other.where(at, None)}"
                    table.fault(row, table.column("latitude" if first[0] != position[0] else "longitude"), cause)
    return {name: position for name, (position, _, _) in found.items()}


def coordinates_of(places: Iterable[str], positions: Positions) -> dict[str, Position]:
    return {place: positions[folded(place)] for place in places if folded(place) in positions} if positions else {}


def kilometres(routes: Mapping[str, Labels], positions: Positions, place: str) -> Floats:
    """Each route's great-circle distance."""
    ends = routes["source"], routes["destination"]
    used = dict.fromkeys(end.names[code] for end in ends for code in np.unique(end.codes).tolist())
    if lacking := [shown(name) for name in used if folded(name) not in positions]:
        cure = "supply, demand and depots need the columns latitude and longitude"
        raise InputError(f"{place}: --per-km: there are no coordinates for {listed(lacking, 6)}; {cure}")
    start, end = (np.radians([positions.get(folded(n), (0, 0)) for n in e.names])[e.codes] for e in ends)
    halves = np.sin((end - start) / 2) ** 2
    chords = np.sqrt((halves[:, 0] + np.cos(start[:, 0]) * np.cos(end[:, 0]) * halves[:, 1]).clip(max=1))
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(chords))


def every_route(tables: Mapping[str, Table]) -> Table:
    """From each source to each destination, or to each depot and from there on if there are any."""
    roles = [role for role in _LAYERS if role in tables]
    layers = [list(tables[role].names(KEYS[role]).values()) for role in roles]
    within_limit("variables", sum(len(starts) * len(ends) for starts, ends in pairwise(layers)))
    columns = {
        "source": [start for starts, ends in pairwise(layers) for start in starts for _ in ends],
        "destination": [end for starts, ends in pairwise(layers) for _ in starts for end in ends],
    }
    return derived([tables["supply"]], columns, {role: role for role in columns}, lambda *_: "--per-km")


def _naming(table: Table, known: set[str]) -> int | None:
    """The column that holds the most names of places."""
    counts = {c: len(known.intersection(folded(name_of(cell)) for cell in table.cells(c))) for c in table.titles}
    if not any(counts.values()):
        warn(f"{table.place}: not used: it has coordinates, but no name that the other tables know")
        return None
    return max(counts, key=counts.__getitem__)


def _degrees(axis: str, text: str) -> float | None:
    """None for a blank. No mark in degrees is one of thousands."""
    if not text:
        return None
    most, sides = _AXES[axis]
    if (match := _DEGREES.fullmatch(folded(text))) and match[5] in sides and not (match[1] and match[5]):
        value: float = sum(float((match[2 + n] or "0").replace(",", ".")) / 60**n for n in range(3))
        if value <= most:
            return -value if match[1] not in "+" or match[5] == sides[1] else value
    raise InputError(f"{shown(text)} is no {axis}; write degrees from -{most} to {most}")

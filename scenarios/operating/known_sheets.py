"""Finding the tables of known data, in files or in Python's values. Any of them may be missing."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, listed, shown, unknown
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.recognition import Network
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, name_of
from lexfront.scenarios.tables.choices import Choices, calls
from lexfront.scenarios.tables.frames import cell_of, is_frame, sheet_of_frame
from lexfront.scenarios.tables.headers import columns_for, header_of, needed_in
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.shelf import Shelf
from lexfront.scenarios.tables.table import Header
from lexfront.scenarios.tables.tableaux import read_tableaux
from lexfront.scenarios.tables.words import KEYS, LEGS, TABLES, is_among, plain

Found = list[tuple[str, Sheet]]
"""Each sheet with the table that it is. The routes may have several."""


def known_header(sheet: Sheet, table: str, choices: Choices) -> Header:
    """As in the problem's own tables, but that the amount may be missing."""
    with suppress(InputError):
        return _with_product_and_period(header_of(sheet.filled, table, choices), table, choices)
    keys = tuple(role for role in needed_in(table) if role != "amount" or table == "places")
    return header_of(sheet.filled, table, choices, keys)


def _with_product_and_period(header: Header, table: str, choices: Choices) -> Header:
    if table != "places":
        return header
    found = {role: columns_for(header.titles, "demand", role, choices) for role in ("product", "period")}
    return replace(header, roles={**header.roles, **{role: own[0] for role, own in found.items() if own}})


def sheets_in(path: Path, places: Mapping[str, Collection[str]], encoding: str | None, choices: Choices) -> Found:
    """A sheet's name tells which table it is, or else its headings and whose names it lists.

    `places` has the folded names of each table that the problem has.
    """
    shelf, found, faults = Shelf(path, encoding), list[tuple[str, Sheet]](), dict[str, InputError]()
    continued = {part for name in shelf.names for part in shelf.parts(name)[1:]}
    spare = []
    for name in (name for name in shelf.names if name not in continued and name not in shelf.hidden):
        sheet, named = shelf.table(name), _tables_named(shelf.stem(name), choices)
        if len(named) == 1:
            try:
                known_header(sheet, named[0], choices)
                found.append((named[0], sheet))
                continue
            except InputError as error:
                faults[name] = error
        elif table := _table_listed(sheet, places, choices):
            found.append((table, sheet))
            continue
        spare.append(name)
    sheets, tableaux = read_tableaux(shelf, spare, {}, choices, Account())
    found += sheets.items()
    spare = [name for name in spare if name not in tableaux]
    if lines := [line for name in spare if name in faults for line in faults[name].faults]:
        raise InputError(*lines)
    if not found:
        cure = f"name each {shelf.kind} after one of {listed(list(places))}, and give it that table's headings"
        raise InputError(f"{path}: holds none of the problem's tables; {cure}")
    if spare := [*spare, *sorted(shelf.hidden)]:
        warn(f"{path}: not used, since hidden or none of the problem's tables: {listed(list(map(shown, spare)))}")
    return found


def _tables_named(name: str, choices: Choices) -> list[str]:
    chosen = [table for table in TABLES if any(calls(own, name) for own in choices.sheets_for(table))]
    if chosen or folded(name) in ("supply", "demand", "stock"):
        return chosen or [folded(name)]
    if LEGS.intersection(plain(name).split()):
        return ["routes"]
    # A "capacity" may be a supply, and "places" only coordinates.
    return [table for table in TABLES if table not in ("capacity", "places") and is_among(name, TABLES[table])]


def _table_listed(sheet: Sheet, places: Mapping[str, Collection[str]], choices: Choices) -> str | None:
    """Of the tables whose headings fit, the one with most of the sheet's names; then with most of its headings."""
    scores: dict[str, tuple[float, int]] = {}
    for table, names in places.items():
        with suppress(InputError):
            header = known_header(sheet, table, choices)
            if table == "routes":
                return table
            cells = sheet.filled.column(header.roles[KEYS[table]], slice(header.stop, None))
            if {"amount", "opening", "maximum"} & set(header.roles) or "latitude" not in header.roles:
                scores[table] = sum(folded(name_of(cell)) in names for cell in cells), len(header.roles)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and (scores[best][0] or best != "places") else None


def names_tables(given: Mapping[Any, Any]) -> bool:
    """Whether a mapping holds tables, and not a model's parts or numbers by name."""
    return any(
        is_frame(value) or (name in (*TABLES, *LEGS) and isinstance(value, Mapping | list))
        for name, value in given.items()
    )


def sheets_of(given: Mapping[str, Any], network: Network) -> Iterator[tuple[str, Sheet]]:
    """Each table is a frame, a list of rows by heading, or a mapping as `transportation` takes."""
    for name, content in given.items():
        if name not in (*TABLES, *LEGS):
            raise InputError(unknown("table", name, TABLES))
        table = "routes" if name in LEGS else name
        if is_frame(content):
            yield table, sheet_of_frame(content, name, KEYS.get(table, "source"))
        elif isinstance(content, list | tuple) and all(map(is_frame, content)):
            yield from (pair for frame in content for pair in sheets_of({name: frame}, network))
        elif isinstance(content, list | tuple) and all(isinstance(row, Mapping) for row in content):
            yield table, _sheet_of_rows(name, content)
        elif isinstance(content, Mapping):
            if content:
                yield table, _sheet_of_rows(name, list(_rows(table, content, network)))
        elif content is not None:
            raise InputError(f"{name}: expected a frame, a mapping or a list of rows, not {shown(content)}")


def _rows(table: str, content: Mapping[Any, Any], network: Network) -> Iterator[dict[str, object]]:
    """A key holds the names that the problem has, in their order. A lone number is an amount."""
    further = ("period",) if table in ("capacity", "depots") else ("product", "period")
    columns = network.columns if table == "routes" else (KEYS[table], *(c for c in further if c in network.columns))
    for key, entry in content.items():
        names = key if isinstance(key, tuple) else (key,)
        if len(names) > len(columns):
            raise InputError(f"{table}: the key {shown(key)} has more than a {listed(columns)}")
        several = isinstance(entry, list) and bool(entry) and all(isinstance(row, Mapping) for row in entry)
        for row in entry if several else [entry]:
            alone = "maximum" if table == "stock" else "amount"
            yield {**dict(zip(columns, names, strict=False)), **(row if isinstance(row, Mapping) else {alone: row})}


def _sheet_of_rows(place: str, rows: Sequence[Mapping[str, object]]) -> Sheet:
    header = list(dict.fromkeys(title for row in rows for title in row))
    return Sheet.of(place, [[header], [[cell_of(row.get(title)) for title in header] for row in rows]], first=-1)

"""Known data in a network's own tables: finding each row's numbers in the problem."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.likely_values import likely
from lexfront.scenarios.networks.contents import COLUMNS, route_names, subject_name
from lexfront.scenarios.networks.labels import (
    SUBJECT,
    Keys,
    Labels,
    cells_of,
    first_rows,
    matching_rows,
    taken,
    without,
)
from lexfront.scenarios.networks.recognition import Network
from lexfront.scenarios.networks.slots import Slots
from lexfront.scenarios.operating.known import Known, Outlier, outside_range
from lexfront.scenarios.operating.known_columns import Column, known_columns
from lexfront.scenarios.operating.known_sheets import known_header
from lexfront.scenarios.operating.table_cells import FilledField, filled_fields
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, name_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.periods import matching
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.surplus import drop_from_amounts, drop_from_routes
from lexfront.scenarios.tables.table import HEADER, Faults, Table
from lexfront.scenarios.tables.words import KEYS

_WORDS = {
    ("supply", "amount"): "supply",
    ("demand", "amount"): "demand",
    ("capacity", "amount"): "capacity",
    ("depots", "amount"): "throughput",
    ("demand", "rate"): "shortage",
    ("stock", "rate"): "holding",
    ("stock", "opening"): "opening stock",
    ("stock", "maximum"): "maximum stock",
}
"""What a column is called, before any objective's name."""


class KnownTables:
    """Reads the tables one by one. A row without a period holds in every period, as does a rate for every product."""

    def __init__(self, problem: Problem, network: Network, choices: Choices) -> None:
        self._problem, self._network, self._choices, self._faults = problem, network, choices, Faults()
        self._fields = {(own.table, own.column, own.objective): own for own in filled_fields(problem, network)}
        self._known: dict[FilledField, Floats] = {}
        self._count, self._outside = 0, list[Outlier]()

    @cached_property
    def places(self) -> dict[str, dict[str, str]]:
        """For each table that the problem has, its places by their folded names."""
        places: dict[str, dict[str, str]] = {"routes": {}}
        for field in (field for field in self._fields.values() if "place" in field.keys):
            if names := [*field.stated["place"].names, *dict.fromkeys(field.keys["place"].at())]:
                places.setdefault(field.table, {}).update({folded(name): name for name in names})
        places["routes"] = {key: name for own in places.values() for key, name in own.items()}
        return places | {"places": {k: n for t in ("supply", "demand", "depots") for k, n in places.get(t, {}).items()}}

    def read(self, sheets: Iterable[tuple[str, Sheet]]) -> Known:
        """Raises one error with every fault found."""
        sheets = list(sheets)
        for role, sheet in sheets:
            if role not in self.places:
                raise InputError(f"{sheet.place}: the problem has no table {shown(role)}")
            for part in ("supply", "demand") if role == "places" else (role,):
                header = known_header(sheet, role, self._choices)
                table = Table(sheet, (), self._faults, [own for _, own in sheets], header=header)
                self._read(table, role, part)
        self._faults.raise_any()
        return Known(*self._sums(), self._count, self._outside)

    def _read(self, table: Table, role: str, part: str) -> None:
        if role == "routes":
            drop_from_routes(table, Account())
        else:
            drop_from_amounts(table, role, table.required(KEYS[role]), set(self.places[role]), Account())
        if role == "places":
            names = [folded(name_of(cell)) for cell in table.cells(table.required("place"))]
            strangers = set(names) - set(self.places[role]) if part == "demand" else set()
            table.drop(
                [row for row, name in enumerate(names) if name not in self.places[part] and name not in strangers]
            )
        before = table.fault_count
        keys = self._keys(table, role, part)
        columns = known_columns(table, part, self._problem, self._choices, signed=role == "places")
        if table.rows and table.fault_count == before:
            self._require_distinct_rows(table, keys)
        if table.rows and table.fault_count == before:
            for column in columns:
                self._take(table, part, keys, column)
        table.warn_of_hidden(table.titles)

    def _keys(self, table: Table, role: str, part: str) -> dict[str, Labels]:
        """Each row's names, as the problem spells them."""
        network, keys, before = self._network, {}, table.fault_count
        for title in COLUMNS if role == "routes" else (KEYS[role], "product", "period"):
            if (column := table.column(title)) is None:
                continue
            key = "place" if title == KEYS.get(role) else title
            cells, codes = table.distinct(column)
            texts = list(map(name_of, cells))
            if key != "place" and key not in network.columns:
                if len(set(texts)) > 1:
                    table.fault(HEADER, column, f"the problem has no {title}s")
                continue
            known = self.places[part] if key == "place" else self._names(key)
            spellings = matching(network.design.periods, texts) if key == "period" else {}
            names = [known.get(folded(text)) or spellings.get(text, "") for text in texts]
            for row in np.flatnonzero(np.array([not name for name in names], dtype=bool)[codes]).tolist():
                if name := table.name(row, column):
                    table.fault(row, column, unknown(title, name, known.values()))
            keys[key] = Labels.of(names).take(codes)
        if role == "routes" and table.rows and table.fault_count == before:
            ends = without(keys, "product", "period")
            for row in np.flatnonzero(matching_rows(ends, network.labels) < 0).tolist():
                table.fault(row, table.column("destination"), f"the problem has no route {shown(_name(ends, row))}")
        return keys

    def _names(self, column: str) -> dict[str, str]:
        every = (field.keys[column] for field in self._fields.values() if column in field.keys)
        return {folded(name): name for labels in every for name in labels.names if name}

    def _require_distinct_rows(self, table: Table, keys: Keys) -> None:
        first = first_rows(keys)
        for row in np.flatnonzero(first != np.arange(first.size)).tolist():
            cause = f"{shown(_name(keys, row))} is also in {table.row_name(int(first[row]))}"
            table.fault(row, min(table.roles.values()), cause)

    def _take(self, table: Table, role: str, keys: Keys, column: Column) -> None:
        """Put the column's numbers in the items of its field."""
        words = " ".join(filter(None, [_WORDS.get((role, column.name), column.name), column.objective]))
        words, field = words.removeprefix("rate "), self._fields.get((role, column.name, column.objective))
        given = np.flatnonzero(~np.isnan(column.values))
        keys, values = taken(keys, given), column.values[given]

        def refuse(rows: Ints, cause: str) -> None:
            for k in rows.tolist():
                table.fault(int(given[k]), column.place, cause.format(f"{words} of {shown(_name(keys, k))}"))

        row = matching_rows(field.keys, keys) if field else np.zeros(0, np.int64)
        strange = ~_found(field, keys, row, given.size) & ~_idle(field, role, column.name, keys, values)
        refuse(np.flatnonzero(strange), "the problem has no {}; only a number that it has can be known")
        if field is None or not (items := np.flatnonzero(row >= 0)).size:
            return
        if (unclear := _lacking_column(field, keys, items, row[items])) is not None:
            table.fault(HEADER, column.place, f"the problem's {words} is by {unclear}, so that column is needed")
            return
        lifted = np.isinf(values[row[items]])
        refuse(np.unique(row[items[lifted & (field.cell[items] >= 0)]]), "the {} must be a number, as in the problem")
        items, known = items[~lifted], self._known.setdefault(field, np.full(field.slots.size, np.nan))
        refuse(np.unique(row[items[~np.isnan(known[items])]]), "the {} is in another table too")
        known[items] = values[row[items]]
        self._count += np.unique(row[items]).size
        for item, lowest, highest in _beyond(field, items, known, row):
            name = f"the {words} of {shown(_name(keys, int(row[item])))}"
            self._outside.append(Outlier(name, float(known[item]), lowest, highest))

    def _sums(self) -> tuple[Ints, Floats]:
        """Each slot that a known number adds to, with all its parts: those that are not known at their likely value."""
        count = Slots.of(self._problem).upper.stop
        sums, touched = np.zeros(count), np.zeros(count, dtype=bool)
        for field in self._fields.values():
            parts = np.append(likely(field.cells, self._problem.shape), 0)[field.cell]
            if (known := self._known.get(field)) is not None:
                parts, touched[field.slots[~np.isnan(known)]] = np.where(np.isnan(known), parts, known), True
            sums += totals(field.slots, parts, count)
        return np.flatnonzero(touched), sums[touched]


def _found(field: FilledField | None, keys: Keys, taken_rows: Ints, height: int) -> Bools:
    """The table's rows that one of the field's items takes, or that differ from such a row in no column of its."""
    own = {title: labels for title, labels in keys.items() if field and title in field.keys}
    return np.isin(first_rows(own), taken_rows) if own else np.zeros(height, dtype=bool)


def _idle(field: FilledField | None, role: str, column: str, keys: Keys, values: Floats) -> Bools:
    """A rate or a load that no flow pays changes nothing, and nor does a charge or a limit that is none."""
    idle = (column == "load" or (column == "rate" and role != "demand")) | np.isinf(values)
    idle |= (values == 0) & (column in ("fixed", "minimum", "opening"))
    if field and role == "stock" and keys.keys() <= field.stated.keys():  # A source with no limit holds none.
        idle |= matching_rows(keys, field.stated) >= 0
    return idle


def _beyond(field: FilledField, items: Ints, known: Floats, row: Ints) -> Iterator[tuple[int, float, float]]:
    """For each row, one item whose known value lies outside its cell, and that cell's ends. A blank cell is 0."""
    limited = items[(field.cell[items] >= 0) | (field.column != "maximum")]
    stated = np.pad(field.cells, ((0, 1), (0, 0)))[field.cell[limited]]
    beyond = outside_range(known[limited], stated)
    for k in beyond[np.unique(row[limited[beyond]], return_index=True)[1]].tolist():
        yield int(limited[k]), float(stated[k, 0]), float(stated[k, -1])


def _lacking_column(field: FilledField, keys: Keys, items: Ints, rows: Ints) -> str | None:
    """A column without which one row's number would be given to several things, each of which has its own."""
    needed = ["conveyance", *["product"] * (field.column not in ("rate", "fixed", "load"))]
    needed += ["period"] * (field.table == "demand" and field.column == "amount")
    for column in needed:
        if column in field.keys and column not in keys:
            labels = field.keys[column]
            if np.unique(rows * len(labels.names) + labels.codes[items]).size > np.unique(rows).size:
                return column
    return None


def _name(keys: Keys, row: int) -> str:
    own = np.array([row])
    return route_names(keys, own)[0] if "source" in keys else subject_name(*cells_of(keys, SUBJECT, own)[0])

"""The periods of the tables: which cells name the same one, and their order in time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.errors import all_shown, shown, the_named
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.transport import Labels
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, name_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.dates import ORDERS, Moment, is_date, moment_of, spelled
from lexfront.scenarios.tables.table import Table


@dataclass(frozen=True)
class Calendar:
    """The periods in the order of time, and the place among them of each spelling that the tables have."""

    names: tuple[str, ...]
    places: Mapping[str, int]

    def labels(self, table: Table) -> Labels | None:
        """Each row's period; −1 where that is a fault. None if the table holds anew in every period."""
        if not self.names or (column := table.column("period")) is None:
            return None
        return Labels(self.names, table.mapped(column, lambda text: self.places.get(text, -1), np.int64))


def calendar_of(demand: Table, others: Iterable[Table], choices: Choices, account: Account) -> Calendar:
    """The periods of the demand. A period of another table that is none of them is a fault."""
    tables = [table for table in others if table.column("period") is not None]
    if demand.column("period") is None:
        for table in tables:
            _require_one_period(table, choices, account)
        return Calendar((), {})
    spellings = {table: _first_rows(table) for table in (demand, *tables)}
    orders = _orders(spellings)
    moments = {text: moment_of(text, orders[0]) for rows in spellings.values() for text in rows}
    names: dict[Moment | None, str] = {}
    for text in spellings[demand]:
        names.setdefault(moments[text], spelled(text, orders))
    names.pop(None, None)
    places = {moment: place for place, moment in enumerate(_in_time([m for m in names if m is not None]))}
    calendar = Calendar(
        tuple(names[moment] for moment in places),
        {name: places[m] for text, m in moments.items() if m in places for name in (text, names[m])},
    )
    for table, rows in spellings.items():
        _compare(table, rows, calendar)
    return calendar


def matching(names: Sequence[str], spellings: Sequence[str]) -> dict[str, str]:
    """For each spelling that can mean only one of these periods, that period's name."""
    readings = []
    for order in ORDERS:
        known = {moment_of(name, order): name for name in names}
        readings.append({t: known[m] for t in spellings if (m := moment_of(t, order)) is not None and m in known})
    most = max(map(len, readings))
    first, *rest = (reading for reading in readings if len(reading) == most)
    return {text: name for text, name in first.items() if all(other.get(text) == name for other in rest)}


def _first_rows(table: Table) -> dict[str, int]:
    """The spellings in the column of periods, each with the row where it first is. An empty cell is a fault."""
    column = table.required("period")
    firsts = np.sort(np.unique(table.distinct(column)[1], return_index=True)[1]).tolist()
    rows: dict[str, int] = {}
    for row in firsts:
        if name := table.name(row, column):
            rows.setdefault(name, row)
    return rows


def _in_time(moments: list[Moment]) -> list[Moment]:
    by_value = len(set(map(type, moments))) == 1 and not isinstance(moments[0], str)
    return sorted(moments) if by_value else moments


def _orders(spellings: Mapping[Table, Mapping[str, int]]) -> list[str]:
    """The orders of day, month and year that fit every date. It is a fault if they give different calendars."""
    texts = list(dict.fromkeys(text for rows in spellings.values() for text in rows if is_date(text)))
    readings = {order: [moment_of(text, order) for text in texts] for order in ORDERS}
    fewest = min(moments.count(None) for moments in readings.values())
    orders = [order for order, moments in readings.items() if moments.count(None) == fewest]
    ranks = []
    for order in orders:
        rank = {moment: place for place, moment in enumerate(sorted(set(filter(None, readings[order]))))}
        ranks.append([moment and rank[moment] for moment in readings[order]])
    rival = next((order for order, rank in zip(orders, ranks, strict=True) if rank != ranks[0]), None)
    if rival and not fewest:
        text = next(t for t, a, b in zip(texts, readings[orders[0]], readings[rival], strict=True) if a != b)
        table = next(table for table, rows in spellings.items() if text in rows)
        both = " or ".join(spelled(text, [order]) for order in (orders[0], rival))
        cause = f"{shown(text)} is ambiguous: it could be {both}; write the dates in that form"
        table.fault(spellings[table][text], table.column("period"), cause)
        table.faults.raise_any()
    for table, rows in spellings.items():
        for text in (text for text in rows if moment_of(text, orders[0]) is None):
            cause = f"{shown(text)} is no date, or has day and month in another order than the rest; write 2025-01-31"
            table.fault(rows[text], table.column("period"), cause)
    next(iter(spellings)).faults.raise_any()
    return orders


def _compare(table: Table, rows: Mapping[str, int], calendar: Calendar) -> None:
    """Refuse the periods that the demand lacks, and point out those that this table lacks."""
    if strangers := [text for text in rows if text not in calendar.places]:
        known = all_shown(calendar.names, 6)
        for text in strangers:
            table.fault(rows[text], table.column("period"), f"demand has no period {shown(text)}; it has {known}")
    elif lacking := sorted(set(range(len(calendar.names))) - {calendar.places[text] for text in rows}):
        warn(f"{table.place}: has no row for {the_named('period', [shown(calendar.names[p]) for p in lacking], 6)}")


def _require_one_period(table: Table, choices: Choices, account: Account) -> None:
    """Beside a demand without periods, a heading such as "date" may mean something else."""
    title, rows = table.titles[column := table.required("period")], table.distinct(column)
    texts = list(dict.fromkeys(filter(None, map(name_of, rows[0]))))
    if len(texts) < 2:
        account.ignore(f"the column {shown(title)} (just one period)")
    elif folded(title) in ("period", *map(folded, choices.named("period"))):
        cause = f"demand has no periods, and here are {all_shown(texts, 4)}; give demand this column too"
        table.fault(_first_rows(table)[texts[1]], column, cause)
        table.faults.raise_any()
    else:
        warn(f"{table.place}: {shown(title)} is not read as the period, since demand has no such column")

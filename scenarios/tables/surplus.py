"""Rows that are no data: totals, and notes under a table."""

from collections.abc import Callable

import numpy as np

from lexfront.exact.errors import listed
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, is_numeric, name_of
from lexfront.scenarios.tables.table import Table
from lexfront.scenarios.tables.words import TOTAL, plain


def drop_from_routes(routes: Table, account: Account) -> None:
    """A row that names both its ends is a route, even from a place called Total."""
    ends = [routes.mapped(routes.required(role), bool, bool) for role in ("source", "destination")]
    _drop(routes, "routes", np.flatnonzero(~(ends[0] & ends[1])).tolist(), _is_total, account)


def drop_from_amounts(table: Table, role: str, key: int, routed: set[str], account: Account) -> None:
    """A row whose place is on a route is data, whatever it is called."""
    rows = [row for row, cell in enumerate(table.cells(key)) if folded(name_of(cell)) not in routed]
    _drop(table, role, rows, lambda texts: _is_total(texts[:2]), account)


def drop_from_plan(plan: Table, keys: list[int], known: set[str]) -> None:
    """A row is a total only if it leaves a name out or says no more than that: "Total Fods" may be a misspelling."""

    def is_doubtful(name: str) -> bool:
        return folded(name) not in known and (not name or _is_bare_total(name))

    unknown = np.any([plan.mapped(key, is_doubtful, bool) for key in keys], axis=0)
    last = len(plan.rows) - 1
    while last >= 0 and len(texts := plan.texts(last)) == 1 and folded(texts[0]) not in known:
        unknown[last], last = True, last - 1

    def is_total(texts: list[str]) -> bool:
        return _is_total([text for text in texts if folded(text) not in known])

    _drop(plan, "the plan", np.flatnonzero(unknown).tolist(), is_total, Account())


def drop_front_totals(front: Table, labels: list[int]) -> None:
    """A row of a front is a total if one of its `labels` says no more than that."""
    totals = np.any([front.mapped(label, _is_bare_total, bool) for label in labels], axis=0)
    front.drop(np.flatnonzero(totals).tolist())


def _is_bare_total(text: str) -> bool:
    return _is_total([text]) and " " not in plain(text).removeprefix("grand ").removeprefix("sub ")


def _is_total(texts: list[str]) -> bool:
    return any(TOTAL.fullmatch(plain(text)) for text in texts)


def _drop(
    table: Table, role: str, doubtful: list[int], is_total: Callable[[list[str]], bool], account: Account
) -> None:
    totals = [row for row in paced("looking for totals", doubtful) if is_total(table.texts(row))]
    end, others = len(table.rows), set(doubtful) - set(totals)
    while end - 1 in others and len(texts := table.texts(end - 1)) == 1 and not is_numeric(texts[0]):
        end -= 1
    apart = (row for row in table.rows[end:] if table.follows_gap(row) or row - 1 in totals)
    notes = list(table.rows[next(apart, len(table.rows)) :])
    for kind, rows in (("totals", totals), ("notes", notes)):
        if rows:
            account.ignore(f"{listed(list(map(table.row_name, rows)), 4)} of {role} ({kind})")
    table.drop([*totals, *notes])

"""One table of places with signed amounts, as the supply, the demand and the depots that it stands for."""

import re
from collections.abc import Sequence

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.errors import InputError, shown
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.derived import derived
from lexfront.scenarios.tables.headers import columns_for, roles_in
from lexfront.scenarios.tables.quantities import quantity_at
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import HEADER, Table
from lexfront.scenarios.tables.words import COLUMNS, DEMANDS, KEYS, plain

_NEGATIVE = re.compile(r"\(* ?[-−–] ?[0-9.,]")


def is_signed(sheet: Sheet, choices: Choices) -> bool:
    """Whether the sheet lists places with amounts, some of them negative."""
    column = roles_in(sheet, "places", choices).get("amount")
    return column is not None and any(_NEGATIVE.match(text_of(cell)) for cell in sheet.filled.column(column))


def split_by_sign(places: Table, shape: Shape, choices: Choices, account: Account) -> dict[str, Table]:
    """A positive amount is a supply, unless the column is headed as demand. A place with only 0 or blank is a depot."""
    amount = quantity_at(places, column := places.required("amount"))
    blank = amount.blank(places)
    numbers = np.where(blank[:, None], 0.0, amount.numbers(places, shape, blank))
    cause = "this reaches from below 0 to above it, so it is neither a supply nor a demand"
    places.fault_rows((numbers[:, 0] < 0) & (numbers[:, -1] > 0), column, cause)
    names = [folded(places.name(row, places.required("place"))) for row in places.rows]
    places.faults.raise_any()
    signs = np.sign(numbers.sum(axis=1))
    usual = {name: sign for name, sign in zip(names, signs, strict=True) if sign}
    signs = np.where(signs == 0, [usual.get(name, 0) for name in names], signs)
    words = set(plain(amount.title).split())
    positive, negative = ("demand", "supply") if words & DEMANDS and "supply" not in words else ("supply", "demand")
    account.columns.append(f"{shown(amount.title)} above 0 as {positive}, and below 0 as {negative}")
    sizes = np.where(signs[:, None] < 0, -numbers[:, ::-1], numbers) + 0.0
    tables = {}
    for role, sign in ((positive, 1), (negative, -1), ("depots", 0)):
        if (rows := np.flatnonzero(signs == sign)).size:
            tables[role] = _part(places, role, rows, format_numbers(sizes[rows], shape) if sign else None, choices)
        elif sign:
            side = "above" if sign > 0 else "below"
            raise InputError(f"{places.where(HEADER, column)}: no amount is {side} 0, so there is no {role}")
    return tables


def _part(places: Table, role: str, rows: Ints, amounts: Sequence[object] | None, choices: Choices) -> Table:
    """These rows as a table in this role, with the other columns in which they say anything."""
    amount = places.required("amount")
    own = {"amount": amount, KEYS[role]: places.required("place")}
    passed = {*quantity_at(places, amount).columns, places.required("place")}
    titles = {c: t for c, t in places.titles.items() if c not in passed and any(map(text_of, places.cells_at(c, rows)))}
    for other in COLUMNS[role]:
        free = {column: title for column, title in titles.items() if column not in own.values()}
        if other == "amount" and amounts is None:
            del own[other]
        if other not in own and (found := columns_for(free, role, other, choices)):
            own[other] = found[0]
    sources = {places.titles[column]: column for column in sorted({*own.values(), *titles})}
    columns: dict[str, Sequence[object]] = {title: places.cells_at(column, rows) for title, column in sources.items()}
    if amounts is not None:
        columns[places.titles[amount]] = amounts

    def origin(row: int, title: str) -> str:
        return places.where(row if row == HEADER else int(rows[row]), sources[title])

    return derived([places], columns, {other: places.titles[column] for other, column in own.items()}, origin)

"""The columns of supply, depots, demand and stock that belong to an objective."""

import re
from dataclasses import dataclass, field

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import all_shown, shown
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, is_numeric, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.objective_columns import ObjectiveColumns, free_quantities, warn_of_currencies
from lexfront.scenarios.tables.quantities import Quantity
from lexfront.scenarios.tables.table import HEADER, Table
from lexfront.scenarios.tables.words import FIXED, IDENTIFIER, LIMIT, MONEY, bracketed, measure, plain

_SITE = re.compile(r"\b(?:fixed|opening|set ?up)(?:\b|(?=cost))")
_MARKERS = {
    "supply": _SITE,
    "depots": _SITE,
    "demand": re.compile(r"\b(?:shortage|shortfall|unmet(?: demand)?|stock ?out|lost sales?)\b|^penalty\b"),
    "stock": re.compile(r"\b(?:holding|storage|carrying|inventory)\b"),
}
"""The words that make a column a fixed cost, a rate on shortage, or one on stock."""
_PAID = {
    "supply": "on each unit that leaves",
    "depots": "on each unit that passes through",
    "demand": "on each unit short",
    "stock": "on each unit held",
}
_NO_RATE = re.compile(r"\b(?:total|annual|yearly|monthly|weekly|daily|holding|storage|inventory)\b")
_BLANK = {"", "-", "–", "—"}


@dataclass
class PlaceRates:
    """By objective, a number for each row. It is NaN where all the objective's columns are blank."""

    rates: dict[str, Floats] = field(default_factory=dict)
    fixed: dict[str, Floats] = field(default_factory=dict)


def place_rates(
    table: Table, role: str, shape: Shape, objectives: ObjectiveColumns, choices: Choices, account: Account
) -> PlaceRates:
    """Several columns of one objective are added. A fixed cost that fits no objective becomes one."""
    found = PlaceRates()
    for quantity in free_quantities(table) if role in _MARKERS else ():
        title = quantity.title
        words, marked, stem = _taken_apart(title, role)
        fixed = marked and _MARKERS[role] is _SITE
        summed = choices.sum_of(title)
        if not summed and (_is_other(table, quantity) or (role == "demand" and not marked)):
            continue
        if role in ("stock", "demand") and _SITE.search(words):
            continue
        owners = [summed] if summed else _owners(title, stem, marked, objectives, choices)
        names_one = _is_money(stem) or (stem and "fixed" in map(folded, bracketed(title)))
        if not owners and fixed and names_one and not choices.objectives:
            owners = [objectives.add("cost" if _is_money(stem) else stem)]
            warn(f"{table.place}: {shown(title)} fits no objective of the routes, and is read as one of its own")
        if len(owners) > 1:
            cause = f"this could belong to {all_shown(owners)}; head it with just that name"
            table.fault(HEADER, quantity.columns[0], f"{cause}, or give --sum {shown(f'{owners[0]}=...')}")
        elif owners and owners[0] in objectives.names:
            _add(found.fixed if fixed else found.rates, owners[0], _numbers(table, role, quantity, shape, fixed))
            paid = "paid once if the site is open" if fixed else _PAID[role]
            account.columns.append(f"{shown(title)} of {role} as {owners[0]}, {paid}")
            warn_of_currencies(table, title, owners[0])
            if role == "demand" and not marked:
                warn(f"{table.place}: {shown(title)} is read as a rate on shortage, so demand may go unmet")
            if _MARKERS[role] is _SITE and not fixed and _NO_RATE.search(words):
                cure = "a fixed cost is headed 'NAME (fixed)', and a holding cost belongs in the table 'stock'"
                warn(f"{table.place}: {shown(title)} is read as a rate {paid}; {cure}")
        elif owners:
            objectives.left_out.add(title)
    return found


def _taken_apart(title: str, role: str) -> tuple[str, bool, str]:
    """The heading's words, whether the table's marker is among them, and the objective that the rest suggest."""
    words = measure(title) + (" fixed" if "fixed" in map(folded, bracketed(title)) else "")
    stem = " ".join(_MARKERS[role].sub(" ", words).split())
    if stem == "penalty" or words in ("penalty", "holding", "fixed"):
        stem = "cost"
    return words, bool(_MARKERS[role].search(words)), stem


def warn_of_uncounted(table: Table, role: str, objectives: ObjectiveColumns) -> list[str]:
    """Point out, and return, the unused headings that look like rates or costs."""
    marker, names = _MARKERS.get(role), list(map(measure, objectives.names))

    def looks_priced(title: str) -> bool:
        words = plain(title).split()
        marked = marker is not None and marker is not _SITE and bool(marker.search(plain(title)))
        return marked or not MONEY.isdisjoint(words) or (bool(words) and words[-1] in names)

    if titles := [title for title in table.unused() if title not in objectives.left_out and looks_priced(title)]:
        name = objectives.names[0]
        cure = {
            "capacity": "add it to the rates of that conveyance's routes",
            "demand": f"a rate on unmet demand is headed {shown(f'shortage {name}')}, and others belong to the routes",
        }.get(role, f"end the heading in an objective's name, or give --sum {shown(f'{name}={name},{titles[0]}')}")
        warn(f"{table.place}: {all_shown(titles)} is not counted; {cure}")
    return [*titles, *objectives.left_out]


def _is_other(table: Table, quantity: Quantity) -> bool:
    """Whether the column is an id, a limit or text."""
    if IDENTIFIER.fullmatch(words := plain(quantity.title)) or LIMIT.fullmatch(words):
        return True
    texts = set(map(text_of, table.cells(quantity.columns[0]))) - _BLANK
    return bool(texts) and not any(map(is_numeric, texts)) and not _is_money(measure(quantity.title))


def _is_money(stem: str) -> bool:
    """A "freight rate" is, but not a "damage rate" or "freight co2"."""
    *before, last = stem.split() or [""]
    return "cost" in before[:1] or (last in MONEY and (last != "rate" or MONEY.issuperset(before)))


def _owners(title: str, stem: str, marked: bool, objectives: ObjectiveColumns, choices: Choices) -> list[str]:
    """The objectives whose name the heading bears, or else ends in. A "fixed cost" fits any that is money."""
    names = {name: name for name in (*objectives.names, *objectives.dropped)}
    names |= {part: name for name, parts in choices.parts.items() for part in parts}
    bare = folded(FIXED.sub("", title))
    for fitting in (
        [name for name in names if folded(name) == bare],
        [name for name in names if measure(name) == measure(title)],
        [name for name in names if measure(name) == stem],
        [name for name in names if stem.endswith(f" {measure(name)}")],
        [name for name in names if marked and _is_money(stem) and _is_money(measure(name))],
    ):
        if owners := list(dict.fromkeys(names[name] for name in fitting)):
            return [name for name in owners if name in objectives.names] or owners[:1]
    return []


def _numbers(table: Table, role: str, quantity: Quantity, shape: Shape, fixed: bool) -> Floats:
    blank = quantity.blank(table, _BLANK)
    numbers = np.where(blank[:, None], np.nan, quantity.numbers(table, shape, blank))
    if not fixed:
        return numbers
    key, firsts = table.required("source" if role == "supply" else "depot"), dict[str, int]()
    names = [folded(table.text(row, key)) for row in table.rows]
    for row in np.flatnonzero(~blank).tolist():
        if (numbers[row] != numbers[first := firsts.setdefault(names[row], row)]).any():
            cause = f"{shown(table.text(row, key))} has another fixed cost in {table.row_name(first)}"
            table.fault(row, quantity.columns[0], f"{cause}; it is paid once, for all products and periods")
    return numbers[[firsts.get(name, row) for row, name in enumerate(names)]]


def _add(sums: dict[str, Floats], name: str, numbers: Floats) -> None:
    before = sums.get(name, np.full_like(numbers, np.nan))
    sums[name] = np.where(np.isnan(before), numbers, before + np.nan_to_num(numbers))

"""Which columns of the routes are objectives, and which of those are fixed charges."""

import difflib
import re
import shlex
from dataclasses import dataclass, field

from lexfront.exact.errors import InputError, all_shown, listed, located, shown, unknown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.numbers.fuzzy import NumberLike
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, is_closed, is_numeric, text_of
from lexfront.scenarios.tables.choices import Choices, calls
from lexfront.scenarios.tables.quantities import Quantity, quantities, quantity_at
from lexfront.scenarios.tables.table import HEADER, REMARKS, Table
from lexfront.scenarios.tables.words import (
    COORDINATE,
    FIXED,
    IDENTIFIER,
    LIMIT,
    MEASURES,
    MONEY,
    bracketed,
    measure,
    plain,
    split_part,
)

_LOOSELY_FIXED = re.compile(r"^(?:fixed|set-?up)(?:[ _-]+|$|(?=cost))|[ _-]+fixed(?= ?[(\[]|$)", re.IGNORECASE)
_PER_UNIT = re.compile(r"^(unit|variable|var|per unit) |( per | ?/ ?)\w+$")
_ADDITIVE = {"co2": "co2", "emissions": "co2"} | dict.fromkeys(
    ("cost", "freight", "handling", "toll", "tolls", "duty", "tariff", "charge", "fee"), "cost"
)
"""The last words of headings that are often parts of one objective, with its name."""


@dataclass
class ObjectiveColumns:
    """The objectives in order, and each one's amounts per unit and fixed charges."""

    names: list[str] = field(default_factory=list)
    per_unit: dict[str, list[Quantity]] = field(default_factory=dict)
    fixed: dict[str, list[Quantity]] = field(default_factory=dict)
    """Several columns of one objective are the parts of a sum."""
    per_km: dict[str, NumberLike] = field(default_factory=dict)
    dropped: list[str] = field(default_factory=list)
    """Those that --objectives does not name."""
    left_out: set[str] = field(default_factory=set)
    """Their headings in the other tables."""

    def add(self, name: str) -> str:
        """Make this an objective, unless one is already called so. Returns its name."""
        if not (known := [other for other in self.names if calls(name, other)]):
            self.names.append(name)
        return min(known, key=lambda other: folded(other) != folded(name), default=name)

    def descriptions(self) -> list[str]:
        """Each objective, with the headings that it comes from if they say more than its name."""
        lines = []
        for name in self.names:
            rates, charges = self.per_unit.get(name, []), self.fixed.get(name, [])
            notes = [" + ".join(shown(rate.title) for rate in rates)] * any(rate.title != name for rate in rates)
            notes += ["low, likely and high"] * any(len(rate.parts) > 1 for rate in rates)
            notes += [f"{self.per_km[name]} per unit and km"] if name in self.per_km else []
            notes += [f"fixed charges in {all_shown(charge.title for charge in charges)}"] * bool(charges)
            lines.append(f"{name} [{', '.join(notes)}]" if notes else name)
        return lines


def free_quantities(table: Table) -> list[Quantity]:
    """The columns that have no role."""
    taken = {c for column in table.roles.values() for c in quantity_at(table, column).columns}
    return quantities({column: title for column, title in table.titles.items() if column not in taken})


def objective_columns(routes: Table, elsewhere: list[str], choices: Choices, account: Account) -> ObjectiveColumns:
    """The objectives of the routes and the flags. `elsewhere` are the other tables' headings that have no role."""
    every = free_quantities(routes)
    _require_parts(routes, [quantity.title for quantity in every], elsewhere, choices)
    wanted = choices.wanted([quantity.title for quantity in every])
    if not wanted:
        every = [q for q in every if choices.sum_of(q.title) or _may_be_objective(routes, q, account)]
    found = _grouped(routes, every, choices)
    for name in choices.parts:
        found.add(name)
    found.per_km = {found.add(text_of(name)): rate for name, rate in choices.per_km.items()}
    if wanted:
        chosen = list(dict.fromkeys(_chosen(routes, name, found, elsewhere) for name in wanted))
        found.names, found.dropped = chosen, [name for name in found.names if name not in chosen]
    for name in found.dropped:
        found.per_km.pop(name, None)
        for quantity in (*found.per_unit.pop(name, ()), *found.fixed.pop(name, ())):
            account.ignore(f"the column {shown(quantity.title)}")
    for name in found.names:
        columns = (found.fixed | found.per_unit).get(name)
        try:
            require_name("objective", name)
        except InputError as error:
            routes.fault(HEADER, columns[0].columns[0] if columns else None, str(error))
        if not wanted and columns and name not in found.per_km and name not in choices.parts:
            _warn_if_unlikely(routes, name, found)
    if not wanted:
        _warn_of_lone_parts(routes, list(found.per_unit))
        _warn_of_parts_of_a_sum(routes, [name for name in found.per_unit if name not in choices.parts])
    if not found.names:
        headings = all_shown(routes.titles.values(), 12)
        cause = f"there is no column for an objective, such as 'cost', among {headings}; add one, or give --objectives"
        routes.fault(HEADER, None, cause)
    within_limit("objectives", len(found.names))
    return found


def meaning_in_routes(routes: Table, quantity: Quantity, names: list[str], choices: Choices) -> tuple[str, bool]:
    """The objective that a column is for, perhaps one of `names`, and whether it holds fixed charges."""
    title, fixed = quantity.title, _is_fixed(quantity.title)
    return choices.sum_of(title) or (_owner(routes, quantity, names, choices) if fixed else title), fixed


def warn_of_currencies(table: Table, title: str, objective: str) -> None:
    if len({_currency(FIXED.sub("", title)), _currency(objective)} - {""}) > 1:
        warn(f"{table.place}: {shown(title)} is added to {shown(objective)}, and units are not converted")


def _is_fixed(title: str) -> bool:
    return bool(FIXED.search(title) or _LOOSELY_FIXED.search(title))


def _grouped(routes: Table, every: list[Quantity], choices: Choices) -> ObjectiveColumns:
    """Each column under its objective."""
    found, names = ObjectiveColumns(), dict[str, str]()
    rates = [q.title for q in every if not _is_fixed(q.title)]
    for quantity in every:
        name, fixed = meaning_in_routes(routes, quantity, rates, choices)
        title, kind = quantity.title, found.fixed if fixed else found.per_unit
        columns = kind.setdefault(names.setdefault(folded(name), name), [])
        if name in choices.parts:
            warn_of_currencies(routes, title, columns[0].title if columns else name)
        if not columns or name in choices.parts:
            columns.append(quantity)
        elif kind is found.fixed:
            routes.fault(HEADER, quantity.columns[0], "two columns hold this objective's fixed charges")
    found.names = list(names.values())
    return found


def _require_parts(routes: Table, titles: list[str], elsewhere: list[str], choices: Choices) -> None:
    with located(f"{routes.place}: --sum"):
        for name, parts in choices.parts.items():
            for part in parts:
                if not any(calls(part, title) for title in (*titles, *elsewhere)):
                    raise InputError(unknown("column", part, [*titles, *elsewhere]))
            if any(calls(name, title) and not choices.sum_of(title) for title in titles):
                raise InputError(f"there is a column {shown(name)} already; list it too, or give the sum another name")


def _warn_if_unlikely(routes: Table, name: str, found: ObjectiveColumns) -> None:
    alike = difflib.get_close_matches(name, found.per_unit, 1, 0.7) if name not in found.per_unit else []
    if alike or "fixed" in plain(name).split() or plain(name) in ("amount", "quantity", "flow"):
        hint = f"; was '{alike[0]} (fixed)' meant?" if alike else "; --objectives names the ones that are meant"
        warn(f"{routes.place}: {shown(name)} is read as an objective of its own{hint}")


def _warn_of_parts_of_a_sum(routes: Table, names: list[str]) -> None:
    """Objectives such as "freight cost" and "handling cost" are seldom meant to be traded against each other."""
    alike: dict[str, list[str]] = {}
    for name in names:
        if not split_part(name)[1] and (last := measure(name).rpartition(" ")[2]) in _ADDITIVE:
            alike.setdefault(_ADDITIVE[last], []).append(name)
    for total, parts in alike.items():
        if len(set(map(measure, parts))) > 1:
            flag = shlex.quote(f"{total}={','.join(parts)}")
            cause = f"{all_shown(parts)} are read as separate objectives"
            warn(f"{routes.place}: {cause}; --sum {flag} adds them up, and --objectives keeps them apart")


def _warn_of_lone_parts(routes: Table, names: list[str]) -> None:
    """Objectives such as "cost optimistic" and "cost pessimistic" may be one number that lacks a part."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(plain(split_part(name)[0]), []).append(name)
    for base, group in alike.items():
        if len(group) > 1 and any(split_part(name)[1] for name in group):
            headings = listed([shown(f"{base or 'cost'} {part}") for part in ("low", "likely", "high")])
            cause = f"{all_shown(group)} are read as separate objectives"
            warn(f"{routes.place}: {cause}; one uncertain number needs {headings}")


def _may_be_objective(routes: Table, quantity: Quantity, account: Account) -> bool:
    title, column = quantity.title, quantity.columns[0]
    if routes.column("conveyance") is None and _resembles(folded(title), "conveyance"):
        routes.fault(HEADER, column, "unknown column; did you mean 'conveyance'?")
    elif any(word != "fixed" and _resembles(word, "fixed") for word in map(folded, bracketed(title))):
        routes.fault(HEADER, column, f"unknown column; did you mean '{plain(title)} (fixed)'?")
    elif kind := _other_kind(routes, title, column):
        account.ignore(f"the column {shown(title)} ({kind})")
        if kind == "a limit":
            cure = (
                "for a limit on the flow give --column maximum=HEADING or minimum=HEADING, "
                "for an objective --objectives"
            )
            warn(f"{routes.place}: {shown(title)} looks like a limit, and is not used; {cure}")
    else:
        return True
    return False


def _other_kind(routes: Table, title: str, column: int) -> str | None:
    """What the column plainly is, if that is no objective."""
    words = plain(title)
    if words in REMARKS:
        return "text"
    if not any(is_numeric(text_of(cell)) for cell in routes.cells(column)) and routes.rows:
        if all(map(is_closed, routes.cells(column))):
            return "empty"
        return None if words in MEASURES else "text"
    for pattern, kind in ((IDENTIFIER, "an id"), (COORDINATE, "a coordinate"), (LIMIT, "a limit")):
        if pattern.fullmatch(words):
            return kind
    if column < min(routes.roles.values()) and not MEASURES.intersection(words.split()) and routes.counts_rows(column):
        return "an id"
    return None


def _owner(routes: Table, charge: Quantity, rates: list[str], choices: Choices) -> str:
    """The objective that a column of fixed charges belongs to. It may have no amounts per unit."""
    exact = bool(FIXED.search(charge.title))
    name = (FIXED if exact else _LOOSELY_FIXED).sub("", charge.title).strip()
    owners = (
        [rate for rate in (*choices.parts, *rates) if folded(rate) == folded(name)]
        or [rate for rate in rates if plain(rate) == plain(name)]
        or [rate for rate in rates if _PER_UNIT.sub("", plain(rate)) == plain(name)]
    )
    if not owners and not exact and plain(name) in {*MONEY, ""}:
        owners = [
            rate
            for rate in rates
            if MONEY.intersection(re.split("[ /]", plain(rate))[-3:]) and not plain(rate).endswith(" rate")
        ]
        owners = owners or [rate for rate in rates if plain(rate) == "freight rate"]
    owners = list(dict.fromkeys(choices.sum_of(owner) or owner for owner in owners))
    if len(owners) > 1:
        cause = f"these charges could belong to {all_shown(owners)}; head them '{owners[0]} (fixed)'"
        routes.fault(HEADER, charge.columns[0], cause)
    elif owners:
        warn_of_currencies(routes, charge.title, owners[0])
    return owners[0] if owners else name or charge.title


def _currency(title: str) -> str:
    """The heading's unit, without what it is per."""
    return re.split("/| per ", folded("".join(bracketed(title))))[0].strip()


def _chosen(routes: Table, wanted: str, found: ObjectiveColumns, elsewhere: list[str]) -> str:
    """The objective that --objectives means: by its name, that without its unit, or the heading of its charges."""
    names = found.names
    matches = (
        [name for name in names if folded(name) == folded(text_of(wanted))]
        or [name for name, charges in found.fixed.items() if folded(charges[0].title) == folded(wanted)]
        or [name for name in names if plain(name) == plain(wanted)]
        or [wanted] * any(f" {measure(title)}".endswith(f" {measure(wanted)}") for title in elsewhere)
    )
    if len(matches) != 1:
        with located(f"{routes.place}: --objectives"):
            raise InputError(unknown("column", wanted, matches or names))
    return matches[0]


def _resembles(word: str, meant: str) -> bool:
    return bool(difflib.get_close_matches(word, [meant], 1, 0.8))

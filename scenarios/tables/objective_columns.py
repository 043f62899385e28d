"""Which columns of the routes are objectives, and which of those are fixed charges."""

import difflib
import re
from dataclasses import dataclass, field

from lexfront.exact.errors import InputError, listed, located, shown, unknown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.tables.account import Account
from lexfront.scenarios.tables.cells import folded, is_closed, is_numeric, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.quantities import Quantity, quantities, quantity_at
from lexfront.scenarios.tables.table import HEADER, REMARKS, Table
from lexfront.scenarios.tables.words import COORDINATE, IDENTIFIER, LIMIT, MEASURES, MONEY, bracketed, plain, split_part

_FIXED = re.compile(r" ?[(\[] ?fixed ?[)\]]", re.IGNORECASE)
_LOOSELY_FIXED = re.compile(r"^(?:fixed|set-?up)(?:[ _-]+|$|(?=cost))|[ _-]+fixed(?= ?[(\[]|$)", re.IGNORECASE)
_PER_UNIT = re.compile(r"^(unit|variable|var|per unit) |( per | ?/ ?)\w+$")


@dataclass
class ObjectiveColumns:
    """The objectives in order, and each one's amounts per unit and fixed charges."""

    names: list[str] = field(default_factory=list)
    per_unit: dict[str, Quantity] = field(default_factory=dict)
    fixed: dict[str, Quantity] = field(default_factory=dict)

    def descriptions(self) -> list[str]:
        """Each objective, with the headings that it comes from if they say more than its name."""
        lines = []
        for name in self.names:
            notes = ["low, likely and high"] * (name in self.per_unit and len(self.per_unit[name].parts) > 1)
            notes += [f"fixed charges in {shown(self.fixed[name].title)}"] if name in self.fixed else []
            lines.append(f"{name} [{', '.join(notes)}]" if notes else name)
        return lines


def objective_columns(routes: Table, choices: Choices, account: Account) -> ObjectiveColumns:
    taken = {c for column in routes.roles.values() for c in quantity_at(routes, column).columns}
    every = quantities({column: title for column, title in routes.titles.items() if column not in taken})
    wanted, found = choices.wanted([quantity.title for quantity in every]), ObjectiveColumns()
    if not wanted:
        every = [quantity for quantity in every if _may_be_objective(routes, quantity, account)]
    rates = [q.title for q in every if not (_FIXED.search(q.title) or _LOOSELY_FIXED.search(q.title))]
    names: dict[str, str] = {}
    for quantity in every:
        name, kind = quantity.title, found.per_unit
        if name not in rates:
            name, kind = _owner(routes, quantity, rates), found.fixed
        if kind.setdefault(names.setdefault(folded(name), name), quantity) is not quantity and kind is found.fixed:
            routes.fault(HEADER, quantity.columns[0], "two columns hold this objective's fixed charges")
    found.names = list(dict.fromkeys(_chosen(routes, name, found) for name in wanted) or names.values())
    for kind in (found.per_unit, found.fixed):
        for name in [name for name in kind if name not in found.names]:
            account.ignore(f"the column {shown(kind.pop(name).title)}")
    for name in found.names:
        try:
            require_name("objective", name)
        except InputError as error:
            routes.fault(HEADER, (found.fixed | found.per_unit)[name].columns[0], str(error))
        alike = difflib.get_close_matches(name, found.per_unit, 1, 0.7) if name not in found.per_unit else []
        if not wanted and (alike or "fixed" in plain(name).split() or plain(name) in ("amount", "quantity", "flow")):
            hint = f"; was '{alike[0]} (fixed)' meant?" if alike else "; --objectives names the ones that are meant"
            warn(f"{routes.place}: {shown(name)} is read as an objective of its own{hint}")
    if not wanted:
        _warn_of_lone_parts(routes, list(found.per_unit))
    if not found.names:
        headings = listed(list(map(shown, routes.titles.values())), 12)
        cause = f"there is no column for an objective, such as 'cost', among {headings}; add one, or give --objectives"
        routes.fault(HEADER, None, cause)
    within_limit("objectives", len(found.names))
    return found


def _warn_of_lone_parts(routes: Table, names: list[str]) -> None:
    """Objectives such as "cost optimistic" and "cost pessimistic" may be one number that lacks a part."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(plain(split_part(name)[0]), []).append(name)
    for base, group in alike.items():
        if len(group) > 1 and any(split_part(name)[1] for name in group):
            headings = listed([shown(f"{base or 'cost'} {part}") for part in ("low", "likely", "high")])
            cause = f"{listed(list(map(shown, group)))} are read as separate objectives"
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


def _owner(routes: Table, charge: Quantity, rates: list[str]) -> str:
    """The objective that a column of fixed charges belongs to. It may have no amounts per unit."""
    exact = bool(_FIXED.search(charge.title))
    name = (_FIXED if exact else _LOOSELY_FIXED).sub("", charge.title).strip()
    owners = (
        [rate for rate in rates if folded(rate) == folded(name)]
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
    if len(owners) > 1:
        cause = f"these charges could belong to {listed(list(map(shown, owners)))}; head them '{owners[0]} (fixed)'"
        routes.fault(HEADER, charge.columns[0], cause)
    elif owners and len({_currency(name), _currency(owners[0])} - {""}) > 1:
        cause = f"{shown(charge.title)} is added to {shown(owners[0])}, and units are not converted"
        warn(f"{routes.place}: {cause}")
    return owners[0] if owners else name or charge.title


def _currency(title: str) -> str:
    """The heading's unit, without what it is per."""
    return re.split("/| per ", folded("".join(bracketed(title))))[0].strip()


def _chosen(routes: Table, wanted: str, found: ObjectiveColumns) -> str:
    """The objective that --objectives means: by its name, that without its unit, or the heading of its charges."""
    names = list(found.per_unit | found.fixed)
    matches = (
        [name for name in names if folded(name) == folded(text_of(wanted))]
        or [name for name, charge in found.fixed.items() if folded(charge.title) == folded(wanted)]
        or [name for name in names if plain(name) == plain(wanted)]
    )
    if len(matches) != 1:
        with located(f"{routes.place}: --objectives"):
            raise InputError(unknown("column", wanted, matches or names))
    return matches[0]


def _resembles(word: str, meant: str) -> bool:
    return bool(difflib.get_close_matches(word, [meant], 1, 0.8))

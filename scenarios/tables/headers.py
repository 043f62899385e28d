"""Finding the header of a transportation table, and which column has which role."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lexfront.exact.errors import InputError, all_shown, located, shown
from lexfront.scenarios.tables.cells import folded, is_numeric, text_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.quantities import quantities
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import Header
from lexfront.scenarios.tables.words import COLUMNS, KEYS, PARTS, PLAN_COLUMNS, SURE_PARTS, is_among, plain, split_part

_WIDEST = 200
"""Columns in which a header is looked for."""
_ROLES = COLUMNS | PLAN_COLUMNS
_NEEDED = {
    "routes": ("source", "destination"),
    "depots": ("depot",),
    "stock": ("place",),
    "coordinates": ("latitude", "longitude"),
    "flows": ("source", "destination", "amount"),
    "values": ("variable", "amount"),
}


def needed_in(table: str) -> tuple[str, ...]:
    return _NEEDED.get(table) or (KEYS[table], "amount")


def header_of(sheet: Sheet, table: str, choices: Choices, needed: Sequence[str] = ()) -> Header:
    """The header of a sheet that has no empty rows. Refuses one that lacks a needed column."""
    head, needed = sheet.head(), needed or needed_in(table)
    if not head:
        raise InputError(f"{sheet.place}: is empty; it needs the columns {', '.join(needed)}")
    header = _headings(head, table, choices, needed)
    with located(sheet.where(header.start)):
        return replace(header, roles=_roles(header.titles, head[header.stop :], table, choices, needed))


def roles_in(sheet: Sheet, table: str, choices: Choices) -> Mapping[str, int]:
    """The roles that the sheet's columns would have in this table; none if it does not fit."""
    try:
        return header_of(sheet.filled, table, choices).roles
    except InputError:
        return {}


def _headings(head: list[list[str]], table: str, choices: Choices, needed: Sequence[str]) -> Header:
    """The row that is most like a header, with the groups above it, and the parts and units under it."""

    def likeness(row: int) -> tuple[int, int, int]:
        titles = dict(enumerate(head[row][:_WIDEST]))
        found = sum(bool(columns_for(titles, table, role, choices)) for role in needed)
        exact = len(set(needed).intersection(map(folded, head[row])))
        return found, exact, min(2, sum(bool(text) and not is_numeric(text) for text in head[row]))

    start = max(range(len(head)), key=likeness)
    titles = {column: title for column, title in enumerate(head[start]) if title}
    keys = [c for role in needed if role != "amount" for c in columns_for(titles, table, role, choices)]
    stop, units = start + 1, {}
    if start and table in ("routes", "flows"):
        titles |= _under_groups(head[start - 1], head[start])
    while keys and stop < min(len(head), start + 3) and _is_subheading(head[stop], titles, keys):
        grouped = _under_groups(head[stop - 1], head[stop])
        for column, text in enumerate(head[stop]):
            if text and column not in grouped and text != titles.get(column):
                units[column] = text.strip("()[]")
        titles, stop = dict(sorted((titles | grouped).items())), stop + 1
    return Header(start, stop, titles, units=units)


def _roles(
    titles: Mapping[int, str], rows: list[list[str]], table: str, choices: Choices, needed: Sequence[str]
) -> dict[str, int]:
    """Each role in turn takes one of the columns that are left."""
    roles, faults = dict[str, int](), []
    for role in _ROLES[table]:
        free = {column: title for column, title in titles.items() if column not in roles.values()}
        columns = columns_for(free, table, role, choices)
        columns = [column for column in columns if role in needed or _suits(role, column, titles, rows, choices)]
        if (table, role) == ("supply", "minimum") and "amount" in needed:  # A lone "min supply" is the amount.
            rest = {column: title for column, title in free.items() if column not in columns}
            columns = columns if columns_for(rest, table, "amount", choices) else []
        if len({folded(split_part(titles[c])[0] if role == "amount" else titles[c]) for c in columns} - {""}) > 1:
            cure = _flag(table, role) if table in COLUMNS else f"the heading {shown(role)}"
            faults.append(f"{all_shown(titles[c] for c in columns)} could each be the {role}; choose one with {cure}")
        elif columns:
            roles[role] = columns[0]
        elif role in needed:
            faults.append(_missing(titles, free, table, role, choices))
    if faults:
        raise InputError(*faults)
    return roles


def _flag(table: str, role: str) -> str:
    return f"--column {table if role == 'amount' and table != 'places' else role}=HEADING"


def _missing(titles: Mapping[int, str], free: Mapping[int, str], table: str, role: str, choices: Choices) -> str:
    sought = (choices.headings(table, role) or [role])[-1]
    close = difflib.get_close_matches(sought, free.values(), 1)
    hint, cure = f"; is {shown(close[0])} meant?" if close else ".", "rename one"
    if table in COLUMNS:
        cure += f", or name it with {_flag(table, role)}"
        if role == "amount" and len(free) > 2:
            cure += ". Several products need a row each, and a column 'product'"
    return f"the column {shown(sought)} is missing{hint} The headings are {all_shown(titles.values(), 12)}; {cure}"


def columns_for(titles: Mapping[int, str], table: str, role: str, choices: Choices) -> list[int]:
    """The columns with the surest kind of heading for this role."""
    if role in ("load", "opening") or (role in ("minimum", "maximum") and table != "routes"):
        titles = _whole(titles)
    split = _split_amounts(titles) if role == "amount" else {c: (title, "") for c, title in titles.items()}
    bases = {column: base for column, (base, _) in split.items()}
    for chosen in choices.headings(table, role):
        named = [c for c, title in titles.items() if folded(title) == folded(text_of(chosen))]
        if named := named or [c for c, base in bases.items() if base and plain(base) == plain(chosen)]:
            return named
    if role == "amount" and table in choices.columns:
        return []
    if exact := [column for column, title in titles.items() if folded(title) == role]:
        return exact
    # The heading of a depot or a place of stock may well head an end of the routes too.
    claimed = (key for key in choices.columns if key not in ("depot", "place") or key in _ROLES[table])
    taken = {
        *(folded(name) for key in claimed for name in choices.named(key)),
        *map(folded, choices.wanted(list(titles.values()))),
    }
    titles = {column: title for column, title in titles.items() if folded(title) not in taken}
    if role == "amount" and (
        likely := [c for c in titles if not plain(bases[c]) and PARTS.get(split[c][1]) == "likely"]
    ):
        return likely
    for words in (frozenset([role]), *_ROLES[table][role]):
        found = [c for c in titles if plain(bases[c]) in words] or [c for c in titles if is_among(bases[c], words)]
        if found := found or [c for c in titles if plain(titles[c]) in words]:
            return found
    return []


def _whole(titles: Mapping[int, str]) -> dict[int, str]:
    """The headings, with one for the columns of each fuzzy number. Its "min" is then no minimum."""
    groups = [quantity for quantity in quantities(titles) if quantity.has_three]
    parts = {column for group in groups for column in group.columns}
    return {c: t for c, t in titles.items() if c not in parts} | {g.parts["likely"]: g.title for g in groups}


def _split_amounts(titles: Mapping[int, str]) -> dict[int, tuple[str, str]]:
    """Each heading without its word for a part, and that word. "Average demand" on its own is no part of anything."""
    grouped = {column for quantity in quantities(titles) if quantity.has_three for column in quantity.columns}
    return {column: split_part(title, column in grouped) for column, title in titles.items()}


def _suits(role: str, column: int, titles: Mapping[int, str], rows: Sequence[Sequence[str]], choices: Choices) -> bool:
    """Whether the cells bear out a heading that only suggests a role. Numbers under "vehicle" may be an objective."""
    if folded(titles[column]) in (role, *map(folded, choices.named(role))):
        return True
    cells = {row[column] for row in rows if column < len(row)} - {""}
    if role == "conveyance":
        return not all(map(is_numeric, cells))
    if role in ("active", "closed"):
        return bool(cells) and not any(map(is_numeric, cells - {"0", "1"}))
    return role not in ("product", "period") or bool(cells)


def _is_subheading(cells: Sequence[str], titles: Mapping[int, str], keys: Sequence[int]) -> bool:
    """Whether the row under a header names no place and has no number: it holds units, or the words of a group."""
    names = ((cells[key] if key < len(cells) else "", titles[key]) for key in keys)
    unnamed = all(name == title or plain(name) in ("", "unit", "units") for name, title in names)
    return unnamed and not any(map(is_numeric, cells))


def _under_groups(above: Sequence[str], below: Sequence[str]) -> dict[int, str]:
    """Whole headings for the words low, likely and high under a heading that spans them."""
    titles, group = {}, ""
    for column, word in enumerate(below):
        over = above[column] if column < len(above) else ""
        if plain(word) not in PARTS:
            group = ""
        elif (group := over or group) and group != word:
            titles[column] = f"{group} {word}"
    likely = [word for column in titles if PARTS[word := plain(below[column])] == "likely"]
    return titles if any(word in SURE_PARTS or len(titles) > 2 for word in likely) else {}

"""What the user has said about how to read tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lexfront.exact.errors import InputError, shown
from lexfront.exact.numbers.fuzzy import NumberLike
from lexfront.scenarios.tables.cells import folded, text_of
from lexfront.scenarios.tables.words import COLUMNS, TABLES, bracketed, plain

_WITH_AMOUNTS = ("supply", "demand", "capacity", "depots")
_COMMA = re.compile(r",(?![^(]*\))")
"""One that is not within brackets."""


@dataclass(frozen=True)
class Choices:
    """The options --objectives, --column, --sheet, --sum and --per-km."""

    objectives: Sequence[str] = ()
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """Headings by role: several, if tables differ. The role "supply" is that table's amount, and likewise for the
    other tables."""
    sheets: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """Names by table. Only the routes may have several."""
    sums: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """By objective, the headings of its parts: in a list, or in one text with commas."""
    per_km: Mapping[str, NumberLike] = field(default_factory=dict)

    def __post_init__(self) -> None:
        roles = [*dict.fromkeys(role for roles in COLUMNS.values() for role in roles), *_WITH_AMOUNTS]
        for option, given, known in (("--column", self.columns, roles), ("--sheet", self.sheets, list(TABLES))):
            if not isinstance(given, Mapping) or not all(map(_is_names, given.values())):
                raise InputError(f"{option} takes a name for each role, such as {{'{known[0]}': 'NAME'}}")
            for role in given:
                if role not in known:
                    raise InputError(f"{option}: unknown role {shown(role)}; choose from {', '.join(known)}")
        if twice := [table for table in self.sheets if table != "routes" and len(self.sheets_for(table)) > 1]:
            raise InputError(f"--sheet names {shown(twice[0])} twice; put the rows of both in one table")
        if not isinstance(self.per_km, Mapping) or not all(isinstance(name, str) for name in self.per_km):
            raise InputError("--per-km takes a rate for each objective, such as {'cost': 0.1}")
        if not isinstance(self.sums, Mapping) or not all(map(_is_names, (*self.sums, *self.sums.values()))):
            raise InputError("--sum takes headings for each objective, such as {'cost': ['freight', 'handling']}")
        parts = [folded(part) for parts in self.parts.values() for part in parts]
        if not all(self.parts.values()) or len(set(parts)) < len(parts):
            raise InputError("--sum takes NAME=A,B, and a column may be named only once")

    def require_none(self, source: str) -> None:
        """Refuse the options that only tables take, for a problem that does not come from tables."""
        if self.columns or self.sheets:
            raise InputError(f"{source} is not read from tables, so --column and --sheet do not apply")
        if self.sums or self.per_km:
            raise InputError(f"{source} is not read from tables, so --sum and --per-km do not apply")

    def sheets_for(self, table: str) -> list[str]:
        names = self.sheets.get(table, ())
        return [names] if isinstance(names, str) else list(names)

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        """The headings that each sum adds up."""
        given = {name: _COMMA.split(parts) if isinstance(parts, str) else parts for name, parts in self.sums.items()}
        return {text_of(name): list(filter(None, map(text_of, parts))) for name, parts in given.items()}

    def sum_of(self, title: str) -> str | None:
        """The sum that this column is a part of."""
        return next((name for name, parts in self.parts.items() if any(calls(part, title) for part in parts)), None)

    def named(self, role: str | None = None) -> list[str]:
        """The headings that were named for this role, or for any."""
        given = (names for key, names in self.columns.items() if role in (None, key))
        return [name for names in given for name in ([names] if isinstance(names, str) else names)]

    def headings(self, table: str, role: str) -> list[str]:
        """The headings that were named for this role in this table."""
        return self.named(table if role == "amount" and table in self.columns else role)

    def wanted(self, titles: Sequence[str]) -> list[str]:
        """The objectives that were named. Commas separate them, except in one of these `titles`."""
        entries = (entry.split(",") if entry not in titles else [entry] for entry in self.objectives)
        return [name.strip() for names in entries for name in names if name.strip()]


def calls(name: str, title: str) -> bool:
    """Whether a flag with this name means this heading, whose unit it may leave out."""
    return folded(name) == folded(title) or (not bracketed(name) and plain(name) == plain(title))


def _is_names(names: object) -> bool:
    return isinstance(names, str) or (isinstance(names, list | tuple) and all(isinstance(n, str) for n in names))

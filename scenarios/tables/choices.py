"""What the user has said about how to read tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from lexfront.exact.errors import InputError, shown
from lexfront.scenarios.tables.words import COLUMNS, TABLES


@dataclass(frozen=True)
class Choices:
    """The options --objectives, --column and --sheet."""

    objectives: Sequence[str] = ()
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """Headings by role: several, if tables differ. The role "supply" is that table's amount, and likewise for the
    other tables."""
    sheets: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        roles = [*dict.fromkeys(role for roles in COLUMNS.values() for role in roles), *list(TABLES)[1:]]
        for option, given, known in (("--column", self.columns, roles), ("--sheet", self.sheets, list(TABLES))):
            if not isinstance(given, Mapping) or not all(_is_name(name, option) for name in given.values()):
                raise InputError(f"{option} takes a name for each role, such as {{'{known[0]}': 'NAME'}}")
            for role in given:
                if role not in known:
                    raise InputError(f"{option}: unknown role {shown(role)}; choose from {', '.join(known)}")

    def require_none(self, source: str) -> None:
        """Refuse the options that only tables take, for a problem that does not come from tables."""
        if self.columns or self.sheets:
            raise InputError(f"{source} is not read from tables, so --column and --sheet do not apply")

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


def _is_name(name: object, option: str) -> bool:
    several = option == "--column" and isinstance(name, list | tuple)
    return isinstance(name, str) or (several and all(isinstance(part, str) for part in cast(list[object], name)))

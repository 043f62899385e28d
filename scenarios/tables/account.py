"""The few lines that say how tables were read. They go to the logger "lexfront.tables", at level INFO."""

import logging
from dataclasses import dataclass, field

from lexfront.exact.errors import listed, shown

LOG = logging.getLogger("lexfront.tables")


@dataclass
class Account:
    """What the readers have noted so far."""

    tables: dict[str, str] = field(default_factory=dict)
    """Where each table was found, if not under its own name."""
    columns: list[str] = field(default_factory=list)
    """The headings that were taken for a role of another name."""
    contents: list[str] = field(default_factory=list)
    objectives: list[str] = field(default_factory=list)
    limits: list[str] = field(default_factory=list)
    closed: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    """Sheets or files."""

    def ignore(self, what: str) -> None:
        self.ignored.append(what)

    def tell(self) -> None:
        taken = [*(f"{name} as {table}" for table, name in self.tables.items()), *dict.fromkeys(self.columns)]
        unused = [f"the table{'s' * (len(self.unused) > 1)} {listed(list(map(shown, self.unused)))}"] * bool(self.unused)
        LOG.info("Read %s.", listed(self.contents))
        for label, entries in (
            ("Objectives", self.objectives),
            ("Limits", self.limits),
            ("Closed", self.closed),
            ("Taken", taken),
            ("Ignored", [*self.ignored, *unused]),
        ):
            if entries:
                LOG.info("  %s: %s.", label, "; ".join(entries))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

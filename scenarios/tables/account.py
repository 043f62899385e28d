"""The few lines that say how tables were read. They go to the transcript, and to the logger "lexfront.tables"."""

import logging
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from lexfront.exact.errors import all_shown, counted, listed
from lexfront.exact.transcript import record
from lexfront.scenarios.networks.transport import Scenario

LOG = logging.getLogger("lexfront.tables")


@dataclass
class Account:
    """What the readers have noted so far."""

    tables: dict[str, str] = field(default_factory=dict)
    """Where each table was found, if not under its own name."""
    columns: list[str] = field(default_factory=list)
    """The headings that were taken for a role of another name."""
    closed: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    """Sheets or files."""

    def ignore(self, what: str) -> None:
        self.ignored.append(what)

    def tell(self, scenario: Scenario, depots: list[str], objectives: list[str]) -> None:
        taken = [*(f"{name} as {table}" for table, name in self.tables.items()), *dict.fromkeys(self.columns)]
        unused = [f"the table{'s' * (len(self.unused) > 1)} {all_shown(self.unused)}"] * bool(self.unused)
        lines = [f"Read {listed(_contents(scenario, depots))}."]
        for label, entries in (
            ("Objectives, minimised unless --maximize names them", objectives),
            ("Periods", [", ".join(_ends(scenario.periods))] * bool(scenario.periods)),
            ("Limits", _limits(scenario, depots)),
            ("Stock", [f"at {listed(list(dict.fromkeys(scenario.stock.places)), 4)}"] if scenario.stock else []),
            ("Coordinates", [f"for {counted(len(scenario.coordinates), 'place')}"] * bool(scenario.coordinates)),
            ("Closed", self.closed),
            ("Taken", taken),
            ("Ignored", [*self.ignored, *unused]),
        ):
            if entries:
                lines.append(f"  {label}: {'; '.join(entries)}.")
        for line in lines:
            LOG.info("%s", line)
            record(line.strip())


def _ends(periods: tuple[str, ...]) -> tuple[str, ...]:
    return periods if len(periods) <= 12 else (*periods[:6], "…", *periods[-3:])


def _contents(scenario: Scenario, depots: list[str]) -> list[str]:
    counts = {
        "source": len(set(scenario.supply.places)),
        "destination": len(set(scenario.demand.places)),
        "depot": len(depots),
        "conveyance": len(set(scenario.capacity.places)) if scenario.capacity else 0,
        "product": len({*(scenario.supply.products or ()), *(scenario.demand.products or ())}),
        "period": len(scenario.periods),
        "route": scenario.routes["source"].codes.size,
    }
    return [counted(n, noun) + f" ({listed(depots, 4)})" * (noun == "depot") for noun, n in counts.items() if n]


def _limits(scenario: Scenario, depots: list[str]) -> list[str]:
    limits = (
        ("a minimum", "route", scenario.minimum),
        ("a maximum", "route", scenario.maximum),
        ("a vehicle's load", "route", scenario.load),
    )
    counts = [(what, noun, int(np.isfinite(values[:, 0]).sum())) for what, noun, values in limits if values is not None]
    for what, noun, table, column in (
        ("a capacity", "conveyance", scenario.capacity, "amounts"),
        ("a throughput", "depot", scenario.depots, "amounts"),
        ("a minimum if open", "source", scenario.supply, "minimum"),
        ("a minimum if open", "depot", scenario.depots, "minimum"),
        ("a maximum stock", "place", scenario.stock, "maximum"),
    ):
        if table is not None and (values := getattr(table, column)) is not None:
            counts.append((what, noun, len(set(compress(table.places, np.isfinite(values[:, 0]))))))
    lines = [f"{what} on {counted(count, noun)}" for what, noun, count in counts if count]
    if scenario.depots is not None and (unlisted := sorted(set(depots) - set(scenario.depots.places))):
        lines.append(f"none on {listed(unlisted, 4)}, which the depots table does not list")
    return lines

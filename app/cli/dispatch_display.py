"""Shipments in the terminal."""

from lexfront.cli.display import print_table, tell
from lexfront.exact.errors import counted
from lexfront.outputs.dispatch_files import dispatch_tables
from lexfront.results.dispatched import Dispatched
from lexfront.results.wording import for_people

_MOST_SURPRISES = 10


def print_dispatch(dispatched: Dispatched) -> None:
    """The verdict comes last, where it stays in view."""
    tables, surprises = dispatch_tables(dispatched), dispatched.surprises
    for title, (header, *rows) in tables.items():
        if rows and title != "vehicles":
            numbers = [k for k in range(len(header)) if any(isinstance(row[k], int | float) for row in rows)]
            print_table(list(map(str, header)), rows, numbers)
    for line in (*dispatched.assumptions, *surprises[:_MOST_SURPRISES]):
        tell(line)
    if (more := len(surprises) - _MOST_SURPRISES) > 0:
        tell(f"... and {more:,} more outside their range; --out writes them all.")
    tell(_verdict(dispatched, "shipments" in tables))


def _verdict(dispatched: Dispatched, network: bool) -> str:
    own, parts = dispatched.shipments, []
    if network:
        short = f"Short by {for_people(own.shortage)} in all, at {counted(len(own.unmet), 'demand')}."
        off = f"Off the plan: {for_people(sum(own.off_plan.values()))} on {counted(len(own.off_plan), 'route')}."
        parts += [
            short if own.unmet else "Every demand is met.",
            off if own.off_plan else "Only the plan's routes are used.",
        ]
    if own.broken:
        parts.append(
            f"With these data and what the plan commits, {counted(len(own.broken), 'constraint')} cannot be kept."
        )
    return " ".join(parts) or "Every constraint holds."

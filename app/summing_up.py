"""From a finished run to a result: its points, its notes, and what it was computed with."""

import math
import platform
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cache
from importlib import metadata
from typing import Any

from lexfront import __version__
from lexfront.exact import tolerances
from lexfront.exact.clock import Clock
from lexfront.exact.settings import Settings
from lexfront.exact.tasks import IN_A_LATER_INDEX, Scalarisation, Solved, Status
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import Run
from lexfront.points import Point
from lexfront.results import Front


def described(options: Options) -> dict[str, Any]:
    """The options that bear on the result."""
    return {"method": options.method, "solves": options.ceiling, "seed": options.seed, "time_limit": options.time_limit}


def front_of(
    run: Run,
    settings: Settings,
    options: Mapping[str, Any],
    clock: Clock,
    asked: Scalarisation | None = None,
    found: Sequence[Solved] | None = None,
) -> Front:
    """The run as a result. An infeasible one is explained. Its points are those `found`, or else its archive."""
    ledger, problem, notes = run.ledger, run.problem, list(run.notes)
    found = [run.restored(point) for point in ledger.archive.in_order()] if found is None else found
    points = [Point(problem, solved) for solved in found]
    if unbounded := [record.outcome.message for record in ledger.records if record.outcome.status is Status.UNBOUNDED]:
        in_levels = [message for message in unbounded if message != IN_A_LATER_INDEX]
        notes.append((in_levels or unbounded)[0] or "an objective can be improved without limit")
        points = [] if in_levels else points
    if run.status == "infeasible":
        from lexfront.explaining import explain_infeasible

        notes += explain_infeasible(problem, asked, settings, clock)
    notes += _doubts(points)
    statuses = Counter(record.outcome.status for record in ledger.records)
    stats = {
        "solves": len(ledger.records),
        "seconds": run.seconds,
        "infeasible": statuses[Status.INFEASIBLE],
        "failed": statuses[Status.FAILED],
    }
    return Front(
        problem, tuple(points), run.status, tuple(notes), stats, {**options, **asdict(settings)}, dict(versions())
    )


def _doubts(points: Sequence[Point]) -> list[str]:
    lines = []
    for note, count in Counter(point.note for point in points if not point.proven).items():
        gaps = [point.gap for point in points if point.note == note]
        largest = max(math.inf if gap is None else gap for gap in gaps)
        size = f" (gap at most {100 * largest:.2g}%)" if largest < math.inf else ""
        if largest <= tolerances.EQUAL:
            size = " (the weighted level is optimal; its ties are not settled)"
        lines.append(f"{count:,} of {len(points):,} points not proven: {note}{size}")
    return lines


@cache
def versions() -> Mapping[str, str]:
    libraries = {name: metadata.version(name) for name in ("highspy", "pulp", "pymoo", "numpy", "scipy")}
    return {"lexfront": __version__, "python": platform.python_version(), **libraries}

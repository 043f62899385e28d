"""From a finished run to a front: its points, its notes, and what it was computed with."""

import math
import platform
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from lexfront.api.front_class import Front
from lexfront.api.infeasibility import explain_infeasible
from lexfront.api.points import Point
from lexfront.exact import tolerances
from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.errors import counted
from lexfront.exact.fronts.error_bound import error_bound
from lexfront.exact.fronts.payoff import payoff_rows
from lexfront.exact.numbers.notation import real
from lexfront.exact.solving.offsets import all_restored
from lexfront.exact.solving.tasks import IN_A_LATER_INDEX, Edge, Scalarisation, Solved, Status
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import Run
from lexfront.results.keeping import covering_places, only
from lexfront.results.result import Segment
from lexfront.version import __version__

_SECONDS_FOR_THE_BOUND = 1.0
WITHIN_TOLERANCE = (
    "some constraints hold only within the tolerance of feasibility, "
    f"{2 * tolerances.FEASIBILITY:g} of their size; their numbers were probably rounded"
)


def described(options: Options) -> dict[str, Any]:
    """The options that bear on the result."""
    used = {"method": options.method, "solves": options.ceiling, "seed": options.seed, "time_limit": options.time_limit}
    if_given = {
        "level_bounds": {name: real(level) for name, level in options.level_bounds.items()} or None,
        "local_search": options.local_search,
        "max_error": options.max_error,
    }
    return used | {name: value for name, value in if_given.items() if value is not None}


def front_from(
    run: Run,
    options: Mapping[str, Any],
    clock: Clock,
    asked: Scalarisation | None = None,
    found: Sequence[Solved] | None = None,
) -> Front:
    """The run as users see it. An infeasible one is explained. Its points are those `found`, or else its archive."""
    ledger, problem, notes = run.ledger, run.problem, list(run.notes)
    settings, names = ledger.instance.settings, problem.objectives.names
    offset = ledger.problem.objectives.offset
    points = all_restored(problem, offset, ledger.archive.in_order()) if found is None else found
    unbounded = [record.outcome.message for record in ledger.records if record.outcome.status is Status.UNBOUNDED]
    if unbounded and not ledger.rays:
        in_levels = [message for message in unbounded if message != IN_A_LATER_INDEX]
        notes.insert(0, (in_levels or unbounded)[0] or "an objective can be improved without limit")
        points = [] if in_levels else points
    if run.status == "infeasible":
        notes += explain_infeasible(problem, asked or ledger.within_box(payoff_rows(ledger.count)[0]), settings, clock)
    if points and any(record.outcome.strained for record in ledger.records):
        notes.append(WITHIN_TOLERANCE)
    notes += _doubts(points)
    statuses = Counter(record.outcome.status for record in ledger.records)
    stats = {
        "solves": len(ledger.records),
        "seconds": run.seconds,
        "infeasible": statuses[Status.INFEASIBLE],
        "failed": statuses[Status.FAILED],
    }
    return Front(
        problem,
        tuple(Point(problem, point) for point in points),
        run.status,
        tuple(notes),
        stats,
        {**options, **asdict(settings)},
        dict(versions()),
        run.error_bound if points and not ledger.rays else None,
        tuple(dict(zip(names, (ray * problem.objectives.sign + 0.0).tolist(), strict=True)) for ray in ledger.rays),
        tuple(_segment(run, edge) for edge in ledger.edges),
    )


def thinned_front(run: Run, result: Front, most: int | None, clock: Clock) -> Front:
    """The run's front with at most so many points. The run may prove more of those than its front does."""
    if most is None or most >= len(result.points):
        return result
    kept, ledger, wanted = covering_places(result, most), run.ledger, result.settings.get("max_error")
    thin, points = only(result, kept), ledger.archive.in_order()
    bounds = [thin.error_bound]
    with suppress(Expired), heeding(clock.with_grace(_SECONDS_FOR_THE_BOUND)):
        levels = ledger.problem.keys(np.array([points[place].objectives for place in kept]))[:, :, 0]
        bounds.append(error_bound(ledger, kept=levels))
    bound = min((bound for bound in bounds if bound is not None), default=None)
    missed = wanted is not None and (bound is None or bound > wanted)
    notes = [f"the points kept are not proven to be within the error of {100 * wanted:g}%"] if wanted and missed else []
    return replace(thin, error_bound=bound, notes=(*thin.notes, *notes))


def _segment(run: Run, edge: Edge) -> Segment[Point]:
    first, last = (Point(run.problem, run.restored(end)) for end in edge.ends)
    return Segment((first, last), edge.open)


def _doubts(points: Sequence[Solved]) -> list[str]:
    lines = []
    for note, count in Counter(point.note for point in points if not point.proven).items():
        gaps = [point.gap for point in points if point.note == note]
        largest = max(math.inf if gap is None else gap for gap in gaps)
        size = f" (gap at most {float(f'{100 * largest:.2g}'):g}%)" if largest < math.inf else ""
        if largest <= 2 * tolerances.STAGE:
            size = " (the weighted sum of levels is optimal, but a plan that ties with it may be better)"
        lines.append(f"{count:,} of {counted(len(points), 'point')} not proven: {note}{size}")
    return lines


@cache
def versions() -> Mapping[str, str]:
    libraries = {name: metadata.version(name) for name in ("highspy", "pulp", "pymoo", "numpy", "scipy")}
    return {"lexfront": __version__, "python": platform.python_version(), **libraries}

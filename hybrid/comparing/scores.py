"""The figures of a contest, as plain data."""

from statistics import median
from typing import Any

import numpy as np

from lexfront.hybrid.comparing.contest import Contest
from lexfront.hybrid.comparing.indicators import Yardstick, dominated_share
from lexfront.hybrid.running.runner import Run

MEASURES = ("solves", "points", "wasted", "hypervolume", "missing", "igd_plus", "largest_gap", "seconds")
_CURVE_POINTS = 25


def scores(contest: Contest) -> dict[str, dict[str, Any]]:
    """For each method: the median of each measure over its runs, its hypervolume against solves, and the runs."""
    if not len(contest.reference):
        return {}
    yardstick = Yardstick(contest.reference.levels)
    methods = {method: runs for method, runs in contest.runs.items() if runs}
    table = {}
    for method, runs in methods.items():
        measured = [_measured(run, yardstick) for run in runs]
        table[method] = {
            **{name: _median([run[name] for run in measured]) for name in MEASURES},
            "dominated_by": {other: _dominated(runs, rivals) for other, rivals in methods.items() if other != method},
            "curve": _curve(runs, yardstick),
            "runs": measured,
        }
    return table


def _measured(run: Run, yardstick: Yardstick) -> dict[str, Any]:
    levels, solves, objectives = run.ledger.archive.levels, len(run.ledger.records), run.ledger.problem.objectives
    return {
        "status": run.status,
        "solves": solves,
        "points": len(levels),
        "wasted": solves - len(levels),
        "hypervolume": yardstick.hypervolume(levels),
        "missing": yardstick.missing(levels),
        "igd_plus": yardstick.igd_plus(levels),
        "largest_gap": yardstick.largest_gap(levels),
        "seconds": run.seconds,
        "levels": (levels * objectives.sign + run.problem.ranking.level(objectives.offset)).tolist(),
    }


def _median(values: list[float | None]) -> float | None:
    """None stands for an empty front, and counts as worse than any number."""
    middle = median(np.inf if value is None else value for value in values)
    return middle if np.isfinite(middle) else None


def _dominated(runs: list[Run], rivals: list[Run]) -> float:
    pairs = ((runs[i % len(runs)].ledger, rivals[i % len(rivals)].ledger) for i in range(max(len(runs), len(rivals))))
    return median(dominated_share(own.problem, own.archive.points, other.archive.points) for own, other in pairs)


def _curve(runs: list[Run], yardstick: Yardstick) -> dict[str, list[float]]:
    most = max(len(run.ledger.records) for run in runs)
    marks = np.unique(np.linspace(0, most, _CURVE_POINTS + 1).round().astype(int))[1:].tolist()

    def after(run: Run, solves: int) -> float:
        return yardstick.hypervolume(np.array([r.levels for r in run.ledger.records[:solves] if r.levels is not None]))

    return {"solves": marks, "hypervolume": [median(after(run, mark) for run in runs) for mark in marks]}

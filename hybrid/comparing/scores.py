"""The figures of a contest, as plain data."""

from functools import cache
from statistics import median
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.fronts.error_bound import error_bound
from lexfront.hybrid.comparing.contest import Contest
from lexfront.hybrid.comparing.indicators import Yardstick, dominated_in_levels, dominated_share, undominated_levels
from lexfront.hybrid.running.runner import Run

MEASURES = (
    "solves",
    "points",
    "wasted",
    "hypervolume",
    "missing",
    "igd_plus",
    "largest_gap",
    "seconds",
    "true_error",
    "error_bound",
)
_CURVE_POINTS, _ERROR_POINTS = 25, 10


def scores(contest: Contest) -> dict[str, dict[str, Any]]:
    """For each method: the median of each measure over its runs, its hypervolume and errors against solves, and
    the runs."""
    if not len(contest.found):
        return {}
    yardstick = contest.yardstick
    methods = {method: runs for method, runs in contest.runs.items() if runs}
    table: dict[str, dict[str, Any]] = {}
    for method, runs in methods.items():
        measured = [_measured(run, yardstick) for run in runs]
        table[method] = {
            **{name: _median([run[name] for run in measured]) for name in MEASURES},
            "dominated_by": {other: _dominated(runs, rivals) for other, rivals in methods.items() if other != method},
            "curve": _curve(runs, yardstick),
            "errors": _errors(runs, measured, yardstick),
            "runs": measured,
        }
    fronts = {method: [run.ledger.archive.levels for run in runs] for method, runs in methods.items()}
    for name, levels in contest.outsiders.items():
        figures = dict.fromkeys(MEASURES) | _of_levels(levels, contest.runs["hybrid"][0], yardstick)
        table[name] = {
            **{measure: figures[measure] for measure in MEASURES},
            "dominated_by": {},
            "curve": {"solves": [], "hypervolume": []},
            "errors": {"solves": [], "true_error": [], "error_bound": []},
            "runs": [{"status": None, **figures}],
        }
        for other, each in fronts.items():
            table[name]["dominated_by"][other] = median(dominated_in_levels(levels, own) for own in each)
            table[other]["dominated_by"][name] = median(dominated_in_levels(own, levels) for own in each)
        fronts[name] = [levels]
    return table


def _measured(run: Run, yardstick: Yardstick) -> dict[str, Any]:
    records, outcomes = run.ledger.records, (record.outcome for record in run.ledger.records)
    solved = {point for outcome in outcomes for point in (outcome.point, *outcome.others)}
    return {
        "status": run.status,
        "solves": len(records),
        "wasted": max(0, len(records) - len(solved.intersection(run.ledger.archive.points))),
        "seconds": run.seconds,
        "error_bound": run.error_bound,
        **_of_levels(run.ledger.archive.levels, run, yardstick),
    }


def _of_levels(levels: Floats, run: Run, yardstick: Yardstick) -> dict[str, Any]:
    """The measures that need nothing but levels, which are as in the run's ledger."""
    objectives = run.ledger.problem.objectives
    return {
        "points": len(levels),
        "hypervolume": yardstick.hypervolume(levels),
        "missing": yardstick.missing(levels),
        "igd_plus": yardstick.igd_plus(levels),
        "largest_gap": yardstick.largest_gap(levels),
        "true_error": yardstick.true_error(levels),
        "levels": (levels * objectives.sign + run.problem.ranking.level(objectives.offset)).tolist(),
    }


def _median(values: list[float | None]) -> float | None:
    """None stands for an empty front or an unknown error, and counts as worse than any number."""
    middle = median(np.inf if value is None else value for value in values)
    return middle if np.isfinite(middle) else None


def _dominated(runs: list[Run], rivals: list[Run]) -> float:
    pairs = ((runs[i % len(runs)].ledger, rivals[i % len(rivals)].ledger) for i in range(max(len(runs), len(rivals))))
    return median(dominated_share(own.problem, own.archive.points, other.archive.points) for own, other in pairs)


def _curve(runs: list[Run], yardstick: Yardstick) -> dict[str, list[Any]]:
    marks = _marks(runs, _CURVE_POINTS)
    volume = cache(lambda run, solves: yardstick.hypervolume(_levels_after(run, solves)))
    volumes = [median(volume(run, min(mark, len(run.ledger.records))) for run in runs) for mark in marks]
    return {"solves": marks, "hypervolume": volumes}


def _errors(runs: list[Run], measured: list[dict[str, Any]], yardstick: Yardstick) -> dict[str, list[Any]]:
    def after(run: Run, final: dict[str, Any], solves: int) -> dict[str, Any]:
        if solves >= final["solves"]:
            return final
        true = yardstick.true_error(_levels_after(run, solves))
        return {"true_error": true, "error_bound": error_bound(run.ledger, solves)}

    marks = _marks(runs, _ERROR_POINTS)
    rows = [[after(run, final, mark) for run, final in zip(runs, measured, strict=True)] for mark in marks]
    medians = {name: [_median([each[name] for each in row]) for row in rows] for name in ("true_error", "error_bound")}
    return {"solves": marks, **medians}


def _marks(runs: list[Run], count: int) -> list[int]:
    most = max(len(run.ledger.records) for run in runs)
    return list(np.unique(np.linspace(0, most, count + 1).round().astype(int))[1:].tolist())


def _levels_after(run: Run, solves: int) -> Floats:
    """What the first solves found. A local search's plans count at the end, when they are handed over."""
    if solves >= len(run.ledger.records):
        return run.ledger.archive.levels
    return undominated_levels(np.array([r.levels for r in run.ledger.records[:solves] if r.levels is not None]))

"""The files that `stress` writes: JSON, a workbook, a CSV table and a page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lexfront.exact.modelling.problem import Problem
from lexfront.outputs.pages import curve_data, heading_data, write_page
from lexfront.results.reliability import Findings, Reliability
from lexfront.scenarios.files.writing import write_json
from lexfront.scenarios.tables.csv_writing import write_csv
from lexfront.scenarios.tables.workbook import write_workbook
from lexfront.version import __version__

FORMAT, VERSION = "lexfront-stress", 1
_FIGURES = ("mean", "p5", "p50", "p95")


def write_stress(findings: Findings, path: Path) -> None:
    """By the path's suffix; JSON unless it is .csv, .xlsx or .html."""
    writers = {".csv": _write_table, ".xlsx": _write_sheets, ".html": write_stress_page}
    writers.get(path.suffix.lower(), _write_document)(findings, path)


def _write_document(findings: Findings, path: Path) -> None:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "name": findings.problem.name,
        "status": findings.status,
        "draws": findings.draws,
        "settings": dict(findings.settings),
        "assumptions": list(findings.assumptions),
        "notes": list(findings.notes),
        "plans": [_entry(findings.problem, plan) for plan in findings.plans],
    }
    write_json(path, document)


def _entry(problem: Problem, plan: Reliability) -> dict[str, Any]:
    entry = {key: value for key, value in vars(plan).items() if key != "promised"}
    entry["objectives"] = {
        name: {**vars(spread), "level": level_of(problem, plan, name), "promised": plan.promised[name].parameters}
        for name, spread in plan.objectives.items()
    }
    return entry


def level_of(problem: Problem, plan: Reliability, objective: str) -> float:
    """The level that the plan promised, on the scale of a plain number."""
    weights = problem.ranking.matrix[0]
    return float(np.dot(plan.promised[objective].parameters, weights) / (weights.sum() or 1))


def _write_table(findings: Findings, path: Path) -> None:
    write_csv(path, _plan_rows(findings, ""))


def _write_sheets(findings: Findings, path: Path) -> None:
    plans = findings.plans
    fails = [[p.name, name, share, p.unmet.get(name)] for p in plans for name, share in p.fails.items()]
    detours = [[p.name, name, share] for p in plans for name, share in p.detours.items()]
    about = [
        ("summary", findings.summary),
        *(("note", note) for note in findings.notes),
        *(("assumption", line) for line in findings.assumptions),
        *((name, value) for name, value in findings.settings.items() if value is not None),
    ]
    sheets: dict[str, Any] = {
        "Plans": _plan_rows(findings, " %"),
        "Fails": [["plan", "demand or constraint", "fails %", "mean unmet"], *fails],
        **({"Off plan": [["plan", "route", "used %"], *detours]} if findings.has_routes else {}),
        "About": [("item", "value"), *about],
    }
    write_workbook(path, sheets, for_reading=True)


def _plan_rows(findings: Findings, share: str) -> Iterator[list[object]]:
    """A row for each plan. `share` ends the headings of shares."""
    names = findings.problem.objectives.names
    yield [
        *("plan", "draws", "undecided", f"served{share}", f"served low{share}", f"served high{share}"),
        *("shortage", "off_plan", f"on_plan{share}", "fails most", f"fails{share}"),
        *(f"{name} {figure}" for name in names for figure in ("level", *_FIGURES)),
    ]
    for plan in findings.plans:
        row: list[object] = [plan.name, plan.draws, sum(plan.undecided.values()), plan.served]
        row += [*(plan.served_interval or (None, None)), plan.shortage, plan.off_plan, plan.on_plan]
        row += next(iter(plan.fails.items()), (None, None))
        for name in names:
            spread = plan.objectives.get(name)
            row += [level_of(findings.problem, plan, name), *(spread and getattr(spread, key) for key in _FIGURES)]
        yield row


def write_stress_page(findings: Findings, path: Path) -> None:
    problem, shape = findings.problem, findings.problem.shape
    plans = [_entry(problem, plan) for plan in findings.plans if plan.draws]
    for entry in plans:  # Users' names are no safe keys in a script, and it would sort those that are numbers.
        entry |= {key: list(entry[key].items()) for key in ("fails", "unmet", "detours", "undecided")}
        entry["objectives"] = list(entry["objectives"].values())
    data = {
        **heading_data(problem, findings.summary, findings.notes),
        "assumptions": findings.assumptions,
        "settings": {**findings.settings, "lexfront": __version__},
        "curves": [curve_data(curve, shape.size) for curve in shape.curves[: len(shape.notation)]],
        "routes": findings.has_routes,
        "table": findings.table(),
        "plans": plans,
    }
    write_page(path, f"{problem.name}: stress test" if problem.name else "Stress test", "stress", ("stress",), data)

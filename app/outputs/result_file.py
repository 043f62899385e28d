"""Writing the result file. It holds the problem too, so a report can be made from it alone."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from lexfront.exact.files.progress import announce
from lexfront.exact.files.writing import write_json
from lexfront.outputs.plan_text import PlanText
from lexfront.outputs.point_document import point_document
from lexfront.results.result import Entry, Result
from lexfront.scenarios.formats.problem_document import problem_document

FORMAT, VERSION = "lexfront-front", 1


def write_result(result: Result, path: Path) -> None:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "status": result.status,
        "notes": list(result.notes),
        **({"reading": asdict(result.problem.transcript)} if result.problem.transcript else {}),
        "stats": dict(result.stats),
        "settings": dict(result.settings),
        "versions": dict(result.versions),
        "error_bound": result.error_bound,
        "points": _points(result),
        **({"segments": _segments(result)} if result.edges else {}),
        **({"rays": list(map(dict, result.rays))} if result.rays else {}),
        "problem": problem_document(result.problem),
    }
    write_json(path, document)


def _points(result: Result) -> Iterator[dict[str, Any]]:
    plans = PlanText(result.problem)
    for done, entry in enumerate(result.entries):
        announce("writing plans", done / len(result.entries))
        yield point_document(result.problem, entry, plans)


def _segments(result: Result) -> Iterator[dict[str, Any]]:
    plans = PlanText(result.problem)
    for edge in result.edges:
        yield {
            "ends": (point_document(result.problem, Entry(end), plans) for end in edge.ends),
            "open": list(edge.open),
        }

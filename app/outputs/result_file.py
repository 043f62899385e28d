"""Writing the result file. It holds the problem too, so a report can be made from it alone."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lexfront.exact.files.progress import announce
from lexfront.exact.files.writing import write_json
from lexfront.outputs.plan_text import PlanText
from lexfront.outputs.point_document import point_document
from lexfront.results.result import Result
from lexfront.scenarios.formats.problem_document import problem_document

FORMAT, VERSION = "lexfront-front", 1


def write_result(result: Result, path: Path) -> None:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "status": result.status,
        "notes": list(result.notes),
        "stats": dict(result.stats),
        "settings": dict(result.settings),
        "versions": dict(result.versions),
        "points": _points(result),
        "problem": problem_document(result.problem),
    }
    write_json(path, document)


def _points(result: Result) -> Iterator[dict[str, Any]]:
    plans = PlanText(result.problem)
    for done, entry in enumerate(result.entries):
        announce("writing plans", done / len(result.entries))
        yield point_document(result.problem, entry, plans)

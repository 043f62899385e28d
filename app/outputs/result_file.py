"""The result file. It holds the problem too, so a report can be made from it alone."""

from pathlib import Path
from typing import Any, Literal, NotRequired

from pydantic import FiniteFloat, TypeAdapter
from typing_extensions import TypedDict

from lexfront.exact.errors import located
from lexfront.exact.files.documents import require_format, validated
from lexfront.exact.files.reading import read_json
from lexfront.exact.files.writing import write_json
from lexfront.outputs.point_document import StoredPoint, entry_from, point_document
from lexfront.results.result import Result
from lexfront.scenarios.formats.problem_document import problem_document
from lexfront.scenarios.formats.problem_file import problem_from

FORMAT, VERSION = "lexfront-front", 1


class _Stats(TypedDict):
    solves: int
    seconds: FiniteFloat
    infeasible: NotRequired[int]
    failed: NotRequired[int]


class _Document(TypedDict):
    status: Literal["complete", "budget", "time_limit", "interrupted", "infeasible", "unbounded", "failed"]
    notes: NotRequired[list[str]]
    stats: _Stats
    settings: NotRequired[dict[str, Any]]
    versions: NotRequired[dict[str, str]]
    problem: Any
    points: list[StoredPoint]


def write_result(result: Result, path: Path) -> None:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "status": result.status,
        "notes": list(result.notes),
        "stats": dict(result.stats),
        "settings": dict(result.settings),
        "versions": dict(result.versions),
        "points": [point_document(result.problem, entry) for entry in result.entries],
        "problem": problem_document(result.problem),
    }
    write_json(path, document)


def read_result(path: Path) -> Result:
    document = read_json(path)
    with located(str(path)):
        return result_from(document)


def result_from(raw: Any) -> Result:
    require_format(raw, FORMAT, VERSION)
    document = validated(TypeAdapter(_Document), raw)
    with located("problem"):
        problem = problem_from(document["problem"])
    points = []
    for place, entry in enumerate(document["points"], 1):
        with located(f"point {place}"):
            points.append(entry_from(problem, entry))
    stats: Any = document["stats"]
    notes, settings, versions = document.get("notes", []), document.get("settings", {}), document.get("versions", {})
    return Result(problem, tuple(points), document["status"], tuple(notes), stats, settings, versions)

"""Writing the result file. It holds the problem too, so a report can be made from it alone."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

from lexfront.outputs.point_document import point_documents
from lexfront.results.result import Result
from lexfront.scenarios.files.writing import write_json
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
        "points": point_documents(result.problem, result.points),
        **({"segments": _segments(result)} if result.segments else {}),
        **({"rays": list(map(dict, result.rays))} if result.rays else {}),
        "problem": problem_document(result.problem),
    }
    write_json(path, document)


def _segments(result: Result) -> Iterator[dict[str, Any]]:
    ends = point_documents(result.problem, [end for segment in result.segments for end in segment.ends])
    return ({"ends": islice(ends, 2), "open": list(segment.open)} for segment in result.segments)

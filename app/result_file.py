"""The result file. It holds the problem too, so a report can be made from it alone."""

from pathlib import Path
from typing import Any, Literal, NotRequired

import numpy as np
from pydantic import FiniteFloat, TypeAdapter
from typing_extensions import TypedDict

from lexfront.auditing import Audit
from lexfront.exact.audit import Verdict
from lexfront.exact.errors import InputError, located
from lexfront.exact.files.documents import require_format, validated
from lexfront.exact.files.reading import read_json
from lexfront.exact.files.writing import write_json
from lexfront.exact.problem import Problem
from lexfront.exact.tasks import Bound, Scalarisation, Solved
from lexfront.point_document import point_document
from lexfront.points import Point
from lexfront.problems import PathLike
from lexfront.results import Front
from lexfront.scenarios.plan_file import plan_from
from lexfront.scenarios.problem_document import problem_document
from lexfront.scenarios.problem_file import problem_from

FORMAT, VERSION = "lexfront-front", 1

_Point = TypedDict(
    "_Point",
    {
        "objectives": dict[str, list[FiniteFloat]],
        "variables": dict[str, Any],
        "proven": bool,
        "gap": FiniteFloat | None,
        "note": NotRequired[str],
        "objective": NotRequired[str],
        "epsilon": NotRequired[dict[str, FiniteFloat | list[FiniteFloat]]],
        "lambda": NotRequired[dict[str, FiniteFloat]],
        "ties": NotRequired[list[str]],
        "priority": NotRequired[list[str]],
        "method": NotRequired[str],
        "dominated": NotRequired[bool | None],
        "better": NotRequired["_Point | None"],
    },
)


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
    points: list[_Point]


def write_front(front: Front, path: Path) -> None:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "status": front.status,
        "notes": list(front.notes),
        "stats": dict(front.stats),
        "settings": dict(front.settings),
        "versions": dict(front.versions),
        "points": [point_document(point) for point in front],
        "problem": problem_document(front.problem),
    }
    write_json(path, document)


def read_front(path: PathLike) -> Front:
    """The front in a result file."""
    document = read_json(Path(path))
    with located(str(path)):
        return front_from(document)


def front_from(raw: Any) -> Front:
    require_format(raw, FORMAT, VERSION)
    document = validated(TypeAdapter(_Document), raw)
    with located("problem"):
        problem = problem_from(document["problem"])
    points = []
    for place, entry in enumerate(document["points"], 1):
        with located(f"point {place}"):
            points.append(_point(problem, entry))
    stats: Any = document["stats"]
    notes, settings, versions = document.get("notes", []), document.get("settings", {}), document.get("versions", {})
    return Front(problem, tuple(points), document["status"], tuple(notes), stats, settings, versions)


def _point(problem: Problem, entry: _Point) -> Point:
    solved, audit = _solved(problem, entry), None
    if "dominated" in entry:
        better = entry.get("better")
        verdict = Verdict(solved.plan, solved.objectives, (), entry["dominated"], better and _solved(problem, better))
        audit = Audit(problem, verdict)
    return Point(problem, solved, entry.get("method"), audit)


def _solved(problem: Problem, entry: _Point) -> Solved:
    names, position, size = problem.objectives.names, problem.objectives.position, problem.shape.size
    if any(len(entry["objectives"].get(name, ())) != size for name in names):
        raise InputError(f"it needs {size} parameters for each of the objectives {', '.join(names)}")
    main = position(entry.get("objective", names[0]))
    weights = {**{position(name): weight for name, weight in entry.get("lambda", {}).items()}, main: 1.0}
    bounds: dict[int, Bound] = {
        position(name): tuple(bound) if isinstance(bound, list) else float(bound)
        for name, bound in entry.get("epsilon", {}).items()
    }
    scalarisation = Scalarisation(
        main,
        tuple(weights.get(r, 0.0) for r in range(len(names))),
        tuple(map(bounds.get, range(len(names)))),
        tuple(map(position, entry.get("priority", [])[1:] or entry.get("ties", []))),
        "priority" in entry,
    )
    objectives = np.array([entry["objectives"][name] for name in names], dtype=float)
    plan = plan_from(problem, entry["variables"])
    return Solved(plan, objectives, scalarisation, entry["proven"], entry["gap"], entry.get("note"))

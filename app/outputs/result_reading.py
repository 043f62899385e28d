"""Reading a result file back."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, NotRequired

import numpy as np
from pydantic import Field, FiniteFloat, TypeAdapter
from typing_extensions import TypedDict

from lexfront.exact.errors import InputError, located
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Bound, Scalarisation, Solved, Verdict
from lexfront.exact.transcript import Transcript
from lexfront.outputs.result_file import FORMAT, VERSION
from lexfront.results.result import Entry, Result, Segment
from lexfront.scenarios.files.documents import require_format, validated
from lexfront.scenarios.files.listings import Listing, read_listing
from lexfront.scenarios.files.progress import blocks
from lexfront.scenarios.formats.plan_file import plan_from, regular_plans
from lexfront.scenarios.formats.problem_file import problem_from

_BLOCK = 256
"""Points that are parsed and converted together."""

StoredPoint = TypedDict(
    "StoredPoint",
    {
        "objectives": dict[str, list[FiniteFloat]],
        "variables": dict[str, Any],
        "proven": bool,
        "gap": FiniteFloat | None,
        "note": NotRequired[str],
        "trade": NotRequired[dict[str, Annotated[FiniteFloat, Field(gt=0)]]],
        "objective": NotRequired[str],
        "epsilon": NotRequired[dict[str, FiniteFloat | list[FiniteFloat]]],
        "lambda": NotRequired[dict[str, FiniteFloat]],
        "ties": NotRequired[list[str]],
        "priority": NotRequired[list[str]],
        "method": NotRequired[str],
        "dominated": NotRequired[bool | None],
        "better": NotRequired["StoredPoint | None"],
    },
)


class _Segment(TypedDict):
    ends: Annotated[list[StoredPoint], Field(min_length=2, max_length=2)]
    open: Annotated[list[bool], Field(min_length=2, max_length=2)]


class _Stats(TypedDict):
    solves: int
    seconds: FiniteFloat
    infeasible: NotRequired[int]
    failed: NotRequired[int]


class _Reading(TypedDict):
    lines: list[str]
    warnings: list[str]
    switches: NotRequired[list[str]]


class _Document(TypedDict):
    status: Literal["complete", "budget", "time_limit", "interrupted", "infeasible", "unbounded", "failed"]
    notes: NotRequired[list[str]]
    reading: NotRequired[_Reading]
    stats: _Stats
    settings: NotRequired[dict[str, Any]]
    versions: NotRequired[dict[str, str]]
    problem: Any
    points: list[StoredPoint]
    error_bound: NotRequired[Annotated[FiniteFloat, Field(ge=0)] | None]
    segments: NotRequired[list[_Segment]]
    rays: NotRequired[list[dict[str, FiniteFloat]]]


def read_result(path: Path) -> Result:
    document = read_listing(path, "points")
    with located(str(path)):
        return result_from(document)


def result_from(raw: Any) -> Result:
    require_format(raw, FORMAT, VERSION)
    listed = isinstance(raw.get("points"), Listing)
    document = validated(TypeAdapter(_Document), raw | {"points": []} if listed else raw)
    with located("problem"):
        problem = problem_from(document["problem"])
    if reading := document.get("reading"):
        said = tuple(reading["lines"]), tuple(reading["warnings"]), tuple(reading.get("switches", ()))
        problem = replace(problem, transcript=Transcript(*said))
    with _without_collecting():
        points = tuple(_entries(problem, raw["points"]))
    stats: Any = document["stats"]
    notes, settings, versions = document.get("notes", []), document.get("settings", {}), document.get("versions", {})
    with located("segments"):
        segments = tuple(_segment(problem, stored) for stored in document.get("segments", []))
    rays = tuple(document.get("rays", []))
    if any(ray.keys() != set(problem.objectives.names) for ray in rays):
        raise InputError("rays: each needs a level for every objective")
    error_bound, status = document.get("error_bound"), document["status"]
    return Result(problem, points, status, tuple(notes), stats, settings, versions, error_bound, rays, segments)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Parsing makes millions of lists and no cycle. Looking for one would take most of the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _entries(problem: Problem, points: Sequence[Any]) -> Iterator[Entry]:
    adapter = TypeAdapter(dict[str, dict[int, StoredPoint]])
    for block in blocks("reading plans", len(points), _BLOCK):
        stored = validated(adapter, {"points": dict(enumerate(points[block], block.start))})["points"]
        plans = regular_plans(problem, [entry["variables"] for entry in stored.values()])
        for place, entry in stored.items():
            with located(f"point {place + 1}"):
                found = _entry(problem, entry, None if plans is None else plans[place - block.start])
            yield found


def _entry(problem: Problem, stored: StoredPoint, plan: Plan | None = None) -> Entry:
    solved, verdict = _solved(problem, stored, plan), None
    if "dominated" in stored:
        better = stored.get("better")
        verdict = Verdict(solved.plan, solved.objectives, (), stored["dominated"], better and _solved(problem, better))
    return Entry(problem, solved, stored.get("method"), verdict)


def _segment(problem: Problem, stored: _Segment) -> Segment[Entry]:
    first, last = (Entry(problem, _solved(problem, end)) for end in stored["ends"])
    return Segment((first, last), (stored["open"][0], stored["open"][1]))


def _solved(problem: Problem, entry: StoredPoint, plan: Plan | None = None) -> Solved:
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
    plan = plan or plan_from(problem, entry["variables"])
    trade = entry.get("trade", {})
    normal = np.array([trade[name] for name in names]) if trade.keys() == set(names) else None
    return Solved(plan, objectives, scalarisation, entry["proven"], entry["gap"], entry.get("note"), normal=normal)

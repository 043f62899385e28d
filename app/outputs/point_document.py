"""A point as result files and audits hold it, and back."""

from typing import Any, NotRequired

import numpy as np
from pydantic import FiniteFloat
from typing_extensions import TypedDict

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError
from lexfront.exact.modelling.problem import Kind, Problem
from lexfront.exact.solving.tasks import Bound, Scalarisation, Solved, Verdict
from lexfront.results.result import Entry
from lexfront.scenarios.formats.plan_file import plan_from

StoredPoint = TypedDict(
    "StoredPoint",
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
        "better": NotRequired["StoredPoint | None"],
    },
)


def point_document(problem: Problem, entry: Entry) -> dict[str, Any]:
    solved, asked = entry.solved, entry.solved.scalarisation
    names, variables, plan = problem.objectives.names, problem.variables, solved.plan
    fuzzy, whole = variables.fuzzy[plan.variables].tolist(), (variables.kind[plan.variables] >= Kind.INTEGER).tolist()
    values = {}
    for v, row, is_fuzzy, is_whole in zip(plan.variables.tolist(), plan.values.tolist(), fuzzy, whole, strict=True):
        row = list(map(round, row)) if is_whole else row
        values[variables.names[v]] = row if is_fuzzy else row[0]
    document = {
        **objectives_document(problem, solved.objectives),
        "variables": values,
        "proven": solved.proven,
        "gap": solved.gap,
    }
    if solved.note is not None:
        document["note"] = solved.note
    if entry.label is None:
        document["objective"] = names[asked.main]
        document["epsilon"] = {
            name: bound for name, bound in zip(names, asked.bounds, strict=True) if bound is not None
        }
        document["lambda"] = {name: asked.weights[r] for r, name in enumerate(names) if r != asked.main}
        if asked.in_turn:
            document["priority"] = [names[r] for r in (asked.main, *asked.ties)]
        elif asked.ties:
            document["ties"] = [names[r] for r in asked.ties]
    else:
        document["method"] = entry.label
    return document | (verdict_document(problem, entry.verdict) if entry.verdict else {})


def objectives_document(problem: Problem, objectives: Floats) -> dict[str, Any]:
    parts = {"objectives": objectives, "levels": problem.ranking.level(objectives)}
    return {key: dict(zip(problem.objectives.names, part.tolist(), strict=True)) for key, part in parts.items()}


def verdict_document(problem: Problem, verdict: Verdict) -> dict[str, Any]:
    return {"dominated": verdict.dominated, "better": verdict.better and point_document(problem, Entry(verdict.better))}


def entry_from(problem: Problem, stored: StoredPoint) -> Entry:
    solved, verdict = _solved(problem, stored), None
    if "dominated" in stored:
        better = stored.get("better")
        verdict = Verdict(solved.plan, solved.objectives, (), stored["dominated"], better and _solved(problem, better))
    return Entry(solved, stored.get("method"), verdict)


def _solved(problem: Problem, entry: StoredPoint) -> Solved:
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

"""A point as result files and audits hold it."""

from collections.abc import Iterator, Sequence
from typing import Any

import orjson

from lexfront.exact.arrays import Floats
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Verdict
from lexfront.outputs.plan_text import json_variables
from lexfront.results.result import Entry
from lexfront.scenarios.files.json_text import Encoded, pieces

_DEEP = 3
"""A depth in the document at which entries share a line."""


def point_documents(problem: Problem, entries: Sequence[Entry]) -> Iterator[Encoded]:
    plans = json_variables(problem, [entry.solved.plan for entry in entries])
    for entry, variables in zip(entries, plans, strict=True):
        parts = [
            _members(objectives_document(problem, entry.solved.objectives)),
            '"variables": ' + "".join(pieces(variables, _DEEP)),
            _members(origin_document(entry)),
        ]
        if entry.audited:
            parts.append("".join(pieces(verdict_document(problem, entry.audited), _DEEP))[1:-1])
        yield Encoded("{}", [parts])


def _members(document: dict[str, Any]) -> str:
    """An object's JSON text without its braces."""
    return orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].decode()


def origin_document(entry: Entry) -> dict[str, Any]:
    """How the point was found, and what is proven of it."""
    solved, asked = entry.solved, entry.solved.scalarisation
    names = entry.problem.objectives.names
    document: dict[str, Any] = {"proven": solved.proven, "gap": solved.gap}
    if solved.note is not None:
        document["note"] = solved.note
    if (trade := entry.trade) is not None:
        document["trade"] = trade
    if entry.label is None:
        document["objective"] = names[asked.main]
        document["epsilon"] = {names[r]: bound for r, bound in enumerate(asked.bounds) if bound is not None}
        document["lambda"] = {name: asked.weights[r] for r, name in enumerate(names) if r != asked.main}
        if asked.in_turn:
            document["priority"] = [names[r] for r in (asked.main, *asked.ties)]
        elif asked.ties:
            document["ties"] = [names[r] for r in asked.ties]
    else:
        document["method"] = entry.label
    return document


def objectives_document(problem: Problem, objectives: Floats) -> dict[str, Any]:
    parts = {"objectives": objectives, "levels": problem.ranking.level(objectives)}
    return {key: dict(zip(problem.objectives.names, part.tolist(), strict=True)) for key, part in parts.items()}


def verdict_document(problem: Problem, verdict: Verdict) -> dict[str, Any]:
    return {
        "dominated": verdict.dominated,
        "better": verdict.better and next(point_documents(problem, [Entry(problem, verdict.better)])),
    }

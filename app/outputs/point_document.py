"""A point as result files and audits hold it."""

from typing import Any

from lexfront.exact.arrays import Floats
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Verdict
from lexfront.outputs.plan_text import PlanText
from lexfront.results.result import Entry, trade_of


def point_document(problem: Problem, entry: Entry, plans: PlanText) -> dict[str, Any]:
    solved, asked = entry.solved, entry.solved.scalarisation
    names = problem.objectives.names
    document = {
        **objectives_document(problem, solved.objectives),
        "variables": plans.of(solved.plan),
        "proven": solved.proven,
        "gap": solved.gap,
    }
    if solved.note is not None:
        document["note"] = solved.note
    if (trade := trade_of(problem, solved)) is not None:
        document["trade"] = trade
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
    return document | (verdict_document(problem, entry.verdict, plans) if entry.verdict else {})


def objectives_document(problem: Problem, objectives: Floats) -> dict[str, Any]:
    parts = {"objectives": objectives, "levels": problem.ranking.level(objectives)}
    return {key: dict(zip(problem.objectives.names, part.tolist(), strict=True)) for key, part in parts.items()}


def verdict_document(problem: Problem, verdict: Verdict, plans: PlanText) -> dict[str, Any]:
    return {
        "dominated": verdict.dominated,
        "better": verdict.better and point_document(problem, Entry(verdict.better), plans),
    }

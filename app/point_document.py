"""A point as result files and audits hold it."""

from typing import Any

from lexfront.exact.problem import Kind
from lexfront.points import Point, solved_of


def point_document(point: Point) -> dict[str, Any]:
    problem, solved = point.problem, solved_of(point)
    names, variables, plan = problem.objectives.names, problem.variables, solved.plan
    fuzzy, whole = variables.fuzzy[plan.variables].tolist(), (variables.kind[plan.variables] >= Kind.INTEGER).tolist()
    values = {}
    for v, row, is_fuzzy, is_whole in zip(plan.variables.tolist(), plan.values.tolist(), fuzzy, whole, strict=True):
        row = list(map(round, row)) if is_whole else row
        values[variables.names[v]] = row if is_fuzzy else row[0]
    document: dict[str, Any] = {
        "objectives": dict(zip(names, solved.objectives.tolist(), strict=True)),
        "levels": point.levels,
        "variables": values,
        "proven": point.proven,
        "gap": point.gap,
    }
    if point.note is not None:
        document["note"] = point.note
    if point.label is None:
        bounds = zip(names, solved.scalarisation.bounds, strict=True)
        document["objective"] = point.objective
        document["epsilon"] = {name: bound for name, bound in bounds if bound is not None}
        document["lambda"] = point.weights
        if solved.scalarisation.in_turn:
            document["priority"] = [point.objective, *(names[r] for r in solved.scalarisation.ties)]
        elif solved.scalarisation.ties:
            document["ties"] = [names[r] for r in solved.scalarisation.ties]
    else:
        document["method"] = point.label
    if point.audit is not None:
        document["dominated"] = point.audit.dominated
        document["better"] = point.audit.better and point_document(point.audit.better)
    return document

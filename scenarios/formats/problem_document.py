"""Writing a problem in the form of the JSON model file. It reads back exactly."""

from itertools import pairwise
from typing import Any

import numpy as np

from lexfront.exact.modelling.problem import RELATIONS, Forms, Kind, Problem
from lexfront.exact.numbers.notation import format_numbers
from lexfront.scenarios.formats.problem_file import FORMAT, VERSION


def problem_document(problem: Problem) -> dict[str, Any]:
    """The content of the problem's model file."""
    objectives, constraints = problem.objectives, problem.constraints
    symbols = {sign: symbol for symbol, sign in RELATIONS.items()}
    goals = [
        _present(name=name, sense="min" if sign > 0 else "max", terms=terms, constant=constant or None)
        for name, sign, (terms, constant) in zip(
            objectives.names, objectives.sign, _rows(problem, objectives.forms), strict=True
        )
    ]
    sides = zip(_rows(problem, constraints.left), _rows(problem, constraints.right), strict=True)
    rows = [
        _present(
            name=constraints.names[i],
            terms=terms,
            constant=constant or None,
            relation=symbols[constraints.relation[i]],
            rhs=rhs,
            rhs_terms=rhs_terms or None,
            order="componentwise" if constraints.relation[i] and not constraints.lexicographic[i] else None,
        )
        for i, ((terms, constant), (rhs_terms, rhs)) in enumerate(sides)
    ]
    return _present(
        format=FORMAT,
        version=VERSION,
        name=problem.name,
        shape=problem.shape.name,
        ranking=problem.ranking.name or problem.ranking.matrix.tolist(),
        variables=_variables(problem),
        objectives=goals,
        constraints=rows,
    )


def _present(**entries: Any) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value is not None}


def _variables(problem: Problem) -> dict[str, dict[str, Any]]:
    variables = problem.variables
    plain = [{"type": kind.name.lower()} for kind in Kind]
    entries: list[dict[str, Any]] = [plain[kind] for kind in variables.kind.tolist()]
    tops = np.where(variables.kind >= Kind.BINARY, 1, np.inf)
    for v in np.flatnonzero(variables.lower.any(axis=1) | (variables.upper[:, 0] != tops) | (variables.of >= 0)):
        entry = entries[v] = dict(entries[v])
        if variables.of[v] >= 0:
            entry["of"] = variables.names[variables.of[v]]
        if variables.kind[v] == Kind.FUZZY and variables.lower[v, 0] < 0:
            entry["free"] = True
        if variables.lower[v].any():
            entry["lower"] = (
                None if np.isinf(variables.lower[v, 0]) else format_numbers(variables.lower[[v]], problem.shape)[0]
            )
        if variables.upper[v, 0] != tops[v]:
            entry["upper"] = format_numbers(variables.upper[[v]], problem.shape)[0]
    return dict(zip(variables.names, entries, strict=True))


def _rows(problem: Problem, forms: Forms) -> list[tuple[Any, str | float]]:
    """Each row's terms and constant. Terms are a list of pairs only where a variable occurs twice."""
    names = [problem.variables.names[v] for v in forms.variable.tolist()]
    numbers = format_numbers(forms.coefficient, problem.shape)
    terms: list[Any] = []
    for start, stop in pairwise(np.searchsorted(forms.row, np.arange(len(forms.constant) + 1)).tolist()):
        pairs = list(zip(names[start:stop], numbers[start:stop], strict=True))
        merged = dict(pairs)
        terms.append(merged if len(merged) == len(pairs) else list(map(list, pairs)))
    return list(zip(terms, format_numbers(forms.constant, problem.shape), strict=True))

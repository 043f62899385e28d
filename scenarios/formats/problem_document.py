"""Writing a problem in the form of the JSON model file. It reads back exactly."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.modelling.constraints import RELATIONS
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.exact.numbers.notation import format_number
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.files.json_text import Encoded, encoded, quoted
from lexfront.scenarios.files.progress import blocks
from lexfront.scenarios.formats.preferences import preference_entries
from lexfront.scenarios.formats.routing import routing_entry

FORMAT, VERSION = "lexfront-problem", 1
_BATCH = 8192
"""Terms joined at a time, so that a row of millions needs little memory."""


def problem_document(problem: Problem) -> dict[str, Any]:
    """The content of the problem's model file, for `write_json`. Its long parts are made as they are written."""
    objectives, constraints = problem.objectives, problem.constraints
    symbols = {sign: symbol for symbol, sign in RELATIONS.items()}
    goals = (
        _present(name=name, sense="min" if sign > 0 else "max", terms=terms or {}, constant=constant or None)
        | preference_entries(objectives.preferences.get(name))
        for name, sign, (terms, constant) in zip(
            objectives.names, objectives.sign, _rows(problem, objectives.forms, "objectives"), strict=True
        )
    )
    sides = zip(
        _rows(problem, constraints.left, "constraints"), _rows(problem, constraints.right, "constraints"), strict=True
    )
    rows = (
        _present(
            name=constraints.names[i],
            terms=terms or {},
            constant=constant or None,
            relation=symbols[constraints.relation[i]],
            rhs=rhs,
            rhs_terms=rhs_terms,
            order="componentwise" if constraints.relation[i] and not constraints.lexicographic[i] else None,
        )
        for i, ((terms, constant), (rhs_terms, rhs)) in enumerate(sides)
    )
    return _present(
        format=FORMAT,
        version=VERSION,
        name=problem.name,
        shape=problem.shape.name,
        ranking=problem.ranking.name or problem.ranking.matrix.tolist(),
        variables=_variables(problem),
        objectives=goals,
        constraints=rows,
        network=routing_entry(problem),
    )


def _present(**entries: Any) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value is not None}


def _variables(problem: Problem) -> Encoded:
    variables = problem.variables
    tops = np.where(variables.kind >= Kind.BINARY, 1, np.inf)
    special = variables.lower.any(axis=1) | (variables.upper[:, 0] != tops) | (variables.of >= 0)
    marks = sum(bit * marked for bit, marked in ((1, variables.whole), (2, variables.certain)) if marked is not None)
    sorts = np.where(special, -1 - np.arange(special.size), variables.kind + len(Kind) * marks)

    def batch(block: slice) -> Iterator[str]:
        """The variables of one sort have the same entry, which is made once."""
        _, first, sort = np.unique(sorts[block], return_index=True, return_inverse=True)
        entries = [encoded(_entry(problem, v, tops[v])) for v in (block.start + first).tolist()]
        return (f"{quoted(name)}: {entries[k]}" for name, k in zip(variables.names[block], sort.tolist(), strict=True))

    return Encoded("{}", map(batch, blocks("writing variables", len(variables.names))))


def _entry(problem: Problem, v: int, top: float) -> dict[str, Any]:
    """`top` is the upper bound that the variable's kind implies."""
    variables = problem.variables
    entry: dict[str, Any] = {"type": Kind(variables.kind[v]).name.lower()}
    for key, marked in (("whole", variables.whole), ("certain", variables.certain)):
        if marked is not None and marked[v]:
            entry[key] = True
    if variables.of[v] >= 0:
        entry["of"] = variables.names[variables.of[v]]
    if variables.kind[v] == Kind.FUZZY and variables.lower[v, 0] < 0:
        entry["free"] = True
    if variables.lower[v].any():
        entry["lower"] = None if np.isinf(variables.lower[v, 0]) else _bound(variables.lower[v], problem.shape)
    if variables.upper[v, 0] != top:
        entry["upper"] = _bound(variables.upper[v], problem.shape)
    return entry


def _bound(parameters: Floats, shape: Shape) -> str | float:
    if parameters[0] != parameters[-1]:
        return format_number(parameters, shape)
    return int(parameters[0]) if parameters[0].is_integer() else float(parameters[0])


def _rows(problem: Problem, forms: Forms, what: str) -> Iterator[tuple[Encoded | None, str | float]]:
    """Each row's terms, if any, and constant. A row's terms must be written before the next row's."""
    names = problem.variables.names

    def block_of_terms(block: slice) -> Iterator[tuple[str, str]]:
        numbers = format_numbers(forms.coefficient[block], problem.shape)
        keys = map(quoted, map(names.__getitem__, forms.variable[block].tolist()))
        return zip(keys, [f'"{n}"' if isinstance(n, str) else repr(n) for n in numbers], strict=True)

    terms = chain.from_iterable(map(block_of_terms, blocks(f"writing {what}", forms.row.size)))

    def batches(count: int, written: Callable[[tuple[str, str]], str]) -> Iterator[Iterator[str]]:
        return (map(written, islice(terms, min(_BATCH, left))) for left in range(count, 0, -_BATCH))

    repeating = _repeating_rows(forms, len(names))
    counts = np.bincount(forms.row, minlength=len(forms.constant)).tolist()
    for row, constant in enumerate(format_numbers(forms.constant, problem.shape)):
        if row in repeating:
            yield Encoded("[]", batches(counts[row], "[{0[0]}, {0[1]}]".format)), constant
        else:
            yield Encoded("{}", batches(counts[row], ": ".join)) if counts[row] else None, constant


def _repeating_rows(forms: Forms, variables: int) -> set[int]:
    """The rows in which a variable occurs twice, whose terms are therefore a list of pairs."""
    keys = forms.row * variables + forms.variable
    keys.sort(kind="stable")
    return set((keys[1:][keys[1:] == keys[:-1]] // variables).tolist())

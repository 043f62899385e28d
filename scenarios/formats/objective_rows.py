"""Taking constraints as further objectives, which is how a format with one objective carries several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem

RANGE_ENDS = (" (min)", " (max)")
"""A row with two limits is two constraints, whose names end so."""


def with_objective_rows(problem: Problem, names: Sequence[str]) -> Problem:
    """The problem with these constraints as objectives instead, in the sense of its first objective."""
    for name in names:
        if name in problem.objectives.names:
            raise InputError(f"--objective-row: {shown(name)} is an objective already")
        problem = _with_objective_row(problem, name)
    return problem


def _with_objective_row(problem: Problem, name: str) -> Problem:
    objectives, constraints, routing = problem.objectives, problem.constraints, problem.routing
    wanted = [name] if name in constraints.names else [f"{name}{end}" for end in RANGE_ENDS]
    if not all(own in constraints.names for own in wanted):
        raise InputError(f"--objective-row: {unknown('constraint', name, constraints.names)}")
    rows = [constraints.names.index(own) for own in wanted]
    left, right = (side.rows(np.array(rows[:1])) for side in (constraints.left, constraints.right))
    old = objectives.forms
    forms = Forms(
        np.append(old.row, np.full(left.row.size + right.row.size, len(objectives.names))),
        np.concatenate([old.variable, left.variable, right.variable]),
        np.vstack([old.coefficient, left.coefficient, -right.coefficient[:, ::-1]]),
        np.vstack([old.constant, left.constant]),
    )
    first = objectives.preferences.get(objectives.names[0])
    sign = objectives.sign[0] * (-1 if first and first.turned else 1)
    kept = np.delete(np.arange(len(constraints.names)), rows)
    return replace(
        problem,
        objectives=replace(
            objectives, names=(*objectives.names, name), sign=np.append(objectives.sign, sign), forms=forms
        ),
        constraints=constraints.rows(kept),
        routing=routing and replace(routing, roles=tuple(routing.roles[i] for i in kept)),
    )

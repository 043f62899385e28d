"""Taking a crisp PuLP model as a problem. The user's objects are only read."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.expressions import Comparison, Expression, Variable
from lexfront.exact.modelling.model import Model, constant_in

_SENSES = {"min": 1, "max": -1, 1: 1, -1: -1}


def from_pulp(problem: Any, objectives: Mapping[str, Any] | Sequence[Any]) -> Model:
    """A model with the constraints of a `pulp.LpProblem` and the given objectives.

    `objectives` is a list, or a mapping from names. Each is a PuLP expression, which takes the problem's own sense, or
    a pair of an expression and "min" or "max". The problem's own objective is not used unless it is listed.
    """
    import pulp

    if not isinstance(problem, pulp.LpProblem):
        raise InputError(f"expected a pulp.LpProblem, not {shown(problem)}")
    if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
        raise InputError("special ordered sets are not supported; write them with binary variables")
    if isinstance(objectives, pulp.LpAffineExpression | pulp.LpVariable):
        objectives = [objectives]
    model, owners = Model(problem.name), {_owner(variable) for variable in problem.variables()[:1]}
    variables: dict[int, Variable] = {}  # By hash: PuLP lets two variables have one name, which the model refuses.

    def converted(expression: Any, constant: float) -> Expression:
        total = constant_in(model, constant)
        for variable, coefficient in expression.items():
            if (owner := _owner(variable)) is not None and owner not in owners:
                advice = "take this problem's own from its variablesDict()"
                raise InputError(f"the variable {shown(variable.name)} belongs to another LpProblem; {advice}")
            if hash(variable) not in variables:
                declare = model.integer if variable.cat == pulp.LpInteger else model.continuous
                lower, upper = _bound(variable.lowBound), _bound(variable.upBound)
                variables[hash(variable)] = declare(variable.name, lower=lower, upper=upper)
            total += variables[hash(variable)] * coefficient
        return total

    for place, constraint in enumerate(problem.constraints(), 1):
        with located(f"constraint {shown(constraint.name or place)}"):
            relation, rhs = ("<=", "=", ">=")[constraint.sense + 1], constant_in(model, -constraint.constant)
            model.constrain(Comparison(converted(constraint, 0), relation, rhs), constraint.name or f"_C{place}")
    named = objectives.items() if isinstance(objectives, Mapping) else ((None, entry) for entry in objectives)
    for place, (name, entry) in enumerate(named, 1):
        expression, sense = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, problem.sense)
        if not isinstance(expression, pulp.LpAffineExpression | pulp.LpVariable) or sense not in _SENSES:
            raise InputError(f"objective {shown(name or place)} must be a PuLP expression, or one with 'min' or 'max'")
        add, linear = model.minimize if _SENSES[sense] > 0 else model.maximize, pulp.lpSum([expression])
        with located(f"objective {shown(name or place)}"):
            total = converted(linear, linear.constant)
        add(name or expression.name or f"objective{place}", total)
    return model


def _owner(variable: Any) -> int | None:
    """Which problem the variable belongs to. In PuLP 4 its hash is only its place there; in PuLP 3 it has no owner."""
    return int(variable._var.model_identity()) if hasattr(variable, "_var") else None


def _bound(value: float | None) -> float | None:
    return None if value is None or math.isinf(value) else value

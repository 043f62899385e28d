"""From a user's objective, bounds and weights to problem (9)."""

from collections.abc import Mapping

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.fuzzy import NumberLike, parameters_of
from lexfront.exact.notation import real
from lexfront.exact.problem import Problem
from lexfront.exact.settings import require_positive
from lexfront.exact.tasks import Bound, Scalarisation

DEFAULT_LAMBDA = 0.01


def scalarise(
    problem: Problem,
    objective: str | None,
    bounds: Mapping[str, NumberLike] | None,
    weights: Mapping[str, float] | None,
    level_bounds: Mapping[str, float] | None,
) -> Scalarisation:
    """The scalarised problem that a user's arguments describe."""
    position, count = problem.objectives.position, len(problem.objectives.names)
    main = 0 if objective is None else position(objective)
    lambdas = [1.0 if r == main else DEFAULT_LAMBDA for r in range(count)]
    for name, weight in (weights or {}).items():
        require_positive(f"the weight of {shown(name)}", weight, zero=True)
        if position(name) == main and weight != 1:
            raise InputError(f"{shown(name)} is the objective being optimised, so its weight is 1; weight the others")
        lambdas[position(name)] = float(weight)
    epsilon: list[Bound] = [None] * count
    for given, on_level in ((bounds, False), (level_bounds, True)):
        for name, bound in (given or {}).items():
            r = position(name)
            with located(f"the bound on {shown(name)}"):
                if epsilon[r] is not None:
                    raise InputError("it is given twice")
                epsilon[r] = real(bound) if on_level else parameters_of(bound, problem.shape)
    return Scalarisation(main, tuple(lambdas), tuple(epsilon))

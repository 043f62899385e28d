"""From a user's objective, bounds, weights or priorities to problem (9)."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lexfront.exact.errors import InputError, InputWarning, listed, located, shown
from lexfront.exact.fronts.single import Concession, Request
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike, parameters_of
from lexfront.exact.numbers.notation import real
from lexfront.exact.settings import require_positive
from lexfront.exact.solving.tasks import Bound, Scalarisation
from lexfront.scenarios.formats.preferences import amount_and_share, amount_or_share
from lexfront.scenarios.formats.stated_objectives import names_in
from lexfront.scenarios.networks.variants import with_shortage_first

DEFAULT_LAMBDA = 0.01


def request_for(
    problem: Problem,
    objective: str | None,
    bounds: Mapping[str, NumberLike] | None,
    weights: Mapping[str, float] | None,
    level_bounds: Mapping[str, float] | None,
    priority: str | Sequence[str] | None = None,
    concede: Mapping[str, float | str | tuple[float | str, ...]] | None = None,
) -> Request:
    """What the arguments of `solve` ask for."""
    weighted = scalarise(problem, objective, bounds, weights, level_bounds)
    position, count = problem.objectives.position, len(problem.objectives.names)
    if not priority and objective is None and not weights:
        problem = with_shortage_first(problem)
    if not priority and objective is None and not weights and problem.objectives.preferences:
        return _preferred(problem, weighted.bounds, concede or {})
    if not priority:
        if concede:
            raise InputError("a concession needs --priority, to say which objectives it is made for")
        return Request(weighted, default_lambda=len({weighted.main, *map(position, weights or {})}) < count)
    with located("priority"):
        order = [position(name) for name in names_in(priority, problem.objectives.names)]
        if not order or len(set(order)) < len(order):
            raise InputError("name each objective once, from first to last")
        if weights or (objective is not None and weighted.main != order[0]):
            raise InputError("it takes the place of --objective and --weight; leave those out")
    concessions = {}
    for name, amount in (concede or {}).items():
        with located(f"the concession on {shown(name)}"):
            if position(name) not in order:
                raise InputError("only an objective that --priority names can concede anything")
            concessions[position(name)] = Concession(*amount_and_share(amount))
    rest = [r for r in range(count) if r not in order]
    alone = tuple(float(r == order[0]) for r in range(count))
    return Request(Scalarisation(order[0], alone, weighted.bounds, (*order[1:], *rest), in_turn=True), concessions)


def _preferred(
    problem: Problem, bounds: tuple[Bound, ...], concede: Mapping[str, float | str | tuple[float | str, ...]]
) -> Request:
    """What the model's file asks for: the weighted sum of the objectives of the highest priority, then the others."""
    names, stated = problem.objectives.names, problem.objectives.preferences
    ranked = [name for name in names if name in stated and stated[name].weight]
    ranked.sort(key=lambda name: (-stated[name].priority, -stated[name].weight))
    order = [names.index(name) for name in ranked] + [r for r, name in enumerate(names) if name not in ranked]
    first = [name for name in ranked if stated[name].priority == stated[ranked[0]].priority]
    # The last priority has nothing to concede to.
    amounts = {
        n: stated[n].concede for n in ranked if stated[n].concede and stated[n].priority > stated[ranked[-1]].priority
    }
    amounts |= concede
    blended = first if len(first) > 1 and not amounts else []
    counts = Counter(stated[name].priority for name in ranked)
    if tied := [shown(name) for name in ranked if counts[stated[name].priority] > 1 and name not in blended]:
        cause = f"{listed(tied)} share priorities, but are optimised in turn, the heaviest first, and not blended"
        warnings.warn(cause, InputWarning, stacklevel=4)
    if blended:
        lambdas = tuple(stated[name].weight / stated[first[0]].weight if name in first else 0.0 for name in names)
        later = tuple(order[len(first) :])
        return Request(Scalarisation(order[0], lambdas, bounds, later, in_turn=bool(later)))
    in_turn = request_for(problem, None, None, None, None, [names[r] for r in order], amounts)
    return replace(in_turn, scalarisation=replace(in_turn.scalarisation, bounds=bounds))


def error_share(max_error: float | str | None) -> float | None:
    """An error that is given as 0.02 or "2%"."""
    with located("max_error"):
        return amount_or_share(max_error)[0] if isinstance(max_error, str) else max_error


def either_spelling(
    level_bounds: Mapping[str, float] | None, level_bound: Mapping[str, float] | None
) -> Mapping[str, float]:
    """The level bounds, whose keyword may also be spelt as the flag is."""
    if level_bounds is not None and level_bound is not None:
        raise InputError("level_bound is another name for level_bounds; give only one")
    given = level_bound if level_bounds is None else level_bounds
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"level_bounds maps objectives' names to levels, and cannot be {shown(given)}")
    return given or {}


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

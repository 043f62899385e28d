"""Taking out of the objectives what every plan pays, so that it reaches no solver and no tolerance.

That is the constant, and any large cost that all the choices of an equality share: if a + b + c = 1, then
1e8·a + (1e8 + 2)·b + (1e8 + 5)·c is 1e8 + 2b + 5c. Searches and solvers see only the centred problem.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.decimals import difference
from lexfront.exact.numbers.fuzzy import multiply
from lexfront.exact.solving.plans import in_blocks, objectives_of
from lexfront.exact.solving.tasks import Bound, Scalarisation, Solved

_SHARED = 1e-3
"""A shared cost is taken out if the usual difference between the choices is below this share of it."""
_MANY = 5000
"""From so many points on, a kernel saves more time than it takes to load."""


def centred(problem: Problem) -> Problem:
    """The problem with the same plans, whose objectives are less by their `offset`."""
    forms = problem.objectives.forms
    coefficient, offset = forms.coefficient, forms.constant.copy()
    for row in plain_sums(problem, problem.constraints.relation == 0):
        for r, places, shared, amounts in shared_in(forms, coefficient, problem.constraints.left, row):
            coefficient = coefficient.copy() if coefficient is forms.coefficient else coefficient
            coefficient[places] = difference(coefficient[places], shared * amounts)
            offset[r] += multiply(np.full(offset.shape[1], shared), problem.constraints.right.constant[row])
    if coefficient is forms.coefficient and not offset.any():
        return problem
    rest = Forms(forms.row, forms.variable, coefficient, np.zeros_like(offset))
    return replace(problem, objectives=replace(problem.objectives, forms=rest, removed=offset))


def plain_sums(problem: Problem, chosen: Bools) -> Ints:
    """Those of the chosen rows that compare a crisp positive sum of non-negative variables with a constant."""
    constraints, left = problem.constraints, problem.constraints.left
    plain = chosen & ~left.constant.any(axis=1)
    if not plain.any():
        return np.flatnonzero(plain)
    plain &= np.bincount(left.row, minlength=plain.size) > 1
    plain[constraints.right.row] = False
    odd = (left.coefficient[:, 0] <= 0) | (left.coefficient[:, 0] != left.coefficient[:, -1])
    plain[left.row[odd | (problem.variables.lower[left.variable, 0] < 0)]] = False
    return np.flatnonzero(plain)


def shared_in(forms: Forms, coefficient: Floats, left: Forms, row: int) -> Iterator[tuple[int, Ints, float, Floats]]:
    """Each objective in which the row's terms share a cost: where those are, the cost, and the row's coefficients."""
    terms = left.terms(row)
    variables, amounts = left.variable[terms], left.coefficient[terms, :1]
    for r, places in forms.only_terms(variables):
        if shared := shared_cost(coefficient[places] / amounts):
            yield r, places, shared, amounts


def shared_cost(rates: Floats) -> float:
    """The rate nearest to zero, if it is worth taking out. All keep their sign, so each product keeps its ends."""
    shared = float(rates.min() if rates.min() > 0 else min(rates.max(), 0))
    return shared if 2 * np.count_nonzero(np.abs(rates - shared) < _SHARED * abs(shared)) > rates.size else 0.0


def blur(problem: Problem) -> Floats:
    """For each objective and ranking index, how far a value that includes the offset may be off by rounding."""
    return np.outer(4 * tolerances.ULP * np.abs(problem.objectives.offset).max(axis=1), problem.ranking.sizes)


def centred_bounds(problem: Problem, asked: Scalarisation) -> Scalarisation:
    """A user's bounds, for the centred problem. One on a level admits the plan whose reported level it is."""
    offset = problem.objectives.offset
    levels = problem.ranking.level(offset) - problem.objectives.sign * blur(problem)[:, 0]
    return _moved(asked, -levels, -offset)


def restored(problem: Problem, offset: Floats, point: Solved) -> Solved:
    """A point of the centred problem as one of `problem`."""
    if not offset.any():
        return point
    scalarisation = _moved(point.scalarisation, problem.ranking.level(offset), offset)
    return replace(point, objectives=objectives_of(problem, point.plan), scalarisation=scalarisation)


def all_restored(problem: Problem, offset: Floats, points: Sequence[Solved]) -> list[Solved]:
    """As `restored`, for any number of points."""
    if not offset.any() or len(points) < _MANY:
        return [restored(problem, offset, point) for point in points]
    from lexfront.exact.solving.bulk_checking import all_with_noise

    blocks = in_blocks([point.plan for point in points])
    values = np.concatenate([all_with_noise(problem, block)[0] for block in blocks])
    levels = problem.ranking.level(offset)
    moved = {asked: _moved(asked, levels, offset) for asked in {point.scalarisation for point in points}}
    return [
        replace(point, objectives=own, scalarisation=moved[point.scalarisation])
        for point, own in zip(points, values, strict=True)
    ]


def _moved(scalarisation: Scalarisation, levels: Floats, parameters: Floats) -> Scalarisation:
    def moved(bound: Bound, level: float, shift: Floats) -> Bound:
        if isinstance(bound, tuple):
            return tuple(difference(np.array(bound), -shift).tolist())
        return None if bound is None else bound + level

    return replace(scalarisation, bounds=tuple(map(moved, scalarisation.bounds, levels.tolist(), parameters)))

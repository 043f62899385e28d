"""The check of many plans at once. A kernel passes those that clearly hold, and `violations_of` decides the rest."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, spans
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.solving.bulk_kernels import Entries, Terms, add_objectives, mark_clear
from lexfront.exact.solving.plans import Plan, Plans, violations_of


def all_with_indicators(problem: Problem, plans: Plans) -> Plans:
    """The plans with every indicator recomputed from the variable that it follows."""
    variables, width = problem.variables, len(problem.variables.names)
    if not variables.indicators.size:
        return plans
    owners = np.repeat(np.arange(len(plans)), np.diff(plans.starts))
    first, order = _grouped(variables.of[variables.indicators], width)
    begin, end = first[plans.variables], first[plans.variables + 1]
    followed = np.repeat(np.arange(owners.size), end - begin)
    switched = plans.values[followed] > 0
    on, others = switched.any(axis=1), variables.kind[plans.variables] != Kind.INDICATOR
    owners = np.concatenate([owners[others], owners[followed[on]]])
    listed = np.concatenate([plans.variables[others], variables.indicators[order[spans(begin, end)[on]]]])
    order = np.argsort(owners * width + listed, kind="stable")
    values = np.vstack([plans.values[others], switched[on]])
    return Plans(np.searchsorted(owners[order], np.arange(len(plans) + 1)), listed[order], values[order])


def feasible_among(problem: Problem, plans: Plans) -> Bools:
    """Which of the plans break nothing."""
    feasible = clearly_feasible(problem, plans)
    for place in np.flatnonzero(~feasible).tolist():
        plan = plans[place]
        feasible[place] = np.isfinite(plan.values).all() and not violations_of(problem, plan)
    return feasible


def clearly_feasible(problem: Problem, plans: Plans) -> Bools:
    """Which of the plans hold with room to spare."""
    variables, constraints, size = problem.variables, problem.constraints, problem.shape.size
    left, right, count = constraints.left, constraints.right, len(constraints.names)
    terms = _by_variable(
        problem,
        np.concatenate([left.variable, right.variable]),
        np.concatenate([2 * left.row, 2 * right.row + 1]),
        np.vstack([left.coefficient, right.coefficient]),
    )
    away = np.isin(np.arange(len(variables.names)), variables.away_from_zero)
    rules = (_floats(variables.lower), _floats(variables.upper), variables.integer, variables.declared_fuzzy, away)
    at_zero = {violation.constraint for violation in violations_of(problem, Plan.of({}, size))}
    rows = (
        _floats(np.stack([left.constant, right.constant], axis=1).reshape(-1, size)),
        constraints.relation.astype(np.int64),
        constraints.lexicographic.astype(np.bool_),
        problem.rounded_by,
        np.array([name in at_zero for name in constraints.names], dtype=np.bool_),
    )
    work = (np.zeros((2 * count, size)), np.zeros((count, 2)), np.zeros(count, np.int64), np.zeros(count, np.int64))
    clear = np.zeros(len(plans), dtype=np.bool_)
    mark_clear(_entries(plans), terms, rules, rows, _floats(problem.ranking.matrix), work, clear)
    return clear


def all_with_noise(problem: Problem, plans: Plans) -> tuple[Floats, Floats]:
    """Each plan's objectives, and the difference in each that may be rounding error."""
    forms = problem.objectives.forms
    count, size = forms.constant.shape
    sums, (sizes, varying) = np.zeros((len(plans) * count, size)), np.zeros((2, len(plans) * count))
    terms = _by_variable(problem, forms.variable, forms.row, forms.coefficient)
    add_objectives(_entries(plans), terms, _floats(problem.varying), sums, sizes, varying)
    noise = 2 * tolerances.PRECISION * sizes + tolerances.CLEAR * varying
    return forms.constant + sums.reshape(-1, count, size), noise.reshape(-1, count)


def _grouped(groups: Ints, count: int) -> tuple[Ints, Ints]:
    """Where each of `count` groups begins in the order that sorts them, and that order."""
    return np.append(0, np.bincount(groups, minlength=count).cumsum()), np.argsort(groups, kind="stable")


def _by_variable(problem: Problem, variables: Ints, rows: Ints, coefficients: Floats) -> Terms:
    first, order = _grouped(variables, len(problem.variables.names))
    return first, rows[order].astype(np.int64), _floats(coefficients[order])


def _entries(plans: Plans) -> Entries:
    starts, variables = (np.require(part, np.int64, ["C", "W"]) for part in (plans.starts, plans.variables))
    return starts, variables, _floats(plans.values)


def _floats(array: Floats) -> Floats:
    """In the one layout for which the kernels are compiled."""
    return np.require(array, np.float64, ["C", "W"])

"""The limits in "flows ≤ limit × binary" that no table states. Each is large enough to lose no Pareto optimum."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.crisp.lp.extremes import greatest
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.errors import InputError, shown
from lexfront.exact.linear.parameters import linear_part
from lexfront.exact.modelling.network_labels import Design
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.recognition import DERIVED, roles_of


def with_estimated_limits(problem: Problem) -> Problem:
    """With the limits that hold if shipping more never pays. They await `with_sound_limits`."""
    if not (rows := np.flatnonzero(np.isin(roles_of(problem), DERIVED))).size:
        return problem
    return _with_limits(problem, rows, _enough(problem, rows, 1.0, 0.0))


def with_sound_limits(problem: Problem) -> Problem:
    """With the limits for the problem's senses, order and ranking, once these are final."""
    if problem.routing is None or not problem.routing.design.subjects or not (roles := roles_of(problem)).size:
        return problem
    ranked, level = problem.constraints.lexicographic, problem.ranking.matrix[0]
    if problem.routing.design.sites.variables.size and ranked.any() and not problem.ranking.monotone:
        raise InputError(
            "a closed site could ship under --order lexicographic with this ranking, which is not monotone"
        )
    if not (rows := np.flatnonzero(np.isin(roles, DERIVED))).size:
        return problem
    forced = (roles == "other") | (
        ~np.isin(roles, ("demand", "balance", "total")) & (problem.constraints.relation == 0)
    )
    if _more_may_pay(problem) or forced.any() or (ranked.any() and level[-1] <= 0):
        return _with_limits(problem, rows, _most(problem, rows))
    # To reach a level, a flow may put all its weight on its last parameter, and may have to pass the level strictly.
    stretch, spare = (float(level.sum() / level[-1]), 1.0) if ranked.any() else (1.0, 0.0)
    return _with_limits(problem, rows, _enough(problem, rows, stretch, spare))


def _more_may_pay(problem: Problem) -> bool:
    forms = problem.objectives.forms
    gains = (forms.coefficient * problem.objectives.sign[forms.row, None] < 0).any(axis=1)
    return not problem.ranking.monotone or bool((problem.variables.kind[forms.variable[gains]] != Kind.BINARY).any())


def _enough(problem: Problem, rows: Ints, stretch: float, spare: float) -> Floats:
    """The demands that each row's flows can serve, and all that minimums and depots' opening stock force to move."""
    constraints, roles, count = problem.constraints, roles_of(problem), len(problem.constraints.names)
    left, right, demands = constraints.left, constraints.right, roles == "demand"
    design = problem.routing.design if problem.routing else Design()
    wanted = np.where(demands, np.ceil((right.constant[:, -1].clip(min=0) + spare) * stretch), 0)
    served, anywhere = _over_periods(problem, design, demands, wanted)
    demand_of = np.full(len(problem.variables.names), count)
    demand_of[left.variable[demands[left.row]]] = left.row[demands[left.row]]
    terms = np.isin(left.row, rows)
    row, demand = np.divmod(np.unique(left.row[terms] * (count + 1) + demand_of[left.variable[terms]]), count + 1)
    reached = totals(row, np.append(served, np.inf)[demand], count)
    if not design.stock.variables.size:
        # All of a row's flows are in one period, and nothing outlasts it.
        for own in rows[np.isinf(reached[rows])].tolist():
            reached[own] = anywhere.get(design.subjects.get(constraints.names[own], ("", "", ""))[2], np.inf)
    forced = (
        right.constant[roles == "minimum", -1],
        right.coefficient[(roles == "site minimum")[right.row], -1],
        left.constant[roles == "balance", -1],
        problem.variables.lower[:, -1],
    )
    return np.asarray(np.minimum(reached[rows], wanted.sum()) + np.ceil(np.concatenate(forced).clip(min=0)).sum())


def _over_periods(problem: Problem, design: Design, demands: Bools, wanted: Floats) -> tuple[Floats, dict[str, float]]:
    """For each demand, what a delivery may serve then or later; and the total demand of each period."""
    served, holders = wanted.copy(), {label[:2] for label in design.stock.labels}
    subjects = {row: design.subjects.get(problem.constraints.names[row]) for row in np.flatnonzero(demands).tolist()}
    if None in subjects.values():
        return np.full(wanted.size, np.inf) if holders else served, {}
    later: dict[tuple[str, ...], float] = defaultdict(float)
    by_period: dict[str, float] = defaultdict(float)
    time = {period: place for place, period in enumerate(design.periods)}
    known = [(row, subject) for row, subject in subjects.items() if subject is not None]
    for row, subject in sorted(known, key=lambda pair: -time.get(pair[1][2], 0)):
        by_period[subject[2]] += wanted[row]
        if subject[:2] in holders:
            served[row] = later[subject[:2]] = later[subject[:2]] + wanted[row]
    return served, dict(by_period)


def _most(problem: Problem, rows: Ints) -> Floats:
    """All that the other constraints let each row's flows carry."""
    constraints, left = problem.constraints, problem.constraints.left
    others = ~np.isin(np.arange(len(constraints.names)), rows)
    for forms in (left, constraints.right):
        others[forms.row[problem.sign_dependent(forms)]] = False
    linear = linear_part(problem)
    relaxation = linear.relaxation(others)
    upper, last = propagate(relaxation, linear.lower, linear.upper)[1], linear.column[left.variable, -1]
    limits = totals(left.row, upper[last], len(others))
    program = Program.of(relaxation, linear.lower, linear.upper)
    for row in rows[~np.isfinite(limits[rows])].tolist():
        limits[row] = greatest(program, np.bincount(last[left.terms(row)], minlength=upper.size).astype(float))
        if not np.isfinite(limits[row]):
            name = shown(constraints.names[row].rpartition(" (")[0])
            raise InputError(
                f"nothing limits {name}, and closing it needs a limit, since shipping more may pay; "
                "give it an amount or its routes a 'maximum', or use --exact-demand"
            )
    return np.asarray(np.ceil(limits[rows].clip(min=0)))


def _with_limits(problem: Problem, rows: Ints, limits: Floats) -> Problem:
    right = problem.constraints.right
    terms, coefficient = np.isin(right.row, rows), right.coefficient.copy()
    coefficient[terms] = limits.clip(min=1)[np.searchsorted(rows, right.row[terms]), None]
    if np.array_equal(coefficient, right.coefficient):
        return problem
    return replace(problem, constraints=replace(problem.constraints, right=replace(right, coefficient=coefficient)))

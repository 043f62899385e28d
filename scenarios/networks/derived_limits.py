"""The limits in "flows ≤ limit × binary" that no table states. Each is large enough to lose no Pareto optimum."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.crisp.lp.extremes import greatest
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.errors import InputError, shown
from lexfront.exact.linear.parameters import linear_part
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.recognition import DERIVED, Network, declared_network


def with_estimated_limits(problem: Problem) -> Problem:
    """With the limits that hold if shipping more never pays. They await `with_sound_limits`."""
    if (network := declared_network(problem)) is None or not (rows := network.rows_of(*DERIVED)).size:
        return problem
    return _with_limits(problem, rows, _enough(problem, network, rows, 1.0, 0.0))


def with_sound_limits(problem: Problem) -> Problem:
    """With the limits for the problem's senses, order and ranking, once these are final."""
    if (network := declared_network(problem)) is None:
        return problem
    ranked, level = problem.constraints.lexicographic, problem.ranking.matrix[0]
    if network.design.sites.variables.size and ranked.any() and not problem.ranking.monotone:
        raise InputError(
            "a closed site could ship under --order lexicographic with this ranking, which is not monotone"
        )
    if not (rows := network.rows_of(*DERIVED)).size:
        return problem
    forced = ~network.in_role("demand", "balance", "total") & (problem.constraints.relation == 0)
    forced |= network.in_role("other")
    if _more_may_pay(problem) or forced.any() or (ranked.any() and level[-1] <= 0):
        return _with_limits(problem, rows, _most(problem, rows))
    # To reach a level, a flow may put all its weight on its last parameter, and may have to pass the level strictly.
    stretch, spare = (float(level.sum() / level[-1]), 1.0) if ranked.any() else (1.0, 0.0)
    return _with_limits(problem, rows, _enough(problem, network, rows, stretch, spare))


def _more_may_pay(problem: Problem) -> bool:
    forms = problem.objectives.forms
    gains = (forms.coefficient * problem.objectives.sign[forms.row, None] < 0).any(axis=1)
    return not problem.ranking.monotone or bool((problem.variables.kind[forms.variable[gains]] != Kind.BINARY).any())


def _enough(problem: Problem, network: Network, rows: Ints, stretch: float, spare: float) -> Floats:
    """The demands that each row's flows can serve, and all that minimums and depots' opening stock force to move."""
    left, right, count = problem.constraints.left, problem.constraints.right, len(network.roles)
    demands = network.in_role("demand")
    wanted = np.where(demands, np.ceil((right.constant[:, -1].clip(min=0) + spare) * stretch), 0)
    served, anywhere = _over_periods(problem, network, wanted)
    demand_of = np.full(len(problem.variables.names), count)
    demand_of[left.variable[demands[left.row]]] = left.row[demands[left.row]]
    terms = np.isin(left.row, rows)
    row, demand = np.divmod(np.unique(left.row[terms] * (count + 1) + demand_of[left.variable[terms]]), count + 1)
    reached = totals(row, np.append(served, np.inf)[demand], count)
    if not network.design.stock.variables.size:
        # All of a row's flows are in one period, and nothing outlasts it.
        for own in rows[np.isinf(reached[rows])].tolist():
            reached[own] = anywhere.get(network.about(problem, own)[2], np.inf)
    forced = (
        right.constant[network.in_role("minimum"), -1],
        right.coefficient[network.terms_in(right, "site minimum"), -1],
        left.constant[network.in_role("balance"), -1],
        problem.variables.lower[:, -1],
    )
    return np.asarray(np.minimum(reached[rows], wanted.sum()) + np.ceil(np.concatenate(forced).clip(min=0)).sum())


def _over_periods(problem: Problem, network: Network, wanted: Floats) -> tuple[Floats, dict[str, float]]:
    """For each demand, what a delivery may serve then or later; and the total demand of each period."""
    served, holders = wanted.copy(), {label[:2] for label in network.design.stock.labels}
    subjects = {row: network.about(problem, row) for row in network.rows_of("demand").tolist()}
    later: dict[tuple[str, ...], float] = defaultdict(float)
    by_period: dict[str, float] = defaultdict(float)
    time = {period: place for place, period in enumerate(network.periods)}
    for row, subject in sorted(subjects.items(), key=lambda pair: -time.get(pair[1][2], 0)):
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

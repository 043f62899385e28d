"""The variables of a network that follow from its flows, and so need no row in a table of them."""

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.decimals import settled
from lexfront.exact.solving.plans import Plan
from lexfront.exact.tolerances import FEASIBILITY
from lexfront.scenarios.networks.recognition import NODES, Network, declared_network

UNMET, HELD = "(unmet)", "(stock)"
"""In a table of flows, the source of what does not arrive, and of what is held."""


def with_implied(problem: Problem, network: Network, plan: Plan) -> Plan:
    """The plan with the least totals, open sites, chosen routes, vehicles, stock and shortage that its flows need.

    What it gives of these itself stays.
    """
    design = network.design
    if not design.subjects and not network.rows_of("total").size and not network.unmet(problem)[0].size:
        return plan
    for step in (_totals, _whole_numbers, _stock, _shortages):
        variables, values = step(problem, network, plan)
        new = ~np.isin(variables, plan.variables)
        plan = Plan.sparse(np.append(plan.variables, variables[new]), np.vstack([plan.values, values[new]]))
    return plan


def completed(problem: Problem, plan: Plan) -> Plan:
    """A plan of nothing but flows, in a network that has more, with what follows from them. Any other as it is."""
    network = declared_network(problem)
    if network is None or not network.design.subjects or not np.isin(plan.variables, network.variables).all():
        return plan
    return with_implied(problem, network, plan)


def unmet_rows(problem: Problem, network: Network) -> dict[int, tuple[str, ...]]:
    """The shortages and stock that a table must list, each with its cells, because flows do not settle them.

    Those are the shortages of lexicographic demands and of those with stock, and stock under the lexicographic order.
    """
    (demands, unmet), ranked, held = network.unmet(problem), problem.constraints.lexicographic, network.design.stock
    holders, blanks = {label[:2] for label in held.labels}, ("",) * (len(network.columns) - 2)
    rows = {
        variable: (UNMET, network.subject(problem, row), *blanks)
        for row, variable in zip(demands.tolist(), unmet.tolist(), strict=True)
        if ranked[row] or (holders and network.about(problem, row)[:2] in holders)
    }
    names = problem.variables.names
    return rows | {v: (HELD, names[v].removeprefix("stock "), *blanks) for v in held.variables.tolist() if ranked.any()}


def _totals(problem: Problem, network: Network, plan: Plan) -> tuple[Ints, Floats]:
    left, right = problem.constraints.left, problem.constraints.right
    terms = network.terms_in(right, "total")
    return right.variable[terms], left.evaluate(plan.variables, plan.values)[0][right.row[terms]]


def _whole_numbers(problem: Problem, network: Network, plan: Plan) -> tuple[Ints, Floats]:
    """A site or route that carries anything is open or chosen, and a load has enough vehicles."""
    constraints, design, right = problem.constraints, network.design, problem.constraints.right
    sums = constraints.left.evaluate(plan.variables, plan.values)[0][right.row]
    binary = np.isin(right.variable, np.append(design.sites.variables, design.choices.variables))
    switches = np.unique(right.variable[binary & (sums[:, -1] > 0)])
    loads = np.isin(right.variable, design.vehicles.variables) & (right.coefficient[:, 0] > 0)
    vehicles = _ascending(np.ceil(sums[loads] / right.coefficient[loads] * (1 - FEASIBILITY)))
    return np.append(switches, right.variable[loads]), np.vstack([np.ones((switches.size, sums.shape[1])), vehicles])


def _stock(problem: Problem, network: Network, plan: Plan) -> tuple[Ints, Floats]:
    """A place that may let nothing go holds what is left. Another holds what later periods need: all of it for
    those that must be met, and for the others what it can spare."""
    held, constraints = network.design.stock, problem.constraints
    values = np.zeros((len(held.labels), problem.shape.size))
    if not held.labels:
        return held.variables, values
    rows = {network.about(problem, row): row for row in network.rows_of(*NODES).tolist()}
    periods = network.periods
    holders = {holder: k for k, holder in enumerate(dict.fromkeys(label[:2] for label in held.labels))}
    node = np.array([[rows.get((own[0], own[1], period), -1) for own in holders] for period in periods])
    lack, sizes = _lack(problem, plan)
    lack *= np.where(network.in_role("supply"), -1, 1)[:, None]
    scale = np.broadcast_to(np.append(sizes, 0)[node].sum(axis=0)[:, None], (len(holders), values.shape[1]))
    # Row −1 is a source with no limit. Under the lexicographic order, a plan lists its stock.
    lack = np.vstack([lack * ~constraints.lexicographic[:, None], np.full(values.shape[1], -np.inf)])[node]
    exact = np.append(constraints.relation == 0, False)[node, None]
    soft: Bools = np.isin(node, network.unmet(problem)[0])[..., None]
    wanted, needed = np.zeros((2, *lack.shape))
    for t in range(len(periods) - 1, 0, -1):
        wanted[t - 1] = _ascending(settled(wanted[t] + lack[t].clip(min=-wanted[t]), scale))
        short = np.where(soft[t], lack[t] - constraints.right.constant[node[t]], lack[t])
        needed[t - 1] = _ascending(settled(needed[t] + short.clip(min=-needed[t]), scale))
    stock, before = np.zeros_like(lack), np.zeros_like(lack[0])
    for t in range(len(periods)):
        left_over = (before - lack[t]).clip(min=0)
        spared = np.minimum.accumulate(np.minimum(wanted[t], left_over)[:, ::-1], axis=1)[:, ::-1]
        chosen = np.where(exact[t], left_over, np.where(soft[t] | (needed[t] < wanted[t]), spared, 0))
        stock[t] = before = _ascending(settled(np.maximum(chosen, np.where(exact[t] & ~soft[t], 0, needed[t])), scale))
    time = {period: t for t, period in enumerate(periods)}
    return held.variables, stock[
        [time.get(own[2], 0) for own in held.labels], [holders[own[:2]] for own in held.labels]
    ]


def _shortages(problem: Problem, network: Network, plan: Plan) -> tuple[Ints, Floats]:
    (demands, unmet), (lack, sizes) = network.unmet(problem), _lack(problem, plan)
    levels = settled(problem.ranking.level(lack[demands]), sizes[demands])
    short = ~problem.constraints.lexicographic[demands] | (levels > 0)
    return unmet[short], _ascending(lack[demands[short]])


def _lack(problem: Problem, plan: Plan) -> tuple[Floats, Floats]:
    """Each constraint's right side less its left, and the size of its terms."""
    sides = problem.constraints.left, problem.constraints.right
    (left, sizes), (right, more) = (side.evaluate(plan.variables, plan.values) for side in sides)
    return settled(right - left, np.broadcast_to((sizes + more)[:, None], left.shape)), sizes + more


def _ascending(values: Floats) -> Floats:
    """The least non-negative fuzzy numbers that are at least these in every parameter."""
    return np.maximum.accumulate(values.clip(min=0), axis=1)

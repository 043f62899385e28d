"""What a plan commits, and which routes it never uses."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.likely_values import likely
from lexfront.exact.solving.plans import Plan
from lexfront.scenarios.networks.contents import route_names
from lexfront.scenarios.networks.labels import first_rows, without
from lexfront.scenarios.networks.recognition import DERIVED, Network, network_of


def operated_network(problem: Problem) -> Network | None:
    """The network whose flows follow the data. A model of crisp variables that only has the form of one is general,
    unless they are named as routes."""
    network = network_of(problem)
    if network is None or problem.routing is not None or problem.variables.declared_fuzzy[network.variables].all():
        return network
    names = [problem.variables.names[flow] for flow in network.variables.tolist()]
    return network if names == route_names(network.labels) else None


def committed_values(problem: Problem, network: Network | None, plan: Plan) -> Floats:
    """The value of each variable that stays, and NaN for each that follows the data."""
    variables, every = problem.variables, np.arange(len(problem.variables.names))
    follows = variables.kind == Kind.FUZZY
    values = likely(plan.at(every), problem.shape)
    if network is not None:
        right, design = problem.constraints.right, network.design
        sums = right.variable[network.terms_in(right, "total")]
        for own in (network.variables, network.unmet(problem)[1], design.stock.variables, design.vehicles.variables):
            follows[own] = True
        follows[sums] = True
        closed = _closed(problem, network, plan)
        follows[closed], values[closed] = False, 0
    followed = variables.of[variables.indicators]
    follows[variables.indicators], values[variables.indicators] = follows[followed], values[followed] > 0
    return np.where(follows, np.nan, values)


def _closed(problem: Problem, network: Network, plan: Plan) -> Ints:
    """The flows of the routes with a fixed charge that the plan leaves empty, of closed sites and of other sources."""
    variables, left, right = problem.variables, problem.constraints.left, problem.constraints.right
    used = np.isin(np.arange(len(variables.names)), plan.variables)
    sums = network.terms_in(right, "total")
    used[right.variable[sums]] = np.isin(right.row[sums], left.row[used[left.variable]])
    charged = variables.of[variables.indicators]
    shut = right.row[network.terms_in(right, "total", *DERIVED) & ~used[right.variable]]
    return np.append(charged[~used[charged]], left.variable[np.isin(left.row, shut)])


def unused_routes(problem: Problem, network: Network, plan: Plan) -> tuple[Ints, list[str]]:
    """The flows on routes that the plan uses for no product in any period, and the name of each one's route."""
    route = first_rows(labels := without(network.labels, "product", "period"))
    unused = np.flatnonzero(~np.isin(route, route[np.isin(network.variables, plan.variables)]))
    return network.variables[unused], route_names(labels, unused)

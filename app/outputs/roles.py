"""What a network's places and further variables are to a planner."""

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.recognition import Network


def depots_of(problem: Problem, network: Network | None) -> list[str]:
    """The places where what enters must leave."""
    if network is None:
        return []
    left = problem.constraints.left
    entering = np.isin(network.variables, left.variable[np.isin(left.row, network.rows_of("balance"))])
    return sorted({network.routes[place][1] for place in np.flatnonzero(entering).tolist()})


def bearers_of(problem: Problem, network: Network | None, used: Ints) -> dict[int, list[int]]:
    """For each indicator among `used`, the flows among them that bear its fixed charge: one, or one per product."""
    if network is None:
        return {}
    left, right, follows = problem.constraints.left, problem.constraints.right, problem.variables.of
    present, parts = set(used.tolist()), {}
    for row in network.rows_of("total").tolist():
        for total in right.variable[right.terms(row)].tolist():
            parts[total] = left.variable[left.terms(row)].tolist()
    return {
        indicator: [flow for flow in parts.get(int(follows[indicator]), [int(follows[indicator])]) if flow in present]
        for indicator in used[follows[used] >= 0].tolist()
    }

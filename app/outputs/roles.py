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
    """For each indicator or count of vehicles among `used`, the flows among them that bear its fixed charge."""
    if network is None:
        return {}
    left, right, follows = problem.constraints.left, problem.constraints.right, problem.variables.of
    present, parts = set(used.tolist()), {}
    for row in network.rows_of("total").tolist():
        for total in right.variable[right.terms(row)].tolist():
            parts[total] = left.variable[left.terms(row)].tolist()
    return _loads(network, used) | {
        indicator: [flow for flow in parts.get(int(follows[indicator]), [int(follows[indicator])]) if flow in present]
        for indicator in used[follows[used] >= 0].tolist()
    }


def _loads(network: Network, used: Ints) -> dict[int, list[int]]:
    """The flows that each route's vehicles carry in a period: one, or one per product."""
    vehicles, present = network.design.vehicles, set(used.tolist())
    counts = {label: v for v, label in zip(vehicles.variables.tolist(), vehicles.labels, strict=True) if v in present}
    loads: dict[int, list[int]] = {variable: [] for variable in counts.values()}
    if counts:
        labels = zip(*map(network.cells, ("source", "destination", "conveyance", "period")), strict=True)
        for flow, label in zip(network.variables.tolist(), labels, strict=True):
            if flow in present and label in counts:
                loads[counts[label]].append(flow)
    return loads

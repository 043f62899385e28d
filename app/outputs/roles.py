"""What constraints and places are to a planner: supplies, demands, depots and so on."""

import numpy as np

from lexfront.exact.modelling.problem import Constraints, Problem
from lexfront.scenarios.networks.recognition import Network

_RELATIONS = {1: "at most", 0: "exactly", -1: "at least"}


def roles_of(constraints: Constraints, network: Network | None) -> tuple[list[str], list[str]]:
    """Each constraint's kind, and its name without that kind."""
    kinds = [_RELATIONS[relation] for relation in constraints.relation.tolist()]
    if network is None:
        return kinds, list(constraints.names)
    routes = dict(zip(network.variables.tolist(), network.routes, strict=True))
    for row, name in enumerate(constraints.names):
        variables = constraints.left.variable[constraints.left.terms(row)].tolist()
        if members := [routes[v] for v in variables if v in routes]:
            layers = zip(network.columns, map(set, zip(*members, strict=True)), strict=True)
            shared = {column: names.pop() for column, names in layers if len(names) == 1}
            kinds[row] = _role(name, int(constraints.relation[row]), shared) or kinds[row]
    return kinds, [name.removesuffix(f" ({kind})") for name, kind in zip(constraints.names, kinds, strict=True)]


def depots_of(problem: Problem, network: Network | None) -> list[str]:
    """The places that routes enter and leave, where one constraint ties what enters to what leaves."""
    if network is None:
        return []
    both = {route[0] for route in network.routes} & {route[1] for route in network.routes}
    routes, constraints = dict(zip(network.variables.tolist(), network.routes, strict=True)), problem.constraints
    depots: set[str] = set()
    for row in np.flatnonzero(constraints.relation == 0).tolist() if both else ():
        sides = (forms.variable[forms.terms(row)].tolist() for forms in (constraints.left, constraints.right))
        members = [routes[v] for side in sides for v in side if v in routes]
        depots |= both & {route[0] for route in members} & {route[1] for route in members if route[0] != route[1]}
    return sorted(depots)


def _role(name: str, relation: int, shared: dict[str, str]) -> str | None:
    """`shared` holds the places that all of the constraint's routes have in common."""
    if "source" in shared and name.startswith(f"{shared['source']}->"):
        return "maximum" if relation > 0 else "minimum"
    if relation <= 0:
        return "demand" if "destination" in shared else None
    kinds = {"source": "supply", "conveyance": "capacity", "destination": "throughput"}
    for kind in kinds.values():
        if name.endswith(f" ({kind})"):
            return kind
    named = [column for column in kinds if column in shared and shared[column] in name]
    return kinds[max(named, key=lambda column: len(shared[column]))] if named else None

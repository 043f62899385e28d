"""Recognising a transportation problem in any model, so that it can be explained and drawn in those terms."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Bools, Ints, factorised
from lexfront.exact.modelling.network_labels import Design, Routing
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.contents import ROLES, route_name

DERIVED = ("if open", "if chosen")
"""The roles of the constraints whose limits follow from the rest of the problem."""
_COMPONENTWISE = ("minimum", "maximum", "storage", "site minimum", "load", *DERIVED, "max open", "single source")
EVERY_ROLE = (*ROLES, "balance", "throughput", "total", *_COMPONENTWISE)


@dataclass(frozen=True, eq=False)
class Network:
    """The routes of a problem."""

    variables: Ints
    """Each route's flow variable."""
    routes: list[tuple[str, ...]]
    """Each route's name in each of `columns`."""
    columns: tuple[str, ...]
    """Source, destination and, if there are any, conveyance, product and period."""
    roles: tuple[str, ...]
    """What each constraint stands for. But for "other", the left side is a plain sum.

    - supply: what leaves a source, and its new stock ≤ the amount and its old stock. At a site, ≤ amount × open.
    - demand: what arrives, old stock and unmet demand ≥ the amount and new stock.
    - balance: what enters a depot, and old stock = what leaves, and new stock. Opening stock is in the constants.
    - capacity, throughput: what a conveyance carries, or enters a depot ≤ the amount. At a site, ≤ amount × open.
    - minimum, maximum, total: the sum of the products on a route. storage: the sum of those in stock ≤ the maximum.
    - site minimum: a site's flows ≥ minimum × open. load: a route's flows ≤ load × vehicles.
    - if open, if chosen: flows ≤ a derived limit × the binary of their site, or of their route.
    - max open, single source: a sum of those binaries ≤ a count.
    """
    design: Design = field(default_factory=Design)
    """Periods, sites, stock, vehicles, choices of routes and coordinates."""

    def rows_of(self, *roles: str) -> Ints:
        """The constraints in these roles."""
        return np.flatnonzero([role in roles for role in self.roles])

    def subject(self, problem: Problem, row: int) -> str:
        """The place, conveyance or route that a constraint is about, with its product if it has one."""
        return problem.constraints.names[row].removesuffix(f" ({self.roles[row]})")

    def about(self, problem: Problem, row: int) -> tuple[str, str, str]:
        """The place (or conveyance), product and period of a constraint; "" for what does not apply."""
        if (known := self.design.subjects.get(problem.constraints.names[row])) is not None:
            return known
        subject = self.subject(problem, row)
        starting = (product for product in self._products if subject.startswith(f"{product} at "))
        product = max(starting, key=len, default="")
        if not product and self._products and " at " in subject and subject not in self._places:
            product = subject.partition(" at ")[0]  # No route carries this product.
        product *= self.roles[row] != "capacity"
        return subject.removeprefix(f"{product} at ") if product else subject, product, ""

    def cells(self, column: str) -> list[str]:
        """Each flow's name in this column; "" if the network has no such column."""
        if column not in self.columns:
            return [""] * len(self.routes)
        place = self.columns.index(column)
        return [route[place] for route in self.routes]

    @cached_property
    def _products(self) -> set[str]:
        return set(self.cells("product")) - {""}

    @cached_property
    def _places(self) -> set[str]:
        return {*self.cells("source"), *self.cells("destination")}

    def unmet(self, problem: Problem) -> tuple[Ints, Ints]:
        """The demands that may go unmet, and the variable that holds each one's shortage. `about` places them."""
        left = problem.constraints.left
        terms = np.isin(left.row, self.rows_of("demand")) & ~np.isin(left.variable, self.variables)
        terms &= ~np.isin(left.variable, self.design.stock.variables)
        return left.row[terms], left.variable[terms]


def network_of(problem: Problem) -> Network | None:
    """The network that the problem declares, or else the one that its constraints show."""
    routing = problem.routing
    if routing is None or len(routing.roles) != len(problem.constraints.names):
        return _layered(problem)
    return Network(routing.variables, routing.routes, routing.columns, routing.roles, routing.design)


def routing_of(problem: Problem, network: Network) -> Routing:
    """The problem's network, in the form in which a problem declares it."""
    if problem.routing is not None and problem.routing.variables is network.variables:
        return problem.routing
    names, codes = zip(*map(factorised, zip(*network.routes, strict=True)), strict=True)
    return Routing(network.variables, network.columns, tuple(map(tuple, names)), np.column_stack(codes), network.roles)


def roles_of(problem: Problem) -> NDArray[np.str_]:
    """The roles that the problem declares for its constraints; none if it declares no network."""
    routing = problem.routing
    declared = routing is not None and len(routing.roles) == len(problem.constraints.names)
    return np.array(routing.roles if routing and declared else (), dtype=str)


def route_limits(problem: Problem) -> Bools:
    """The constraints that, like a flow's bounds, hold in every parameter whatever the order."""
    if not (roles := roles_of(problem)).size:
        return np.zeros(len(problem.constraints.names), dtype=bool)
    return np.isin(roles, _COMPONENTWISE)


def _layered(problem: Problem) -> Network | None:
    """The network, if every constraint is a plain sum of flows and they fall into two or three layers."""
    constraints, left = problem.constraints, problem.constraints.left
    flows = np.flatnonzero(problem.variables.kind != Kind.INDICATOR)
    counts = np.bincount(left.variable, minlength=len(problem.variables.names))
    layers = int(counts[flows[0]])
    plain = not constraints.right.row.size and (left.coefficient == 1).all() and not left.constant.any()
    if not plain or layers not in (2, 3) or (counts[flows] != layers).any() or counts.sum() != layers * flows.size:
        return None
    rows = left.row[np.argsort(left.variable, kind="stable")].reshape(-1, layers)
    in_layer = [np.bincount(layer, minlength=len(constraints.names)) > 0 for layer in rows.T]
    if (np.sum(in_layer, axis=0) > 1).any():
        return None
    wanting = [k for k in range(layers) if (constraints.relation[rows[:, k]] < 0).any()]
    if len(wanting) > 1 or (problem.variables.lower[flows] < 0).any():
        return None
    order = [k for k in range(layers) if k not in wanting]
    rows = rows[:, order[:1] + wanting + order[1:]]
    names = [
        np.array([name.removesuffix(f" ({role})") for name in constraints.names], dtype=object)[layer].tolist()
        for role, layer in zip(ROLES, rows.T, strict=False)
    ]
    routes: list[tuple[str, ...]] = list(zip(*names, strict=True))
    if layers == 2:  # Conveyances without a capacity appear only in the variables' names.
        labels = list(map(problem.variables.names.__getitem__, flows.tolist()))
        if all(
            label.startswith(route_name(route[0], route[1], "")) for label, route in zip(labels, routes, strict=True)
        ):
            routes = [
                (*r, label.removeprefix(route_name(r[0], r[1], ""))) for label, r in zip(labels, routes, strict=True)
            ]
    # A place that no route touches is in no layer.
    roles = np.where(constraints.relation > 0, "supply", "demand").astype(object)
    for role, layer in zip(ROLES, rows.T, strict=False):
        roles[layer] = role
    if layers == 3:
        roles[(np.arange(roles.size) > rows[:, 1].max()) & (roles == "supply") & ~np.any(in_layer, axis=0)] = "capacity"
    columns = tuple(ROLES.values())[: len(routes[0])]
    return Network(flows, routes, columns, tuple(roles)) if len(set(routes)) == len(routes) else None

"""Recognising a transportation problem in any model, so that it can be explained and drawn in those terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.network_labels import Design, Routing
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.contents import ROLES, route_name
from lexfront.scenarios.networks.labels import Keys, Labels, first_rows

NODES = ("supply", "demand", "balance")
"""The roles of the constraints that flows and stock enter and leave."""
PLACED = (*ROLES, "balance", "throughput", "storage", "site minimum", "if open", "single source")
"""The roles of the constraints that are about one place."""
DERIVED = ("if open", "if chosen")
"""The roles of the constraints whose limits follow from the rest of the problem."""
_COMPONENTWISE = ("minimum", "maximum", "storage", "site minimum", "load", *DERIVED, "max open", "single source")
EVERY_ROLE = (*ROLES, "balance", "throughput", "total", *_COMPONENTWISE)


@dataclass(frozen=True, eq=False)
class Network(Routing):
    """A problem's routing, with the questions that can be put to it.

    Each constraint has one of these roles, and then its left side is a plain sum; or else the role "other".

    - supply: what leaves a source, and its new stock ≤ the amount and its old stock. At a site, ≤ amount × open.
    - demand: what arrives, old stock and unmet demand ≥ the amount and new stock.
    - balance: what enters a depot, and old stock = what leaves, and new stock. Opening stock is in the constants.
    - capacity, throughput: what a conveyance carries, or enters a depot ≤ the amount. At a site, ≤ amount × open.
    - minimum, maximum, total: the sum of the products on a route. storage: the sum of those in stock ≤ the maximum.
    - site minimum: a site's flows ≥ minimum × open. load: a route's flows ≤ load × vehicles.
    - if open, if chosen: flows ≤ a derived limit × the binary of their site, or of their route.
    - max open, single source: a sum of those binaries ≤ a count.
    """

    @cached_property
    def labels(self) -> Keys:
        """The flows' names, by column."""
        return dict(zip(self.columns, map(Labels, self.names, self.codes.T), strict=True))

    @cached_property
    def routes(self) -> list[tuple[str, ...]]:
        """Each flow's name in each of `columns`."""
        return list(zip(*map(self.cells, self.columns), strict=True))

    @property
    def periods(self) -> tuple[str, ...]:
        """In the order of time. A network without periods has the one period ""."""
        return self.design.periods or ("",)

    def cells(self, column: str) -> list[str]:
        """Each flow's name in this column; "" if the network has no such column."""
        return self.labels[column].at() if column in self.columns else [""] * self.variables.size

    def in_role(self, *roles: str) -> Bools:
        """Whether each constraint has one of these roles."""
        return self._roles.among(roles) >= 0

    def rows_of(self, *roles: str) -> Ints:
        """The constraints in these roles."""
        return np.flatnonzero(self.in_role(*roles))

    def terms_in(self, side: Forms, *roles: str) -> Bools:
        """Whether each term on this side is in a constraint of these roles."""
        return self.in_role(*roles)[side.row]

    def flows_in(self, side: Forms, *roles: str) -> Bools:
        """Whether each flow is on this side of a constraint of these roles."""
        return np.isin(self.variables, side.variable[self.terms_in(side, *roles)])

    def subject(self, problem: Problem, row: int) -> str:
        """The place, conveyance or route that a constraint is about, with its product if it has one."""
        return problem.constraints.names[row].removesuffix(f" ({self.roles[row]})")

    def about(self, problem: Problem, row: int) -> tuple[str, str, str]:
        """The place (or conveyance), product and period of a constraint; "" for what does not apply."""
        if (known := self.design.subjects.get(problem.constraints.names[row])) is not None:
            return known
        subject = self.subject(problem, row)
        products = self.labels["product"].names if "product" in self.columns else ()
        starting = (product for product in products if subject.startswith(f"{product} at "))
        product = max(starting, key=len, default="")
        if not product and products and " at " in subject and subject not in self._places:
            product = subject.partition(" at ")[0]  # No route carries this product.
        product *= self.roles[row] != "capacity"
        return subject.removeprefix(f"{product} at ") if product else subject, product, ""

    def unmet(self, problem: Problem) -> tuple[Ints, Ints]:
        """The demands that may go unmet, and the variable that holds each one's shortage. `about` places them."""
        left = problem.constraints.left
        moved = np.isin(left.variable, np.append(self.variables, self.design.stock.variables))
        terms = self.terms_in(left, "demand") & ~moved
        return left.row[terms], left.variable[terms]

    def amounts(self, problem: Problem) -> Floats:
        """The constant on the right of each constraint, with every site open."""
        right = problem.constraints.right
        amounts, sited = right.constant.copy(), np.isin(right.variable, self.design.sites.variables)
        amounts[right.row[sited]] += right.coefficient[sited]
        return amounts

    @cached_property
    def _roles(self) -> Labels:
        return Labels.of(self.roles)

    @cached_property
    def _places(self) -> set[str]:
        return {*self.labels["source"].names, *self.labels["destination"].names}


def network_of(problem: Problem) -> Network | None:
    """The network that the problem declares, or else the one that its constraints show."""
    return declared_network(problem) or _layered(problem)


def declared_network(problem: Problem) -> Network | None:
    routing = problem.routing
    fits = routing is not None and len(routing.roles) == len(problem.constraints.names)
    return Network(**vars(routing)) if fits else None


def routing_of(flows: Ints, labels: Keys, roles: Sequence[str], design: Design) -> Routing:
    """A network in the form in which a problem declares it."""
    names, codes = zip(*((column.names, column.codes) for column in labels.values()), strict=True)
    return Routing(flows, tuple(labels), names, np.column_stack(codes), tuple(roles), design)


def switches_in(design: Design, sort: str) -> dict[str, int]:
    """The binary of each "source", or of each "depot", that may be closed."""
    sites = zip(design.sites.labels, design.sites.variables.tolist(), strict=True)
    return {place: variable for (place, own), variable in sites if own == sort}


def route_limits(problem: Problem) -> Bools:
    """The constraints that, like a flow's bounds, hold in every parameter whatever the order."""
    network = declared_network(problem)
    return network.in_role(*_COMPONENTWISE) if network else np.zeros(len(problem.constraints.names), dtype=bool)


def _layered(problem: Problem) -> Network | None:
    """The network, if every constraint is a plain sum of flows and they fall into two or three layers."""
    constraints, flows = problem.constraints, np.flatnonzero(problem.variables.kind != Kind.INDICATOR)
    if (problem.variables.lower[flows, 0] < 0).any() or (layers := _layers(problem, flows)) is None:
        return None
    # A place that no route touches is in no layer.
    roles, labels = np.where(constraints.relation > 0, "supply", "demand").astype(object), {}
    if len(layers) == 3:
        roles[(np.arange(roles.size) > layers[1].max()) & (roles == "supply")] = "capacity"
    for (role, column), layer in zip(ROLES.items(), layers, strict=False):
        roles[layer] = role
        labels[column] = Labels.of([name.removesuffix(f" ({role})") for name in constraints.names]).take(layer)
    if len(layers) == 2 and (conveyances := _named_conveyances(problem, flows, labels)):
        labels["conveyance"] = Labels.of(conveyances)
    if (first_rows(labels) != np.arange(flows.size)).any():
        return None
    labels = {column: own.renumbered() for column, own in labels.items()}
    return Network(**vars(routing_of(flows, labels, roles.tolist(), Design())))


def _layers(problem: Problem, flows: Ints) -> Ints | None:
    """Each flow's supply, each flow's demand, and any capacity."""
    constraints, left = problem.constraints, problem.constraints.left
    counts = np.bincount(left.variable, minlength=len(problem.variables.names))
    depth = int(counts[flows[0]])
    plain = not constraints.right.row.size and (left.coefficient == 1).all() and not left.constant.any()
    if not plain or depth not in (2, 3) or (counts[flows] != depth).any() or counts.sum() != depth * flows.size:
        return None
    layers = left.row[np.argsort(left.variable, kind="stable")].reshape(-1, depth).T
    in_layer = [np.bincount(layer, minlength=len(constraints.names)) > 0 for layer in layers]
    wanting = [k for k in range(depth) if (constraints.relation[layers[k]] < 0).any()]
    if (np.sum(in_layer, axis=0) > 1).any() or len(wanting) > 1:
        return None
    others = [k for k in range(depth) if k not in wanting]
    return layers[others[:1] + wanting + others[1:]]


def _named_conveyances(problem: Problem, flows: Ints, labels: Keys) -> list[str]:
    """Conveyances without a capacity appear only in the variables' names. Empty unless each has one."""
    conveyances = []
    for flow, source, destination in zip(flows, labels["source"].at(), labels["destination"].at(), strict=True):
        name, start = problem.variables.names[flow], route_name(source, destination, "")
        if not name.startswith(start):
            return []
        conveyances.append(name.removeprefix(start))
    return conveyances

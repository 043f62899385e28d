"""A fuzzy network as an ordinary one, with a layer for each parameter.

A route's arc in layer k carries the k-th increment of its flow, and a place's supply there is that of its amount. The
slack of an inequality is carried from each layer to the next: supply not yet used, or demand met early. From the last
it goes to the root. Crisp flows need one layer only.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.crisp.matrices import Csc, Rows, assemble, blockwise, product
from lexfront.exact.crisp.network_simplex.graph import Graph
from lexfront.exact.crisp.units import units_of_rows
from lexfront.exact.linear.incidence import incidence_of
from lexfront.exact.linear.parameters import linear_part
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.decimals import difference, settled
from lexfront.exact.solving.plans import Plan


@dataclass(frozen=True, eq=False)
class Layers:
    """The arcs of flow variable i are `count`·i and those after it. The slack's arcs come after all of these."""

    problem: Problem
    flows: Ints
    count: int
    graph: Graph
    least: Floats
    """What each crisp flow carries on top of its arc, because of its lower bound."""
    side: Rows
    """The other constraints and bounds, each as "at most", over the flows' arcs."""

    @property
    def width(self) -> int:
        return self.flows.size * self.count

    @cached_property
    def whole(self) -> bool:
        """Whether the flows must be whole. The graph's amounts are then rounded to what whole flows can use."""
        return bool(self.problem.variables.integer[self.flows].all())

    @cached_property
    def levels(self) -> Floats:
        return self.costs(0)

    @cached_property
    def side_columns(self) -> Csc:
        return self.side.matrix.tocsc()

    @cached_property
    def side_units(self) -> Floats:
        return units_of_rows(self.side.matrix)

    def costs(self, index: int, places: Ints | None = None) -> Floats:
        """What a unit on each arc of the flows at these places adds to each objective's ranking index, to minimise."""
        return self.costs_of(self.flows if places is None else self.flows[places], index)

    def costs_of(self, variables: Ints, index: int) -> Floats:
        objectives, factors = self.problem.objectives, self.problem.ranking.matrix[index]
        forms, costs = objectives.forms, np.zeros((len(objectives.names), variables.size, self.count))
        terms, owners = forms.terms_in(variables)
        for r, sign in enumerate(objectives.sign):
            own = forms.row[terms] == r
            parts = forms.coefficient[terms[own]]
            negative = parts < 0
            parts *= sign * factors
            sizes = np.abs(parts) if negative.any() or (factors < 0).any() else None
            if negative.any():  # A negative parameter of a coefficient multiplies the opposite end of the flow.
                parts = parts * ~negative + (parts * negative)[:, ::-1]
            # An increment raises its own parameter and all the later ones.
            sums = parts[:, ::-1].cumsum(axis=1)[:, ::-1][:, : self.count]
            if sizes is not None:
                sums = settled(sums, np.broadcast_to(sizes.sum(axis=1, keepdims=True), sums.shape))
            if (np.diff(owners[own]) > 0).all():
                costs[r, owners[own]] = sums
            else:
                np.add.at(costs[r], owners[own], sums)
        return costs.reshape(len(costs), -1)

    def plan(self, arcs: Ints, steps: Floats | Ints) -> Plan:
        """The plan in which these arcs carry so many steps."""
        own = arcs < self.width
        places, layers = np.divmod(arcs[own], self.count)
        carrying = self.least != 0 if self.least.size else np.zeros(self.flows.size, dtype=bool)
        carrying[places] = True
        used = np.flatnonzero(carrying)
        table = np.zeros((used.size, self.count))
        table[np.searchsorted(used, places), layers] = steps[own]
        table = table.cumsum(axis=1)
        if self.least.size:
            table += self.least[used, None] * self.graph.steps
        return Plan.sparse(
            self.flows[used], np.broadcast_to(table / self.graph.steps, (used.size, self.problem.shape.size))
        )


def layers_of(problem: Problem) -> Layers | None:
    """The problem's flows as a network, if they are one. Indicators are left out."""
    variables, constraints = problem.variables, problem.constraints
    flows = np.flatnonzero(variables.kind != Kind.INDICATOR)
    fuzzy, limits = bool(variables.fuzzy[flows[0]]), difference(constraints.right.constant, constraints.left.constant)
    certain = problem.crisp_terms & (np.ptp(limits, axis=1) == 0)
    ordinary = ~constraints.lexicographic | (certain & (problem.ranking.matrix[0].sum() > 0))
    mixed = (variables.fuzzy[flows] != fuzzy).any() or (variables.kind[flows] != variables.kind[flows[0]]).any()
    if mixed or variables.lower.min() < 0 or not ordinary.all():
        return None
    if (not fuzzy and ((constraints.relation == 0) & problem.crisp_terms & ~certain).any()) or not len(limits):
        return None
    if (incidence := incidence_of(problem, flows)) is None:
        return None
    count, relation = problem.shape.size if fuzzy else 1, constraints.relation[incidence.rows]
    amounts = limits[incidence.rows]
    if not fuzzy:
        amounts = np.where(relation > 0, amounts.min(axis=1), amounts.max(axis=1))[:, None]
    lower, upper = variables.lower[flows, 0], variables.upper[flows, 0]
    if variables.integer[flows].all():
        below, above = _whole_numbers_around(amounts)
        if (below != above)[relation == 0].any():
            return None
        amounts = np.where(relation[:, None] > 0, below, above)
        lower, upper = _whole_numbers_around(lower)[1], _whole_numbers_around(upper)[0]
        if (lower > upper).any():
            return None
    amounts = np.pad(amounts, ((0, 0), (1, 0)))
    supply = difference(amounts[:, 1:], amounts[:, :-1]) * incidence.turn[:, None]
    least = lower if not fuzzy and variables.lower.any() else np.zeros(0)
    capacity = np.full(flows.size * count, np.inf) if fuzzy else difference(upper, lower)
    if least.size:
        leaving, entering = (totals(end, least, len(supply) + 1)[:-1] for end in (incidence.tail, incidence.head))
        supply[:, 0] = settled(supply[:, 0] - leaving + entering, np.abs(supply[:, 0]) + leaving + entering)

    reach = _reach(supply, variables.upper[flows].min(axis=1) if fuzzy else capacity) if problem.continuous else np.inf
    capacity[capacity > reach] = np.inf

    def nodes(places: Ints) -> Ints:
        return np.asarray(np.minimum(places[:, None] * count + np.arange(count), supply.size))

    loose = np.flatnonzero(relation)
    here = nodes(loose)
    onward = np.column_stack([here[:, 1:], np.full(loose.size, supply.size)])
    outward = (relation * incidence.turn)[loose, None] > 0
    tail = np.append(nodes(incidence.tail), np.where(outward, here, onward))
    head = np.append(nodes(incidence.head), np.where(outward, onward, here))
    graph = Graph.of(tail, head, np.pad(capacity, (0, here.size), constant_values=np.inf), supply.ravel())
    side = _side_rows(problem, flows, count, np.setdiff1d(np.arange(len(limits)), incidence.rows), reach)
    if side is None:
        return None
    if least.size:
        side = replace(side, upper=difference(side.upper, np.asarray(side.matrix @ least)))
    return Layers(problem, flows, count, graph, least, side)


def _reach(supply: Floats, limits: Floats) -> float:
    """The most that an arc carries in a corner of the network: all the amounts, and all the limits below this.

    A limit above it, such as 1e12 for none, binds only where flow gains by going round in circles. It is left out,
    since it would coarsen the steps. A plan that breaks it fails its check, and another back end takes over.
    """
    limits = np.sort(limits[np.isfinite(limits)])
    totals = np.abs(supply).sum() + np.append(0, limits.cumsum())
    beyond = np.flatnonzero((limits > totals[:-1]) & (totals[:-1] > 0))
    return float(totals[beyond[0]]) if beyond.size else np.inf


def _whole_numbers_around(amounts: Floats) -> tuple[Floats, Floats]:
    """The next below and above. One that is whole but for rounding is taken to be, which rules out no plan."""
    nearest = amounts.round()
    amounts = np.where(np.isclose(amounts, nearest, tolerances.CLEAR, tolerances.RESOLUTION), nearest, amounts)
    return np.floor(amounts), np.ceil(amounts)


def _side_rows(problem: Problem, flows: Ints, count: int, rows: Ints, reach: float) -> Rows | None:
    """None if one of them has an indicator."""
    variables, parts = problem.variables, [Rows.free(sparse.csr_array((0, flows.size * count)))]
    if rows.size:
        linear = linear_part(problem.only(rows))
        whole = linear.parameter_rows(np.ones(rows.size, dtype=bool))
        matrix = sparse.csr_array(whole.matrix[:, linear.column[flows, :count].ravel()])
        if matrix.nnz < whole.matrix.nnz:
            return None
        stated = Rows(matrix, whole.lower, whole.upper)
        if count == 1:  # A row with crisp terms is there once for each parameter. The one with the least limit will do.
            limits = whole.upper.reshape(rows.size, -1)
            kept = ~problem.crisp_terms[rows, None] | (np.arange(limits.shape[1]) == limits.argmin(axis=1)[:, None])
            stated = stated.take(kept.ravel())
        parts.append(stated)
    if count > 1:
        lower, upper = variables.lower[flows].ravel(), variables.upper[flows].ravel()
        upper = np.where(upper > reach, np.inf, upper)
        bounded = np.flatnonzero((lower > 0) | np.isfinite(upper))
        matrix = assemble(np.arange(bounded.size), bounded, np.ones(bounded.size), (bounded.size, len(lower)))
        parts.append(Rows(matrix, np.where(lower > 0, lower, -np.inf)[bounded], upper[bounded]))
    both = Rows.stack(parts)
    above, below = both.take(np.isfinite(both.upper)), both.take(np.isfinite(both.lower))
    side = Rows.stack([Rows.at_most(above.matrix, above.upper), Rows.at_most(-below.matrix, -below.lower)])
    if count == 1 or not side.matrix.nnz:
        return side
    return replace(side, matrix=product(side.matrix, blockwise(np.tri(count), np.ones(flows.size))))

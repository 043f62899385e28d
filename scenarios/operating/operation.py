"""Plain shipments for plain data, within what a plan commits."""

from dataclasses import dataclass, field

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.solution import AT_LIMIT
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Status
from lexfront.scenarios.networks.recognition import DERIVED, Network
from lexfront.scenarios.networks.slots import Slots
from lexfront.scenarios.networks.variants import priced_shortages
from lexfront.scenarios.operating.committed import committed_values, operated_network, unused_routes
from lexfront.scenarios.operating.residual import Residual, Structure, beyond
from lexfront.scenarios.operating.staged_flows import StagedFlows
from lexfront.scenarios.operating.staged_program import solve_by_program
from lexfront.scenarios.operating.trade_offs import ChosenPlan
from lexfront.scenarios.operating.uncertain import Uncertain, uncertain_numbers

_NO_ANSWER = {
    Status.LIMIT: AT_LIMIT,
    Status.UNBOUNDED: "with these data, the objectives can be improved without limit",
}


@dataclass(frozen=True, eq=False)
class Shipments:
    """What to do for one set of data. The mappings hold only what is not zero."""

    status: Status
    """`SOLVED` if this is the proven optimum of every stage. With `LIMIT` or `FAILED` there may still be `values`."""
    values: Floats | None = None
    """Every variable's. None if there is no answer."""
    objectives: Floats = field(default_factory=lambda: np.zeros(0))
    unmet: dict[str, float] = field(default_factory=dict)
    """By demand, also where it has a shortage rate."""
    off_plan: dict[str, float] = field(default_factory=dict)
    """By route, over all products and periods."""
    broken: dict[str, float] = field(default_factory=dict)
    """By constraint or bound, how far it is broken."""
    note: str | None = None
    """Why the status is not `SOLVED`."""

    @property
    def shortage(self) -> float:
        return float(sum(self.unmet.values()))


class Operation:
    """One plan of one problem, made ready for any data. It can be pickled, and several threads may ship at once.

    Operations of one problem can share its `uncertain` numbers.
    """

    def __init__(
        self, problem: Problem, chosen: ChosenPlan, any_route: bool = False, uncertain: Uncertain | None = None
    ) -> None:
        self.problem, self.uncertain = problem, uncertain or uncertain_numbers(problem)
        self._slots, self._weights = Slots.of(problem), chosen.trade_off.stages * problem.objectives.sign
        network, constraints, variables = operated_network(problem), problem.constraints, problem.variables
        roles = network.roles if network else ("other",) * len(constraints.names)
        values = committed_values(problem, network, chosen.plan)
        self._free, self._committed = np.flatnonzero(np.isnan(values)), np.nan_to_num(values)
        column = np.where(np.isnan(values), np.cumsum(np.isnan(values)) - 1, -1)

        # The derived limits hold only within the fuzzy range, and what they close is committed already.
        self._stated = ~np.isin(np.array(roles, dtype=str), DERIVED)
        self._row = np.append(constraints.left.row, constraints.right.row)
        self._variable = np.append(constraints.left.variable, constraints.right.variable)
        self._open_terms = np.flatnonzero(self._stated[self._row] & (column[self._variable] >= 0))
        self._settled_terms = np.flatnonzero(self._committed[self._variable])

        self._demands, self._shortages, priced = _demands(problem, network, column)
        self._demand_names = [network.subject(problem, row) for row in self._demands.tolist()] if network else []
        self._priced, added = self._shortages[priced], self._shortages >= self._free.size
        self._off_plan, self._routes = (
            unused_routes(problem, network, chosen.plan) if network else (np.zeros(0, np.int64), [])
        )
        switches, off_plan = variables.indicators[column[variables.indicators] >= 0], column[self._off_plan]
        self._structure = Structure(
            np.append(self._row[self._open_terms], self._demands[added]),
            np.append(column[self._variable[self._open_terms]], self._shortages[added]),
            constraints.relation,
            roles,
            np.pad(variables.integer[self._free], (0, int(added.sum()))),
            column[switches],
            column[variables.of[switches]],
            self._shortages[~priced],
            off_plan[(off_plan >= 0) & (not any_route)],
        )
        likely = self._residual(self.uncertain.data(self.uncertain.likely))
        self._flows = StagedFlows.of(self._structure, likely.coefficient) if network else None

    def ship_for(self, data: Floats, clock: Clock) -> Shipments:
        """The shipments for a value in each of the problem's `Slots`. They depend on nothing else."""
        residual = self._residual(data)
        if not residual.lower.size:
            return self._shipments(data, residual.lower)
        if self._flows is not None and (columns := self._flows.solve(residual, clock)) is not None:
            return self._shipments(data, columns)
        found = solve_by_program(residual, clock)
        if found.columns is None or found.status is Status.UNBOUNDED:
            status = Status.FAILED if found.status is Status.INFEASIBLE else found.status  # A plan always exists.
            return Shipments(status, note=_NO_ANSWER.get(status) or found.note or "the solver failed")
        proven = found.status is Status.SOLVED and found.note is None
        status = Status.SOLVED if proven else Status.LIMIT if clock.expired else Status.FAILED
        return self._shipments(data, found.dense(residual.lower.size), status, found.note)

    def _terms(self, data: Floats) -> tuple[Floats, Floats]:
        """The coefficients of left side less right side, and each row's limit on that."""
        slots = self._slots
        coefficients = np.append(data[slots.left_terms], -data[slots.right_terms])
        return coefficients, data[slots.right_constants] - data[slots.left_constants]

    def _residual(self, data: Floats) -> Residual:
        slots, free, settled = self._slots, self._free, self._settled_terms
        (coefficients, limit), added = self._terms(data), (0, self._structure.integer.size - free.size)
        paid = coefficients[settled] * self._committed[self._variable[settled]]
        lower, upper = np.pad(data[slots.lower][free], added), np.pad(data[slots.upper][free], added)
        upper[self._shortages] = data[slots.right_constants][self._demands].clip(min=0)
        # Where a shortage costs nothing by the trade-off, it is still the last resort.
        costs = np.zeros((len(self._weights) + bool(self._priced.size), lower.size))
        for weights, rates in zip(self._weights.T, data[slots.costs].reshape(-1, self._committed.size), strict=True):
            costs[: len(weights), : free.size] += weights[:, None] * rates[free]
        costs[len(self._weights) :, self._priced] = 1
        coefficients = np.pad(coefficients[self._open_terms], added, constant_values=1)
        limit -= totals(self._row[settled], paid, limit.size)
        return Residual(self._structure, coefficients, limit, lower, upper, costs)

    def _shipments(
        self, data: Floats, columns: Floats, status: Status = Status.SOLVED, note: str | None = None
    ) -> Shipments:
        own, slots, values = self._structure, self._slots, self._committed.copy()
        noise = tolerances.ROUNDING * np.abs(columns).sum()
        columns = np.where(own.integer, columns.round(), columns * (np.abs(columns) > noise)) + 0.0
        columns[own.switches] = columns[own.switched] > 0
        values[self._free] = columns[: self._free.size]
        used, rates = np.flatnonzero(values), data[slots.costs].reshape(-1, values.size)
        objectives = data[slots.bases] + (rates[:, used] * values[used]).sum(axis=1)
        short, off_plan = columns[self._shortages], dict[str, float]()
        unmet = {self._demand_names[k]: float(short[k]) for k in np.flatnonzero(short > 0).tolist()}
        for k in np.flatnonzero(values[self._off_plan]).tolist():
            off_plan[self._routes[k]] = off_plan.get(self._routes[k], 0.0) + float(values[self._off_plan[k]])
        return Shipments(status, values, objectives, unmet, off_plan, self._broken(data, values, short), note)

    def _broken(self, data: Floats, values: Floats, short: Floats) -> dict[str, float]:
        """Checked against the data themselves, whatever the solver claimed."""
        constraints, variables, slots = self.problem.constraints, self.problem.variables, self._slots
        (coefficients, limit), added = self._terms(data), self._shortages >= self._free.size
        terms = np.append(coefficients * values[self._variable], short[added])
        excess = np.abs(beyond(np.append(self._row, self._demands[added]), terms, limit, constraints.relation))
        broken = {constraints.names[row]: float(excess[row]) for row in np.flatnonzero(excess * self._stated).tolist()}
        upper = data[slots.upper].copy()
        upper[self._free[self._shortages[~added]]] = np.inf
        for rule, over in (
            ("minimum", data[slots.lower] - values),
            ("maximum", values - upper),
            ("whole number", np.abs(values - values.round()) * variables.integer),
        ):
            for v in np.flatnonzero(over > tolerances.FEASIBILITY * np.abs(values)).tolist():
                broken[f"{variables.names[v]} ({rule})"] = float(over[v])
        return broken


def _demands(problem: Problem, network: Network | None, column: Ints) -> tuple[Ints, Ints, Bools]:
    """The rows of the demands, the column of each one's shortage, and whether that has a rate."""
    if network is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, dtype=bool)
    rows, (soft, unmet) = network.rows_of("demand"), network.unmet(problem)
    rows = rows[(problem.constraints.relation[rows] <= 0) | np.isin(rows, soft)]
    own, priced = np.full(rows.size, -1), np.zeros(rows.size, dtype=bool)
    places = np.searchsorted(rows, soft)
    own[places], priced[places] = column[unmet], priced_shortages(problem, network)
    own[own < 0] = column.max() + 1 + np.arange((own < 0).sum())
    return rows, own, priced

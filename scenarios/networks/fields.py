"""Which of a network's numbers each column of its tables fills."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.contents import AMOUNT_ROLES, SITES
from lexfront.scenarios.networks.labels import Keys, Labels, at_end, subject_keys, taken
from lexfront.scenarios.networks.recognition import NODES, Network, switches_in
from lexfront.scenarios.networks.slots import Slots, limit_slots
from lexfront.scenarios.networks.variants import priced_shortages


@dataclass(frozen=True, eq=False)
class Field:
    """A column of numbers. Its items are the slots that it adds to; several may share a row of the table."""

    table: str
    column: str
    """One of amount, minimum, maximum, load, opening, rate and fixed."""
    objective: str | None
    keys: Keys
    slots: Ints


class Fields:
    """Every column that the network's tables could have. The order settles which random number `stress` gives each."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._network = problem, network
        self._left, self._right = problem.constraints.left, problem.constraints.right
        self._slots, self._limits = Slots.of(problem), limit_slots(problem, network)

    def __iter__(self) -> Iterator[Field]:
        for part in (self.routes, self._amounts, self._place_rates, self._stock):
            yield from part()

    def routes(self) -> Iterator[Field]:
        """A limit or a charge is on a flow alone, or on a sum of flows in a constraint."""
        network, variables, right = self._network, self._problem.variables, self._right
        flows = network.variables
        yield from self._rates("routes", "rate", network.labels, flows)
        for column, bounds in (("minimum", self._slots.lower), ("maximum", self._slots.upper)):
            rows, alone = network.rows_of(column), np.flatnonzero(~network.flows_in(self._left, column))
            slots = np.append(bounds.start + flows[alone], self._limits[rows])
            yield Field("routes", column, None, self._legs(alone, rows), slots)
        loads = network.rows_of("load")
        yield Field("routes", "load", None, self._legs(flows[:0], loads), self._limits[loads])
        payer = np.arange(len(variables.names))
        payer[variables.of[variables.indicators]] = variables.indicators
        alone, sums = np.flatnonzero(payer[flows] != flows), network.terms_in(right, "total", "load")
        payers = payer[np.append(flows[alone], right.variable[sums])]
        yield from self._rates("routes", "fixed", self._legs(alone, right.row[sums]), payers)

    def _amounts(self) -> Iterator[Field]:
        network, right = self._network, self._right
        for table, role in AMOUNT_ROLES.items():
            yield self._limit(table, "amount", network.rows_of(role))
            if table in SITES:
                switches = switches_in(network.design, SITES[table])
                binaries = np.array(list(switches.values()), dtype=np.int64)
                yield from self._rates(table, "fixed", subject_keys(list(switches)), binaries)
                minimums = network.terms_in(right, "site minimum") & np.isin(right.variable, binaries)
                yield self._limit(table, "minimum", right.row[minimums])

    def _place_rates(self) -> Iterator[Field]:
        """A rate at a source or depot is a part of the rates of its flows."""
        network = self._network
        entering, leaving = network.flows_in(self._left, "balance"), network.flows_in(self._right, "balance")
        for table, end, own in (("supply", "source", ~leaving), ("depots", "destination", entering)):
            keys = taken(at_end(network.labels, end), np.flatnonzero(own))
            yield from self._rates(table, "rate", keys, network.variables[own])
        (rows, unmet), priced = network.unmet(self._problem), priced_shortages(self._problem, network)
        yield from self._rates("demand", "rate", _keys(self._about(rows[priced])), unmet[priced])

    def _stock(self) -> Iterator[Field]:
        network, slots, held = self._network, self._slots, self._network.design.stock
        yield from self._rates("stock", "rate", _keys(held.labels), held.variables)
        rows = network.rows_of("storage")
        alone = np.flatnonzero(~np.isin(held.variables, self._left.variable[network.terms_in(self._left, "storage")]))
        keys = _keys([*(held.labels[k] for k in alone), *self._about(rows)])
        maximums = np.append(slots.upper.start + held.variables[alone], self._limits[rows])
        yield Field("stock", "maximum", None, keys, maximums)
        first, nodes = {(*label[:2], network.periods[0]) for label in held.labels}, network.rows_of(*NODES)
        rows = nodes[[subject in first for subject in self._about(nodes)]]
        sides = np.where(network.in_role("supply")[rows], slots.right_constants.start, slots.left_constants.start)
        yield Field("stock", "opening", None, _keys(self._about(rows)), sides + rows)

    def _rates(self, table: str, column: str, keys: Keys, variables: Ints) -> Iterator[Field]:
        for r, objective in enumerate(self._problem.objectives.names):
            yield Field(table, column, objective, keys, self._slots.cost(r, variables))

    def _limit(self, table: str, column: str, rows: Ints) -> Field:
        return Field(table, column, None, _keys(self._about(rows)), self._limits[rows])

    def _about(self, rows: Ints) -> list[tuple[str, ...]]:
        return [self._network.about(self._problem, row) for row in rows.tolist()]

    def _legs(self, flows: Ints, rows: Ints) -> Keys:
        """The names of these flows, and then of the sums in these constraints. A sum of several has no product."""
        flow_of = np.full(len(self._problem.variables.names), -1)
        flow_of[self._network.variables] = np.arange(self._network.variables.size)
        starts, stops = np.searchsorted(self._left.row, [rows, rows + 1])
        keys = taken(self._network.labels, np.append(flows, flow_of[self._left.variable[starts]]))
        if (products := keys.get("product")) is not None:
            several = np.append(np.zeros(flows.size, bool), stops - starts > 1)
            keys["product"] = Labels((*products.names, ""), np.where(several, len(products.names), products.codes))
        return keys


def _keys(subjects: Sequence[tuple[str, ...]]) -> Keys:
    return subject_keys(*([subject[k] for subject in subjects] for k in range(3)))

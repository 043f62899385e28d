"""A network's sites, stock, vehicles and unmet demand, for the report, the workbook and the terminal alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.modelling.network_labels import Part
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.likely_values import likely
from lexfront.exact.solving.plans import Plan
from lexfront.scenarios.networks.recognition import Network, network_of

Labels = dict[int, tuple[str, ...]]
"""What each variable stands for."""
PLACE_COLUMNS = ("place", "product", "period")
VEHICLE_COLUMNS = ("source", "destination", "conveyance", "period")


class Site(NamedTuple):
    name: str
    kind: str
    """Either "source" or "depot"."""
    variable: int | None
    """Its binary, if it may be closed."""


@dataclass(frozen=True, eq=False)
class Layout:
    """What a network's variables are to a planner."""

    problem: Problem
    network: Network

    @cached_property
    def routes(self) -> Labels:
        return dict(zip(self.network.variables.tolist(), self.network.routes, strict=True))

    @cached_property
    def depots(self) -> list[str]:
        """The places where what enters must leave."""
        left = self.problem.constraints.left
        balanced = left.variable[np.isin(left.row, self.network.rows_of("balance"))]
        return sorted({self.routes[flow][1] for flow in np.intersect1d(self.network.variables, balanced).tolist()})

    @cached_property
    def sites(self) -> list[Site]:
        """Every source and depot."""
        binaries, depots = {label: v for v, label in labelled(self.network.design.sites).items()}, set(self.depots)
        senders = dict.fromkeys(route[0] for route in self.network.routes)
        labels = dict.fromkeys([*((name, "depot" if name in depots else "source") for name in senders), *binaries])
        return [Site(name, kind, binaries.get((name, kind))) for name, kind in labels]

    @cached_property
    def destinations(self) -> list[str]:
        depots = set(self.depots)
        return [name for name in dict.fromkeys(route[1] for route in self.network.routes) if name not in depots]

    @cached_property
    def stock(self) -> Labels:
        """By `PLACE_COLUMNS`."""
        return labelled(self.network.design.stock)

    @cached_property
    def unmet(self) -> Labels:
        """By `PLACE_COLUMNS`."""
        rows, variables = self.network.unmet(self.problem)
        return {v: self.network.about(self.problem, r) for r, v in zip(rows.tolist(), variables.tolist(), strict=True)}

    @cached_property
    def vehicles(self) -> Labels:
        """By `VEHICLE_COLUMNS`."""
        return labelled(self.network.design.vehicles)

    @cached_property
    def carried(self) -> dict[int, list[int]]:
        """The flows that each count of vehicles carries, or that each total sums."""
        left, right = self.problem.constraints.left, self.problem.constraints.right
        sums = self.network.terms_in(right, "total", "load")
        pairs = zip(right.variable[sums].tolist(), right.row[sums].tolist(), strict=True)
        return {variable: left.variable[left.terms(row)].tolist() for variable, row in pairs}

    def bearers(self, used: Ints) -> dict[int, list[int]]:
        """For each indicator or count of vehicles among `used`, the flows among them that bear its fixed charge."""
        follows, present = self.problem.variables.of, set(used.tolist())
        followed = {v: v for v in self.vehicles if v in present}
        followed |= {indicator: int(follows[indicator]) for indicator in used[follows[used] >= 0].tolist()}
        return {payer: [v for v in self.carried.get(own, [own]) if v in present] for payer, own in followed.items()}

    def open_and_closed(self, plan: Plan) -> tuple[list[str], list[str]]:
        """The names of the sites that may be closed."""
        present = set(plan.variables.tolist())
        closable = [site for site in self.sites if site.variable is not None]
        opened = [site.name for site in closable if site.variable in present]
        return opened, [site.name for site in closable if site.variable not in present]

    def sent(self, plan: Plan) -> dict[str, float]:
        """The likely amount that leaves each site."""
        amounts = dict.fromkeys((site.name for site in self.sites), 0.0)
        for route, amount in self._likely(plan, self.routes):
            amounts[route[0]] += amount
        return amounts

    def by_period(self, plan: Plan) -> dict[str, list[float]]:
        """The likely totals of a network with periods, each under its heading, in the order of time."""
        periods, depots, flows = self.network.design.periods, set(self.depots), list(self._likely(plan, self.routes))
        columns = {
            "sent from sources": [flow for flow in flows if flow[0][0] not in depots],
            "delivered": [flow for flow in flows if flow[0][1] not in depots],
        }
        others = {"in stock at the end": self.stock, "unmet": self.unmet, "vehicles": self.vehicles}
        columns |= {heading: list(self._likely(plan, labels)) for heading, labels in others.items() if labels}
        place = {period: t for t, period in enumerate(periods)}
        totals = {name: [0.0] * len(periods) for name in columns}
        for heading, rows in columns.items():
            for label, amount in rows:
                totals[heading][place[label[-1]]] += amount
        return totals

    def _likely(self, plan: Plan, labels: Labels) -> Iterator[tuple[tuple[str, ...], float]]:
        amounts = zip(plan.variables.tolist(), likely(plan.values, self.problem.shape).tolist(), strict=True)
        return ((labels[variable], amount) for variable, amount in amounts if variable in labels)


def layout_of(problem: Problem) -> Layout | None:
    network = network_of(problem)
    return None if network is None else Layout(problem, network)


def labelled(part: Part) -> Labels:
    return dict(zip(part.variables.tolist(), part.labels, strict=True))

"""Transportation scenarios (plain, solid and fixed-charge) and the problems that they stand for."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import RELATIONS, Constraints, Forms, Kind, Objectives, Problem, Variables
from lexfront.exact.numbers.ranking import ranking_for
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit

ROLES = {"supply": "source", "demand": "destination", "capacity": "conveyance"}
"""Each table of amounts, and the column that names its places."""


@dataclass(frozen=True, eq=False)
class Places:
    """Sources, destinations or conveyances. An amount of NaN is no limit."""

    names: tuple[str, ...]
    amounts: Floats


@dataclass(frozen=True, eq=False)
class Scenario:
    """The content of the transportation tables."""

    name: str | None
    shape: Shape
    places: tuple[Places, ...]
    """Sources, destinations and, in a solid problem, conveyances."""
    routes: Ints
    """For each route, its position among each of `places`."""
    objectives: tuple[str, ...]
    per_unit: Mapping[str, Floats]
    fixed: Mapping[str, Floats]

    def problem(self) -> Problem:
        """Problem (21): every objective is minimised, and every limit compared componentwise."""
        count, size = len(self.routes), self.shape.size
        within_limit("variables", count * (2 if self.fixed else 1))
        labels = [np.array(places.names, dtype=object)[self.routes[:, k]] for k, places in enumerate(self.places)]
        names = list(map(route_name, *labels))
        charged = np.flatnonzero(np.any([charges.any(axis=1) for charges in self.fixed.values()], axis=0))
        names += [f"used {names[route]}" for route in charged]
        kind = np.repeat([Kind.FUZZY, Kind.INDICATOR], [count, charged.size])
        upper = np.repeat(np.where(kind == Kind.FUZZY, np.inf, 1.0)[:, None], size, axis=1)
        of = np.concatenate([np.full(count, -1), charged])
        variables = Variables(tuple(names), kind, np.zeros_like(upper), upper, of)

        coefficients = np.zeros((len(self.objectives), len(names), size))
        for r, objective in enumerate(self.objectives):
            coefficients[r, :count] = self.per_unit.get(objective, 0)
            if objective in self.fixed:
                coefficients[r, count:] = self.fixed[objective][charged]
        row, variable = np.nonzero(coefficients.any(axis=2))
        forms = Forms(row.copy(), variable.copy(), coefficients[row, variable], np.zeros((len(self.objectives), size)))
        objectives = Objectives(self.objectives, np.ones(len(self.objectives)), forms)
        return Problem(
            self.name, self.shape, ranking_for("accuracy", self.shape), variables, objectives, self._constraints()
        )

    def _constraints(self) -> Constraints:
        amounts = np.vstack([places.amounts for places in self.places])
        limited = ~np.isnan(amounts[:, 0])
        entries = [(role, name) for role, places in zip(ROLES, self.places, strict=False) for name in places.names]
        entries = [entry for entry, kept in zip(entries, limited, strict=True) if kept]
        uses = Counter(name for _, name in entries)
        members = (self.routes + np.cumsum([0, *(len(places.names) for places in self.places[:-1])])).ravel()
        terms = np.flatnonzero(limited[members])
        terms = terms[np.argsort(members[terms], kind="stable")]
        left = Forms(
            (np.cumsum(limited) - 1)[members[terms]],
            terms // len(self.places),
            np.ones((terms.size, self.shape.size)),
            np.zeros_like(amounts[limited]),
        )
        return Constraints(
            tuple(name if uses[name] == 1 else f"{name} ({role})" for role, name in entries),
            left,
            Forms.constants(amounts[limited]),
            np.array([RELATIONS[">=" if role == "demand" else "<="] for role, _ in entries], dtype=np.int64),
            np.zeros(len(entries), dtype=bool),
        )


def route_name(source: str, destination: str, conveyance: str | None = None) -> str:
    """The name of a route's flow variable."""
    return f"{source}->{destination}" if conveyance is None else f"{source}->{destination} via {conveyance}"

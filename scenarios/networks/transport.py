"""Transportation scenarios: the contents of a network's tables, and the problem that they stand for."""

from dataclasses import dataclass, replace

from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.building import problem_of
from lexfront.scenarios.networks.contents import COLUMNS, ROLES, Amounts, Contents, Stock, route_name
from lexfront.scenarios.networks.labels import Labels

__all__ = ["COLUMNS", "ROLES", "Amounts", "Labels", "Scenario", "Stock", "route_name"]


@dataclass(frozen=True, eq=False)
class Scenario(Contents):
    """The contents of the tables, ready to be built."""

    def problem(self) -> Problem:
        """Problem (21): every objective is minimised, and every limit compared componentwise."""
        problem = problem_of(self)
        # Only here can one cell fill several numbers of the problem, or several cells add up to one.
        mixed = self.periods or self.stock or any(table.products or table.rates for table in self.tables.values())
        return replace(problem, tables=self) if mixed else problem

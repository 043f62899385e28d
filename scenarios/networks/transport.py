"""Transportation scenarios: the contents of a network's tables, and the problem that they stand for."""

from dataclasses import dataclass

from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.building import problem_of
from lexfront.scenarios.networks.contents import COLUMNS, ROLES, Amounts, Contents, Labels, Stock, route_name

__all__ = ["COLUMNS", "ROLES", "Amounts", "Labels", "Scenario", "Stock", "route_name"]


@dataclass(frozen=True, eq=False)
class Scenario(Contents):
    """The contents of the tables, ready to be built."""

    def problem(self) -> Problem:
        """Problem (21): every objective is minimised, and every limit compared componentwise."""
        return problem_of(self)

"""Every number of a problem in one array, so that other data can be put in without building the problem again."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.network_labels import Design
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.recognition import Network


@dataclass(frozen=True)
class Slots:
    """Where each sort of number is in that array."""

    costs: slice
    """Each variable's coefficient, objective by objective."""
    bases: slice
    """The objectives' constants."""
    left_terms: slice
    right_terms: slice
    left_constants: slice
    right_constants: slice
    lower: slice
    upper: slice

    @classmethod
    def of(cls, problem: Problem) -> "Slots":
        width, count, rows = len(problem.variables.names), len(problem.objectives.names), problem.constraints
        sizes = count * width, count, rows.left.row.size, rows.right.row.size, *[len(rows.names)] * 2, width, width
        ends = np.cumsum([0, *sizes]).tolist()
        return cls(*map(slice, ends, ends[1:]))

    def cost(self, objective: int, variables: Ints) -> Ints:
        return variables + objective * int(self.lower.stop - self.lower.start)


def parameters_in_slots(problem: Problem) -> Floats:
    """The parameters of the number in each slot."""
    forms, variables = problem.objectives.forms, problem.variables
    left, right = problem.constraints.left, problem.constraints.right
    costs = np.zeros((len(forms.constant) * len(variables.names), problem.shape.size))
    np.add.at(costs, forms.row * len(variables.names) + forms.variable, forms.coefficient)
    sides = left.coefficient, right.coefficient, left.constant, right.constant
    return np.vstack([costs, forms.constant, *sides, variables.lower, variables.upper])


def limit_slots(problem: Problem, network: Network | None) -> Ints:
    """The slot of each constraint's amount, which at a site or for vehicles is the factor of a whole number."""
    right, design, slots = problem.constraints.right, network.design if network else Design(), Slots.of(problem)
    limits = slots.right_constants.start + np.arange(len(right.constant))
    terms = np.flatnonzero(np.isin(right.variable, np.append(design.sites.variables, design.vehicles.variables)))
    limits[right.row[terms]] = slots.right_terms.start + terms
    return np.asarray(limits)

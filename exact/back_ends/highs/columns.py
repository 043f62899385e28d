"""The columns of the fast formulation: a fuzzy variable's first parameter and its non-negative increments."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, spans
from lexfront.exact.crisp.matrices import Csr, Rows, assemble, product
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.solving.plans import Plan


@dataclass(frozen=True, eq=False)
class Columns:
    """How the solver's columns relate to the parameters."""

    of: Ints
    """`Linear.column`."""
    increment: Bools
    scale: Floats
    """What one unit of each column is worth."""

    def substituted(self, matrix: Csr) -> Csr:
        """A matrix over the parameters, as one over the solver's columns."""
        result = self.unscaled(matrix)
        result.data *= self.scale[result.indices]
        return result

    def unscaled(self, matrix: Csr) -> Csr:
        """The same in the user's units."""
        return product(matrix, self.sums)

    @cached_property
    def sums(self) -> Csr:
        """Each parameter as a sum of columns."""
        place = np.arange(len(self.scale))
        first = np.maximum.accumulate(np.where(self.increment, 0, place))
        columns = spans(first, place + 1)
        return assemble(np.repeat(place, place + 1 - first), columns, np.ones(columns.size), (place.size, place.size))

    def bounds(self, linear: Linear) -> tuple[Floats, Floats, Rows]:
        """The columns' bounds, and rows over the parameters for the bounds that no column can carry."""
        lower = np.where(self.increment & (linear.lower > np.roll(linear.lower, 1)), linear.lower, -np.inf)
        implied = np.roll(self.increment, -1) & (linear.upper >= np.roll(linear.upper, -1))
        upper = np.where(self.increment & ~implied, linear.upper, np.inf)
        bounded = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
        matrix = assemble(np.arange(bounded.size), bounded, np.ones(bounded.size), (bounded.size, len(lower)))
        return (
            np.where(self.increment, 0, linear.lower / self.scale),
            np.where(self.increment, np.inf, linear.upper / self.scale),
            Rows(matrix, lower[bounded], upper[bounded]),
        )

    def plan(self, columns: Ints, values: Floats) -> Plan:
        """The plan with these nonzero columns."""
        own = columns <= self.of[-1, -1]
        columns, values = columns[own], values[own] * self.scale[columns[own]]
        owners = self.owners(columns)
        variables, rows = np.unique(owners, return_inverse=True)
        table = np.zeros((variables.size, self.of.shape[1]))
        table[rows, columns - self.starts[owners]] = values
        places = self.of[variables]
        summed = self.increment[places[:, -1]] | (places[:, 0] == places[:, -1])
        table[summed] = table[summed].cumsum(axis=1)
        return Plan.sparse(variables, table)

    def owners(self, columns: Ints) -> Ints:
        """The variable that each of these columns belongs to."""
        return np.searchsorted(self.starts, columns, side="right") - 1

    def values(self, plan: Plan, width: int) -> Floats:
        """The inverse of `plan`, with any auxiliary columns at zero."""
        parameters = np.zeros(len(self.scale))
        parameters[self.of[plan.variables]] = plan.values
        values = (parameters - self.increment * np.roll(parameters, 1)) / self.scale
        return np.concatenate([values, np.zeros(width - values.size)])

    @cached_property
    def starts(self) -> Ints:
        return np.ascontiguousarray(self.of[:, 0])

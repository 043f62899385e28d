"""The crisp problem that a plan's commitments leave."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, totals


@dataclass(frozen=True, eq=False)
class Structure:
    """What the data do not change. Its columns are the variables that follow the data, then one for each demand that
    has no variable for its shortage. Its rows are the constraints, as left side less right side."""

    row: Ints
    column: Ints
    """With `row`, the place of each term."""
    relation: Ints
    roles: tuple[str, ...]
    """As in `Network`; all "other" in a general model."""
    integer: Bools
    switches: Ints
    switched: Ints
    """The columns of the indicators, and of the variables that they follow."""
    unmet: Ints
    """The columns of the first stage."""
    off_plan: Ints
    """Those of the second."""

    def rows_in(self, *roles: str) -> Bools:
        return np.isin(np.array(self.roles, dtype=str), roles)


@dataclass(frozen=True, eq=False)
class Residual:
    """The structure with one set of plain data."""

    structure: Structure
    coefficient: Floats
    limit: Floats
    lower: Floats
    upper: Floats
    costs: Floats
    """By stage from the third on, and column."""

    def excess(self, values: Floats) -> Floats:
        """By how much these values break each row, with the sign of left less right; 0 if it holds."""
        own = self.structure
        return beyond(own.row, self.coefficient * values[own.column], self.limit, own.relation)


def beyond(row: Ints, terms: Floats, limit: Floats, relation: Ints) -> Floats:
    """Each row's terms less its limit, where that breaks the relation by more than rounding; else 0."""
    over, sizes = totals(row, terms, limit.size) - limit, totals(row, np.abs(terms), limit.size) + np.abs(limit)
    return np.where((over * relation >= 0) & (np.abs(over) > tolerances.FEASIBILITY * sizes), over, 0.0)

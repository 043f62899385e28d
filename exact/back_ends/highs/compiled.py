"""The sparse matrices of the fast formulation, built once per problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.back_ends.highs.columns import Columns
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.solving.stage_order import extremes_of


@dataclass(frozen=True, eq=False)
class Ranked:
    """Lexicographic inequalities, a row of each array for each: rows ≼ limits, with a margin where strict."""

    rows: Ints
    limits: Floats
    margins: Floats
    blur: Floats
    """How far each limit may be off by the rounding of an offset. It always has this much room."""
    rounding: Floats
    """How far each may be off by its own rounding. It has this much room too, where that moves the optimum."""

    def __len__(self) -> int:
        return len(self.rows)

    def with_row(self, rows: Ints, limits: Floats, margins: Floats, blur: Floats, rounding: Floats) -> "Ranked":
        pairs = (self.limits, limits), (self.margins, margins), (self.blur, blur), (self.rounding, rounding)
        return Ranked(np.vstack([self.rows, rows]), *map(np.vstack, pairs))


@dataclass(frozen=True, eq=False)
class Compiled:
    """A problem ready for HiGHS. The rows of lexicographic inequalities and of objectives start out free."""

    columns: Columns
    program: Program
    ranked: Ranked
    level_rows: Ints
    """The row of each objective's level: the last rows of the program."""
    costs: Floats
    """The objectives' ranking indices, signed to minimise and without constants: (objective, index, column)."""
    cost_units: Floats
    """The typical entry of each: (objective, index)."""
    row_units: Floats
    """What one unit of each such index's row is worth."""
    link_rows: Ints
    """The big-M rows."""
    strained: bool
    """Whether rows were left out that the others imply only within the tolerance."""

    def ceilings(self, program: Program) -> Floats:
        """The bounds on signed levels that this program, or one that extends it, holds."""
        return np.asarray(program.row_upper[self.level_rows] * self.row_units[:, 0])

    @cached_property
    def cost_extremes(self) -> Floats:
        return extremes_of(self.costs[:, 0])

    @cached_property
    def with_later_indices(self) -> tuple[Program, Ints]:
        """The program with rows for all the objectives' indices, and where they are. Only a fuzzy ε needs them."""
        program, (count, size, width) = self.program, self.costs.shape
        later = Rows.free(sparse.csr_array((self.costs / self.row_units[:, :, None])[:, 1:].reshape(-1, width)))
        places = len(program.row_lower) + np.arange(count * (size - 1)).reshape(count, size - 1)
        wider = replace(program.with_rows(later), row_units=np.append(program.row_units, self.row_units[:, 1:]))
        return wider, np.column_stack([self.level_rows, places])

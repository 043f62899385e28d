"""The sparse matrices of the fast formulation, built once per problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.crisp.matrices import Csr, Program, Rows, blockwise, widen
from lexfront.exact.fast.columns import Columns
from lexfront.exact.fast.rows import crisp_rows, differenced, has_crisp_terms
from lexfront.exact.fast.scaling import scaled, units_of_rows
from lexfront.exact.gaps import AMOUNT, index_gaps
from lexfront.exact.linear import Linear


@dataclass(frozen=True, eq=False)
class Ranked:
    """Lexicographic inequalities, a row of each array for each: rows ≼ limits, with a gap where strict."""

    rows: Ints
    limits: Floats
    gaps: Floats

    def __len__(self) -> int:
        return len(self.rows)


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
    only_charges: bool
    """Whether the only integers are indicators that it never pays to set, and that no constraint mentions."""

    @cached_property
    def with_later_indices(self) -> tuple[Program, Ints]:
        """The program with rows for all the objectives' indices, and where they are. Only a fuzzy ε needs them."""
        program, (count, size, width) = self.program, self.costs.shape
        later = Rows.free(sparse.csr_array((self.costs / self.row_units[:, :, None])[:, 1:].reshape(-1, width)))
        rows = Rows.stack([program.rows(), later])
        places = len(program.row_lower) + np.arange(count * (size - 1)).reshape(count, size - 1)
        wider = Program.of(rows, program.lower, program.upper, program.integer)
        return wider, np.column_stack([self.level_rows, places])


def compile_problem(linear: Linear, gap: float | None, unit: float) -> Compiled:
    """Build the matrices. `unit` is what one unit of a continuous column is worth."""
    problem, size = linear.problem, linear.problem.shape.size
    crisp, lexicographic = has_crisp_terms(problem), problem.constraints.lexicographic
    columns = Columns(linear.column, linear.follows & ~linear.integer, np.where(linear.integer, 1.0, unit))
    substitution = columns.substitution()
    lower, upper, bound_rows = columns.bounds(linear)

    def substituted(rows: Rows) -> Rows:
        return replace(rows, matrix=rows.matrix @ substitution)

    parameters = substituted(linear.parameter_rows(~crisp & ~lexicographic))
    if not linear.integer.any():
        parameters = differenced(parameters, size)
    slacks = parameters.matrix.shape[1] - len(lower)
    others = [crisp_rows(linear, crisp, unit, gap), bound_rows, linear.ordering_rows(linear.integer), linear.links]
    plain = Rows.stack([parameters, substituted(Rows.stack(others))])
    plain = scaled(plain, units_of_rows(plain.matrix))

    chosen = ~crisp & lexicographic
    indices = substituted(linear.index_rows(chosen))
    units = units_of_rows(indices.matrix)
    gaps = index_gaps(problem.ranking, linear.limits[chosen], AMOUNT * units.reshape(-1, size), gap)
    indices = scaled(indices, units)
    places = len(plain.upper) + np.arange(len(indices.upper))
    ranked = Ranked(places.reshape(-1, size), indices.upper.reshape(-1, size), gaps / units.reshape(-1, size))

    keys: Csr = blockwise(problem.ranking.matrix, problem.objectives.sign) @ linear.objectives @ substitution
    cost_units = units_of_rows(keys).reshape(-1, size)
    # An objective adds up about as many amounts as there are constraints.
    row_units = cost_units * (1 if linear.integer.any() else 2 ** len(crisp).bit_length())
    levels = scaled(Rows.free(keys[::size]), row_units[:, 0])
    keys = widen(keys, len(lower) + slacks)

    rows = Rows.stack([plain, Rows.free(indices.matrix), levels])
    lower, upper = np.pad(lower, (0, slacks)), np.pad(upper, (0, slacks), constant_values=np.inf)
    return Compiled(
        columns,
        Program.of(rows, lower, upper, np.pad(linear.integer, (0, slacks))),
        ranked,
        np.arange(len(rows.upper) - len(levels.upper), len(rows.upper)),
        keys.toarray().reshape(len(cost_units), size, -1),
        cost_units,
        row_units,
        np.arange(len(plain.upper) - len(linear.links.upper), len(plain.upper)),
        _only_charges(linear),
    )


def _only_charges(linear: Linear) -> bool:
    variables = linear.problem.variables
    switches = np.unique(linear.column[variables.indicators])
    if not 0 < switches.size == linear.integer.sum() == len(linear.links.upper):
        return False
    return not linear.integer[linear.constraints.indices].any() and not linear.lower[switches].any()

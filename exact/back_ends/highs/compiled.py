"""The sparse matrices of the fast formulation, built once per problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.back_ends.highs.columns import Columns
from lexfront.exact.back_ends.highs.rows import differenced
from lexfront.exact.crisp.matrices import Program, Role, Rows, widen
from lexfront.exact.crisp.mip.tightening import EASY_ROWS, row_ranges, tightened
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.crisp.redundancy import implied_rows
from lexfront.exact.crisp.units import scaled, unit_of, units_of_rows
from lexfront.exact.linear.crisp_terms import crisp_rows
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.linear.strictness import index_sizes, row_margins
from lexfront.exact.numbers.decimals import looks_rounded, settled
from lexfront.exact.solving.stage_order import extremes_of


@dataclass(frozen=True, eq=False)
class Ranked:
    """Lexicographic inequalities, a row of each array for each: rows ≼ limits, with a margin where strict."""

    rows: Ints
    limits: Floats
    margins: Floats
    blur: Floats
    """How far each limit may be off by rounding."""

    def __len__(self) -> int:
        return len(self.rows)

    def with_row(self, rows: Ints, limits: Floats, margins: Floats, blur: Floats) -> "Ranked":
        pairs = (self.limits, limits), (self.margins, margins), (self.blur, blur)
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
    def cancelling(self) -> Bools:
        """For each ranking index, whether a column has costs of both signs, which a weighted sum could cancel."""
        return np.array([((rows > 0).any(axis=0) & (rows < 0).any(axis=0)).any() for rows in self.costs.swapaxes(0, 1)])

    @cached_property
    def with_later_indices(self) -> tuple[Program, Ints]:
        """The program with rows for all the objectives' indices, and where they are. Only a fuzzy ε needs them."""
        program, (count, size, width) = self.program, self.costs.shape
        later = Rows.free(sparse.csr_array((self.costs / self.row_units[:, :, None])[:, 1:].reshape(-1, width)))
        places = len(program.row_lower) + np.arange(count * (size - 1)).reshape(count, size - 1)
        wider = replace(program.with_rows(later), row_units=np.append(program.row_units, self.row_units[:, 1:]))
        return wider, np.column_stack([self.level_rows, places])


def compile_problem(linear: Linear, margin: float | None, unit: float, increments: Bools | None = None) -> Compiled:
    """Build the matrices. `unit` is what one unit of a continuous column is worth.

    `increments` are the parameters whose columns hold only what they add to the one before: the continuous ones.
    """
    increments = linear.follows & ~linear.integer if increments is None else increments
    problem, size = linear.problem, linear.problem.shape.size
    crisp, lexicographic = problem.crisp_terms, problem.constraints.lexicographic
    columns = Columns(linear.column, increments, np.where(linear.integer, 1.0, unit))
    lower, upper, bound_rows = columns.bounds(linear)

    def substituted(rows: Rows) -> Rows:
        return replace(rows, matrix=columns.substituted(widen(rows.matrix, len(columns.scale))))

    parameters = substituted(linear.parameter_rows(~crisp & ~lexicographic))
    if not linear.integer.any():
        parameters = differenced(parameters, size)
    slacks = parameters.matrix.shape[1] - len(lower)
    ordinary, strict = crisp_rows(linear, crisp, unit, margin)
    others = [ordinary, bound_rows, linear.ordering_rows(~increments), linear.links]
    plain = Rows.stack([parameters, substituted(Rows.stack(others))])
    roles = np.concatenate(
        [
            np.full(len(parameters.upper), Role.STATED),
            np.where(strict, Role.ASKED, Role.STATED),
            np.full(len(bound_rows.upper), Role.STATED),
            np.full(len(others[2].upper), Role.DEFINING),
            np.where(linear.floors & (linear.links.lower < linear.links.upper), Role.ASKED, Role.DEFINING),
        ]
    )
    implied = implied_rows(plain, roles == Role.STATED) if _has_rounded_terms(linear) else np.zeros(len(roles), bool)
    plain = Rows(plain.matrix, np.where(implied, -np.inf, plain.lower), np.where(implied, np.inf, plain.upper))
    if linear.integer.any():
        plain = _without_big_m(plain, lower, np.minimum(upper, linear.reach / columns.scale), linear.integer)
    plain_units = units_of_rows(plain.matrix)
    plain = scaled(plain, plain_units)

    chosen = ~crisp & lexicographic
    indices = substituted(linear.index_rows(chosen))
    units = units_of_rows(indices.matrix)
    sizes = index_sizes(problem.ranking, linear.limits[chosen]).ravel()
    margins = row_margins(indices.matrix, indices.upper, sizes, linear.integer, margin) / units
    indices = scaled(indices, units)
    places = len(plain.upper) + np.arange(len(indices.upper))
    ranked = Ranked(
        places.reshape(-1, size),
        indices.upper.reshape(-1, size),
        margins.reshape(-1, size),
        np.zeros((chosen.sum(), size)),
    )

    costs = _costs(linear, columns, slacks)
    cost_units = np.array([[unit_of(row) for row in indices] for indices in costs])
    # An objective adds up about as many amounts as there are constraints.
    row_units = cost_units * (1 if linear.integer.any() else 2 ** len(crisp).bit_length())
    levels = scaled(Rows.free(sparse.csr_array(costs[:, 0])), row_units[:, 0])

    rows = Rows.stack([plain, Rows.free(indices.matrix), levels])
    lower, upper = np.pad(lower, (0, slacks)), np.pad(upper, (0, slacks), constant_values=np.inf)
    program = Program.of(rows, lower, upper, np.pad(linear.integer, (0, slacks)))
    later = np.repeat([Role.STATED, Role.ASKED], [len(indices.upper), len(levels.upper)])
    every_role = None if problem.has_exact_data else np.append(roles, later)
    return Compiled(
        replace(columns),  # Without its cached matrix.
        replace(program, row_units=np.concatenate([plain_units, units, row_units[:, 0]]), roles=every_role),
        ranked,
        np.arange(len(rows.upper) - len(levels.upper), len(rows.upper)),
        costs,
        cost_units,
        row_units,
        np.arange(len(plain.upper) - len(linear.links.upper), len(plain.upper)),
        bool(implied.any()),
    )


def _has_rounded_terms(linear: Linear) -> bool:
    return bool(looks_rounded(np.abs(linear.constraints.data)).any())


def _without_big_m(rows: Rows, lower: Floats, upper: Floats, integer: Bools) -> Rows:
    """The rows with any big M cut to what the bounds need. An increment is no greater than its parameter."""
    program = Program.of(rows, lower, upper, integer)
    if row_ranges(program).max(initial=0) <= EASY_ROWS:
        return rows
    least, most = propagate(rows, lower, upper, integer)
    if (least > most).any():
        return rows
    # The program keeps its integers' own bounds, so the new rows must hold throughout them.
    return tightened(program, np.where(integer, lower, least), np.where(integer, upper, most), dropping=False).rows()


def _costs(linear: Linear, columns: Columns, slacks: int) -> Floats:
    problem, size = linear.problem, linear.problem.shape.size
    ranking, costs = (
        problem.ranking.matrix,
        np.zeros((len(problem.objectives.names), size, len(columns.scale) + slacks)),
    )
    for r, sign in enumerate(problem.objectives.sign):
        parameters = columns.unscaled(linear.objectives[r * size : (r + 1) * size]).toarray()
        for index, row in enumerate(ranking):
            # Not a matrix product, whose rounding differs between machines.
            terms = [factor * parameter for factor, parameter in zip(row, parameters, strict=True) if factor]
            total = settled(np.sum(terms, axis=0), np.abs(terms).sum(axis=0))
            costs[r, index, : total.size] = sign * total * columns.scale
    return costs

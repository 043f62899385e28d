"""From a problem's rows, parameter by parameter, to the scaled matrices of the fast formulation."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.back_ends.highs.columns import Columns
from lexfront.exact.back_ends.highs.compiled import Compiled, Ranked
from lexfront.exact.back_ends.highs.differencing import differenced
from lexfront.exact.crisp.matrices import Program, Role, Rows, widen
from lexfront.exact.crisp.mip.tightening import EASY_ROWS, row_ranges, tightened
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.crisp.redundancy import implied_rows
from lexfront.exact.crisp.units import scaled, unit_of, units_of_rows
from lexfront.exact.linear.crisp_terms import crisp_rows
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.linear.strictness import index_sizes, row_margins
from lexfront.exact.numbers.decimals import looks_rounded, settled


@dataclass(frozen=True, eq=False)
class _Block:
    """Some of the program's rows, scaled."""

    rows: Rows
    units: Floats
    """What one unit of each row is worth."""
    roles: Ints

    def __len__(self) -> int:
        return len(self.units)


def compile_problem(linear: Linear, margin: float | None, unit: float, increments: Bools | None = None) -> Compiled:
    """Build the matrices: plain rows, then those of lexicographic inequalities, then the objectives' levels.

    `unit` is what one unit of a continuous column is worth. `increments` are the parameters whose columns hold only
    what they add to the one before: the continuous ones.
    """
    increments = linear.follows & ~linear.integer if increments is None else increments
    columns = Columns(linear.column, increments, np.where(linear.integer, 1.0, unit))
    lower, upper, bound_rows = columns.bounds(linear)

    rows, roles, slacks = _plain_rows(linear, columns, bound_rows, unit, margin)
    rows, strained = _without_implied(linear, rows, roles)
    if linear.integer.any():
        rows = _without_big_m(rows, lower, np.minimum(upper, linear.reach / columns.scale), linear.integer)
    units = units_of_rows(rows.matrix)
    plain = _Block(scaled(rows, units), units, roles)
    indices, ranked = _ranked_rows(linear, columns, margin, first=len(plain))
    costs = _costs(linear, columns, slacks)
    cost_units, row_units = _units_of_costs(linear, costs)
    levels = _level_rows(costs, row_units)

    return Compiled(
        replace(columns),  # Without its cached matrix.
        _program(linear, [plain, indices, levels], lower, upper, slacks),
        ranked,
        level_rows=len(plain) + len(indices) + np.arange(len(levels)),
        costs=costs,
        cost_units=cost_units,
        row_units=row_units,
        link_rows=np.arange(len(plain) - len(linear.links.upper), len(plain)),
        strained=strained,
    )


def _substituted(rows: Rows, columns: Columns) -> Rows:
    return replace(rows, matrix=columns.substituted(widen(rows.matrix, len(columns.scale))))


def _plain_rows(
    linear: Linear, columns: Columns, bound_rows: Rows, unit: float, margin: float | None
) -> tuple[Rows, Ints, int]:
    """The rows that always hold, with the big-M rows last; their roles; and how many slack columns they add."""
    problem = linear.problem
    parameters = _substituted(linear.parameter_rows(~problem.crisp_terms & ~problem.constraints.lexicographic), columns)
    if not linear.integer.any():
        parameters = differenced(parameters, problem.shape.size)
    ordinary, strict = crisp_rows(linear, problem.crisp_terms, unit, margin)
    ordering, links = linear.ordering_rows(~columns.increment), linear.links
    others = _substituted(Rows.stack([ordinary, bound_rows, ordering, links]), columns)
    roles = [
        np.full(len(parameters.upper), Role.STATED),
        np.where(strict, Role.ASKED, Role.STATED),
        np.full(len(bound_rows.upper), Role.STATED),
        np.full(len(ordering.upper), Role.DEFINING),
        np.where(linear.floors & (links.lower < links.upper), Role.ASKED, Role.DEFINING),
    ]
    return Rows.stack([parameters, others]), np.concatenate(roles), parameters.matrix.shape[1] - len(columns.scale)


def _without_implied(linear: Linear, rows: Rows, roles: Ints) -> tuple[Rows, bool]:
    """If terms look rounded, free the rows that the others imply within the tolerance, and say if there are any."""
    if not looks_rounded(np.abs(linear.constraints.data)).any():
        return rows, False
    implied = implied_rows(rows, roles == Role.STATED)
    lower, upper = np.where(implied, -np.inf, rows.lower), np.where(implied, np.inf, rows.upper)
    return Rows(rows.matrix, lower, upper), bool(implied.any())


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


def _ranked_rows(linear: Linear, columns: Columns, margin: float | None, first: int) -> tuple[_Block, Ranked]:
    """A free row for each ranking index of each lexicographic inequality, numbered from `first`, and their limits."""
    problem, size = linear.problem, linear.problem.shape.size
    chosen = ~problem.crisp_terms & problem.constraints.lexicographic
    indices = _substituted(linear.index_rows(chosen), columns)
    units = units_of_rows(indices.matrix)
    sizes = index_sizes(problem.ranking, linear.limits[chosen]).ravel()
    margins = row_margins(indices.matrix, indices.upper, sizes, linear.integer, margin) / units
    indices = scaled(indices, units)
    ranked = Ranked(
        rows=(first + np.arange(len(units))).reshape(-1, size),
        limits=indices.upper.reshape(-1, size),
        margins=margins.reshape(-1, size),
        blur=np.zeros((chosen.sum(), size)),
        rounding=np.zeros((chosen.sum(), size)),
    )
    return _Block(Rows.free(indices.matrix), units, np.full(len(units), Role.STATED)), ranked


def _costs(linear: Linear, columns: Columns, slacks: int) -> Floats:
    problem, size = linear.problem, linear.problem.shape.size
    costs = np.zeros((len(problem.objectives.names), size, len(columns.scale) + slacks))
    for r, sign in enumerate(problem.objectives.sign):
        parameters = columns.unscaled(linear.objectives[r * size : (r + 1) * size]).toarray()
        for index, row in enumerate(problem.ranking.matrix):
            # Not a matrix product, whose rounding differs between machines.
            terms = [factor * parameter for factor, parameter in zip(row, parameters, strict=True) if factor]
            total = settled(np.sum(terms, axis=0), np.abs(terms).sum(axis=0))
            costs[r, index, : total.size] = sign * total * columns.scale
    return costs


def _units_of_costs(linear: Linear, costs: Floats) -> tuple[Floats, Floats]:
    """Those of each index's entries, and of its row, which adds up about as many amounts as there are constraints."""
    units = np.array([[unit_of(row) for row in indices] for indices in costs])
    return units, units * (1 if linear.integer.any() else 2 ** len(linear.problem.constraints.names).bit_length())


def _level_rows(costs: Floats, row_units: Floats) -> _Block:
    """A free row for each objective's level, on which an ε can be set."""
    units = row_units[:, 0]
    return _Block(scaled(Rows.free(sparse.csr_array(costs[:, 0])), units), units, np.full(len(units), Role.ASKED))


def _program(linear: Linear, blocks: list[_Block], lower: Floats, upper: Floats, slacks: int) -> Program:
    lower, upper = np.pad(lower, (0, slacks)), np.pad(upper, (0, slacks), constant_values=np.inf)
    rows = Rows.stack([block.rows for block in blocks])
    return replace(
        Program.of(rows, lower, upper, np.pad(linear.integer, (0, slacks))),
        row_units=np.concatenate([block.units for block in blocks]),
        roles=None if linear.problem.has_exact_data else np.concatenate([block.roles for block in blocks]),
    )

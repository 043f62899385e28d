"""The sparse matrices of the fast formulation, built once per problem.

Rows and columns are scaled so that coefficients are near 1 and amounts are a few tens. The solver's absolute tolerances
then mean the same whatever the user's units, and in kilograms it sees the very numbers that it sees in tonnes.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, typical
from lexfront.exact.crisp.matrices import Csr, Program, Rows, assemble, blockwise, entry_rows, widen
from lexfront.exact.fast.columns import Columns
from lexfront.exact.linear import Linear, default_gap
from lexfront.exact.problem import Problem

_AMOUNT = 32.0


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


def compile_problem(linear: Linear, gap: float | None) -> Compiled:
    """Build the matrices."""
    problem, size = linear.problem, linear.problem.shape.size
    crisp, lexicographic = _crisp_terms(problem), problem.constraints.lexicographic
    unit = _amount_unit(linear)
    columns = Columns(linear.column, linear.follows & ~linear.integer, np.where(linear.integer, 1.0, unit))
    substitution = columns.substitution()
    lower, upper, bound_rows = columns.bounds(linear)

    def substituted(rows: Rows) -> Rows:
        return replace(rows, matrix=rows.matrix @ substitution)

    parameters = substituted(linear.parameter_rows(~crisp & ~lexicographic))
    if not linear.integer.any():
        parameters = _differenced(parameters, size)
    slacks = parameters.matrix.shape[1] - len(lower)
    others = [_crisp_rows(linear, crisp, unit, gap), bound_rows, linear.ordering_rows(linear.integer), linear.links]
    plain = Rows.stack([parameters, substituted(Rows.stack(others))])
    plain = _scaled(plain, _row_units(plain.matrix))

    chosen = ~crisp & lexicographic
    indices = substituted(linear.index_rows(chosen))
    units = _row_units(indices.matrix)
    gaps = _gaps(problem, linear.limits[chosen], units.reshape(-1, size), gap) / units.reshape(-1, size)
    indices = _scaled(indices, units)
    places = len(plain.upper) + np.arange(len(indices.upper))
    ranked = Ranked(places.reshape(-1, size), indices.upper.reshape(-1, size), gaps)

    keys: Csr = blockwise(problem.ranking.matrix, problem.objectives.sign) @ linear.objectives @ substitution
    cost_units = _row_units(keys).reshape(-1, size)
    # An objective adds up about as many amounts as there are constraints.
    row_units = cost_units * (1 if linear.integer.any() else 2 ** len(crisp).bit_length())
    levels = _scaled(Rows.free(keys[::size]), row_units[:, 0])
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


def _crisp_terms(problem: Problem) -> Bools:
    """The constraints whose terms are all crisp, whatever their constants."""
    crisp = np.ones(len(problem.constraints.names), dtype=bool)
    for forms in (problem.constraints.left, problem.constraints.right):
        fuzzy = problem.variables.fuzzy[forms.variable] | (forms.coefficient[:, 0] != forms.coefficient[:, -1])
        crisp[forms.row[fuzzy]] = False
    return crisp


def _crisp_rows(linear: Linear, chosen: Bools, unit: float, gap: float | None) -> Rows:
    """One ordinary row for each constraint with crisp terms. Whether it is strict follows from its constant alone."""
    problem, ranking = linear.problem, linear.problem.ranking
    matrix, limits = linear.constraints[np.flatnonzero(chosen) * problem.shape.size], linear.limits[chosen]
    lower = np.where(problem.constraints.relation[chosen] == 0, limits.max(axis=1), -np.inf)
    upper = limits.min(axis=1)
    close = np.isclose(lower, upper, tolerances.ROUNDING, 0)
    lower[close] = upper[close]
    crisp_one = ranking.matrix.sum(axis=1)
    first = int((np.abs(crisp_one) > tolerances.ROUNDING * ranking.sizes).argmax())
    slope, signs = crisp_one[first], np.ones(len(upper))
    gaps = _gaps(problem, limits, (_row_units(matrix) * unit)[:, None], gap)[:, first] / abs(slope)
    for i in np.flatnonzero(problem.constraints.lexicographic[chosen]):
        indices = ranking.indices(limits[i])
        earlier = indices[:first][np.abs(indices[:first]) > tolerances.ROUNDING * np.abs(limits[i]).max()]
        if earlier.size:
            lower[i], upper[i] = (-np.inf, np.inf) if earlier[0] > 0 else (1, 0)
            continue
        tie = limits[i, 0] if np.ptp(limits[i]) == 0 else indices[first] / slope
        strict = ranking.compare(np.full(len(indices), tie), limits[i]) > 0
        signs[i] = np.sign(slope)
        upper[i] = signs[i] * tie - strict * gaps[i]
    return Rows(blockwise(np.ones((1, 1)), signs) @ matrix, lower, upper)


def _gaps(problem: Problem, limits: Floats, units: Floats, gap: float | None) -> Floats:
    """The gap at each ranking index of inequalities with these limits, in the user's units."""
    sizes = np.abs(limits).max(axis=1, keepdims=True) * problem.ranking.sizes
    sizes = np.where(sizes > 0, sizes, units * _AMOUNT)
    return default_gap(sizes) if gap is None else np.full(sizes.shape, gap)


def _differenced(rows: Rows, size: int) -> Rows:
    """Each constraint's rows as differences of neighbours, with slack columns, where that has fewer entries.

    A sum of flows has each increment in up to n rows. Differenced, it has it in one, and the matrix of a
    transportation problem is that of a network again.
    """
    count, width = len(rows.upper) // size, rows.matrix.shape[1]
    step = np.eye(size) - np.eye(size, k=-1)
    differences = blockwise(step, np.ones(count)) @ rows.matrix
    before, after = np.diff(rows.matrix.indptr[::size]), np.diff(differences.indptr[::size])
    sparser = np.repeat(2 * (after + 2 * size) < before, size)
    if not sparser.any():
        return rows
    limits = np.diff(rows.upper.reshape(-1, size), prepend=0).ravel()
    loose = np.flatnonzero(sparser & (rows.lower < rows.upper))
    units = np.repeat(_row_units(rows.matrix)[::size], size)
    slack = assemble(loose, np.arange(loose.size), units[loose], (len(limits), loose.size))
    slack = blockwise(step, np.ones(count)) @ slack
    matrix: Csr = sparse.hstack([differences, slack], format="csr")
    assert matrix.shape[1] == width + loose.size
    return Rows.stack([Rows(matrix, limits, limits).take(sparser), rows.take(~sparser)])


def _amount_unit(linear: Linear) -> float:
    """What one unit of a continuous column is worth."""
    if linear.integer.all():
        return 1.0
    amounts = []
    for matrix, limits in ((linear.constraints, linear.limits.ravel()), (linear.links.matrix, linear.links.upper)):
        row, whole, sizes = entry_rows(matrix), linear.integer[matrix.indices], np.abs(matrix.data)
        counts = np.bincount(row[~whole], minlength=len(limits))
        totals = np.bincount(row[~whole], sizes[~whole], len(limits))
        against = np.abs(limits) + np.bincount(row[whole], sizes[whole], len(limits))
        amounts.append((against * counts)[counts > 0] / totals[counts > 0])
    bounds = np.abs([linear.lower[~linear.integer], linear.upper[~linear.integer]]).ravel()
    sizes = np.concatenate([*amounts, bounds[np.isfinite(bounds)]])
    # A generous limit, such as a supply of 1e9 for "plenty", says nothing of the amounts. So the small ones decide.
    small = np.sort(sizes[sizes > 0])[:: max(1, np.count_nonzero(sizes) // 20)][:3]
    return float(_unit_near(np.log2([typical(small[small < 1e4 * small[:1]]) / _AMOUNT]))[0])


def _unit_near(log2_sizes: Floats) -> Floats:
    """A power of 1000 times a power of two. Ordinary sizes get a power of two alone, by which dividing is exact."""
    thousands = np.floor((log2_sizes + 1.6) / np.log2(1000))
    return np.asarray(1000.0**thousands * np.exp2((log2_sizes - thousands * np.log2(1000)).round()))


def _row_units(matrix: Csr) -> Floats:
    """A unit near the geometric mean of each row's entries, noise from cancellation aside."""
    sizes, starts = np.abs(matrix.data), matrix.indptr[:-1]
    filled = np.diff(matrix.indptr) > 0
    units = np.ones(matrix.shape[0])
    if sizes.size:
        largest = np.repeat(np.maximum.reduceat(sizes, starts[filled]), np.diff(matrix.indptr)[filled])
        real = sizes > tolerances.ROUNDING * largest
        logs = np.add.reduceat(np.log2(sizes, where=real, out=np.zeros_like(sizes)), starts[filled])
        counts = np.add.reduceat(real, starts[filled], dtype=np.int64)
        units[filled] = _unit_near(logs / np.maximum(counts, 1))
    return units


def _scaled(rows: Rows, units: Floats) -> Rows:
    matrix = rows.matrix.copy()
    matrix.data /= np.repeat(units, np.diff(matrix.indptr))
    return Rows(matrix, rows.lower / units, rows.upper / units)

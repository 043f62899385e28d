"""The problem as crisp matrices with one column per parameter. Both formulations start from here."""

from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.crisp.matrices import Csr, Rows, assemble, blockwise, entry_rows, product, settled_matrix
from lexfront.exact.crisp.propagation import touched
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.decimals import difference, settled
from lexfront.exact.solving.plans import Plan


@dataclass(frozen=True, eq=False)
class Linear:
    """A problem's columns, and each objective and constraint as one row per parameter."""

    problem: Problem
    column: Ints
    """The column of each variable's each parameter. Those of a crisp variable share one."""
    lower: Floats
    upper: Floats
    reach: Floats
    """A value past which each column is of no use to any objective, though it may be feasible."""
    integer: Bools
    follows: Bools
    """Whether a column must be at least the one before it."""
    objectives: Csr
    """Without their constants."""
    constraints: Csr
    """Left minus right, negated for ≥. What it is at most, or equal to, is `limits`."""
    links: Rows
    """The rows that define indicators and sign-dependent products."""
    least_positive: float = 0.0
    """The most that a variable must reach for its indicator to be 1, where the solver could gain by a false 1."""

    @property
    def limits(self) -> Floats:
        constraints = self.problem.constraints
        return (
            difference(constraints.right.constant, constraints.left.constant) * constraint_signs(self.problem)[:, None]
        )

    @property
    def floors(self) -> Bools:
        """The links that hold an amount above the margin."""
        links = self.links.matrix
        rows = entry_rows(links)[(links.data < 0) & ~self.integer[links.indices]]
        return np.bincount(rows, minlength=links.shape[0]) > 0

    @property
    def rewarded(self) -> Bools:
        """The columns by which some parameter of an objective gains."""
        signs = np.repeat(self.problem.objectives.sign, self.problem.shape.size)[entry_rows(self.objectives)]
        return touched(self.objectives, self.objectives.data * signs < 0)

    def parameter_rows(self, chosen: Bools) -> Rows:
        """The chosen constraints, compared parameter by parameter."""
        size, limits = self.problem.shape.size, self.limits.ravel()
        lower = np.where(np.repeat(self.problem.constraints.relation == 0, size), limits, -np.inf)
        return Rows(self.constraints, lower, limits).take(np.repeat(chosen, size))

    def index_rows(self, chosen: Bools, count: int | None = None) -> Rows:
        """The first `count` ranking indices of the chosen inequalities, each at most its limit."""
        rows = self.parameter_rows(chosen)
        ranking = blockwise(self.problem.ranking.matrix[:count], np.ones(int(chosen.sum())))
        limits = settled(np.asarray(ranking @ rows.upper), np.asarray(abs(ranking) @ np.abs(rows.upper)))
        return Rows.at_most(product(ranking, rows.matrix), limits)

    def ordering_rows(self, chosen: Bools) -> Rows:
        """The rows that keep the chosen columns' parameters ascending."""
        later = np.flatnonzero(self.follows & chosen)
        rows, values = np.tile(np.arange(later.size), 2), np.repeat([1.0, -1.0], later.size)
        matrix = assemble(rows, np.concatenate([later - 1, later]), values, (later.size, len(self.lower)))
        return Rows.at_most(matrix, np.zeros(later.size))

    def relaxation(self, chosen: Bools) -> Rows:
        """Linear rows that every plan meets: of a lexicographic inequality, only its level."""
        ranked = self.problem.constraints.lexicographic
        rows = [self.parameter_rows(chosen & ~ranked), self.index_rows(chosen & ranked, 1)]
        return Rows.stack([*rows, self.ordering_rows(self.follows), self.links])

    def plan(self, values: Floats) -> Plan:
        """The plan with these column values; integers are rounded."""
        table = np.where(self.integer, values.round(), values)[self.column]
        return Plan.sparse(np.arange(len(table)), np.maximum.accumulate(table, axis=1))


def constraint_signs(problem: Problem) -> Floats:
    """The sign that turns each constraint into ≤ or =."""
    return np.where(problem.constraints.relation < 0, -1.0, 1.0)


def linear_part(problem: Problem) -> Linear:
    """The matrices of all that is linear as it stands. `big_m.linearise` adds the rest."""
    variables, size = problem.variables, problem.shape.size
    widths = np.where(variables.fuzzy, size, 1)
    column = (np.cumsum(widths) - widths)[:, None] + np.arange(size) * variables.fuzzy[:, None]
    width = int(widths.sum())
    lower, upper, integer, follows = np.zeros(width), np.zeros(width), np.zeros(width, bool), np.ones(width, bool)
    lower[column], upper[column] = variables.lower, variables.upper
    integer[column] = variables.integer[:, None]
    lower[integer], upper[integer] = np.ceil(lower[integer]), np.floor(upper[integer])
    follows[column[:, 0]] = False

    def matrix(forms: Forms, signs: Floats) -> Csr:
        forms = _without(forms, problem.sign_dependent(forms))
        columns = column[forms.variable]
        # A negative parameter of a coefficient multiplies the opposite end of the variable.
        columns = np.where(forms.coefficient >= 0, columns, columns[:, ::-1])
        rows = forms.row[:, None] * size + np.arange(size)
        values, shape = forms.coefficient * signs[forms.row, None], (forms.constant.size, width)
        summed = assemble(rows, columns, values, shape)
        repeats = summed.nnz < np.count_nonzero(values)
        return settled_matrix(summed, assemble(rows, columns, np.abs(values), shape)) if repeats else summed

    signs = constraint_signs(problem)
    constraints, right = matrix(problem.constraints.left, signs), matrix(problem.constraints.right, signs)
    if right.nnz:
        constraints = settled_matrix(constraints - right, abs(constraints) + abs(right))
    objectives = matrix(problem.objectives.forms, np.ones(len(problem.objectives.names)))
    return Linear(
        problem, column, lower, upper, upper, integer, follows, objectives, constraints, Rows.free(objectives[:0])
    )


def _without(forms: Forms, dropped: Bools) -> Forms:
    if not dropped.any():
        return forms
    kept = ~dropped
    return replace(forms, row=forms.row[kept], variable=forms.variable[kept], coefficient=forms.coefficient[kept])

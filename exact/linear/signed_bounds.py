"""The bounds that a fuzzy coefficient times a free variable needs: the variable's sign, or else both its ends."""

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import heed, heeded
from lexfront.exact.crisp.lp.extremes import greatest
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.solving.tasks import Status

_ROOM = 1e-3
"""The share of its terms' size by which a level must be worse for a plan to count as beaten: far above any rounding."""


def signed_bounds(
    linear: Linear, relaxation: Rows, signed: Ints, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """Tighter bounds for the `signed` variables, within which lies every plan that is not dominated.

    They are sought among all plans. If that leaves one open, as when a variable can grow for ever at a cost, they are
    sought among those that are as good as one known plan in some objective, since that plan dominates all the others.
    """
    columns = linear.column[signed]
    lower, upper = _within(Program.of(relaxation, linear.lower, linear.upper), columns, lower, upper)
    if not _open(columns, lower, upper).size or not (parts := _rivals(linear, relaxation)):
        return lower, upper
    lowers, uppers = zip(*(_within(part, columns, lower, upper, both_ends=True) for part in parts), strict=True)
    return np.min(lowers, axis=0), np.max(uppers, axis=0)


def has_either_sign(columns: Ints, lower: Floats, upper: Floats) -> Bools:
    """Which variables, each a row of `columns`, may be both negative and positive."""
    return np.asarray((lower[columns[:, 0]] < 0) & (upper[columns[:, -1]] > 0))


def _open(columns: Ints, lower: Floats, upper: Floats) -> Ints:
    """The rows of `columns` that lack both a sign and an end."""
    return columns[has_either_sign(columns, lower, upper) & np.isinf(upper[columns[:, -1]] - lower[columns[:, 0]])]


def _within(
    program: Program, columns: Ints, lower: Floats, upper: Floats, *, both_ends: bool = False
) -> tuple[Floats, Floats]:
    """The bounds, with the ends that the program implies for the open variables. A sign may spare the second."""
    lower, upper = lower.copy(), upper.copy()
    for own in _open(columns, lower, upper):
        direction = np.zeros(len(lower))
        direction[own[0]] = -1
        lower[own] = lower[own].clip(min=-greatest(program, direction))
        if both_ends or lower[own[0]] < 0:
            direction[own[0]], direction[own[-1]] = 0, 1
            upper[own] = upper[own].clip(max=greatest(program, direction))
    return lower, upper


def _rivals(linear: Linear, relaxation: Rows) -> list[Program]:
    """For each objective, the plans that are about as good in it as a known plan. Empty if an LP cannot give one."""
    problem = linear.problem
    weights, constraints = problem.ranking.matrix[0], problem.constraints
    plain = problem.crisp_terms.all() and not np.ptp(linear.limits[constraints.lexicographic], axis=1).any()
    # With symmetric weights, the level of a product with a crisp variable is linear whatever its sign.
    linear_levels = (weights == weights[::-1]).all() and not problem.variables.fuzzy.any()
    if linear.integer.any() or not plain or not linear_levels:
        return []
    objectives, forms = problem.objectives, problem.objectives.forms
    levels = np.zeros((len(objectives.names), len(linear.lower)))
    costs = problem.ranking.level(forms.coefficient) * objectives.sign[forms.row]
    np.add.at(levels, (forms.row, linear.column[forms.variable, 0]), costs)
    program = Program.of(relaxation, linear.lower, linear.upper)
    total = (levels / objectives.units[:, None]).sum(axis=0)
    fuzzy = forms.row[np.ptp(forms.coefficient, axis=1) > 0]
    # No plan is better in a crisp objective than one at its optimum, so that objective needs no part of its own.
    for spared in (*np.setdiff1d(np.arange(len(levels)), fuzzy)[:1].tolist(), None):
        known = Simplex().solve(program, Costs([total] if spared is None else [levels[spared], total]), heeded())
        heed()
        if known.status is Status.SOLVED and known.columns is not None and known.values is not None:
            terms = levels[:, known.columns] * known.values
            limits = terms.sum(axis=1) + _ROOM * (np.abs(terms).sum(axis=1) + objectives.units)
            cuts = (Rows.at_most(sparse.csr_array(levels[[r]]), limits[[r]]) for r in range(len(limits)) if r != spared)
            return [Program.of(Rows.stack([relaxation, cut]), linear.lower, linear.upper) for cut in cuts]
    return []

"""Constraints with crisp terms, each as one ordinary row however fuzzy its constant is."""

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools
from lexfront.exact.crisp.matrices import Rows, blockwise
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.linear.strictness import index_sizes, row_margins


def crisp_rows(linear: Linear, chosen: Bools, unit: float, margin: float | None) -> tuple[Rows, Bools]:
    """One ordinary row for each constraint with crisp terms, and which are strict: their constants alone tell."""
    problem, ranking = linear.problem, linear.problem.ranking
    matrix, limits = linear.constraints[np.flatnonzero(chosen) * problem.shape.size], linear.limits[chosen]
    lower = np.where(problem.constraints.relation[chosen] == 0, limits.max(axis=1), -np.inf)
    upper = limits.min(axis=1)
    close = np.isclose(lower, upper, tolerances.ROUNDING, 0)
    lower[close] = upper[close]
    crisp_one = ranking.matrix.sum(axis=1)
    first = int((np.abs(crisp_one) > tolerances.ROUNDING * ranking.sizes).argmax())
    slope, signs = crisp_one[first], np.ones(len(upper))
    strict = np.zeros(len(upper), dtype=bool)
    scale = sparse.diags_array(np.where(linear.integer, 1.0, unit))
    for i in np.flatnonzero(problem.constraints.lexicographic[chosen]):
        indices = ranking.indices(limits[i])
        earlier = indices[:first][np.abs(indices[:first]) > tolerances.ROUNDING * np.abs(limits[i]).max()]
        if earlier.size:
            lower[i], upper[i] = (-np.inf, np.inf) if earlier[0] > 0 else (1, 0)
            continue
        tie = limits[i, 0] if np.ptp(limits[i]) == 0 else indices[first] / slope
        strict[i] = ranking.compare(np.full(len(indices), tie), limits[i]) > 0
        signs[i] = np.sign(slope)
        upper[i] = signs[i] * tie
        if strict[i]:
            row, size = sparse.csr_array(slope * matrix[[i]] @ scale), index_sizes(ranking, limits[i])[[first]]
            upper[i] -= row_margins(row, np.array([slope * tie]), size, linear.integer, margin)[0] / abs(slope)
    room = np.where(strict, 0, problem.rounded_by[chosen])
    return Rows(blockwise(np.ones((1, 1)), signs) @ matrix, lower - room, upper + room), strict

"""Finding rows that the equalities imply, but for the rounding of their coefficients.

Taken exactly, such a row cuts the plans along a plane that the rounding alone has drawn, and the optimum may be
anywhere. Leaving it out loses no plan, and the check of every plan still sees it.
"""

import numpy as np
import scipy
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.crisp.matrices import Csr, Rows, entry_rows

_DAMPING = 1e-14
"""Added to the squares of the rows' lengths, so that dependent rows can be factored."""
_MOST_PRODUCTS = 10**7
"""Rows that share columns more often than this take too long to factor, and are left as they are."""
_SAMPLES, _REFINEMENTS = 4, 3


def implied_rows(rows: Rows, among: Bools) -> Bools:
    """Which of these rows hold, within the tolerance, wherever the other equalities among them do."""
    implied, places = np.zeros(len(among), dtype=bool), np.flatnonzero(_entangled(rows.matrix, among))
    equal = (rows.lower == rows.upper)[places]
    if not equal.any() or (np.bincount(rows.matrix[places[equal]].indices) ** 2.0).sum() > _MOST_PRODUCTS:
        return implied
    matrix, lengths = _balanced(rows.matrix[places])
    lower, upper = rows.lower[places] / lengths, rows.upper[places] / lengths
    basis = equal.copy()
    basis[np.flatnonzero(equal)[_dependent(matrix[np.flatnonzero(equal)])]] = False
    points = _solutions(matrix[np.flatnonzero(basis)], upper[basis])
    activity, room = np.asarray(matrix @ points), tolerances.FEASIBILITY * (abs(matrix) @ np.abs(points))
    constant = np.ptp(activity, axis=1) <= room.max(axis=1)
    # A row that holds with room to spare does no harm.
    tight = np.minimum(np.abs(activity - lower[:, None]), np.abs(activity - upper[:, None])) <= room
    implied[places] = ~basis & constant & tight.all(axis=1)
    return implied


def _entangled(matrix: Csr, among: Bools) -> Bools:
    """The rows that are left when any with a column of its own is taken away, again and again."""
    row, among = entry_rows(matrix), among & (np.diff(matrix.indptr) > 0)
    while True:
        alone = among[row] & (np.bincount(matrix.indices, among[row])[matrix.indices] == 1)
        if not alone.any():
            return among
        among[row[alone]] = False


def _balanced(matrix: Csr) -> tuple[Csr, Floats]:
    """The matrix with columns of like size and rows of length 1, and what each row was divided by."""
    matrix, lengths = matrix.copy(), np.ones(matrix.shape[0])
    row = entry_rows(matrix)
    for _ in range(_REFINEMENTS):
        matrix.data /= np.sqrt(np.bincount(matrix.indices, matrix.data**2))[matrix.indices]
        norms = np.sqrt(np.bincount(row, matrix.data**2))
        matrix.data /= norms[row]
        lengths *= norms
    return matrix, lengths


def _dependent(matrix: Csr) -> Ints:
    """Rows that the others span. Of each dependent set it is the one that counts most, so that errors do not grow."""
    factors, damped = _gram_factors(matrix), _gram_factors(matrix, 100 * _DAMPING)
    # Only a dependent row's pivot owes its size to the damping.
    pivots, larger = (np.abs(part.U.diagonal())[part.perm_c] for part in (factors, damped))
    found = np.flatnonzero(larger > 10 * pivots)
    if not found.size or found.size * pivots.size > _MOST_PRODUCTS:
        return found
    sums = np.linalg.qr(factors.solve(1.0 * (np.arange(pivots.size)[:, None] == found)))[0]
    return np.asarray(scipy.linalg.qr(sums.T, mode="r", pivoting=True)[1][: found.size], dtype=np.int64)


def _gram_factors(matrix: Csr, damping: float = _DAMPING) -> "scipy.sparse.linalg.SuperLU":
    gram = sparse.csc_array(matrix @ matrix.T + damping * sparse.eye_array(matrix.shape[0]))
    return scipy.sparse.linalg.splu(gram, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _solutions(matrix: Csr, sides: Floats) -> Floats:
    """A few random solutions of independent equalities, a column each. They are always the same ones."""
    factors = _gram_factors(matrix)
    points = np.random.default_rng(0).standard_normal((matrix.shape[1], _SAMPLES)) * (np.abs(sides).max() or 1.0)
    for _ in range(_REFINEMENTS):
        points += matrix.T @ factors.solve(sides[:, None] - matrix @ points)
    return points

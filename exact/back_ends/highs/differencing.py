"""A smaller form of the constraints that are plain sums of fuzzy variables."""

import numpy as np
from scipy import sparse

from lexfront.exact.crisp.matrices import Csr, Rows, assemble, blockwise, product
from lexfront.exact.crisp.units import units_of_rows
from lexfront.exact.numbers.decimals import difference


def differenced(rows: Rows, size: int) -> Rows:
    """Each constraint's rows as differences of neighbours, with slack columns, where that has fewer entries.

    A sum of flows has each increment in up to n rows. Differenced, it has it in one, and the matrix of a
    transportation problem is that of a network again.
    """
    count = len(rows.upper) // size
    step = np.eye(size) - np.eye(size, k=-1)
    differences = product(blockwise(step, np.ones(count)), rows.matrix)
    before, after = np.diff(rows.matrix.indptr[::size]), np.diff(differences.indptr[::size])
    sparser = np.repeat(2 * (after + 2 * size) < before, size)
    if not sparser.any():
        return rows
    totals = np.pad(rows.upper.reshape(-1, size), ((0, 0), (1, 0)))
    limits = difference(totals[:, 1:], totals[:, :-1]).ravel()
    loose = np.flatnonzero(sparser & (rows.lower < rows.upper))
    units = np.repeat(units_of_rows(rows.matrix)[::size], size)
    slack = assemble(loose, np.arange(loose.size), units[loose], (len(limits), loose.size))
    slack = blockwise(step, np.ones(count)) @ slack
    matrix: Csr = sparse.hstack([differences, slack], format="csr")
    return Rows.stack([Rows(matrix, limits, limits).take(sparser), rows.take(~sparser)])

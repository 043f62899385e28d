"""Units for rows and costs, such that their entries are near 1."""

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.crisp.matrices import Csr, Rows, entry_rows


def unit_near(log2_sizes: Floats) -> Floats:
    """A power of 1000 times a power of two. Ordinary sizes get a power of two alone, by which dividing is exact."""
    thousands = np.floor((log2_sizes + 1.6) / np.log2(1000))
    return np.asarray(1000.0**thousands * np.exp2((log2_sizes - thousands * np.log2(1000)).round()))


def unit_of(values: Floats) -> float:
    """A unit near the geometric mean of the nonzero values."""
    sizes = np.abs(values[values != 0])
    return float(unit_near(np.log2(sizes).mean(keepdims=True))[0]) if sizes.size else 1.0


def units_of_rows(matrix: Csr) -> Floats:
    """`unit_of` each row."""
    counts = np.diff(matrix.indptr)
    return unit_near(np.bincount(entry_rows(matrix), np.log2(np.abs(matrix.data)), counts.size) / np.maximum(counts, 1))


def scaled(rows: Rows, units: Floats) -> Rows:
    """The rows in these units."""
    matrix = rows.matrix.copy()
    matrix.data /= np.repeat(units, np.diff(matrix.indptr))
    return Rows(matrix, rows.lower / units, rows.upper / units)

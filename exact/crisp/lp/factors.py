"""Solving with a basis matrix, with an estimate of each entry's rounding error.

Iterative refinement makes a solution exact for data that are each changed by a rounding (Skeel, 1980). What such
changes do to it is then sampled, by solving for a few random ones (Kenney and Laub, 1994). Neither depends on units.
"""

from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats

_SAMPLES = 6
_REFINEMENTS = 4


class Singular(Exception):
    """A basis that double precision cannot solve with."""


class Factors:
    """The LU factors of a square matrix, dense or sparse."""

    def __init__(self, matrix: Any) -> None:
        self._matrix, self._sizes, self._dense = matrix, abs(matrix), isinstance(matrix, np.ndarray)
        self._factors: Any
        if self._dense:
            *self._factors, failed = scipy.linalg.lapack.dgetrf(matrix)
            if failed:
                raise Singular
        else:
            try:
                self._factors = scipy.sparse.linalg.splu(matrix)
            except RuntimeError:
                raise Singular from None

    def solve(self, side: Floats, sizes: Floats, transposed: bool = False) -> tuple[Floats, Floats]:
        """The solution, and a column for each sample of its error. `sizes` are those of the terms of `side`."""
        matrix, entries = (self._matrix.T, self._sizes.T) if transposed else (self._matrix, self._sizes)
        solution = self._roughly(side, transposed)
        for _ in range(_REFINEMENTS):
            residual = side - matrix @ solution
            solution = solution + self._roughly(residual, transposed)
            error = tolerances.PRECISION * (sizes + entries @ np.abs(solution))
            error += tolerances.ULP**2 * error.max() / tolerances.PRECISION  # What refining leaves of a true zero.
            if (np.abs(residual) <= error).all():
                break
        residual = np.abs(side - matrix @ solution)
        if not (residual <= error / tolerances.PRECISION * tolerances.CLEAR + tolerances.EQUAL * error.max()).all():
            raise Singular
        return solution, self._roughly((error + residual)[:, None] * _changes(len(side)), transposed)

    def _roughly(self, side: Floats, transposed: bool) -> Floats:
        if self._dense:
            return np.asarray(
                scipy.linalg.lapack.dgetrs(self._factors[0], self._factors[1], side, trans=int(transposed))[0]
            )
        return np.asarray(self._factors.solve(side, "T" if transposed else "N"))


def error_of(samples: Floats) -> Floats:
    """Each entry's error, from its samples."""
    return np.asarray(np.abs(samples).max(axis=1))


@lru_cache(8)
def _changes(count: int) -> Floats:
    """Always the same ones, so that an answer depends on its problem alone."""
    return np.random.default_rng(0).standard_normal((count, _SAMPLES)) / 3  # Nearly all are then within ±1.

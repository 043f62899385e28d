"""Lexicographic rankings (Definition 8)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, unknown
from lexfront.exact.numbers.shapes import Shape

RankingLike: TypeAlias = "Ranking | str | Sequence[Sequence[float]] | Floats"


@dataclass(frozen=True, eq=False)
class Ranking:
    """A nonsingular matrix F over the ascending parameters v. Numbers compare by F·v, lexicographically."""

    matrix: Floats
    name: str | None = None

    def indices(self, parameters: Floats) -> Floats:
        """F·v along the last axis."""
        return parameters @ self.matrix.T

    def level(self, parameters: Floats) -> Floats:
        """The first index along the last axis."""
        return np.asarray(parameters @ self.matrix[0])

    @property
    def sizes(self) -> Floats:
        """The most that each index moves when no parameter moves by more than 1."""
        return np.asarray(np.abs(self.matrix).sum(axis=1))

    @property
    def monotone(self) -> bool:
        """Whether raising any one parameter always gives a greater number."""
        return all(column[np.flatnonzero(column)[0]] > 0 for column in self.matrix.T)

    def compare(self, a: Floats, b: Floats) -> int:
        """−1, 0 or 1 as a ≺ b, a = b or a ≻ b. Differences that are only rounding noise do not count."""
        noise = tolerances.ROUNDING * max(np.abs(a).max(), np.abs(b).max()) * self.sizes
        differences = self.indices(a - b)
        decisive = differences[np.abs(differences) > noise]
        return int(np.sign(decisive[0])) if decisive.size else 0


def ranking_for(ranking: RankingLike, shape: Shape) -> Ranking:
    """A validated ranking, from its name or its rows."""
    if isinstance(ranking, str):
        if ranking not in shape.rankings:
            raise InputError(unknown(f"{shape.name} ranking", ranking, shape.rankings))
        return Ranking(np.array(shape.rankings[ranking], dtype=float), ranking)
    name, rows = (ranking.name, ranking.matrix) if isinstance(ranking, Ranking) else (None, ranking)
    wanted = f"a ranking is a name, or {shape.size} rows of {shape.size} finite numbers"
    try:
        matrix = np.array(rows)
    except ValueError:
        raise InputError(wanted) from None
    if matrix.shape != (shape.size, shape.size) or matrix.dtype.kind not in "iuf" or not np.isfinite(matrix).all():
        raise InputError(wanted)
    sizes = np.abs(matrix).max(axis=1, keepdims=True)
    if not sizes.all() or np.linalg.matrix_rank(matrix / sizes, tol=tolerances.EQUAL) < shape.size:
        raise InputError("the ranking matrix is singular, so it would rank different numbers as equal")
    return Ranking(matrix.astype(float), name)

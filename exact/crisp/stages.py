"""The objective of a lexicographic program: cost vectors to minimise in turn."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints


class Stages(Protocol):
    """Gives the costs on demand, since a later stage is often needed for only a few columns."""

    def __len__(self) -> int: ...

    def cost(self, stage: int, columns: Ints | slice) -> Floats: ...

    def sizes(self, stage: int, columns: Ints | slice) -> Floats:
        """The size of the terms that each cost is the sum of. Its rounding error is relative to that."""

    def at(self, columns: Ints, values: Floats) -> tuple[Floats, Floats]:
        """Each stage's value when only these columns are nonzero, and the size of its terms."""


class Costs:
    """Stages given outright."""

    @classmethod
    def of(cls, stages: Stages, columns: Ints | slice = slice(None), count: int | None = None) -> "Costs":
        """The first `count` stages, over some of the columns."""
        chosen = range(len(stages))[:count]
        return cls(
            [stages.cost(stage, columns) for stage in chosen], [stages.sizes(stage, columns) for stage in chosen]
        )

    def __init__(self, vectors: Sequence[Floats], sizes: Sequence[Floats] | None = None) -> None:
        self._vectors, self._sizes = vectors, vectors if sizes is None else sizes

    def __len__(self) -> int:
        return len(self._vectors)

    def cost(self, stage: int, columns: Ints | slice) -> Floats:
        return self._vectors[stage][columns]

    def sizes(self, stage: int, columns: Ints | slice) -> Floats:
        return np.abs(self._sizes[stage][columns])

    def at(self, columns: Ints, values: Floats) -> tuple[Floats, Floats]:
        costs, sizes = (np.array([row[columns] for row in rows]) * values for rows in (self._vectors, self._sizes))
        return costs.sum(axis=1), np.abs(sizes).sum(axis=1)


def independent(costs: list[Floats]) -> list[int]:
    """The stages that earlier ones do not already decide. The first always counts."""
    kept: list[int] = []
    directions: list[Floats] = []
    for stage, cost in enumerate(costs):
        rest = cost - sum((cost @ direction) * direction for direction in directions)
        if (length := np.linalg.norm(rest)) > tolerances.CLEAR * np.linalg.norm(cost):
            directions.append(rest / length)
        elif stage:
            continue
        kept.append(stage)
    return kept

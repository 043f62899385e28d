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


class Costs:
    """Stages given outright."""

    def __init__(self, vectors: Sequence[Floats]) -> None:
        self._vectors = vectors

    def __len__(self) -> int:
        return len(self._vectors)

    def cost(self, stage: int, columns: Ints | slice) -> Floats:
        return self._vectors[stage][columns]


def values_of(stages: Stages, columns: Ints, values: Floats) -> tuple[float, ...]:
    """Each stage's value when only these columns are nonzero."""
    return tuple(float(stages.cost(stage, columns) @ values) for stage in range(len(stages)))


def worse(costs: tuple[float, ...], others: tuple[float, ...]) -> bool:
    """Whether `costs` is lexicographically above `others`, beyond noise."""
    for cost, other in zip(costs, others, strict=False):
        if cost != other and not np.isclose(cost, other, tolerances.EQUAL, tolerances.EQUAL):
            return cost > other
    return False


def independent(costs: list[Floats]) -> list[int]:
    """The stages that earlier ones do not already decide. The first always counts."""
    kept: list[int] = []
    directions: list[Floats] = []
    for stage, cost in enumerate(costs):
        rest = cost - sum((cost @ direction) * direction for direction in directions)
        if (length := np.linalg.norm(rest)) > tolerances.EQUAL * np.linalg.norm(cost):
            directions.append(rest / length)
        elif stage:
            continue
        kept.append(stage)
    return kept

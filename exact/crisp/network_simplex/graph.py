"""A flow network whose amounts are whole numbers of some small step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints

UNLIMITED = 2**62
"""The capacity of an arc that has none."""
_EXACT_BITS = 53
"""Amounts are counted so that their total is a double too."""
_DECIMALS, _SURE = 12, 1024
"""Any double is a decimal of seventeen digits. A step must be this many times coarser to be taken for exact."""


@dataclass(frozen=True, eq=False)
class Graph:
    """The last node is the root, which takes or gives whatever is left.

    After the `real` arcs come two artificial ones for each other node: to the root, and from it.
    """

    tail: NDArray[np.uint32]
    head: NDArray[np.uint32]
    capacity: Ints
    supply: Ints
    real: int
    steps: float
    """How many steps make one of the user's units."""
    rounded: bool
    """Whether the amounts are no short decimals, and so were rounded to the step."""

    @classmethod
    def of(cls, tail: Ints, head: Ints, capacity: Floats, supply: Floats) -> "Graph":
        """`supply` has no entry for the root."""
        limited = np.isfinite(capacity)
        steps, rounded = _steps_for(np.abs(np.concatenate([supply, capacity[limited]])))
        nodes, root = np.arange(len(supply)), np.full(len(supply), len(supply))
        capacities = np.full(len(tail) + 2 * len(supply), UNLIMITED)
        capacities[: len(tail)][limited] = np.rint(capacity[limited] * steps)
        tails = np.concatenate([tail, nodes, root], dtype=np.uint32, casting="unsafe")
        heads = np.concatenate([head, root, nodes], dtype=np.uint32, casting="unsafe")
        supplies = np.append(np.rint(supply * steps), 0).astype(np.int64)
        return cls(tails, heads, capacities, supplies, len(tail), steps, rounded)

    @cached_property
    def limited(self) -> bool:
        return bool((self.capacity < UNLIMITED).any())

    @property
    def root(self) -> int:
        return len(self.supply) - 1


def _steps_for(amounts: Floats) -> tuple[float, bool]:
    finest = 2.0 ** np.floor(_EXACT_BITS - np.log2(amounts.sum() or 1))
    amounts = np.unique(amounts)
    for steps in 10.0 ** np.arange(_DECIMALS + 1):
        scaled = amounts * steps
        if steps * _SURE <= finest and (np.abs(scaled - np.rint(scaled)) <= tolerances.PRECISION * scaled).all():
            return float(steps), False
    return float(finest), True

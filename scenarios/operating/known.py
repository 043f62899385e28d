"""The data that are now known, in place of the likely values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints


class Outlier(NamedTuple):
    """A known number that the problem held to be impossible."""

    name: str
    value: float
    lowest: float
    highest: float


@dataclass(frozen=True, eq=False)
class Known:
    """New values for some of a problem's `Slots`."""

    slots: Ints
    values: Floats
    count: int
    """How many numbers were given."""
    outside: Sequence[Outlier]

    def within(self, likely: Floats) -> Floats:
        """What every slot holds."""
        data = likely.copy()
        data[self.slots] = self.values
        return data


def outside_range(values: Floats, parameters: Floats) -> Ints:
    """The places of the values that lie beyond their fuzzy numbers."""
    room = tolerances.EQUAL * np.abs(values)
    return np.flatnonzero((values < parameters[:, 0] - room) | (values > parameters[:, -1] + room))

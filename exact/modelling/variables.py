"""The variables of a problem, as arrays."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints


class Kind(IntEnum):
    """The type of a variable. Its lower-case name is the one that files use."""

    FUZZY = 0
    CONTINUOUS = 1
    INTEGER = 2
    BINARY = 3
    INDICATOR = 4


@dataclass(frozen=True, eq=False)
class Variables:
    """The variables, one row each. Bounds hold parameter by parameter."""

    names: tuple[str, ...]
    kind: Ints
    lower: Floats
    upper: Floats
    of: Ints
    """For an indicator, the variable that it follows; otherwise −1."""
    whole: Bools | None = None
    """The fuzzy variables whose parameters are all whole numbers."""
    certain: Bools | None = None
    """The fuzzy variables whose parameters are kept equal, because the data around them are certain."""

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    @cached_property
    def declared_fuzzy(self) -> Bools:
        """Whether a variable's value is given, and may be read, as a fuzzy number."""
        return np.asarray(self.kind[self._followed] == Kind.FUZZY)

    @cached_property
    def fuzzy(self) -> Bools:
        """Whether a solver lets a variable's parameters differ from each other."""
        return self.declared_fuzzy if self.certain is None else self.declared_fuzzy & ~self.certain[self._followed]

    @cached_property
    def integer(self) -> Bools:
        return np.asarray(self.kind >= Kind.INTEGER) | (False if self.whole is None else self.whole)

    @property
    def _followed(self) -> Ints:
        return np.where(self.of >= 0, self.of, np.arange(len(self.names)))

    @cached_property
    def indicators(self) -> Ints:
        return np.flatnonzero(self.kind == Kind.INDICATOR)

    @cached_property
    def away_from_zero(self) -> Ints:
        """The variables whose bounds forbid zero."""
        return np.flatnonzero((self.lower[:, -1] > 0) | (self.upper[:, 0] < 0))

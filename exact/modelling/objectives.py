"""The objectives of a problem, and what its file says of their importance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats, typical
from lexfront.exact.errors import InputError, unknown
from lexfront.exact.modelling.forms import Forms


@dataclass(frozen=True)
class Preference:
    """What a model file says of an objective's importance. It is the default for `solve`, and no solver reads it."""

    priority: float = 0.0
    """The highest goes first."""
    weight: float = 1.0
    """Among objectives of the same priority."""
    concede: float | str | tuple[float | str, ...] = 0.0
    """How much of its best level may be given up for later objectives: 5, "2%", or the larger of several."""
    turned: bool = False
    """Whether a negative weight set the objective's sense against the file's."""


@dataclass(frozen=True, eq=False)
class Objectives:
    """The objectives, one form each."""

    names: tuple[str, ...]
    sign: Floats
    """1 to minimise, −1 to maximise."""
    forms: Forms
    removed: Floats | None = None
    preferences: Mapping[str, Preference] = field(default_factory=dict)

    @property
    def offset(self) -> Floats:
        """In a centred problem, what to add to each objective to get the user's."""
        return np.zeros_like(self.forms.constant) if self.removed is None else self.removed

    def position(self, name: str) -> int:
        """The place of the objective with this name. Letter case, and a unit in brackets, matter only if two differ in
        nothing else."""
        if name in self.names:
            return self.names.index(name)
        alike = [r for r, own in enumerate(self.names) if own.casefold() == str(name).casefold()]
        alike = alike or [r for r, own in enumerate(self.names) if own.casefold().startswith(f"{name} (".casefold())]
        if len(alike) != 1:
            raise InputError(unknown("objective", name, self.names))
        return alike[0]

    @cached_property
    def units(self) -> Floats:
        """The size of each objective's typical coefficient."""
        return np.array([typical(self.forms.coefficient[self.forms.terms(r)]) for r in range(len(self.names))])

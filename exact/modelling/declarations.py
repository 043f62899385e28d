"""Collecting variable declarations, from Python or from a file, under one set of rules."""

import math
from typing import Literal

import numpy as np

from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.modelling.variables import Kind, Variables
from lexfront.exact.numbers.fuzzy import parameters_of
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.numbers.shapes import Shape


def require_name(what: str, name: object) -> None:
    """Refuse a name that could not be printed or stored."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a {what} needs a name that is text and not empty, not {shown(name)}")
    if not name.isprintable() and any(ord(c) < 32 or 127 <= ord(c) < 160 or 0xD800 <= ord(c) < 0xE000 for c in name):
        raise InputError(f"the {what} name {shown(name)} has a control character")


class Declarations:
    """Variables in the order declared."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.position: dict[str, int] = {}
        self.kinds: list[Kind] = []
        self.bounds: dict[int, tuple[Parameters, Parameters]] = {}
        """Only the bounds that differ from "non-negative", which most variables of a large model are."""
        self._of: dict[str, str] = {}
        self._marked: dict[str, list[int]] = {"whole": [], "certain": []}

    def add(self, name: str, kind: Kind, lower: object = 0, upper: object = None, of: str | None = None) -> int:
        """Declare a variable and return its position. A bound of None is no bound."""
        require_name("variable", name)
        if name in self.position:
            raise InputError(f"two variables are named {shown(name)}")
        if (kind is Kind.INDICATOR) != (of is not None):
            raise InputError("an indicator, and only an indicator, needs 'of': the variable that it follows")
        place = len(self.kinds)
        if kind >= Kind.BINARY or upper is not None or type(lower) is not int or lower:
            self.bounds[place] = self._bounds(kind, lower, upper)
        if of is not None:
            self._of[name] = of
        self.position[name] = place
        self.kinds.append(kind)
        return place

    def mark(self, position: int, mark: Literal["whole", "certain"]) -> None:
        """Say of a fuzzy variable that its parameters are whole numbers, or equal to each other."""
        if self.kinds[position] is not Kind.FUZZY:
            raise InputError(f"only a fuzzy variable can be marked {mark}")
        if mark == "certain" and any(bound[0] != bound[-1] for bound in self.bounds.get(position, ())):
            raise InputError("a certain variable needs plain numbers as bounds")
        self._marked[mark].append(position)

    def non_negative(self, position: int) -> bool:
        """Whether the variable at `position` cannot be negative."""
        bounds = self.bounds.get(position)
        return bounds is None or bounds[0][0] >= 0

    def variables(self) -> Variables:
        """All the declarations as arrays."""
        count = len(self.kinds)
        lower, upper = np.zeros((count, self.shape.size)), np.full((count, self.shape.size), np.inf)
        for place, (low, high) in self.bounds.items():
            lower[place], upper[place] = low, high
        of = np.full(count, -1, dtype=np.int64)
        for name, followed in self._of.items():
            if followed not in self.position:
                raise InputError(f"indicator {shown(name)}: {unknown('variable', followed, self.position)}")
            if followed in self._of:
                raise InputError(f"indicator {shown(name)} follows {shown(followed)}, which is an indicator itself")
            of[self.position[name]] = self.position[followed]
        whole, certain = (np.isin(np.arange(count), places) if places else None for places in self._marked.values())
        return Variables(tuple(self.position), np.array(self.kinds, dtype=np.int64), lower, upper, of, whole, certain)

    def _bounds(self, kind: Kind, lower: object, upper: object) -> tuple[Parameters, Parameters]:
        size = self.shape.size
        low = (-math.inf,) * size if lower is None else parameters_of(lower, self.shape)
        high = (math.inf,) * size if upper is None else parameters_of(upper, self.shape)
        if kind is not Kind.FUZZY and (low[0] != low[-1] or high[0] != high[-1]):
            raise InputError(f"a {kind.name.lower()} variable needs plain numbers as bounds")
        if kind >= Kind.BINARY:
            low, high = (max(low[0], 0.0),) * size, (min(high[0], 1.0),) * size
        if any(a > b for a, b in zip(low, high, strict=True)):
            raise InputError(f"the lower bound {shown(lower)} is above the upper bound {shown(upper)}")
        return low, high


def fuzzy_lower_bound(lower: object, free: bool, shape: Shape) -> object:
    """The lower bound of a fuzzy variable, which is non-negative unless it is free."""
    if free:
        return lower
    if lower is not None and parameters_of(lower, shape)[0] < 0:
        raise InputError("a fuzzy variable with a negative lower bound must be declared free")
    return 0 if lower is None else lower

"""Fuzzy numbers and their arithmetic (Definitions 2 to 6)."""

from collections.abc import Sequence
from numbers import Real
from typing import Self, TypeAlias

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.numbers.notation import Parameters, format_number, parse_number
from lexfront.exact.numbers.ranking import RankingLike, ranking_for
from lexfront.exact.numbers.shapes import TIFN_SHAPE, Shape, shape_named

NumberLike: TypeAlias = "FuzzyNumber | str | float | Sequence[float] | Floats"
ORDERS = ("lexicographic", "componentwise")


def multiply(a: Floats, b: Floats) -> Floats:
    """Definition 4(iii) along the last axis: the product of each pair of intervals, for any signs."""
    if a.size and b.size and a.min() >= 0 and b.min() >= 0:
        return a * b + 0.0
    corners = np.stack([a * b, a * b[..., ::-1], a[..., ::-1] * b, (a * b)[..., ::-1]])
    size = corners.shape[-1]
    return np.asarray(np.where(np.arange(size) < size / 2, corners.min(axis=0), corners.max(axis=0)) + 0.0)


def is_lexicographic(order: str) -> bool:
    """Whether `order` names Definition 8 rather than Definition 6."""
    if order not in ORDERS:
        raise InputError(unknown("order", order, ORDERS))
    return order == "lexicographic"


def parameters_of(value: object, shape: Shape) -> Parameters:
    """The ascending parameters of anything that stands for a number of this shape."""
    if not isinstance(value, FuzzyNumber):
        return parse_number(value, shape)
    if value.shape is not shape:
        raise InputError(f"{value} is a {value.shape.name} number, where a {shape.name} number is needed")
    return value.parameters


class FuzzyNumber:
    """An immutable fuzzy number, from text in the paper's notation, a plain number, or its ascending parameters."""

    __slots__ = ("_parameters", "_shape")
    __array_ufunc__ = None

    def __init__(self, value: NumberLike, shape: str | Shape = "tifn") -> None:
        self._shape = shape_named(shape)
        self._parameters = parameters_of(value, self._shape)

    @classmethod
    def computed(cls, parameters: Floats, shape: Shape) -> Self:
        """A number from parameters that arithmetic produced, which need no validation."""
        number = object.__new__(cls)
        number._shape, number._parameters = shape, tuple((parameters + 0.0).tolist())
        return number

    @property
    def parameters(self) -> Parameters:
        """The parameters in ascending order."""
        return self._parameters

    @property
    def shape(self) -> Shape:
        return self._shape

    def membership(self, x: float) -> float:
        """μ(x) of Definition 2. Where that is an interval, its lower end."""
        return self._shape.curves[0].degree(self._parameters, x)

    def non_membership(self, x: float) -> float:
        """ν(x) of Definition 2. Where that is an interval, its lower end."""
        curve = self._shape.curves[-1]
        degree = curve.degree(self._parameters, x)
        return degree if curve.inverted else 1 - degree

    def hesitation(self, x: float) -> float:
        """π(x) = 1 − μ(x) − ν(x), equation (3); for Pythagorean and Fermatean numbers, π^q = 1 − μ^q − ν^q."""
        q = self._shape.rung
        return float(max(0.0, 1 - self.non_membership(x) ** q - self.membership(x) ** q) ** (1 / q))

    def degrees(self, x: float) -> dict[str, float]:
        """The value at x of each of the shape's functions, by name."""
        return {curve.label: curve.degree(self._parameters, x) for curve in self._shape.curves}

    def indices(self, ranking: RankingLike = "accuracy") -> Parameters:
        """The ranking indices f1, f2, … of Definition 8."""
        return tuple(ranking_for(ranking, self._shape).indices(np.array(self._parameters)).tolist())

    def level(self, ranking: RankingLike = "accuracy") -> float:
        """The first ranking index; by default the accuracy function of Definition 7."""
        return self.indices(ranking)[0]

    def at_most(self, other: NumberLike, order: str = "lexicographic", ranking: RankingLike = "accuracy") -> bool:
        """Whether this number is at most `other`: `lexicographic` (Definition 8) or `componentwise` (Definition 6)."""
        mine, theirs = np.array(self._parameters), np.array(parameters_of(other, self._shape))
        if is_lexicographic(order):
            return ranking_for(ranking, self._shape).compare(mine, theirs) <= 0
        return bool((mine <= theirs).all())

    def __add__(self, other: NumberLike) -> Self:
        operand = self._operand(other)
        return NotImplemented if operand is None else self.computed(operand + self._parameters, self._shape)

    def __neg__(self) -> Self:
        return self.computed(-np.array(self._parameters[::-1]), self._shape)

    def __sub__(self, other: NumberLike) -> Self:
        operand = self._operand(other)
        return NotImplemented if operand is None else self.computed(-operand[::-1] + self._parameters, self._shape)

    def __rsub__(self, other: NumberLike) -> Self:
        return (-self).__add__(other)

    def __mul__(self, other: NumberLike) -> Self:
        operand = self._operand(other)
        if operand is None:
            return NotImplemented
        return self.computed(multiply(np.array(self._parameters), operand), self._shape)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Self:
        return self * (1 / divisor)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FuzzyNumber):
            return self._shape is other._shape and self._parameters == other._parameters
        return set(self._parameters) == {other} if isinstance(other, Real) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._parameters[0] if len(set(self._parameters)) == 1 else self._parameters)

    def __str__(self) -> str:
        return format_number(self._parameters, self._shape, 12)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __repr__(self) -> str:
        text = format_number(self._parameters, self._shape)
        return f"TIFN({text!r})" if self._shape is TIFN_SHAPE else f"FuzzyNumber({text!r}, {self._shape.name!r})"

    def _operand(self, other: object) -> Floats | None:
        if isinstance(other, FuzzyNumber | Real | str | list | tuple):
            return np.array(parameters_of(other, self._shape))
        return None


class TIFN(FuzzyNumber):
    """A triangular intuitionistic fuzzy number.

    ``TIFN("(4, 6, 8; 2, 6, 10)")``, ``TIFN(4, 6, 8, 2, 6, 10)`` and ``TIFN([2, 4, 6, 8, 10])`` are one number.
    ``TIFN(4, 6, 8)`` is its own outer triangle.
    """

    __slots__ = ()

    def __init__(self, *values: NumberLike) -> None:
        if len(values) not in (1, 3, 6):
            raise InputError(f"a TIFN takes 1, 3 or 6 values, not {shown(values)}")
        groups = (", ".join(map(str, values[start : start + 3])) for start in range(0, len(values), 3))
        super().__init__(values[0] if len(values) == 1 else f"({'; '.join(groups)})")

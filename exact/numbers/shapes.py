"""The shapes of fuzzy number. A shape is data: the one engine reads it and never assumes five parameters.

A number is held as its parameters in ascending order, so that parameter k and parameter n − 1 − k are the two ends
of one interval, and the intervals are nested.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from lexfront.exact.errors import InputError, unknown

Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, eq=False)
class Shape:
    """A family of fuzzy numbers."""

    name: str
    labels: tuple[str, ...]
    """The name of each parameter, in ascending order."""
    notation: tuple[tuple[int, ...], ...]
    """The parameters as they are written: one group for membership and, after ";", one for non-membership."""
    shorthands: Mapping[int, tuple[int, ...]]
    """For a simpler number written with this many values, the value that each parameter takes."""
    rankings: Mapping[str, Matrix]
    big_m: tuple[float, ...]
    """The constant M of problem (9), for m = 1."""

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def membership(self) -> tuple[int, int, int, int]:
        """The parameters at the corners of the membership function."""
        return _corners(self.notation[0])

    @property
    def non_membership(self) -> tuple[int, int, int, int]:
        """The parameters at the corners of the non-membership function."""
        return _corners(self.notation[-1])

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return shape_named, (self.name,)

    def __repr__(self) -> str:
        return f"Shape({self.name!r})"


def _corners(group: tuple[int, ...]) -> tuple[int, int, int, int]:
    return group[0], group[1], group[-2], group[-1]


_TIFN_LATER = ((0, 0, 1, 0, 0), (0, 1, 0, 0, 0), (0, -1, 0, 1, 0), (0, 0, 0, 0, 1))

TIFN_SHAPE = Shape(
    name="tifn",
    labels=("ā1", "a1", "a", "a2", "ā2"),
    notation=((1, 2, 3), (0, 2, 4)),
    shorthands={3: (0, 0, 1, 2, 2)},
    rankings={
        "accuracy": ((1 / 8, 1 / 8, 4 / 8, 1 / 8, 1 / 8), *_TIFN_LATER),
        "ghosh": ((1 / 20, 2 / 20, 34 / 20, 2 / 20, 1 / 20), *_TIFN_LATER),
    },
    big_m=(-1, -1 / 2, 0, 1 / 2, 1),
)

_TRIANGULAR = Shape(
    name="triangular",
    labels=("a1", "a", "a2"),
    notation=((0, 1, 2),),
    shorthands={},
    rankings={"accuracy": ((1 / 4, 2 / 4, 1 / 4), (0, 1, 0), (1, 0, 0))},
    big_m=(-1, 0, 1),
)

_TRAPEZOIDAL = Shape(
    name="trapezoidal",
    labels=("a1", "a2", "a3", "a4"),
    notation=((0, 1, 2, 3),),
    shorthands={3: (0, 1, 1, 2)},
    rankings={"accuracy": ((1 / 4,) * 4, (0, 1 / 2, 1 / 2, 0), (1, 0, 0, 0), (0, 1, 0, 0))},
    big_m=(-1, -1 / 2, 1 / 2, 1),
)

# Membership plus non-membership stays at most 1 only if the non-membership trapezoid lies outside the membership
# one at the top as well as at the foot. So the two trapezoids' parameters alternate.
_TRAPEZOIDAL_IFN = Shape(
    name="trapezoidal-ifn",
    labels=("b1", "a1", "b2", "a2", "a3", "b3", "a4", "b4"),
    notation=((1, 3, 4, 6), (0, 2, 5, 7)),
    shorthands={3: (0, 0, 1, 1, 1, 1, 2, 2), 4: (0, 0, 1, 1, 2, 2, 3, 3)},
    rankings={
        "accuracy": (
            (1 / 8,) * 8,
            (0, 0, 0, 1 / 2, 1 / 2, 0, 0, 0),
            (0, 1, 0, 0, 0, 0, 0, 0),
            (0, -1, 0, 0, 0, 0, 1, 0),
            (0, 0, 0, 0, 0, 0, 0, 1),
            (0, 0, 0, 1, 0, 0, 0, 0),
            (0, 0, 1, 0, 0, 0, 0, 0),
            (0, 0, 0, 0, 0, 1, 0, 0),
        )
    },
    big_m=(-1, -1 / 2, -1 / 3, -1 / 4, 1 / 4, 1 / 3, 1 / 2, 1),
)

SHAPES = {shape.name: shape for shape in (TIFN_SHAPE, _TRIANGULAR, _TRAPEZOIDAL, _TRAPEZOIDAL_IFN)}


def shape_named(name: "str | Shape") -> Shape:
    """The shape with this name."""
    if isinstance(name, Shape):
        return name
    if name not in SHAPES:
        raise InputError(unknown("shape", name, SHAPES))
    return SHAPES[name]

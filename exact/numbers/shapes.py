"""The shapes of fuzzy number. A shape is data: the one engine reads it and never assumes five parameters.

A number is held as its parameters in ascending order, so that parameter k and parameter n − 1 − k are the two ends
of one interval, and the intervals are nested.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from lexfront.exact.errors import InputError, unknown
from lexfront.exact.numbers.curves import LINEAR, Curve, Powers, expected_value_weights, read_powers, written_powers

Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, eq=False)
class Shape:
    """A family of fuzzy numbers."""

    name: str
    labels: tuple[str, ...]
    """The name of each parameter, in ascending order."""
    notation: tuple[tuple[int, ...], ...]
    """The parameters as they are written: a group for each function, from the innermost, with ";" between."""
    shorthands: Mapping[int, tuple[int, ...]]
    """For a simpler number written with this many values, the value that each parameter takes."""
    rankings: Mapping[str, Matrix]
    big_m: tuple[float, ...]
    """The constant M of problem (9), for m = 1."""
    from_tifn: tuple[int, ...] = ()
    """If a TIFN may stand for a number of this shape, the TIFN's parameter that each parameter takes."""
    in_spreads: bool = False
    """Whether a number is written (a; l, r; l′, r′) rather than by its groups."""
    powers: Powers = LINEAR
    rung: int = 1
    """The q of the rule μ^q + ν^q ≤ 1."""
    functions: tuple[str, ...] = ("membership μ", "non-membership ν")
    """What each group describes. A single group describes both."""

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def membership(self) -> tuple[int, int, int, int]:
        """The parameters at the corners of the membership function."""
        return _corners(self.notation[0])

    @property
    def curves(self) -> tuple[Curve, ...]:
        """The functions to draw."""
        groups = self.notation * (len(self.functions) // len(self.notation))
        return tuple(
            Curve(label, _corners(group), self.powers[2:] if place else self.powers[:2], "non-membership" in label)
            for place, (label, group) in enumerate(zip(self.functions, groups, strict=True))
        )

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
    from_tifn=(0, 1, 2, 3, 4),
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

_INTERVAL_VALUED = replace(TIFN_SHAPE, name="interval-valued", functions=("lower membership", "upper membership"))

# Each ranking is that of the TIFN halfway between the lower and the upper functions, and then a1, a2, d1 and d2.
_INTERVAL_VALUED_IFN = Shape(
    name="interval-valued-ifn",
    labels=("d1", "c1", "b1", "a1", "a", "a2", "b2", "c2", "d2"),
    notation=((3, 4, 5), (2, 4, 6), (1, 4, 7), (0, 4, 8)),
    shorthands={3: (0, 0, 0, 0, 1, 2, 2, 2, 2)},
    rankings={
        name: (
            *(tuple(row[k] / (1 if k == 2 else 2) for k in (0, 0, 1, 1, 2, 3, 3, 4, 4)) for row in rows),
            *(tuple(float(k == chosen) for k in range(9)) for chosen in (3, 5, 0, 8)),
        )
        for name, rows in TIFN_SHAPE.rankings.items()
    },
    big_m=tuple(k / 4 for k in range(-4, 5)),
    from_tifn=(0, 0, 1, 1, 2, 3, 3, 4, 4),
    functions=("lower membership", "upper membership", "upper non-membership", "lower non-membership"),
)

_RUNGS = {"lr-ifn": 1, "pythagorean": 2, "fermatean": 3}
"""The LR families."""
_LR_SHAPES: dict[str, Shape] = {}
"""One object for each name, since shapes are compared by identity."""


def _lr_shape(family: str, powers: Powers) -> Shape:
    """The name holds the reference functions, so they go wherever it does: into files, checkpoints and workers."""
    linear = powers == LINEAR
    shape = replace(
        TIFN_SHAPE,
        name=family if linear else f"{family}:{written_powers(powers)}",
        labels=("a − l′", "a − l", "a", "a + r", "a + r′"),
        rankings=TIFN_SHAPE.rankings if linear else {"accuracy": (expected_value_weights(powers), *_TIFN_LATER)},
        in_spreads=True,
        powers=powers,
        rung=_RUNGS[family],
    )
    return _LR_SHAPES.setdefault(shape.name, shape)


SHAPES = {
    shape.name: shape
    for shape in (
        TIFN_SHAPE,
        _TRIANGULAR,
        _TRAPEZOIDAL,
        _TRAPEZOIDAL_IFN,
        *(_lr_shape(family, LINEAR) for family in _RUNGS),
        _INTERVAL_VALUED,
        _INTERVAL_VALUED_IFN,
    )
}


def shape_named(name: "str | Shape") -> Shape:
    """The shape with this name. An LR family may have reference functions after a colon: `lr-ifn:power2`."""
    if isinstance(name, Shape):
        return name
    family, colon, references = str(name).partition(":")
    if family not in SHAPES:
        raise InputError(unknown("shape", family, SHAPES))
    if not colon:
        return SHAPES[family]
    if family not in _RUNGS:
        raise InputError(f"the shape {family} has no reference functions; those that do are {', '.join(_RUNGS)}")
    return _LR_SHAPES.get(name) or _lr_shape(family, read_powers(references, _RUNGS[family]))

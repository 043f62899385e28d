"""The functions that a number's parameters span, and the reference functions that bend their sides."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, shown

Powers = tuple[float, float, float, float]
"""The p of each reference function 1 − tᵖ: L and R for membership, then L′ and R′ for non-membership."""

LINEAR: Powers = (1, 1, 1, 1)
_LEAST_POWER, _MOST_POWER = 0.01, 100
_POINTS_ON_A_BEND = 33


@dataclass(frozen=True)
class Curve:
    """A function that is 1 between its two middle corners and falls as 1 − tᵖ to 0 at the outer ones."""

    label: str
    corners: tuple[int, int, int, int]
    powers: tuple[float, float] = (1, 1)
    inverted: bool = False
    """Whether the degree is 1 minus that function, as non-membership is."""

    def degree(self, parameters: Sequence[float], x: float) -> float:
        foot, top, shoulder, end = (parameters[k] for k in self.corners)
        if foot < x < top:
            share, power = (x - foot) / (top - foot), self.powers[0]
        elif shoulder < x < end:
            share, power = (end - x) / (end - shoulder), self.powers[1]
        else:
            share, power = float(top <= x <= shoulder), 1
        value = share if power == 1 else float(1 - (1 - share) ** power)
        return 1 - value if self.inverted else value

    def outline(self, size: int) -> tuple[Floats, Floats]:
        """Points to draw, from left to right: the weights that give each x from the parameters, and its degree."""
        foot, top, shoulder, end = np.eye(size)[list(self.corners)]
        left, right = (np.linspace(0, 1, 2 if power == 1 else _POINTS_ON_A_BEND) for power in self.powers)
        left = left[::-1]
        weights = np.vstack([top + np.outer(left, foot - top), shoulder + np.outer(right, end - shoulder)])
        fallen = np.concatenate([left ** self.powers[0], right ** self.powers[1]])
        return weights, fallen if self.inverted else 1 - fallen


def expected_value_weights(powers: Powers) -> tuple[float, ...]:
    """The mean of the two functions' expected values, as weights of a − l′, a − l, a, a + r and a + r′.

    One function's expected value is a + (r ∫R − l ∫L) / 2, and the area under 1 − tᵖ is p / (p + 1).
    """
    left, right, outer_left, outer_right = sides = [p / (p + 1) / 4 for p in map(Fraction, map(str, powers))]
    return tuple(map(float, (outer_left, left, 1 - sum(sides), right, outer_right)))


def read_powers(text: str, rung: int) -> Powers:
    """From one reference function, from "L,R", or from "L,R,L′,R′". They must keep μ^rung + ν^rung at most 1."""
    given = [_power(word.strip()) for word in text.split(",")]
    if len(given) not in (1, 2, 4):
        raise InputError(f"{shown(text)} names {len(given)} reference functions; give one, or L,R, or L,R,L′,R′")
    left, right, outer_left, outer_right = given * (4 // len(given))
    # Equal spreads are the worst case. With s = tᵖ, (1 − s)^q + s^(q p′/p) ≤ 1 on [0, 1] if and only if q p′ ≥ p.
    for inner, outer in ((left, outer_left), (right, outer_right)):
        if rung * Fraction(str(outer)) < Fraction(str(inner)):
            rule = {1: "μ + ν", 2: "μ² + ν²", 3: "μ³ + ν³"}[rung]
            raise InputError(
                f"the reference functions {shown(text)} let {rule} exceed 1: where membership has the power "
                f"{inner:g}, non-membership needs at least {inner:g}{f'/{rung}' if rung > 1 else ''}"
            )
    return left, right, outer_left, outer_right


def written_powers(powers: Powers) -> str:
    """The shortest text that `read_powers` takes for them."""
    count = 1 if len(set(powers)) == 1 else 2 if powers[:2] == powers[2:] else 4
    return ",".join("linear" if p == 1 else f"power{p}".removesuffix(".0") for p in powers[:count])


def _power(word: str) -> float:
    if word == "linear":
        return 1
    match = re.fullmatch(r"power([0-9]+(?:\.[0-9]+)?)", word)
    if not match or not _LEAST_POWER <= float(match[1]) <= _MOST_POWER:
        raise InputError(
            f"{shown(word)} is not a reference function; write linear, or for 1 − t^p a word such as power2 or "
            f"power0.5, with p from {_LEAST_POWER} to {_MOST_POWER}"
        )
    return float(match[1])

"""Quantiles of the distribution that `drawing` gives a fuzzy number.

That distribution mixes even ones on nested intervals. So it is even on the innermost core, and the chance of lying
beyond a point on either side of the core is convex in the point, which suits Newton's method.
"""

import math

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.compiling import compiled, inlined

_SLICES = 128
"""A function with bent sides has no closed form. Each of this many slices of α is given its mean cut, which keeps the
number's mean exact."""
_LAST_STEP = 1e-3
"""As a share of the distance to the core, where the density may be infinite. The error after it is about its square."""
_MOST_STEPS = 60


def quantiles(corners: Floats, powers: Floats, chances: Floats) -> Floats:
    """For each number, the value below which it lies with its chance.

    `corners` are by (number, function, corner), the innermost function first, and `powers` by (function, side).
    """
    edges, exponents = np.linspace(0, 1, 1 if (powers == 1).all() else _SLICES + 1), 1 + 1 / powers[..., None]
    values = np.empty(len(chances))
    _fill(corners, np.diff(edges**exponents) / exponents * _SLICES, chances, values)
    return values


@compiled
def _fill(corners: Floats, reaches: Floats, chances: Floats, values: Floats) -> None:
    for i, chance in enumerate(chances):
        top, shoulder = corners[i, 0, 1], corners[i, 0, 2]
        below, above = _tail(corners, reaches, i, 0, top)[0], _tail(corners, reaches, i, 1, -shoulder)[0]
        side = int(chance >= below)
        own, whole = (1 - chance, above) if side else (chance, below)
        if own < whole:
            values[i] = (1 - 2 * side) * _in_tail(corners, reaches, i, side, own, whole)
        else:
            core = 1 - above - below
            values[i] = top + (shoulder - top) * (min((chance - below) / core, 1.0) if core > 0 else 0.0)


@inlined
def _corner(corners: Floats, i: int, function: int, side: int, k: int) -> float:
    """The right side, 1, is treated as the left side of the number's negative."""
    return float((1 - 2 * side) * corners[i, function, k + side * (3 - 2 * k)])


@inlined
def _in_tail(corners: Floats, reaches: Floats, i: int, side: int, chance: float, whole: float) -> float:
    """The point with this chance below it, in a tail whose chance is `whole`.

    A step is Newton's, on the root of the tail, which is nearly straight; or else a halving.
    """
    low, top = _corner(corners, i, corners.shape[1] - 1, side, 0), _corner(corners, i, 0, side, 1)
    high, root = top, math.sqrt(chance / whole)
    x = low + (high - low) * root * (1.5 - root / 2)  # This is close for a triangle.
    for _ in range(_MOST_STEPS):
        tail, density = _tail(corners, reaches, i, side, x)
        low, high = (low, x) if tail >= chance else (x, high)
        step = 2 * (math.sqrt(tail * chance) - tail) / density if density > 0 and tail > 0 else math.inf
        inside = low <= x + step <= high
        if inside and abs(step) <= _LAST_STEP * (top - x):
            return x + step
        x = x + step if inside else (low + high) / 2
    return x


@inlined
def _tail(corners: Floats, reaches: Floats, i: int, side: int, x: float) -> tuple[float, float]:
    """The chance of lying below x, which is not above the core, and the density there."""
    tail = density = 0.0
    functions, _, slices = reaches.shape
    for f in range(functions):
        top, shoulder = _corner(corners, i, f, side, 1), _corner(corners, i, f, side, 2)
        near, far = top - _corner(corners, i, f, side, 0), _corner(corners, i, f, side, 3) - shoulder
        if x <= top - near:
            continue
        if not slices:
            own, slope = _straight_tail(top - x, near, shoulder - top, far)
            tail, density = tail + own, density + slope
        for k in range(slices):
            out = near * reaches[f, side, k]
            if out > top - x:
                weight = 1 / (slices * (out + shoulder - top + far * reaches[f, 1 - side, k]))
                tail, density = tail + (out - (top - x)) * weight, density + weight
    return tail / functions, density / functions


@inlined
def _straight_tail(distance: float, near: float, core: float, far: float) -> tuple[float, float]:
    """The same for one trapezoid, at `distance` below its top: the integral over the cuts that reach so far."""
    spread = near + far
    if spread <= 1e-8 * core:
        return max(-distance, 0.0) / core, 1 / core
    first = distance / near if distance > 0 else 0.0
    narrowest = core + first * spread
    if narrowest <= 0:
        return near / spread, math.inf
    growth = (1 - first) * spread / narrowest
    density = (math.log(1 + growth) if growth > 1e-3 else math.log1p(growth)) / spread  # The first is quicker.
    return near * (1 - first) / spread - (distance + near * core / spread) * density, density

"""Plain values drawn from fuzzy numbers, by the pignistic transformation.

A draw takes one of the shape's functions with equal chances, then α evenly, then a point evenly from that α-cut. Its
mean is the number's `accuracy` level.
"""

import math

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.numbers.shapes import Shape


class Draws:
    """Endless sets of values for the numbers `parameters`. Each set depends on the seed and its own number alone."""

    def __init__(self, parameters: Floats, shape: Shape, seed: int = 0, correlation: float = 0.0) -> None:
        self._seed, self._correlation = seed, correlation
        self._certain = parameters[:, 0].copy()
        self._fuzzy = np.flatnonzero(parameters[:, 0] < parameters[:, -1])
        curves = shape.curves[: len(shape.notation)]
        self._powers = np.array([curve.powers for curve in curves], dtype=float)
        self._corners = np.ascontiguousarray(parameters[self._fuzzy][:, [curve.corners for curve in curves]], float)
        """By (number, function, corner)."""

    def values(self, draw: int) -> Floats:
        random, values = np.random.default_rng([self._seed, draw]), self._certain.copy()
        values[self._fuzzy] = self._together(random) if self._correlation else self._apart(random)
        return values

    def _apart(self, random: np.random.Generator) -> Floats:
        count, functions, _ = self._corners.shape
        function = random.integers(functions, size=count)
        foot, top, shoulder, end = self._corners.reshape(-1, 4).take(np.arange(count) * functions + function, axis=0).T
        depth, place = random.random((2, count))
        left, right = (depth, depth) if (self._powers == 1).all() else depth ** (1 / self._powers[function].T)
        low, high = top - left * (top - foot), shoulder + right * (end - shoulder)
        return np.asarray(low + place * (high - low))

    def _together(self, random: np.random.Generator) -> Floats:
        """Each number's quantile at a normal variable. Any two of those have the correlation that was asked for."""
        from scipy.special import ndtr

        from lexfront.exact.numbers.quantiles import quantiles

        common, own = random.standard_normal(), random.standard_normal(len(self._corners))
        normal = math.sqrt(self._correlation) * common + math.sqrt(1 - self._correlation) * own
        return quantiles(self._corners, self._powers, ndtr(normal))

"""Draws from fuzzy numbers, against their levels and against distributions worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lexfront.exact.numbers.drawing import Draws
from lexfront.exact.numbers.quantiles import quantiles
from lexfront.exact.numbers.shapes import SHAPES, shape_named

NAMES = [*SHAPES, "lr-ifn:power2", "lr-ifn:power0.5,power3", "pythagorean:power2,power4,linear,power2"]
COPIES = 200_000


def lopsided(shape):
    return np.cumsum(np.arange(1.0, shape.size + 1) ** 2) - 7


def evenly_spaced_quantiles(parameters, shape, count=4000):
    curves = shape.curves[: len(shape.notation)]
    corners = np.tile(parameters[[curve.corners for curve in curves],], (count, 1, 1))
    return quantiles(corners, np.array([curve.powers for curve in curves], float), (np.arange(count) + 0.5) / count)


@pytest.mark.parametrize("name", NAMES)
def test_the_mean_of_the_draws_is_the_level(name):
    shape = shape_named(name)
    parameters = lopsided(shape)
    level = parameters @ shape.rankings["accuracy"][0]
    values = Draws(np.tile(parameters, (COPIES, 1)), shape).values(0)
    assert abs(values.mean() - level) < 4 * values.std() / COPIES**0.5
    assert parameters[0] <= values.min() and values.max() <= parameters[-1]
    assert evenly_spaced_quantiles(parameters, shape).mean() == pytest.approx(level, abs=1e-5 * np.ptp(parameters))


@pytest.mark.parametrize("name", NAMES)
def test_quantiles_are_those_of_the_independent_draws(name):
    shape = shape_named(name)
    values = np.sort(Draws(np.tile(lopsided(shape), (COPIES, 1)), shape).values(1))
    shares = np.searchsorted(values, evenly_spaced_quantiles(lopsided(shape), shape, 200)) / COPIES
    assert shares == pytest.approx((np.arange(200) + 0.5) / 200, abs=2 / COPIES**0.5)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(NAMES), st.lists(st.sampled_from([0.0, 0.0, 1e-6, 1.0, 30.0]), min_size=9, max_size=9))
def test_quantiles_rise_and_keep_the_level_when_parameters_coincide(name, steps):
    shape = shape_named(name)
    parameters = np.cumsum(steps[: shape.size]) - 2
    values, width = evenly_spaced_quantiles(parameters, shape, 1000), np.ptp(parameters)
    assert (np.diff(values) >= -1e-5 * width).all()
    assert values.mean() == pytest.approx(parameters @ shape.rankings["accuracy"][0], abs=2e-4 * width + 1e-12)


def test_a_triangle_has_the_tail_that_integration_gives():
    x = evenly_spaced_quantiles(np.array([-1.0, 0, 1]), SHAPES["triangular"], 100)[50:]
    assert (1 - x + x * np.log(x)) / 2 == pytest.approx((np.arange(50)[::-1] + 0.5) / 100, abs=1e-7)


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_correlation_is_that_of_the_normal_variables(correlation):
    draws = Draws(np.array([[0.0, 1, 2, 3, 9], [5, 5, 5, 5, 5], [-4, 0, 7, 8, 8]]), SHAPES["tifn"], 3, correlation)
    first, crisp, second = np.array([draws.values(draw) for draw in range(3000)]).T
    expected = 6 / np.pi * np.arcsin(correlation / 2)
    assert stats.spearmanr(first, second).statistic == pytest.approx(expected, abs=1e-9 if correlation == 1 else 0.05)
    assert (crisp == 5).all()

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexfront.exact.numbers.decimals import common_step, difference


@given(st.integers(0, 10**13), st.integers(-999, 999), st.integers(0, 4))
def test_a_difference_of_decimals_is_a_decimal(large, small, digits):
    a, b = np.array([(large + small) / 10**digits]), np.array([large / 10**digits])
    assert difference(a, b)[0] == (small / 10**digits if large > 4000 else pytest.approx(small / 10**digits))


@pytest.mark.parametrize(
    ("values", "step"),
    [([1e9 + 0.02, 1e9 + 0.06], 0.02), ([1 / 3, 2], 1 / 3), ([0.375, -1.5, 0], 0.375), ([1, np.pi, np.e], 0)],
)
def test_lattices(values, step):
    assert common_step(np.array(values)) == pytest.approx(step)

import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import numbers, shapes

from lexfront import TIFN, FuzzyNumber, InputError


def test_every_way_of_writing_a_number_agrees():
    assert TIFN("(4, 6, 8; 2, 6, 10)") == TIFN(4, 6, 8, 2, 6, 10) == TIFN([2, 4, 6, 8, 10])
    assert TIFN("(4,6,8)").parameters == (4, 4, 6, 8, 8)
    assert TIFN("−2.5e0") == -2.5
    assert str(TIFN([2, 4, 6, 8, 10])) == "(4, 6, 8; 2, 6, 10)"
    assert FuzzyNumber("(2, 4, 5, 7; 1, 3, 6, 8)", "trapezoidal-ifn").parameters == (1, 2, 3, 4, 5, 6, 7, 8)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("(6, 4, 8)", "out of order"),
        ("(4, 6, 8; 5, 6, 10)", "out of order"),
        ("(4, 6, 8; 2, 7, 10)", "two modal values"),
        ("(4, 6)", "not a number"),
        ("1_000", "not a number"),
        ("nan", "not a number"),
        (float("nan"), "finite"),
        ([1, 2, float("nan"), 4, 5], "finite"),
        ("(1, 2, 1e999)", "finite"),
        (10**400, "finite"),
        (True, "not a number"),
        ([1, 2, 3], "needs 5"),
    ],
)
def test_malformed_numbers_are_refused(value, cause):
    with pytest.raises(InputError, match=cause):
        TIFN(value)


@given(shapes.flatmap(lambda shape: numbers(shape, st.floats(-1e12, 1e12))))
def test_numbers_read_back_exactly(number):
    assert eval(repr(number)) == number

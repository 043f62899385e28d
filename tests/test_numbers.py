import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import product

from lexfront import TIFN, FuzzyNumber, InputError, Model, dominates
from lexfront.exact.numbers.shapes import SHAPES

shapes = st.sampled_from(list(SHAPES))


def numbers(shape, values=st.integers(-20, 20)):  # noqa: B008
    size = SHAPES[shape].size
    return st.lists(values, min_size=size, max_size=size).map(lambda v: FuzzyNumber(sorted(v), shape))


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


def test_the_non_membership_trapezoid_must_lie_outside_at_the_top():
    with pytest.raises(InputError, match="b1 ≤ a1 ≤ b2 ≤ a2"):
        FuzzyNumber("(2, 3, 6, 7; 1, 4, 5, 8)", "trapezoidal-ifn")


@given(shapes.flatmap(lambda shape: numbers(shape, st.floats(-1e12, 1e12))))
def test_numbers_read_back_exactly(number):
    assert eval(repr(number)) == number


@given(shapes.flatmap(lambda shape: st.tuples(numbers(shape), numbers(shape))))
def test_arithmetic_follows_definition_4(pair):
    a, b = pair
    assert (a * b).parameters == tuple(product(a.parameters, b.parameters)) == tuple(sorted((b * a).parameters))
    assert (a - b).parameters == tuple(np.subtract(a.parameters, b.parameters[::-1]))
    assert a + -2 * b == a - b - b


@given(shapes.flatmap(numbers), st.floats(-25, 25))
def test_degrees_add_up_to_one(number, x):
    degrees = number.membership(x), number.non_membership(x), number.hesitation(x)
    assert min(degrees) >= -1e-12
    assert sum(degrees) == pytest.approx(1)


def test_degrees_of_definition_2():
    number = TIFN(4, 6, 8, 2, 6, 10)
    assert (number.membership(5), number.non_membership(5), number.hesitation(5)) == (0.5, 0.25, 0.25)
    assert (number.membership(9), number.non_membership(11)) == (0, 1)


def test_examples_1_and_2_of_the_paper():
    p, q, common = TIFN(0, 1, 2), TIFN(0, 1.5, 2, -2, 1.5, 2), TIFN(1, 2, 3, 0, 2, 4)
    assert (p.indices(), q.indices()) == ((1, 1, 0, 2, 2), (1, 1.5, 0, 2, 2))
    assert p.at_most(q) and not q.at_most(p) and not p.at_most(q, "componentwise")
    assert dominates([common, p], [common, q]) and not dominates([common, p], [common, p])
    assert dominates([common, q], [common, p], maximize=[1])
    assert TIFN(7).level("ghosh") == pytest.approx(14)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_has_a_sound_ranking_and_m(shape):
    assert Model(shape=shape).ranking.monotone
    assert (np.diff(SHAPES[shape].big_m) > 0).all()


@pytest.mark.parametrize("matrix", [np.ones((5, 5)), np.eye(4), [[1, 2], [3]], np.full((5, 5), np.nan), "acuracy"])
def test_bad_rankings_are_refused(matrix):
    with pytest.raises(InputError):
        Model(ranking=matrix)

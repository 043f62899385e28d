import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import numbers, shapes
from reference import product

from lexfront import TIFN, FuzzyNumber, InputError, dominates


def test_the_non_membership_trapezoid_must_lie_outside_at_the_top():
    with pytest.raises(InputError, match="b1 ≤ a1 ≤ b2 ≤ a2"):
        FuzzyNumber("(2, 3, 6, 7; 1, 4, 5, 8)", "trapezoidal-ifn")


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
    assert sum(degree**number.shape.rung for degree in degrees) == pytest.approx(1)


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

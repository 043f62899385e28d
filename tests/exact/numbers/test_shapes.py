import pickle

import numpy as np
import pytest
from scipy.integrate import quad

from lexfront import TIFN, FuzzyNumber
from lexfront.exact.errors import InputError
from lexfront.exact.numbers.bulk import format_numbers, parse_regular
from lexfront.exact.numbers.notation import parse_number
from lexfront.exact.numbers.shapes import SHAPES, shape_named

LR = SHAPES["lr-ifn"]
BENT = ["lr-ifn:power2", "lr-ifn:power0.5,power3", "fermatean:power3,power2,linear,power4"]


def test_spreads_are_decimals():
    text = "(0.3; 0.1, 0.4; 0.2, 0.6)"
    assert parse_number(text, LR) == tuple(parse_regular([text], LR)[0]) == (0.1, 0.2, 0.3, 0.7, 0.9)
    assert str(FuzzyNumber(text, LR)) == text


def test_spreads_read_back_exactly_at_any_scale():
    random = np.random.default_rng(0)
    table = np.sort(random.normal(size=(300, 5)) * 10.0 ** random.integers(-20, 14, (300, 5)))
    table[::2] = table[::2].round(3)
    written = format_numbers(table, LR)
    assert [list(parse_number(text, LR)) for text in written] == table.tolist()
    quick = parse_regular(written, LR)
    assert (np.isnan(quick) | (quick == table)).all()


def test_digits_that_a_double_drops_are_not_read_in_bulk():
    text = "(0.1; 0.10000000000000000001, 0; 1, 0)"
    assert parse_number(text, LR)[1] == -1e-20 and np.isnan(parse_regular([text], LR)).all()


@pytest.mark.parametrize(
    "text", ["(6; 3, 2; 2, 4)", "(6; -1, 2; 4, 4)", "(1e999; 1, 1; 1e999, 2)", "(6; 1, 1; 1, 1e99)"]
)
def test_bad_spreads_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text, LR)
    assert np.isnan(parse_regular([text], LR)).all()


@pytest.mark.parametrize(
    "name", ["tifn:power2", "lr-ifn:", "lr-ifn:power0", "lr-ifn:linear,linear,linear", "lr:linear"]
)
def test_bad_names_are_refused(name):
    with pytest.raises(InputError):
        shape_named(name)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_triangle_has_one_level(shape):
    assert FuzzyNumber("(4, 6, 12)", shape).level() == 7


@pytest.mark.parametrize("shape", BENT)
def test_the_level_is_the_mean_of_the_expected_values(shape):
    number = FuzzyNumber("(6; 2, 7; 5, 11)", shape)

    def both(x):
        return number.membership(x) + 1 - number.non_membership(x)

    areas = quad(both, 6, 17, points=[13])[0] - quad(both, 1, 6, points=[4])[0]
    assert number.level() == pytest.approx(6 + areas / 4)


@pytest.mark.parametrize(("family", "q"), [("lr-ifn", 1), ("pythagorean", 2), ("fermatean", 3)])
@pytest.mark.parametrize("power", [0.5, 1, 1.5, 2, 2.5, 3, 4])
def test_reference_functions_are_refused_exactly_if_they_break_the_rule(family, q, power):
    t, name = np.geomspace(1e-4, 1, 400), f"{family}:power{power},linear,linear,linear"
    if ((1 - t**power) ** q + t**q).max() <= 1 + 1e-12:
        assert shape_named(name).powers == (power, 1, 1, 1)
    else:
        with pytest.raises(InputError, match="exceed 1"):
            shape_named(name)


@pytest.mark.parametrize("shape", [*SHAPES, *BENT])
def test_what_is_drawn_is_the_function(shape):
    family = shape_named(shape)
    parameters = np.arange(family.size) ** 2.0
    for curve in family.curves:
        weights, degrees = curve.outline(family.size)
        assert degrees == pytest.approx([curve.degree(parameters, x) for x in weights @ parameters], abs=1e-7)
    assert pickle.loads(pickle.dumps(family)) is family


def test_one_shape_has_one_object_however_it_is_named():
    assert shape_named("lr-ifn:linear,power1") is LR
    assert shape_named("lr-ifn:power2.0, power2") is shape_named("lr-ifn:power2")


def test_the_product_of_positive_lr_numbers():
    product = FuzzyNumber("(6; 2, 3; 4, 5)", LR) * "(10; 1, 2; 3, 4)"
    assert str(product) == f"(60; {6 + 20 - 2}, {12 + 30 + 6}; {18 + 40 - 12}, {24 + 50 + 20})"


def test_interval_valued_degrees():
    number = FuzzyNumber("(6, 8, 9; 4, 8, 10; 3, 8, 11; 0, 8, 12)", "interval-valued-ifn")
    assert list(number.degrees(7).values()) == pytest.approx([1 / 2, 3 / 4, 1 / 5, 1 / 8])
    assert number.level() == (64 + 55) / 16
    text = "(4, 6, 9; 1, 6, 10)"
    assert FuzzyNumber(text, "interval-valued-ifn").indices()[:5] == TIFN(text).indices()
    assert FuzzyNumber(text, "interval-valued").degrees(5) == {"lower membership": 0.5, "upper membership": 0.8}

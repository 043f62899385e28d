import pytest

import lexfront
from lexfront import InputError, Model


def test_a_missing_bound_is_named():
    model = Model()
    x = model.fuzzy("x")
    model.maximize("profit", 2 * x - 5 * model.indicator("open", x))
    with pytest.raises(InputError, match="'x' has no upper bound"):
        lexfront.solve(model)
    y = model.fuzzy("y")
    model.constrain(x <= y + 1, order="componentwise")
    model.constrain(y <= 0.5 * x + 4, order="componentwise")
    assert lexfront.solve(model).levels[0, 0] == pytest.approx(15)


def test_a_free_variable_needs_bounds_only_under_a_fuzzy_coefficient():
    model = Model()
    x = model.fuzzy("x", free=True)
    model.constrain(x >= "(-5, -3, 1)", order="componentwise")
    model.minimize("z", 2 * x)
    assert lexfront.solve(model)[0]["x"] == lexfront.TIFN(-5, -3, 1)
    model.minimize("fuzzy", "(1, 2, 3)" * x)
    with pytest.raises(InputError, match="'x' has no upper bound"):
        lexfront.solve(model)


def test_a_constant_that_cuts_off_the_optimum_is_reported():
    point = lexfront.solve("mahajan-gupta", "delay", {"cost": 5000}, big_l=4600)
    assert point.status == "failed" or (not point[0].proven and "cut off" in point[0].note)
    assert lexfront.solve("mahajan-gupta", "delay", {"cost": 5000}, big_l=10).status == "failed"

import pytest

import lexfront
from lexfront import InputError, Model


def test_sides_and_repeated_terms_are_kept_apart(tmp_path):
    model = Model()
    x = model.fuzzy("x")
    model.constrain(x + "(0, 1, 2)" == "(1, 3, 7)")
    model.minimize("spread", x - x)
    lexfront.save(model, tmp_path / "model.json")
    for problem in (model, tmp_path / "model.json"):
        assert lexfront.solve(problem)[0].objectives["spread"] == lexfront.TIFN(-4, 0, 4)


def test_what_is_not_linear_is_refused():
    model = Model()
    x, y = model.fuzzy("x"), model.fuzzy("y")
    for wrong in (lambda: x * y, lambda: "(1, 2, 3)" * (x - y), lambda: 0 <= x <= 1, lambda: x + Model().fuzzy("z")):
        with pytest.raises(InputError):
            wrong()

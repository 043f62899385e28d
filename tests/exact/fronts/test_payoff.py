import pytest
from models import AWKWARD

import lexfront
from lexfront import Model


def test_the_unbounded_objective_is_the_one_named():
    assert lexfront.front(AWKWARD / "second-unbounded.json", jobs=1).notes == ("f2 can be improved without limit",)


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol", "complete"])
def test_objectives_that_do_not_conflict(method):
    model = Model()
    x = model.fuzzy("x", lower=1)
    model.minimize("a", x)
    model.minimize("b", 2 * x)
    model.maximize("constant", 7)
    result = lexfront.front(model, method, jobs=1)
    assert (result.status, result.levels.tolist(), result.stats["solves"]) == ("complete", [[1, 2, 7]], 3)

from dataclasses import replace

import numpy as np
import pytest
from models import AWKWARD

import lexfront
from lexfront import Model


@pytest.mark.parametrize(
    ("model", "bounds", "plan"),
    [("constant-bound-infeasible", {"z1": 59999995.26}, {"x0": 3}), ("constant-mip-failed", {}, {"n1": 3})],
)
def test_constants_do_not_reach_the_solver(model, bounds, plan):
    assert lexfront.solve(AWKWARD / f"{model}.json", level_bounds=bounds)[0].variables == plan


@pytest.mark.parametrize("relation", ["__eq__", "__ge__"])
@pytest.mark.parametrize("kind", ["binary", "continuous"])
def test_cents_beside_a_shared_million(kind, relation):
    model, cents = Model(), [(0, 0.05), (0.02, 0.02), (0.05, 0)]
    picks = [getattr(model, kind)(name) for name in "abc"]
    model.constrain(getattr(sum(picks), relation)(1))
    for r in range(2):
        model.minimize(f"f{r}", sum((1e6 + row[r]) * pick for row, pick in zip(cents, picks, strict=True)))
    result = lexfront.front(model, "complete", jobs=1)
    assert result.status == "complete"
    np.testing.assert_allclose(result.levels - 1e6, cents, atol=1e-8)


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol"])
def test_a_constant_only_shifts_the_front(method, tmp_path):
    problem = lexfront.generate(3, 4, objectives=3, seed=5)
    forms = replace(problem.objectives.forms, constant=np.outer([7e12, -3e9, 0.1], np.ones(5)))
    shifted = replace(problem, objectives=replace(problem.objectives, forms=forms))
    lexfront.front(shifted, method, solves=20, jobs=1, checkpoint=tmp_path / "log")
    plain, resumed = (
        lexfront.front(model, method, solves=20, jobs=1, checkpoint=log)
        for model, log in ((problem, None), (shifted, tmp_path / "log"))
    )
    assert [point.variables for point in plain] == [point.variables for point in resumed]
    np.testing.assert_allclose(resumed.levels, plain.levels + forms.constant[:, 0], rtol=1e-15)


def test_a_printed_level_is_accepted_as_a_bound(cli):
    model = Model()
    x = model.continuous("x")
    model.constrain(3 * x >= 1)
    model.minimize("cost", x)
    model.maximize("profit", 7e8 - x)
    lexfront.save(model, "model.json")
    rows = [line.split() for line in cli("solve", "model.json").out.splitlines()]
    bounds = [f"--level-bound={row[0]}={row[1]}" for row in rows if row[:1] in (["cost"], ["profit"])]
    assert len(bounds) == 2 and cli("solve", "model.json", *bounds).status == 0

import numpy as np
import pytest
from models import AWKWARD, knapsack, levels_of, random_model

import lexfront
from lexfront import Model


@pytest.mark.parametrize(
    ("model", "method", "front"),
    [
        ("three-jobs", "complete", [(26, 15)]),
        ("two-jobs", "hybrid", [(0, 3), (5, 0)]),
        ("large-costs", "complete", 1e8 + np.array([(0, 5), (2, 2), (5, 0)])),
        ("constant-front-failed", "grid", [(6000000001.27, 1999996.72)]),
        ("constant-complete-missing", "complete", [(-6e9 - 51 - (n - 1) / 3, 4e7 + 9 * n) for n in (3, 2, 1, 0)]),
    ],
)
def test_complete_fronts(model, method, front):
    result = lexfront.front(AWKWARD / f"{model}.json", method, solves=14, jobs=1)
    assert result.status == "complete"
    np.testing.assert_allclose(result.levels, front, rtol=1e-15)


@pytest.mark.parametrize("method", ["complete", "hybrid"])
@pytest.mark.parametrize(
    ("objectives", "extra"),
    [(2, {}), (3, {}), (4, {}), (3, {"constants": [-1e6, 0.5, 300]}), (3, {"constant_objective": True})],
)
def test_knapsack_fronts_agree_with_enumeration(method, objectives, extra):
    model, expected = knapsack(objectives, 11, objectives, **extra)
    result = lexfront.front(model, method, solves=1000, jobs=1)
    assert (result.status, levels_of(result)) == ("complete", expected)


@pytest.mark.parametrize("method", ["complete", "hybrid"])
def test_points_beyond_the_payoff_tables_nadir_are_found(method):
    choices = [(0, 5, 5), (5, 0, 5), (5, 5, 0), (1, 1, 500), (900, 2, 2)]
    model = Model()
    picks = [model.binary(f"x{i}") for i in range(len(choices))]
    model.constrain(sum(picks) == 1)
    for r in range(3):
        model.minimize(f"z{r}", sum(choice[r] * pick for choice, pick in zip(choices, picks, strict=True)))
    assert levels_of(lexfront.front(model, method, jobs=1)) == sorted(choices)


@pytest.mark.parametrize("seed", range(8))
def test_complete_agrees_with_enumeration_on_fuzzy_integer_models(seed):
    shape = ["tifn", "triangular", "trapezoidal", "trapezoidal-ifn"][seed % 4]
    problem, reference, _ = random_model(seed, ["integer", "signed", "binary", "integer"], shape, 2 + seed % 2)
    result = lexfront.front(problem, "complete", jobs=1)
    np.testing.assert_allclose(levels_of(result), reference.front(), atol=1e-6)
    assert result.status == ("complete" if reference.front() else "infeasible")


def test_complete_is_not_claimed_without_proof():
    assert lexfront.front("aneja-nair", "complete", solves=10, jobs=1).status == "budget"
    result = lexfront.front(
        lexfront.generate(2, 3, objectives=3, fixed_charge=True, shape="triangular"), "complete", solves=25, jobs=1
    )
    assert result.status == "budget" and "cannot be listed" in result.notes[0] and len(result) > 5


@pytest.mark.parametrize("kind", ["millions", "reals"])
def test_complete_with_awkward_coefficients(kind):
    random, model = np.random.default_rng(3), Model()
    profits = random.integers(1, 9, (3, 10)) * 10**6 + random.integers(0, 3, (3, 10))
    profits = profits if kind == "millions" else random.uniform(0, 1, (3, 10))
    chosen = [model.binary(f"x{i}") for i in range(10)]
    for r, row in enumerate(profits):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(row, chosen, strict=True)))
    model.constrain(sum(chosen) <= 5)
    plans = (np.arange(2**10)[:, None] >> np.arange(10)) & 1
    values = np.unique(plans[plans.sum(axis=1) <= 5] @ profits.T, axis=0)
    result = lexfront.front(model, "complete", jobs=1)
    assert result.status == "complete"
    np.testing.assert_allclose(levels_of(result), [v for v in values if (values >= v).all(axis=1).sum() == 1], 0, 1e-6)

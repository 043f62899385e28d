import numpy as np
import pytest
from models import random_model, some_bound

import lexfront
from lexfront import Model
from lexfront.exact.numbers.shapes import SHAPES

WEIGHTS = np.array([1, 0.3])

FORMULATIONS = ["fast", "paper"]


def weighted_levels(problem, reference, bounds):
    """The optimum in each formulation, None if infeasible. Every plan must pass the independent check."""
    values = []
    for formulation in FORMULATIONS:
        result = lexfront.solve(problem, bounds=bounds, weights={"z1": WEIGHTS[1]}, formulation=formulation)
        assert result.status in ("complete", "infeasible"), (formulation, result.notes)
        for point in result:
            assert point.proven and reference.feasible(point.variables, bounds), formulation
            np.testing.assert_allclose(result.parameters[0], reference.objectives(point.variables), atol=1e-7)
        values.append(WEIGHTS @ reference.keys(result[0].variables)[:, 0] if result else None)
    return values


@pytest.mark.mostly_slow
@pytest.mark.parametrize("shape", list(SHAPES)[:4])
@pytest.mark.parametrize("seed", range(6))
def test_mixed_models_agree_with_brute_force(seed, shape):
    kinds = [["fuzzy", "fuzzy"], ["fuzzy", "continuous", "binary"]][seed % 2]
    problem, reference, inside = random_model(seed, kinds, shape, constraints=1 if shape == "trapezoidal-ifn" else 2)
    bounds = some_bound(seed, reference, inside)
    assert weighted_levels(problem, reference, bounds) == pytest.approx(
        [reference.best_level(WEIGHTS, bounds)] * 2, abs=5e-3
    )


@pytest.mark.mostly_slow
@pytest.mark.parametrize("shape", [*list(SHAPES)[:4], "interval-valued-ifn"])
@pytest.mark.parametrize("seed", [*range(5), 7033, 9001])
def test_integer_models_agree_with_enumeration_in_every_index(seed, shape):
    problem, reference, inside = random_model(seed, ["signed", "integer", "binary", "integer"], shape)
    bounds = some_bound(seed, reference, inside)
    keys = [
        tuple((WEIGHTS @ reference.keys(p)).round(7))
        for p in reference.integer_plans()
        if reference.feasible(p, bounds)
    ]
    for formulation in FORMULATIONS:
        result = lexfront.solve(problem, bounds=bounds, weights={"z1": WEIGHTS[1]}, formulation=formulation)
        assert [tuple((WEIGHTS @ reference.keys(p.variables)).round(7)) for p in result] == sorted(keys)[:1]
        assert result.status == ("complete" if keys else "infeasible")


@pytest.mark.mostly_slow
@pytest.mark.parametrize(("kinds", "indicator"), [(["free", "fuzzy"], False), (["fuzzy", "continuous"], True)])
@pytest.mark.parametrize("seed", [*range(8), 5011, 5042, 5046, 5048, 5057])
def test_free_variables_and_indicators_agree(seed, kinds, indicator):
    problem, reference, inside = random_model(seed, kinds, list(SHAPES)[seed % 4], indicator=indicator)
    bounds = some_bound(seed, reference, inside)
    fast, paper = weighted_levels(problem, reference, bounds)
    assert fast == pytest.approx(paper, abs=5e-3)
    if reference.feasible(inside, bounds):
        assert fast <= WEIGHTS @ reference.keys(inside)[:, 0] + 5e-3


@pytest.mark.parametrize("seed", range(6))
def test_any_nonsingular_ranking(seed):
    problem, reference, _ = random_model(seed, ["fuzzy", "continuous", "binary"], "triangular")
    reference.ranking = np.array(
        [[[-1, 0, 1], [0, 1, 0], [1, 0, 0]], [[1, -3, 1], [2, 0, 1], [0, 1, 1]]][seed % 2], float
    )
    problem = lexfront.load(problem, ranking=reference.ranking)
    assert weighted_levels(problem, reference, {}) == pytest.approx([reference.best_level(WEIGHTS, {})] * 2, abs=5e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_points_own_objectives_and_weights_return_it(seed):
    kinds = ["fuzzy", "fuzzy", "continuous"] if seed % 2 else ["fuzzy", "integer", "binary"]
    problem, _, _ = random_model(seed, kinds, objectives=2 + seed % 3 // 2)
    for point in lexfront.front(problem, solves=9, jobs=1):
        bounds = {name: point.objectives[name] for name in [*point.weights, *point.epsilon]}
        again = lexfront.solve(problem, point.objective, bounds, point.weights)
        assert again[0].levels == pytest.approx(point.levels, abs=1e-5)
        assert lexfront.check(problem, point).dominated is False


def test_triangular_data_have_one_optimum_in_every_shape():
    levels = []
    for shape in SHAPES:
        problem = lexfront.transportation(
            {"A": "(20, 24, 28)", "B": "(15, 18, 24)"},
            {"X": "(16, 18, 22)", "Y": "(8, 12, 16)"},
            {
                (s, d): {"cost": f"({c}, {c + 2}, {2 * c + 3})", "time": f"({9 - c}, {10 - c}, {15 - c})"}
                for (s, d), c in zip(["AX", "AY", "BX", "BY"], [4, 5, 7, 8], strict=True)
            },
            shape=shape,
        )
        levels.append(lexfront.solve(problem, level_bounds={"time": 190}).levels[0])
    np.testing.assert_allclose(levels, [levels[0]] * len(SHAPES))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_to_maximise_is_not_to_minimise_the_negative(formulation):
    """The two tie in level and modal value. The greater a1 wins a maximum; mirrored, the greater a2 would."""
    model = Model()
    wide, narrow = model.binary("wide"), model.binary("narrow")
    model.constrain(wide + narrow == 1)
    model.maximize("z", "(1, 5, 9)" * wide + "(4, 5, 6)" * narrow)
    assert lexfront.solve(model, formulation=formulation)[0].variables == {"narrow": 1}


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("kind", ["fuzzy", "continuous", "integer"])
def test_unbounded_and_infeasible_stay_apart(kind, formulation):
    model = Model()
    x = getattr(model, kind)("x")
    model.maximize("z", x)
    model.constrain(x >= "(1, 2, 3)")
    assert lexfront.solve(model, formulation=formulation).status == "unbounded"
    model.constrain(x <= 1)
    assert lexfront.solve(model, formulation=formulation).status == "infeasible"


def test_what_is_unbounded_is_named():
    model = Model()
    x = model.fuzzy("x", free=True)
    model.constrain(x >= 1)
    model.minimize("a", x)
    model.maximize("b", x)
    assert lexfront.solve(model, priority="b").notes == ("b can be improved without limit",)
    model.constrain(x <= 3)
    result = lexfront.front(model, jobs=1)
    assert (result.status, result.levels.round(9).tolist()) == ("unbounded", [[1, 1], [3, 3]])
    assert "later ranking index" in result.notes[0]


def test_the_least_amount_that_sets_a_wanted_indicator_is_stated():
    model = Model()
    x = model.continuous("x", upper=1e6)
    model.maximize("on", model.indicator("y", x) - x)
    result = lexfront.solve(model)
    assert result[0].variables == pytest.approx({"x": 0.01, "y": 1}) and "between 0 and 0.01" in result.notes[0]

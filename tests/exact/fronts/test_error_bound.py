import itertools

import numpy as np
import pytest
from models import knapsack, random_model, true_error

import lexfront
from lexfront.exact.fronts.upper_bounds import local_upper_bounds


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_boxes_hold_just_what_no_point_dominates(count):
    points = np.random.default_rng(count).integers(0, 5, (25, count)).astype(float)
    places = np.array(list(itertools.product(range(-1, 6), repeat=count)))[:, None]
    uppers = local_upper_bounds(points, 10_000)
    assert np.array_equal((places < uppers).all(axis=2).any(axis=1), ~(places >= points).all(axis=2).any(axis=1))
    assert local_upper_bounds(points, 0) is None


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol", "complete"])
@pytest.mark.parametrize(("objectives", "options"), [(2, {}), (3, {"constants": [1e9, 0.1, -5]})])
def test_the_bound_covers_a_knapsack(method, objectives, options):
    model, exact = knapsack(objectives, 10, objectives, **options)
    for solves in (objectives, objectives + 4):
        front = lexfront.front(model, method, solves=solves, jobs=1)
        assert true_error(-front.levels, -np.array(exact)) <= front.error_bound <= 1.5


@pytest.mark.parametrize("constant", [False, True])
def test_a_complete_discrete_front_has_no_error(constant):
    model, _ = knapsack(1, 9, 3, constant_objective=constant)
    assert lexfront.front(model, "complete", jobs=1).error_bound == 0


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_covers_fuzzy_integer_models(seed):
    problem, reference, _ = random_model(seed, ["integer"] * 3, objectives=2 + seed % 2, constraints=1)
    front = lexfront.front(problem, solves=4, jobs=1)
    exact = np.array(reference.front()) * reference.signs
    assert true_error(front.levels * reference.signs, exact) <= front.error_bound


def test_a_straight_front_still_needs_points_inside():
    model = lexfront.Model()
    x = model.continuous("x", upper=1)
    model.minimize("small", 1e-6 * x)
    model.maximize("large", 1e7 * x + 3)
    assert lexfront.front(model, "complete", jobs=1).error_bound == pytest.approx(0.5)


def test_nothing_is_proven_before_every_objective_has_its_best():
    assert lexfront.front("demo", solves=1, jobs=1).error_bound is None

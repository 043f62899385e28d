import itertools

import numpy as np
import pytest
from models import knapsack, least_cost_level, random_model, true_error

import lexfront
from lexfront.exact.clock import Clock
from lexfront.exact.fronts.error_bound import error_bound
from lexfront.exact.fronts.upper_bounds import local_upper_bounds
from lexfront.exact.settings import Settings
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import run_method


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


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_covers_fuzzy_integer_models(seed):
    problem, reference, _ = random_model(seed, ["integer"] * 3, objectives=2 + seed % 2, constraints=1)
    front = lexfront.front(problem, solves=4, jobs=1)
    exact = np.array(reference.front()) * reference.signs
    assert true_error(front.levels * reference.signs, exact) <= front.error_bound


@pytest.mark.parametrize("method", ["hybrid", "grid", "complete"])
def test_the_bound_covers_a_curve(method):
    problem = lexfront.generate(3, 3, seed=5)
    front = lexfront.front(problem, method, solves=6, jobs=1)
    limits = np.linspace(front.levels[:, 1].min(), front.levels[:, 1].max(), 20)
    error = true_error(front.levels, np.array([[least_cost_level(problem, [limit]), limit] for limit in limits]))
    assert 0 < error <= front.error_bound < 3 * error


@pytest.mark.parametrize("options", [{}, {"mip_gap": 0.3}, {"max_error": 0.1}])
def test_the_bound_covers_a_mixed_front(options):
    """Each choice of one binary gives a segment."""
    ends, model = np.random.default_rng(3).uniform(1, 10, (6, 2, 2)).round(2), lexfront.Model()
    ends[..., 1] = 11 - ends[..., 0] + ends[..., 1] / 4
    picks = [(model.binary(f"y{i}"), model.continuous(f"x{i}")) for i in range(len(ends))]
    model.constrain(sum(y for y, _ in picks) == 1)
    for y, x in picks:
        model.constrain(x <= y)
    for r in range(2):
        model.minimize(f"z{r}", sum(a * y + (b - a) * x for (a, b), (y, x) in zip(ends[..., r], picks, strict=True)))
    front = lexfront.front(model, solves=30 if "max_error" in options else 6, jobs=1, **options)
    plans = np.linspace(ends[:, 0], ends[:, 1], 200).reshape(-1, 2)
    assert 0 < true_error(front.levels, plans) <= front.error_bound <= options.get("max_error", 1)


def test_a_prefix_has_the_bound_of_the_shorter_run():
    problem = lexfront.generate(3, 3, objectives=3, seed=5)
    short, long = (run_method(problem, Settings(), Options(solves=n, jobs=1), Clock()) for n in (11, 23))
    assert error_bound(long.ledger, 11) == pytest.approx(short.error_bound) and long.error_bound < short.error_bound


def test_a_straight_front_still_needs_points_inside():
    model = lexfront.Model()
    x = model.continuous("x", upper=1)
    model.minimize("small", 1e-6 * x)
    model.maximize("large", 1e7 * x + 3)
    assert lexfront.front(model, "complete", jobs=1).error_bound == pytest.approx(0.5)


def test_nothing_is_proven_before_every_objective_has_its_best():
    assert lexfront.front("demo", solves=1, jobs=1).error_bound is None

"""Fronts that have no end."""

import numpy as np
import pytest
from scipy.optimize import linprog

import lexfront
from lexfront import Model


def half_open(kind="continuous", sign=1):
    """By hand: corners (0, 4) and (−6, 6), and the ray (−1, 1)."""
    model = Model()
    x, y = getattr(model, kind)("x"), getattr(model, kind)("y")
    model.constrain(2 * x + y >= 6)
    model.constrain(x + 2 * y >= 6)
    (model.minimize if sign > 0 else model.maximize)("f1", sign * x + -sign * y + 100)
    model.minimize("f2", x + y)
    return model


def rays_of(front):
    return np.array([list(ray.values()) for ray in front.rays])


@pytest.mark.parametrize(("method", "sign"), [("complete", 1), ("hybrid", -1)])
def test_corners_and_a_ray(method, sign, tmp_path):
    for _ in range(2):
        front = lexfront.front(half_open(sign=sign), method, jobs=1, checkpoint=tmp_path / "log")
        assert (front.status, front.error_bound) == ("complete", None)
        assert front.levels == pytest.approx(np.array([[100 - 6 * sign, 6], [100, 4]]))
        assert rays_of(front) == pytest.approx(np.array([[-sign, 1]]))


def test_rays_are_saved_and_not_compared(tmp_path):
    front = lexfront.front(half_open(), jobs=1)
    front.save(tmp_path / "front.json")
    assert lexfront.read_front(tmp_path / "front.json").rays == front.rays == ({"f1": -1, "f2": 1},)
    assert lexfront.compare(half_open(), solves=8, seeds=1, jobs=1).status == "unbounded"


def test_a_whole_line():
    model = Model()
    x, y = model.continuous("x", lower=None), model.continuous("y", lower=None)
    model.constrain(0.3 * x + 0.7 * y >= 2.1)
    model.minimize("a", x)
    model.minimize("b", y)
    front = lexfront.front(model, jobs=1)
    assert front.status == "complete"
    assert front.levels @ [0.3, 0.7] == pytest.approx([2.1])
    assert rays_of(front) == pytest.approx(np.array([[-1, 3 / 7], [1, -3 / 7]]))


def test_fuzzy_variables_under_lexicographic_inequalities():
    front = lexfront.front(half_open("fuzzy"), jobs=1)
    assert front.status == "complete"
    assert front.levels[[0, -1]] == pytest.approx(np.array([[94, 6], [100, 4]]), abs=1e-3)
    assert rays_of(front) == pytest.approx(np.array([[-1, 1]]))


def test_integers_need_a_bound_on_the_objective_that_worsens():
    front = lexfront.front(half_open("integer"), jobs=1)
    assert (front.status, len(front)) == ("unbounded", 0)
    assert front.notes[-1].endswith("--level-bound on f2")
    front = lexfront.front(half_open("integer"), "complete", level_bound={"f2": 7.5}, jobs=1)
    assert (front.status, front.levels.tolist()) == ("complete", [[93, 7], [94, 6], [97, 5], [100, 4]])


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(10))
def test_every_weighted_optimum_is_scipys(seed):
    random, count = np.random.default_rng(seed), 2 + seed % 2
    rows, sides = random.integers(0, 30, (4, 5)) / 10, random.integers(10, 90, 4) / 10
    costs, scales = random.integers(-15, 50, (count, 5)) / 10, 10.0 ** random.integers(-3, 5, count)
    costs[0, 0] = -1
    model = Model()
    x = [model.continuous(f"x{j}") for j in range(5)]
    for row, side in zip(rows.tolist(), sides.tolist(), strict=True):
        model.constrain(sum(a * v for a, v in zip(row, x, strict=True)) >= side)
    for r, row in enumerate((costs * scales[:, None]).tolist()):
        model.minimize(f"z{r}", sum(a * v for a, v in zip(row, x, strict=True)))
    front = lexfront.front(model, "complete", jobs=1)
    exists = linprog(np.ones(count), -costs.T, np.zeros(5), bounds=(1, None)).status == 0
    assert front.status == ("complete" if exists else "unbounded")
    for weights in random.dirichlet(np.ones(count), 25 * exists):
        best = linprog(weights @ costs, -rows, -sides)
        assert (best.status == 3) == ((rays_of(front) / scales @ weights).min() < 0)
        if best.status == 0:
            assert (front.levels / scales @ weights).min() == pytest.approx(best.fun)

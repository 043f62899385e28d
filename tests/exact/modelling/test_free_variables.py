"""Spreads on models whose variables are declared free, or whose limits are tight."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import lexfront

pytestmark = pytest.mark.usefixtures("cli")

TOTAL = """Minimize
 cost: {0}total
Subject To
 define: {0}total - 3 a - 5 b = 0
 co2: 4 a + b <= 90
 need: a + b >= 10
Bounds
 total free
End"""


@pytest.mark.parametrize("sign", ["", "-"])
def test_the_sign_of_a_free_total_is_derived(sign):
    Path("m.lp").write_text(TOTAL.format(sign))
    problem = lexfront.load("m.lp", objective_row="co2", spread={"cost": "10%"})
    (point,) = lexfront.solve(problem, priority="cost")
    assert point.proven and point.levels == pytest.approx({"cost": 30, "co2": 40})
    front = lexfront.front(problem, "complete", jobs=1)
    assert np.allclose([list(point.levels.values()) for point in front], [(30, 40), (50, 10)])


def above_a_hull(seed, count, bound=None):
    """Each objective is a linear part and a steeper convex one, so the free x can grow either way, at a cost."""
    rng = np.random.default_rng(seed)
    centre = rng.integers(-9, 10, 2)
    costs = np.hstack([rng.choice([-2, -1, 1, 2], (count, 2)), rng.integers(4, 9, (count, 2))])
    costs[:, 2:] = np.where(rng.random((count, 2)) < 0.5, 3, costs[:, 2:])
    matrix = np.block(
        [[np.eye(2), -np.eye(2)], [-np.eye(2), -np.eye(2)], [rng.integers(1, 4, (1, 2)), np.zeros((1, 2))]]
    )
    lower, upper = [bound and -bound] * 2 + [0, 0], [bound] * 2 + [None, None]
    model = lexfront.from_matrices(costs, matrix, [*centre, *-centre, rng.integers(-9, 9)], lower=lower, upper=upper)
    return lexfront.load(model, spread={"z*": "5%,20%"})


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, 2])
def test_bounds_by_dominance_lose_no_plan(count):
    for seed in range(3):
        free, boxed = above_a_hull(seed, count), above_a_hull(seed, count, 500)
        for name in free.objectives.names:
            with warnings.catch_warnings(action="ignore"):
                (found,), (expected,) = (lexfront.solve(problem, priority=name) for problem in (free, boxed))
            assert found.proven and found.levels == pytest.approx(expected.levels, abs=1e-5)


def test_a_crisp_objective_need_not_bound_the_variable():
    rows = "x - t <= 2\n - x - t <= -2\n x + y >= 5\n x >= -3\n use: y + w >= 0"
    Path("m.lp").write_text(f"Min\n z: x + 2 t + w\nst\n {rows}\nBounds\n x free\nEnd")
    front = lexfront.front(lexfront.load("m.lp", objective_row="use", spread={"z": "10%"}), "complete", jobs=1)
    assert np.allclose([list(point.levels.values()) for point in front], [(2, 3), (11, 0)])


def test_a_variable_that_nothing_bounds_is_refused_by_name():
    Path("m.lp").write_text("Min\n z: x - y\nst\n x - y >= 1\nBounds\n x free\n y free\nEnd")
    with pytest.raises(lexfront.InputError, match=r"variable 'x' has no upper bound.*give it one"):
        lexfront.solve(lexfront.load("m.lp", spread={"z": "10%"}))


@pytest.mark.parametrize(("need", "blamed"), [(1, True), (2, False)])
def test_strictness_is_named_only_when_it_is_the_cause(cli, need, blamed):
    Path("m.lp").write_text(f"Min\n a + b\nst\n one: a + b <= 1\n need: a + b >= {need}\nBinaries\n a b\nEnd")
    ran = cli("solve", "m.lp", "--spread", "one=10%")
    assert ran.status == 1 and ("strictness in one:" in " ".join((ran.out + ran.err).split())) == blamed

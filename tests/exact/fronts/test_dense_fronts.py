from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import knapsack, true_error

from lexfront.exact.fronts import subdivision
from lexfront.exact.fronts.error_bound import boxes_of, error_bound
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.thinning import bound_for, covering
from lexfront.exact.fronts.upper_bounds import local_upper_bounds
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.plans import Plan, Plans
from lexfront.exact.solving.tasks import Hyperplane

SEEDS = st.integers(0, 10**6)


def on_a_sphere(seed, size, count):
    directions = np.abs(np.random.default_rng(seed).normal(size=(size, count)))
    return 1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)


@given(SEEDS, st.integers(2, 6), st.sampled_from([1, 9]))
def test_splitting_finds_the_deepest_box(seed, count, digits):
    points, normals = on_a_sphere(seed, 25, count).round(digits), np.random.default_rng(seed).random((4, count))

    def depths(uppers):
        return (np.minimum(uppers, 1.2) @ normals.T).min(axis=1)

    found = subdivision.greatest_depth(points, np.ones(count, bool), depths, 4)
    assert found == pytest.approx(depths(local_upper_bounds(points, 10**6)).max())


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_planes_alone_bound_the_error_however_soon_the_work_stops(count, monkeypatch):
    model, exact = knapsack(count, 10, count)
    ledger, exact, random = (
        Ledger(Instance(model.build(), Settings()), None),
        -np.array(exact),
        np.random.default_rng(0),
    )
    normals = random.dirichlet([0.5] * count, 200) + 1e-6
    ledger.planes = [Hyperplane(normal, (exact @ normal).min() - 1e-9) for normal in normals]
    chosen = [np.flatnonzero(row) for row in random.random((500, 10)) < 0.5]
    ledger.adopt(Plans.of([Plan(items, np.ones((items.size, 5))) for items in chosen], 5))
    boxes = boxes_of(ledger)
    listed = boxes.depths(boxes.uppers, boxes.floors)[0].max()
    assert 0 < true_error(ledger.archive.levels, exact) <= error_bound(ledger) == pytest.approx(listed)
    monkeypatch.setattr(subdivision, "_MOST_WORK", 2000)
    assert error_bound(ledger) >= listed - 1e-12


@given(SEEDS, st.integers(2, 7))
def test_no_other_choice_covers_a_curve_better(seed, most):
    levels = on_a_sphere(seed, 11, 2)
    kept, bests = covering(levels[:, :, None], most), levels.argmin(axis=0).tolist()
    others = combinations(set(range(11)) - set(bests), most - 2)
    assert len(set(kept)) == most and set(bests) <= set(kept)
    assert true_error(levels[kept], levels) <= 1e-3 + min(true_error(levels[[*bests, *o]], levels) for o in others)


@given(SEEDS, st.integers(2, 5), st.integers(5, 30))
def test_the_bound_of_fewer_points_holds_for_the_whole_front(seed, count, most):
    exact = on_a_sphere(seed, 120, count) * 10.0 ** np.arange(count)
    levels = exact[:50]
    kept = covering(levels[:, :, None], most)
    assert np.array_equal(levels[kept].min(axis=0), levels.min(axis=0))
    assert true_error(levels[kept], exact) <= bound_for(levels, kept, true_error(levels, exact)) + 1e-6
    assert bound_for(levels, kept, 0.0) == pytest.approx(true_error(levels[kept], levels), abs=1e-6)


def test_a_range_that_is_lost_leaves_no_bound():
    levels = np.array([[0, 4, 1], [4, 0, 1], [2, 2, 3.0]])
    assert bound_for(levels, np.array([0, 1]), 0.1) is None
    assert bound_for(levels, np.array([0, 1]), 0.0) == pytest.approx(0.5)

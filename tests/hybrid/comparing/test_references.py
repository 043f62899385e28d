"""Whole surfaces and segments, against closed forms and against dense samples of them."""

from math import factorial

import numpy as np
import pytest

from lexfront.hybrid.comparing.indicators import Yardstick
from lexfront.hybrid.comparing.references import Points, Polyhedron, Segments


def error_by_definition(points, front):
    return ((points[:, None] - front) / np.ptp(points, axis=0)).max(axis=2).min(axis=0).max()


@pytest.mark.parametrize("count", [2, 3, 4])
def test_a_flat_front_counts_with_its_inside(count):
    vertices = np.eye(count) * [1e6, 1e-4, 3, 7][:count] - 5
    yardstick = Yardstick(Polyhedron(vertices))
    assert yardstick.whole == pytest.approx(1.1**count - 1 / factorial(count))
    assert yardstick.true_error(vertices) == pytest.approx(1 - 1 / count) and yardstick.igd_plus(vertices) > 0.05
    assert Yardstick(Points(vertices, exact=True)).true_error(vertices) == 0
    assert Yardstick(Points(vertices)).true_error(vertices) is None


@pytest.mark.parametrize("seed", range(3))
def test_the_true_error_on_a_curved_surface(seed):
    from scipy.spatial import ConvexHull

    random = np.random.default_rng(seed)
    vertices = -np.abs(random.normal(size=(25, 3)))
    vertices *= [1, 50, 0.01] / np.linalg.norm(vertices, axis=1, keepdims=True)
    blends = np.vstack([random.dirichlet([0.5] * 3, 3000) @ vertices[face] for face in ConvexHull(vertices).simplices])
    sampled = error_by_definition(vertices[:9], blends)
    assert sampled - 1e-9 <= Yardstick(Polyhedron(vertices)).true_error(vertices[:9]) <= sampled + 0.01


def test_segments_with_a_gap_and_an_open_end():
    ends, levels = np.array([[[0, 10], [4, 7]], [[8, 2], [4, 5.0]]]), np.array([[0, 10], [4, 5], [8, 2], [10, 0.0]])
    dense = np.vstack([levels, *(np.linspace(*pair, 4001) for pair in ends)])
    yardstick = Yardstick(Segments(levels, ends))
    assert yardstick.whole == pytest.approx(Points(dense).hypervolume(), abs=1e-4)
    for points in (levels, levels[[0, 3]], levels[1:]):
        assert yardstick.true_error(points) == pytest.approx(error_by_definition(points, dense), abs=1e-3)


def test_a_range_of_zero_allows_no_error():
    vertices = np.array([[0, 1, 7.0], [1, 0, 7]])
    yardstick = Yardstick(Polyhedron(vertices))
    assert yardstick.true_error(vertices) == pytest.approx(0.5) and yardstick.true_error(vertices[:1]) is None

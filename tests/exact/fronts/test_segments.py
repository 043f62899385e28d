from itertools import pairwise, product

import numpy as np
import pytest
from scipy.optimize import linprog

import lexfront
from lexfront import Model


def levels(point):
    return np.array(list(point.levels.values()))


def drawn(front):
    return [(*np.round([*levels(s.ends[0]), *levels(s.ends[1])], 6), *s.open) for s in front.segments]


def choices(*segments):
    """A model whose plans are the points of these segments. Its second objective is maximised, and has a constant."""
    model, first, second = Model(), 0, 0
    picks = [model.binary(f"pick{i}") for i in range(len(segments))]
    model.constrain(sum(picks) == 1)
    for i, (a, b, c, d) in enumerate(segments):
        share = model.continuous(f"share{i}")
        model.constrain(share <= picks[i])
        first, second = first + a * picks[i] + (c - a) * share, second + b * picks[i] + (d - b) * share
    model.minimize("first", first)
    model.maximize("second", 100 - second)
    return model


@pytest.mark.parametrize(
    ("segments", "points", "expected"),
    [
        ([(0, 10, 10, 0), (4, 4, 4, 4)], [0, 4, 10], [(0, 90, 4, 94, False, True), (6, 96, 10, 100, True, False)]),
        ([(0, 8, 4, 0), (0, 6, 6, 0)], [0, 2, 4], [(0, 94, 2, 96, False, False), (2, 96, 4, 100, False, False)]),
        ([(3, 7, 5, 5), (0, 10, 10, 0), (6, 4, 6, 4)], [0, 10], [(0, 90, 10, 100, False, False)]),
        ([(0, 9, 1, 8), (5, 3, 6, 1)], [0, 1, 5, 6], [(0, 91, 1, 92, False, False), (5, 97, 6, 99, False, False)]),
    ],
)
def test_cut_crossing_overlapping_and_separate_segments(segments, points, expected):
    front = lexfront.front(choices(*segments), "complete", jobs=1)
    assert front.status == "complete" and drawn(front) == expected
    np.testing.assert_allclose(np.array(front.levels)[:, 0], points, atol=1e-6)


def test_the_end_at_which_a_flow_vanishes_is_open():
    model = Model()
    x = model.continuous("x", upper=4)
    model.minimize("cost", x + 3 * model.indicator("used", x))
    model.minimize("shortage", 4 - x)
    front = lexfront.front(model, "complete", jobs=1)
    assert drawn(front) == [(3, 4, 7, 0, True, False)]
    np.testing.assert_allclose(front.levels, [(0, 4), (7, 0)], atol=1e-9)


def test_no_segment_crosses_a_change_of_sign():
    model = Model(shape="triangular", ranking=[[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    x = model.continuous("x", lower=-1, upper=1)
    model.minimize("product", x * (1, 2, 3))
    model.minimize("rest", -1 * x)
    assert drawn(lexfront.front(model, "complete", jobs=1)) == [
        (-3, 1, 0, 0, False, False),
        (0, 0, 1, -1, False, False),
    ]


def test_a_continuous_front_lists_its_segments():
    model = Model()
    x, y = model.continuous("x"), model.continuous("y")
    model.constrain(2 * x + y >= 3)
    model.constrain(x + 2 * y >= 3)
    model.minimize("first", x)
    model.minimize("second", y)
    assert drawn(lexfront.front(model, "complete", jobs=1)) == [(0, 3, 1, 1, False, False), (1, 1, 3, 0, False, False)]


def test_a_stopped_run_has_no_segments_and_resumes(tmp_path):
    model, path = choices((0, 10, 10, 0), (4, 4, 4, 4), (7, 2, 9, 0.5)), tmp_path / "run"
    whole = lexfront.front(model, "complete", jobs=1)
    part = lexfront.front(model, "complete", solves=whole.stats["solves"] - 1, jobs=1, checkpoint=path)
    assert (part.status, part.segments) == ("budget", ())
    resumed = lexfront.front(model, "complete", solves=99, jobs=1, checkpoint=path)
    assert (drawn(resumed), resumed.stats["solves"]) == (drawn(whole), whole.stats["solves"])


@pytest.mark.parametrize("seed", range(2))
def test_fuzzy_fixed_charges_agree_with_enumerating_the_indicators(seed):
    random, model = np.random.default_rng(seed), Model(shape="triangular")
    rates = np.array([[2, 9], [5, 5], [9, 1]]).T[:, :, None] + np.sort(random.random((2, 3, 3)).round(2))
    charges, demand = np.sort(random.integers(1, 9, (3, 3))), np.sort(random.uniform(3, 6, 3).round(1))
    flows = [model.fuzzy(f"x{i}", upper=4) for i in range(3)]
    model.constrain(sum(flows) == tuple(demand))
    cost, time = (sum(x * tuple(c) for c, x in zip(rate, flows, strict=True)) for rate in rates)
    paid = sum(model.indicator(f"y{i}", flows[i]) * tuple(charges[i]) for i in range(3))
    model.minimize("cost", cost + paid)
    model.minimize("time", time)
    front, weights = lexfront.front(model, "complete", jobs=1), model.ranking.matrix[0]
    costs, times = (rates * weights).reshape(2, -1)
    ordered = np.kron(np.eye(3), [[1, -1, 0], [0, 1, -1]])
    patterns = [np.arange(3) >= np.array(first)[:, None] for first in product(range(4), repeat=3)]
    patterns = [used for used in patterns if (4 * used.sum(axis=0) >= demand).all()]

    def cheapest(limit):
        """One linear program holds every pattern's, with a dear way to pass the limit."""
        rows = np.block([[ordered, np.zeros((6, 1))], [times, -1]])
        sums, each = np.pad(np.tile(np.eye(3), 3), ((0, 0), (0, 1))), np.eye(len(patterns))
        x = linprog(
            np.tile([*costs, 1e4], len(each)),
            np.kron(each, rows),
            np.tile([0] * 6 + [limit], len(each)),
            np.kron(each, sums),
            np.tile(demand, len(each)),
            [(0, top) for used in patterns for top in (*4 * used.ravel(), None)],
        ).x.reshape(-1, 10)
        return (x[:, :9] @ costs + (patterns * charges * weights).sum(axis=(1, 2)))[x[:, 9] < 1e-9].min()

    assert front.status == "complete" and front.segments
    ends = [np.array([levels(end) for end in segment.ends]) for segment in front.segments]
    for limit in np.linspace(levels(front[-1])[1], levels(front[0])[1], 12) + 1e-7:
        along = [np.interp(limit, e[::-1, 1], e[::-1, 0]) for e in ends if e[1, 1] <= limit]
        assert min(along + [z[0] for z in front.levels if z[1] <= limit]) == pytest.approx(cheapest(limit), abs=1e-4)
    for segment, pair in zip(front.segments, ends, strict=True):
        assert cheapest(pair[:, 1].mean()) == pytest.approx(pair[:, 0].mean(), abs=1e-4)
        assert [np.abs(front.levels - end).sum(axis=1).min() > 1e-5 for end in pair] == list(segment.open)
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(front.levels))

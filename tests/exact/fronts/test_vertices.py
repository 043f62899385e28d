"""Continuous fronts with three or more objectives, against brute force."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import lexfront
from lexfront.exact.fronts import vertices
from lexfront.exact.fronts.hull import facets_of


def extreme(levels):
    """The points that no blend of the others equals or beats."""
    levels = np.unique(np.round(levels, 9), axis=0)
    levels = np.array([z for z in levels if ((levels <= z).all(axis=1)).sum() == 1])
    others = (np.delete(levels, i, axis=0) for i in range(len(levels)))
    kept = [
        not len(rest) or linprog(np.zeros(len(rest)), rest.T, z, np.ones((1, len(rest))), [1]).status == 2
        for z, rest in zip(levels, others, strict=True)
    ]
    return levels[kept]


def assignment(costs, signs=None, scales=None):
    """Its corners are the permutations, and it is very degenerate."""
    model, size = lexfront.Model(), costs.shape[1]
    x = [[model.continuous(f"x{i}{j}") for j in range(size)] for i in range(size)]
    for i in range(size):
        model.constrain(sum(x[i]) == 1)
        model.constrain(sum(row[i] for row in x) == 1)
    for r, table in enumerate(costs):
        sign, scale = signs[r] if signs else 1, scales[r] if scales else 1
        total = sum(float(sign * scale * table[i, j]) * x[i][j] for i in range(size) for j in range(size))
        (model.minimize if sign > 0 else model.maximize)(f"z{r}", total)
    return model


def corners(costs):
    size = costs.shape[1]
    return extreme(
        np.array([costs[:, range(size), order].sum(axis=1) for order in itertools.permutations(range(size))])
    )


def assert_same(found, wanted):
    assert np.array(sorted(np.round(found, 6).tolist())) == pytest.approx(np.array(sorted(wanted.tolist())))


@pytest.mark.mostly_slow
@pytest.mark.parametrize("probing", [False, True])
@pytest.mark.parametrize(("seed", "count", "top"), [(0, 3, 30), (1, 3, 3), (2, 4, 20), (3, 4, 2), (4, 5, 4)])
def test_the_vertices_are_those_of_brute_force(monkeypatch, probing, seed, count, top):
    monkeypatch.setattr(vertices, "_FEW_POINTS", 0 if probing else 10**9)
    costs = np.random.default_rng(seed).integers(0, top + 1, (count, 4, 4))
    front = lexfront.front(assignment(costs), "complete", jobs=1)
    assert front.status == "complete"
    assert all(point.proven for point in front)
    assert_same(front.levels, corners(costs))


def test_senses_and_units_change_nothing():
    costs, signs, scales = np.random.default_rng(5).integers(1, 30, (3, 4, 4)), [1, -1, 1], [1e7, 1e-3, 0.1]
    front = lexfront.front(assignment(costs, signs, scales), "complete", jobs=1)
    assert_same(front.levels / signs / scales, corners(costs))


@pytest.mark.parametrize("third", [lambda a, b: a, lambda a, b: 0 * a + 1, lambda a, b: 60 - a - b])
def test_flat_fronts(third):
    a, b = np.random.default_rng(6).integers(1, 30, (2, 4, 4))
    costs = np.array([a, b, third(a, b)])
    front = lexfront.front(assignment(costs), "complete", jobs=1)
    assert front.status == "complete"
    assert_same(front.levels, corners(costs))


@pytest.mark.slow
def test_probes_give_the_plans_of_the_back_end_in_every_parameter(monkeypatch):
    monkeypatch.setattr(vertices, "_FEW_POINTS", 0)
    problem = lexfront.generate(2, 3, objectives=3, seed=4)
    probed, solved = (lexfront.front(problem, "complete", jobs=1, back_end=name) for name in (None, "highs"))
    assert probed.stats["solves"] < solved.stats["solves"]
    assert probed.parameters == pytest.approx(solved.parameters)


@pytest.mark.slow
def test_a_run_that_is_stopped_early_has_the_vertices_that_matter_and_resumes(tmp_path):
    problem, log = lexfront.generate(3, 4, objectives=3, seed=1), tmp_path / "log"
    early = lexfront.front(problem, "complete", solves=40, jobs=1, checkpoint=log)
    whole = lexfront.front(problem, "complete", jobs=1, checkpoint=log)
    facets = facets_of(early.levels)
    assert (early.status, whole.status) == ("budget", "complete")
    assert len(whole) > 2 * len(early)
    assert (facets.offsets - (whole.levels @ facets.normals.T).min(axis=0)).max() < 0.02


def test_a_count_that_keeps_doubling_is_pointed_out(monkeypatch):
    monkeypatch.setattr(vertices, "_MANY_POINTS", 5)
    with pytest.warns(lexfront.InputWarning, match="millions"):
        lexfront.front(lexfront.generate(4, 4, objectives=4, seed=1), "complete", solves=40, jobs=1)

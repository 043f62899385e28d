from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import random_model

import lexfront
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.archive import Archive
from lexfront.exact.solving.bulk_checking import all_with_indicators, all_with_noise, clearly_feasible, feasible_among
from lexfront.exact.solving.plans import Plan, Plans, violations_of, with_indicators, with_noise
from lexfront.exact.solving.tasks import Hyperplane, Scalarisation, Solved

KINDS = st.lists(
    st.sampled_from(["fuzzy", "continuous", "integer", "binary", "signed", "free"]), min_size=1, max_size=4
)


def some_plans(problem, seed, count=40):
    """Mostly small whole numbers, so that many plans hold and many rows are tight; some a little off."""
    random, variables, size = np.random.default_rng(seed), problem.variables, problem.shape.size
    values = np.sort(random.choice([0, 0, 0, 1, 1, 2, 3, -1], (count, len(variables.names), size)), axis=2) * 1.0
    crisp = ~variables.declared_fuzzy & (random.random(values.shape[:2]) < 0.97)
    values = np.where(crisp[..., None], values[..., size // 2, None], values)
    values = np.where(random.random((count, 1, 1)) < 0.8, values.clip(variables.lower, variables.upper), values)
    values *= 1 + random.choice([0, 0, 0, 0, 0, 1e-15, 4e-9, -9e-9, 1.5e-8, 1e-7], (count, 1, 1))
    return [Plan.sparse(np.arange(len(variables.names)), own) for own in values]


@pytest.mark.slow
@given(
    st.integers(0, 10**6),
    KINDS,
    st.sampled_from(["tifn", "trapezoidal"]),
    st.booleans(),
)
def test_many_plans_are_checked_as_each_is_alone(seed, kinds, shape, indicator):
    problem = random_model(seed, ["fuzzy"] * indicator + kinds, shape, indicator=indicator)[0]
    given_plans = some_plans(problem, seed)
    plans = all_with_indicators(problem, Plans.of(given_plans, problem.shape.size))
    alone = [with_indicators(problem, plan) for plan in given_plans]
    assert feasible_among(problem, plans).tolist() == [not violations_of(problem, plan) for plan in alone]
    for place, (plan, *found) in enumerate(zip(alone, *all_with_noise(problem, plans), strict=True)):
        assert np.array_equal(plans[place].variables, plan.variables)
        assert np.array_equal(plans[place].values, plan.values)
        for own, expected in zip(found, with_noise(problem, plan), strict=True):
            np.testing.assert_allclose(own, expected, rtol=1e-14)


def line(second=1):
    model = lexfront.Model("line")
    x, y = model.integer("x", upper=9), model.integer("y", upper=9)
    model.minimize("a", x)
    model.minimize("b", second * y)
    model.constrain(x + y >= 9)
    ledger = Ledger(Instance(model.build(), Settings()), None)
    size = ledger.problem.shape.size
    pairs = product(range(10), repeat=2)
    return ledger, Plans.of([Plan.of({0: (x,) * size, 1: (y,) * size}, size) for x, y in pairs], size)


def test_tight_whole_plans_need_no_second_look():
    ledger, plans = line()
    assert clearly_feasible(ledger.problem, plans).tolist() == [x + y >= 9 for x, y in product(range(10), repeat=2)]


def test_adopted_plans_are_checked_confined_and_filtered():
    ledger, plans = line()
    ledger.confine((6.0, None))
    assert ledger.adopt(plans) == 45 and ledger.adopt(Plans.of([], ledger.problem.shape.size)) == 0
    points = ledger.archive.in_order()
    assert [point.objectives[:, 0].tolist() for point in points] == [[x, 9 - x] for x in range(7)]
    assert {(p.proven, p.gap, p.note) for p in points} == {(False, None, "found by local search")}
    assert {point.scalarisation for point in points} == {Scalarisation(0, (1.0, 1.0), (6.0, None))}
    assert ledger.tasks([Scalarisation(0, (1.0, 0.01), (None, 5.0))], None)[0].plans[0] is points[4].plan
    assert not ledger.archive.add(points[2])


@pytest.mark.parametrize(
    ("second", "normal", "offset", "proven"),
    [
        (1, (2, 2), 18, 10),
        (1, (2, 2), 18 - 1e-9, 0),
        (1, (1, 2), 9, 1),
        (1, (1e-13, 1), 9e-13, 1),
        (1, (1, 1e-13), 0, 0),
        (lexfront.TIFN("(0,1,2;0,1,2)"), (1, 1), 9, 0),
    ],
)
def test_only_a_crisp_point_on_a_plane_is_proven(second, normal, offset, proven):
    ledger, plans = line(second)
    ledger.adopt(plans)
    ledger.planes += [Hyperplane(np.ones(2), 3.0), Hyperplane(np.array(normal, float), offset)]
    ledger.adopt(plans)
    assert len(ledger.archive) == 10 and sum(point.proven for point in ledger.archive.points) == proven
    for point in ledger.archive.points:
        weights, levels = np.array(point.scalarisation.weights), ledger.problem.ranking.level(point.objectives)
        assert weights @ levels * (1 - point.gap) <= min(weights @ [0, 9], weights @ [9, 0]) + 1e-12


@given(st.integers(0, 10**6), st.integers(1, 5))
def test_many_points_are_filtered_as_each_is_alone(seed, count):
    problem, random = random_model(0, ["fuzzy"], objectives=count)[0], np.random.default_rng(seed)
    values = np.sort(random.integers(1, 4, (60, count, problem.shape.size)), axis=2)[random.integers(0, 60, 90)]
    values = values * (1 + random.uniform(-1e-13, 1e-13, values.shape))
    points = [Solved(None, own, None, False, random.choice([0.1, 0.2, None])) for own in values]
    alone, together = Archive(problem), Archive(problem)
    for point in points:
        alone.add(point)
    for part in (points[:10], points[30:50], points[80:]):
        for point in part:
            together.add(point)
        together.extend({10: points[10:30], 20: points[50:80]}.get(len(part), []))
    assert together.in_order() == alone.in_order()
    np.testing.assert_allclose(together.levels, [problem.keys(point.objectives)[:, 0] for point in together.points])

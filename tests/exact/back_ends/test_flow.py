"""The network simplex back end against HiGHS, on small networks that are full of ties and zeros."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import same_front
from scipy.optimize import linprog

import lexfront
from lexfront import Model
from lexfront.exact.back_ends import flow
from lexfront.exact.back_ends.flow import flow_solver as flow_solver
from lexfront.exact.back_ends.flow import relaxation
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver
from lexfront.exact.crisp.network_simplex import price_kernels
from lexfront.exact.linear.instance import Instance
from lexfront.exact.linear.layers import layers_of
from lexfront.exact.numbers.shapes import SHAPES, shape_named
from lexfront.exact.settings import Settings
from lexfront.hybrid import solvers


def degenerate_network(seed, shape=None):
    """Sources, depots and destinations; by the seed also equalities, crisp flows, bounds, side rows and odd costs."""
    random = np.random.default_rng(seed)
    shape, crisp, balanced = shape or list(SHAPES)[seed % 4], seed % 3 == 0, seed % 5 == 0
    model, size, unit = Model(shape=shape), shape_named(shape).size, random.choice([1, 0.01, 1 / 3, 1e6])
    sources, depots, sinks = (range(a, b) for a, b in pairwise(np.cumsum([0, *random.integers([1, 0, 1], [4, 3, 7])])))

    def number(low, high, spread):
        return (random.integers(low, high) + np.cumsum(random.integers(0, spread, size))) * 1.0

    flows = {}
    for i in [*sources, *depots]:
        for j in (j for j in [*depots, *sinks] if j > i and (i == 0 or random.random() < 0.8)):
            bounds = (
                {"upper": 6 * unit} if random.random() < 0.15 else {"lower": unit} if random.random() < 0.04 else {}
            )
            flows[i, j] = (model.continuous if crisp else model.fuzzy)(f"x{i}_{j}", **bounds)

    def total(end, place):
        return sum(x for route, x in flows.items() if route[end] == place)

    def constrain(comparison):
        if not isinstance(comparison, bool | np.bool_):
            model.constrain(comparison, order="componentwise")

    demands = np.array([number(0, 5, 1 if crisp and balanced else 2) for _ in sinks]) * unit
    for j, demand in zip(sinks, demands, strict=True):
        constrain(total(1, j) == demand if balanced else total(1, j) >= demand)
    for i in (i for i in sources if any(route[0] == i for route in flows)):
        share = demands.sum(axis=0) / len(sources)
        constrain(total(0, i) == share if balanced else total(0, i) <= share + number(0, 6, 2) * unit)
    for k in depots:
        constrain(total(1, k) == total(0, k))
    for _ in range(seed % 7 // 3):
        constrain(sum(int(random.integers(1, 3)) * x for x in list(flows.values())[::2]) <= number(8, 30, 3) * unit)
    for r in range(2 + seed % 2):
        rates = [1e9 if random.random() < 0.03 else number(-(seed % 4 == 1), 4, 2) / 10 for _ in flows]
        add = model.maximize if r == 2 and seed % 4 == 3 else model.minimize
        add(f"z{r}", sum(x * rate for rate, x in zip(rates, flows.values(), strict=True)))
    return model.build()


def weighted_indices(result):
    return np.array(list({result[0].objective: 1, **result[0].weights}.values())) @ result.problem.keys(
        result.parameters[0]
    )


@pytest.mark.mostly_slow
@pytest.mark.parametrize(
    ("seed", "shape"),
    [*((seed, None) for seed in [*range(22), 25, 80, 99]), (1, "lr-ifn:linear,power2"), (2, "interval-valued-ifn")],
)
def test_both_back_ends_agree_in_every_index(seed, shape):
    problem = degenerate_network(seed, shape)

    def both(indices=None, **options):
        flow, highs = (lexfront.solve(problem, back_end=name, **options) for name in ("flow", "highs"))
        assert flow.status == highs.status and not any("no continuous network" in note for note in flow.notes)
        if len(flow):
            size = np.abs(highs.parameters).max()
            np.testing.assert_allclose(
                weighted_indices(flow)[:indices],
                weighted_indices(highs)[:indices],
                atol=1e-9 * size + 1e-3 * bool(indices),
            )
        return flow

    weights = dict.fromkeys(problem.objectives.names[1:], 1)
    ends = [both(weights=weights), both(priority="z0"), lexfront.solve(problem, priority="z1", back_end="flow")]
    if all(ends):
        worst, best = ends[1].levels[0, 1], ends[2].levels[0, 1]
        for level in (best, (best + worst) / 2, best - 0.01 * abs(best) - 0.01):
            both(weights=weights, level_bounds={"z1": level})
            both(priority="z0", level_bounds={"z1": level})
        both(1, weights=weights, bounds={"z1": (ends[1].parameters[0, 1] + ends[2].parameters[0, 1]) / 2})
        assert lexfront.check(problem, ends[0][0], back_end="flow").verdict == "Pareto optimal"


@pytest.mark.slow
@pytest.mark.parametrize("conveyances", [0, 3])
def test_a_large_network_needs_no_other_back_end_and_is_optimal(conveyances, monkeypatch):
    problem = lexfront.generate(5, 120, conveyances=conveyances, objectives=3, geographic=True, seed=3)
    with monkeypatch.context() as patch:
        patch.setattr(HighsSolver, "__init__", lambda *_: 1 / 0)
        fronts = [lexfront.front(problem, method, solves=16, jobs=1, back_end="flow") for method in ("hybrid", "grid")]
        patch.setattr(flow, "_ARCS_FOR_THREADS", 0)
        assert same_front(fronts[0], lexfront.front(problem, solves=16, jobs=3, back_end="flow"))
    for front in fronts:
        assert front.stats["failed"] == 0 and len(front) > 6
        for point in front[::4]:
            assert lexfront.check(problem, point, back_end="highs").verdict == "Pareto optimal"


def test_a_resumed_run_equals_an_unbroken_one_and_may_change_its_back_end(tmp_path):
    problem, log = lexfront.generate(4, 70, conveyances=2, geographic=True), tmp_path / "log"
    lexfront.front(problem, solves=9, jobs=1, back_end="flow", checkpoint=log)
    unbroken = lexfront.front(problem, solves=14, jobs=1, back_end="flow")
    assert same_front(lexfront.front(problem, solves=14, jobs=1, back_end="flow", checkpoint=log), unbroken)
    longer = lexfront.front(problem, solves=18, jobs=1, checkpoint=log, back_end="highs")
    assert set(map(tuple, unbroken.levels)) < set(map(tuple, longer.levels))


def test_what_is_no_network_goes_to_highs():
    problem = lexfront.load("mahajan-gupta")
    left = replace(problem.constraints.left, coefficient=2 * problem.constraints.left.coefficient)
    result = lexfront.solve(replace(problem, constraints=replace(problem.constraints, left=left)), back_end="flow")
    assert result.levels[0, 0] == pytest.approx(378 / 2) and "no continuous network" in result.notes[0]


def with_maximums(side, maximum, fuzzy, every=None):
    """A network whose routes have this maximum, but for one in `every`, which has a real one."""
    random, model = np.random.default_rng(side), Model()
    add = model.fuzzy if fuzzy else model.continuous
    uppers = [12.5 if every and route % every == 0 else maximum for route in range(side * side)]
    flows = np.array([add(f"x{route}", upper=upper) for route, upper in enumerate(uppers)]).reshape(side, side)
    for place in range(side):
        model.constrain(sum(flows[place]) <= 60.37 + place, order="componentwise")
        model.constrain(sum(flows[:, place]) >= 40.01 + place, order="componentwise")
    for r in range(2):
        model.minimize(f"z{r}", sum(rate * x for rate, x in zip(random.random(side * side), flows.flat, strict=True)))
    return model.build()


@pytest.mark.parametrize("maximum", [1e7, 1e11, 1e12, 1e15])
@pytest.mark.parametrize(("fuzzy", "every"), [(False, None), (False, 3), (True, None)])
def test_a_maximum_that_stands_for_none_is_solved_as_none(maximum, fuzzy, every, monkeypatch):
    monkeypatch.setattr(HighsSolver, "__init__", lambda *_: 1 / 0)
    problems = [with_maximums(6, upper, fuzzy, every) for upper in (maximum, None)]
    stand_in, none = (lexfront.front(problem, solves=6, jobs=1, back_end="flow") for problem in problems)
    assert stand_in.stats["failed"] == 0 and len(stand_in) == 6 and same_front(stand_in, none)
    layers = layers_of(problems[0])
    assert layers.graph.steps == 100 and not layers.graph.rounded and not layers.side.upper.size


@pytest.mark.parametrize("fuzzy", [False, True])
def test_a_huge_maximum_still_binds_flow_that_gains_by_going_round(fuzzy):
    model = Model()
    there, back, into, out = ((model.fuzzy if fuzzy else model.continuous)(name, upper=1e6) for name in "abcd")
    for row in (into <= 3, into + back == there, there == back + out, out >= 2):
        model.constrain(row, order="componentwise")
    model.maximize("gain", there)
    assert layers_of(model.build()) is not None
    assert lexfront.solve(model, back_end="flow").levels[0, 0] == pytest.approx(1e6)


def balanced_with_a_rounded_total(seed, fuzzy, digits):
    """A balanced network. With `digits`, it also has a weighted sum of its own rows, rounded to so many."""
    random, model = np.random.default_rng(seed), Model()
    flows = np.array([(model.fuzzy if fuzzy else model.continuous)(f"x{k}") for k in range(16)]).reshape(4, 4)
    plan = random.integers(1, 20, (4, 4))
    for place in range(4):
        model.constrain(sum(flows[place]) == int(plan[place].sum()), order="componentwise")
        model.constrain(sum(flows[:, place]) == int(plan[:, place].sum()), order="componentwise")
    weights = random.integers(1, 9, (4, 1)) / 7 + random.integers(1, 9, 4) / 3
    if digits:
        *rates, total = (float(f"{value:.{digits}g}") for value in (*weights.flat, (weights * plan).sum()))
        model.constrain(sum(r * x for r, x in zip(rates, flows.flat, strict=True)) == total, order="componentwise")
    for r in range(2):
        rates = random.integers(1, 30, 16).tolist()
        model.minimize(f"z{r}", sum(rate * x for rate, x in zip(rates, flows.flat, strict=True)))
    return model


@pytest.mark.parametrize("fuzzy", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_side_row_that_the_others_imply_but_for_rounding_cuts_off_nothing(seed, fuzzy):
    rounded, plain = (lexfront.solve(balanced_with_a_rounded_total(seed, fuzzy, d), back_end="flow") for d in (10, 0))
    assert rounded[0].proven and rounded.levels == pytest.approx(plain.levels, rel=1e-8)


@pytest.mark.parametrize(("objectives", "geographic"), [(2, True), (3, False), (5, False)])
def test_bounds_on_levels_are_met_without_a_linear_program(objectives, geographic, monkeypatch):
    problem, programs = lexfront.generate(7, 8, objectives=objectives, geographic=geographic, seed=4), []
    by_program = flow_solver.exact_optimum
    monkeypatch.setattr(flow_solver, "exact_optimum", lambda *task: programs.append(1) or by_program(*task))
    front = lexfront.front(problem, solves=24, jobs=1, back_end="flow")
    assert len(programs) <= front.stats["infeasible"] + 2 and len(front) > 15
    for point in front[::3]:
        assert lexfront.check(problem, point, back_end="highs").verdict == "Pareto optimal"


@settings(derandomize=True, deadline=None, max_examples=40)
@given(seed=st.integers(0, 10**6), size=st.integers(1, 4), count=st.integers(1, 12))
def test_the_summit_of_planes_is_that_of_a_linear_program(seed, size, count):
    random = np.random.default_rng(seed)
    values, slopes = random.integers(-5, 6, count) * 1.0, random.integers(-3, 4, (count, size)) * 1.0
    low, prices = random.integers(0, 2, size) * 1.0, np.zeros(size)
    high = low + random.integers(1, 4, size)
    height = price_kernels.summit(values, slopes, count, low, high, 1e-12, prices)
    rows, bounds = np.column_stack([np.ones(count), -slopes]), [(None, None), *zip(low, high, strict=True)]
    assert height == pytest.approx(-linprog(-np.eye(size + 1)[0], rows, values, bounds=bounds).fun)
    assert height == pytest.approx((values + slopes @ prices).min()) and (low <= prices).all() & (prices <= high).all()


@pytest.mark.parametrize(
    ("problem", "for_a_front", "for_one_solve"),
    [
        (lambda: lexfront.generate(6, 6), False, False),
        (lambda: lexfront.generate(12, 12), True, False),
        (lambda: lexfront.generate(20, 300), True, True),
        (lambda: lexfront.generate(30, 30, conveyances=3), False, False),
        (lambda: lexfront.generate(20, 200, depots=8), False, False),
        (lambda: lexfront.generate(20, 100, conveyances=3), True, False),
        (lambda: with_maximums(78, None, True, every=7), False, False),
        (lambda: lexfront.generate(20, 400, conveyances=3), True, True),
        (lambda: with_maximums(12, None, True, every=7), False, False),
        (lambda: with_maximums(12, 55, True), True, False),
        (lambda: with_maximums(24, None, False, every=7), True, False),
    ],
)
def test_the_back_end_follows_the_size_the_side_rows_and_the_number_of_solves(problem, for_a_front, for_one_solve):
    chosen = [flow.accepts(Instance(problem(), Settings(), many_solves=many)) for many in (True, False)]
    assert chosen == [for_a_front, for_one_solve]


def test_going_between_weights_in_stages_ends_at_the_same_optima(monkeypatch):
    problem, fronts = lexfront.generate(61, 61, objectives=3, seed=2), []
    for nodes in (10, np.inf):
        monkeypatch.setattr(relaxation, "_NODES_MOVED", nodes)
        fronts.append(lexfront.front(problem, solves=12, jobs=1))
    assert len(fronts[0]) == 12
    np.testing.assert_allclose(fronts[0].parameters, fronts[1].parameters, rtol=1e-12)


def test_a_small_network_gives_the_same_front_in_processes(monkeypatch):
    problem = lexfront.generate(12, 12, objectives=3, seed=3)
    instance = Instance(problem, Settings(), many_solves=True)
    assert [solvers.gains_by_workers(instance, solves) for solves in (1000, 5000, None)] == [False, True, True]
    assert not solvers.runs_on_threads(instance)
    alone = lexfront.front(problem, solves=20, jobs=2)
    monkeypatch.setattr("lexfront.hybrid.solvers._BOUNDS_FOR_PROCESSES", 0)
    assert same_front(alone, lexfront.front(problem, solves=20, jobs=2))

"""The local search, against fronts found by enumeration."""

import itertools

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import levels_of, same_front, true_error

import lexfront
from lexfront.exact.choice import solver_for
from lexfront.exact.clock import Clock
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_rows
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.offsets import centred
from lexfront.exact.solving.plans import Plan, Plans
from lexfront.exact.solving.tasks import Task
from lexfront.hybrid.local import local_search, plan_pool
from lexfront.hybrid.local.dominance_tree import undominated
from lexfront.hybrid.local.local_search import LocalSearch
from lexfront.hybrid.local.weighted_relaxations import Relaxing

pytestmark = pytest.mark.slow


def drawn(kind, seed, count=2, spread=0):
    """A small model of one kind, with every feasible plan's levels. A spread is lopsided, so that it moves them."""
    random = np.random.default_rng(seed)
    width, top = (7, 3) if kind == "general" else (16, 1)
    plans = np.array(list(itertools.product(range(top + 1), repeat=width)))
    costs = random.integers(1, 40, (count, width))
    if kind == "assignment":
        matrix, relation, limits = np.vstack([np.kron(np.eye(4), np.ones(4)), np.tile(np.eye(4), 4)]), "=", np.ones(8)
    elif kind == "covering":
        matrix, relation, limits = (random.random((9, width)) < 0.25) + np.eye(9, width) > 0, ">=", np.ones(9)
    else:
        matrix, relation, costs = random.integers(1, 30, (2, width)), "<=", -costs
        limits = matrix.sum(axis=1) * top // 2
    model, above = lexfront.Model(), spread * random.integers(0, 4, costs.shape)
    columns = [model.integer(f"x{j}", upper=top) for j in range(width)]
    for r in range(count):
        numbers = [lexfront.TIFN(c, c, c + a) for c, a in zip(costs[r].tolist(), above[r].tolist(), strict=True)]
        model.minimize(f"z{r}", sum(number * x for number, x in zip(numbers, columns, strict=True)))
    compare = {"=": np.equal, "<=": np.less_equal, ">=": np.greater_equal}[relation]
    for row, limit in zip(matrix.astype(int).tolist(), limits.tolist(), strict=True):
        total = sum(a * x for a, x in zip(row, columns, strict=True) if a)
        model.constrain(total == limit if relation == "=" else total <= limit if relation == "<=" else total >= limit)
    feasible = plans[compare(plans @ matrix.T, limits).all(axis=1)]
    return lexfront.load(model), moocore.filter_dominated(feasible @ (costs + above / 4).T)


def searched_alone(problem, turns=30):
    """The ledger after so many turns of the heuristics, with no exact solve."""
    ledger = Ledger(Instance(centred(problem), Settings()), None)
    search, kept = LocalSearch(ledger, 0, None, 1), {}
    for _ in range(turns):
        if errands := search.errands(Clock()):
            search.harvest(errands, [errand.carry_out(ledger.instance, kept, Clock()) for errand in errands], 0.0)
    assert ledger.adopt(search.plans) == 0
    return ledger


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    monkeypatch.setattr(local_search, "_SHORTEST_TURN", 0.005)
    monkeypatch.setattr(local_search, "_LONGEST_COUNTED", 0.01)
    monkeypatch.setattr(local_search, "_FIRST_SECONDS", 0.1)
    monkeypatch.setattr(local_search, "_SECONDS_PER_SOLVE", 0.005)


@pytest.mark.parametrize("kind", ["knapsack", "general", "assignment", "covering"])
@pytest.mark.parametrize(("count", "spread"), [(2, 0), (3, 1), (6, 0)])
def test_the_search_alone_finds_nearly_the_whole_front_and_claims_nothing_false(kind, count, spread):
    problem, exact = drawn(kind, count, count, spread)
    ledger, whole = searched_alone(problem), set(map(tuple, exact.tolist()))
    found = dict(zip(map(tuple, ledger.archive.levels.round(6).tolist()), ledger.archive.points, strict=True))
    assert len(whole & set(found)) >= 0.95 * len(whole)
    assert all(levels in whole for levels, point in found.items() if point.proven)
    assert ledger.planes and all((exact @ plane.normal >= plane.offset).all() for plane in ledger.planes)


@pytest.mark.parametrize("heuristic", local_search.HEURISTICS[1:], ids=lambda kind: kind.__name__)
def test_each_heuristic_adds_to_what_the_relaxations_give(heuristic, monkeypatch):
    problem = sites(3) if heuristic.__name__ == "Slices" else drawn("knapsack", 2, 4)[0]
    counts = []
    for kinds in ((Relaxing,), (Relaxing, heuristic)):
        monkeypatch.setattr(local_search, "HEURISTICS", kinds)
        counts.append(len(searched_alone(problem, 16).archive))
    assert counts[1] > counts[0]


def sites(seed, room=45.5):
    """Five sites that may open, with room for a part of six customers' demands."""
    random, model = np.random.default_rng(seed), lexfront.Model()
    opened = [model.binary(f"open {i}") for i in range(5)]
    flows = [[model.continuous(f"x{i}{j}") for j in range(6)] for i in range(5)]
    for r in range(2):
        rates = random.integers(1, 20, 30).tolist() + random.integers(50, 200, 5).tolist()
        model.minimize(f"z{r}", sum(c * x for c, x in zip(rates, [*sum(flows, []), *opened], strict=True)))  # noqa: RUF017
    for row, switch in zip(flows, opened, strict=True):
        model.constrain(sum(row) <= room * switch)
    for column in zip(*flows, strict=True):
        model.constrain(sum(column) >= int(random.integers(5, 20)))
    return lexfront.load(model)


def test_a_mixed_front_is_dense_and_lies_on_the_exact_one():
    problem = sites(1)
    found, exact = searched_alone(problem, 60).archive.levels, lexfront.front(problem, "complete", jobs=1)
    assert len(found) > 300 and true_error(found, exact.levels) < 0.02


@pytest.mark.parametrize("switches", [{}, {"order": "lexicographic"}])
def test_a_fuzzy_network_in_whole_units_gives_plans_that_pass_the_check(switches):
    problem = lexfront.load(lexfront.generate(4, 4, seed=1), whole_units=True, **switches)
    assert len(searched_alone(problem, 20).archive) > 30


def test_indicators_follow_their_flows():
    assert len(searched_alone(lexfront.generate(3, 3, seed=3, fixed_charge=True), 20).archive) > 10


@pytest.mark.parametrize("seed", range(4))
def test_a_front_has_more_points_and_a_valid_bound(seed):
    problem, exact = drawn("knapsack", seed, 3, seed % 2)
    sparse, dense = (lexfront.front(problem, solves=5, jobs=1, local_search=on) for on in (None, True))
    assert len(sparse) <= 5 < len(dense) and true_error(dense.levels, exact) <= dense.error_bound
    assert {tuple(row) for row, point in zip(dense.levels.round(6), dense, strict=True) if point.proven} <= set(
        map(tuple, exact)
    )


def test_level_bounds_confine_the_search():
    problem, exact = drawn("knapsack", 5, 3)
    limit = float(np.median(exact[:, 1]))
    front = lexfront.front(problem, solves=4, jobs=1, local_search=True, level_bounds={"z1": limit})
    assert levels_of(front) == sorted(map(tuple, exact[exact[:, 1] <= limit].tolist()))


def test_a_small_problem_still_ends_complete_and_proven_under_a_time_limit():
    problem, exact = drawn("knapsack", 1)
    front = lexfront.front(problem, time_limit=600, jobs=1, local_search=True)
    assert front.status == "complete" and all(point.proven for point in front)
    assert levels_of(front) == sorted(map(tuple, exact.tolist()))


def test_an_infeasible_problem_is_still_called_so():
    model = lexfront.Model()
    x, y = (model.binary(name) for name in "xy")
    model.minimize("a", x), model.minimize("b", y), model.constrain(2 * x + 2 * y == 1)
    assert lexfront.front(model, jobs=1, local_search=True).status == "infeasible"


def test_the_seed_fixes_the_front_on_any_number_of_workers():
    problem = lexfront.load(lexfront.generate(5, 5, objectives=3, seed=1), whole_units=True)
    one, two, other = (
        lexfront.front(problem, solves=8, local_search=True, **how)
        for how in ({"jobs": 1}, {"jobs": 2}, {"jobs": 1, "seed": 1})
    )
    assert len(one) > 100 and same_front(one, two) and not same_front(one, other)


def test_a_checkpoint_keeps_the_plans(tmp_path):
    problem, log = drawn("knapsack", 0, 4)[0], tmp_path / "log"
    first = lexfront.front(problem, solves=5, jobs=1, local_search=True, checkpoint=log)
    for local in (True, False, True):
        again = lexfront.front(problem, solves=5, jobs=1, local_search=local, checkpoint=log)
        assert len(first) > 20 and levels_of(again) == levels_of(first)


def test_a_timed_sitting_keeps_stored_plans_that_need_auxiliary_columns(tmp_path, monkeypatch):
    random, model, log = np.random.default_rng(0), lexfront.Model(), tmp_path / "log"
    columns = [model.integer(f"x{j}", lower=-3, upper=3) for j in range(6)]
    for r in range(3):
        numbers = [lexfront.TIFN(c, c + 1, c + 4) for c in random.integers(1, 30, 6).tolist()]
        terms = zip(numbers, columns, random.choice([-1, 1], 6).tolist(), strict=True)
        model.minimize(f"z{r}", sum(number * x * sign for number, x, sign in terms))
    first = lexfront.front(model, solves=4, jobs=1, local_search=True, checkpoint=log)
    monkeypatch.setattr(LocalSearch, "is_due", lambda *_: False)
    again = lexfront.front(model, solves=5, jobs=1, local_search=True, checkpoint=log, time_limit=600)
    assert len(first) > 20 and true_error(again.levels, first.levels) < 1e-9


@pytest.mark.parametrize("room", [1e9, 1e12])
def test_no_plan_leaks_through_a_big_m(room):
    assert len(searched_alone(sites(1, room), 20).archive) > 20


def test_a_full_pool_is_thinned_and_keeps_the_best_in_each_objective(monkeypatch):
    monkeypatch.setattr(plan_pool, "MOST_POINTS", 25)
    problem, exact = drawn("knapsack", 0, 4)
    found = searched_alone(problem).archive.levels
    assert len(found) <= 25 < len(exact) and (found.min(axis=0) == exact.min(axis=0)).all()


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(1, 6), st.integers(0, 1000), st.integers(0, 2))
def test_the_tree_agrees_with_comparing_every_pair(count, seed, margin):
    levels, kept = np.random.default_rng(seed).integers(0, 12, (60, count)).astype(float), []
    for place, row in enumerate(levels):
        kept += [place] * (not (levels[kept] <= row + margin).all(axis=1).any())
    assert np.flatnonzero(undominated(levels, np.full(count, float(margin)), np.arange(60))).tolist() == kept


def test_a_plan_with_a_trace_behind_a_closed_switch_stays_out_of_the_pool():
    model = lexfront.Model()
    made, bought, running = model.continuous("made"), model.continuous("bought"), model.binary("running")
    model.minimize("cost", made + 3 * bought + 50 * running)
    model.minimize("time", 2 * made + bought)
    model.constrain(made <= 500 * running)
    model.constrain(made + bought == 40)
    space = LocalSearch(Ledger(Instance(centred(lexfront.load(model)), Settings()), None), 0, None, 1).space
    size = space.problem.shape.size
    plans = [Plan.sparse(np.arange(2), np.repeat([[leak], [40 - leak]], size, axis=1)) for leak in (1e-8, 0.0)]
    admitted = space.columns(Plans.of(plans, size))
    assert not space.has_big_m and admitted.shape[0] == 2
    assert space.trusted(admitted).tolist() == [1]


def test_the_exact_solver_keeps_most_of_the_time_while_it_adds_much():
    problem = sites(1)
    ledger = Ledger(Instance(centred(problem), Settings()), None)
    search, solver = LocalSearch(ledger, 0, 60.0, 1), solver_for(ledger.instance)
    for kind in local_search.HEURISTICS:
        search._schedule.book(kind, 1.0, 0.01)  # As in the first turns, when anything is a gain.
    for row in payoff_rows(2):
        ledger.record(row, solver.solve(Task(row), Clock()))
    search.learn(0.05)
    assert not search.is_due(1)
    ledger.record(row := ledger.scalarise(0, np.array([1, 1e-9]), np.full(2, np.inf)), solver.solve(Task(row), Clock()))
    search.learn(0.05)  # It found nothing new.
    assert search.is_due(1)

import itertools
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import knapsack, levels_of, random_model, same_front, true_error

import lexfront
from lexfront import Model
from lexfront.exact.clock import Expired
from lexfront.exact.fronts import two_phases, zones
from lexfront.hybrid.running.evaluator import Evaluator

pytestmark = pytest.mark.slow

FUZZY = {"f*": "10%"}


@pytest.fixture(autouse=True, scope="module")
def at_any_size():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zones, "_LEAST_COLUMNS", 0)
        patch.setattr(zones, "_LEAST_STEPS", 0)
        yield


@pytest.fixture
def sent(monkeypatch):
    """The tasks that went to the workers."""
    tasks, submit = [], Evaluator.submit
    monkeypatch.setattr(Evaluator, "submit", lambda self, more: (tasks.extend(more), submit(self, more))[1])
    return tasks


def whole_model(seed, kind):
    """A crisp model, and the levels of all its plans. Both objectives are minimised."""
    random, model = np.random.default_rng(seed), Model()
    if kind == "assignment":
        rows = np.vstack([np.kron(np.eye(5), np.ones(5)), np.kron(np.ones(5), np.eye(5))])
        plans = np.array([np.eye(5)[list(order)].ravel() for order in itertools.permutations(range(5))])
        lower = upper = np.ones(10)
    else:
        values, width = (range(-1, 3), 6) if kind == "general" else (range(2), 13)
        plans = np.array(list(itertools.product(values, repeat=width)))
        rows = random.uniform(0, 9, (2, width)) if kind == "reals" else random.integers(-4, 9, (3, width))
        middle = rows @ plans[random.integers(len(plans))]
        lower, upper = middle - random.choice([0.5, 4, 99], len(rows)), middle + random.choice([0.5, 4, 99], len(rows))
        if kind == "covering":
            rows = (random.random((9, width)) < 0.3) + np.eye(9, width)
            lower, upper = np.ones(9), np.full(9, 99)
    costs = random.integers(0 if kind == "covering" else -9, random.choice([4, 40]), (2, rows.shape[1])) / 4
    columns = [model.integer(f"x{j}", lower=int(plans.min()), upper=int(plans.max())) for j in range(rows.shape[1])]
    for r, row in enumerate(costs):
        model.minimize(f"z{r}", sum(c * x for c, x in zip(row, columns, strict=True)))
    for row, least, most in zip(rows, lower, upper, strict=True):
        total = sum(a * x for a, x in zip(row, columns, strict=True))
        model.constrain(total >= least)
        model.constrain(total <= most)
    return model, plans[((lower <= plans @ rows.T) & (plans @ rows.T <= upper)).all(axis=1)] @ costs.T


def non_dominated(levels):
    levels = np.unique(levels, axis=0)
    return list(map(tuple, levels[np.append(True, levels[1:, 1] < np.minimum.accumulate(levels[:-1, 1]))]))


@pytest.mark.parametrize("kind", ["assignment", "binary", "general", "covering", "reals"])
@settings(max_examples=12, derandomize=True, deadline=None)
@given(seed=st.integers(0, 10**6))
def test_crisp_fronts_agree_with_enumeration(kind, seed):
    model, levels = whole_model(seed, kind)
    front = lexfront.front(model, "complete", jobs=1)
    assert (front.status, levels_of(front)) == ("complete", non_dominated(levels))
    assert all(point.proven for point in front)


@pytest.mark.parametrize("seed", range(16))
def test_no_plan_dominates_a_point_of_a_fuzzy_front(seed, sent):
    shape = ["tifn", "triangular", "trapezoidal", "trapezoidal-ifn"][seed % 4]
    problem, reference, _ = random_model(seed, ["integer", "binary"] * 3, shape, 2, seed % 3)
    front = lexfront.front(problem, "complete", jobs=1)
    np.testing.assert_allclose(levels_of(front), reference.front(), atol=1e-6)
    assert len(sent) == 2 or seed % 3  # A later index of an inequality may leave a zone to the workers.

    def key(plan):
        return [tuple(row) for row in reference.keys(plan).round(9)]

    keys = [key(plan) for plan in reference.integer_plans() if reference.feasible(plan)]
    for point in front:
        own = key(point.variables)
        assert point.proven and reference.feasible(point.variables)
        assert not any(other != own and other[0] <= own[0] and other[1] <= own[1] for other in keys)


@pytest.mark.parametrize("order", list(itertools.permutations([1, 2, 3])))
def test_later_indices_choose_among_plans_with_equal_levels(order, sent):
    model = Model(shape="triangular")
    choices = [(0, 9, 0), (9, 0, 0), *((4, 4, width) for width in order)]
    picks = [model.binary(f"x{i}") for i in range(len(choices))]
    model.constrain(sum(picks) == 1)
    costs = [lexfront.FuzzyNumber([a - width, a, a + width], "triangular") for a, _, width in choices]
    model.minimize("z0", sum(cost * pick for cost, pick in zip(costs, picks, strict=True)))
    model.minimize("z1", sum(choice[1] * pick for choice, pick in zip(choices, picks, strict=True)))
    front = lexfront.front(model, "complete", jobs=1)
    assert len(front) == 3 and len(sent) == 2
    best = [i for i in range(2, 5) if not any(lexfront.dominates([costs[j]], [costs[i]]) for j in range(2, 5))]
    assert [f"x{i}" for i in best] == list(front[1].variables)


@pytest.mark.parametrize("spread", [None, FUZZY])
def test_only_the_payoff_table_goes_to_the_workers(spread, sent):
    model, expected = knapsack(5, 14, 2, constants=[-1e6, 0.5])
    front = lexfront.front(lexfront.load(model, spread=spread), "complete", jobs=1)
    assert (front.status, levels_of(front), len(sent), front.error_bound) == ("complete", expected, 2, 0)


def test_a_fuzzy_capacity_is_strict_where_its_ranking_says_so(sent):
    model, profits = Model(shape="triangular"), [(9, 1), (7, 4), (5, 5), (3, 8), (1, 9), (6, 2)]
    picks = [model.binary(f"x{i}") for i in range(6)]
    for r in range(2):
        model.maximize(f"f{r}", sum(profit[r] * pick for profit, pick in zip(profits, picks, strict=True)))
    model.constrain(sum(picks) <= lexfront.FuzzyNumber([2, 3, 4], "triangular"))
    front = lexfront.front(model, "complete", jobs=1)
    assert len(sent) == 2
    assert levels_of(front) == levels_of(lexfront.front(model, "complete", jobs=1, formulation="paper"))


def test_level_bounds_leave_their_part_of_the_front(sent):
    model, expected = knapsack(5, 14, 2)
    bounds = {"f0": expected[1][0], "f1": expected[-2][1]}
    front = lexfront.front(model, "complete", jobs=1, level_bounds=bounds)
    assert (front.status, levels_of(front), len(sent)) == ("complete", expected[1:-1], 2)


@pytest.mark.parametrize("spread", [None, FUZZY])
@pytest.mark.parametrize("work", [1, 150, 600])
def test_zones_that_take_too_much_work_go_to_the_workers(work, spread, sent, monkeypatch):
    monkeypatch.setattr(two_phases, "_FIRST_WORK", work)
    monkeypatch.setattr(two_phases, "_MOST_WORK", work)
    model, expected = knapsack(5, 14, 2)
    front = lexfront.front(lexfront.load(model, spread=spread), "complete", jobs=1)
    assert (front.status, levels_of(front)) == ("complete", expected)
    assert len(sent) > 2 and all(point.proven for point in front)


@pytest.mark.parametrize("calls", [0, 2, 3])
def test_a_run_whose_time_is_up_keeps_its_plans(calls, monkeypatch):
    def heed(count=itertools.count()):  # noqa: B008
        if next(count) >= calls:
            raise Expired

    monkeypatch.setattr(two_phases, "heed", heed)
    model, expected = knapsack(5, 14, 2)
    front = lexfront.front(model, "complete", jobs=1)
    assert front.status == "time_limit" and (len(front) > 2) == (calls > 0)
    assert all(tuple(point.levels.values()) in expected for point in front if point.proven)
    assert true_error(-front.levels, -np.array(expected)) <= front.error_bound


def test_a_budget_of_solves_keeps_the_other_plans_unproven():
    model, expected = knapsack(5, 14, 2)
    front = lexfront.front(model, "complete", solves=3, jobs=1)
    assert (front.status, front.stats["solves"]) == ("budget", 3)
    assert len(front) > sum(point.proven for point in front) >= 3
    assert true_error(-front.levels, -np.array(expected)) <= front.error_bound


@pytest.mark.parametrize("by_solves", [False, True])
def test_a_checkpoint_keeps_its_solves(by_solves, tmp_path, monkeypatch):
    (model, expected), path = knapsack(5, 14, 2), tmp_path / "run"
    with monkeypatch.context() as patch:
        patch.setattr(zones, "_LEAST_COLUMNS", 99 * by_solves)
        lexfront.front(model, "complete", solves=4, jobs=1, checkpoint=path)
    before = path.read_text().splitlines()[1:-1]
    front = lexfront.front(model, "complete", jobs=1, checkpoint=path)
    assert (front.status, levels_of(front)) == ("complete", expected)
    assert len(before) == 4 and path.read_text().splitlines()[1:5] == before
    assert same_front(front, lexfront.front(model, "complete", jobs=1))


def test_the_front_is_the_same_on_two_workers():
    model = whole_model(3, "assignment")[0]
    assert same_front(*(lexfront.front(model, "complete", jobs=jobs) for jobs in (1, 2)))


def test_a_small_problem_does_not_load_numba():
    code = "import lexfront, sys; lexfront.front('aneja-nair', 'complete', jobs=1); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

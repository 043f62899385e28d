from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import knapsack, levels_of, random_model, same_front
from scipy.optimize import linprog

import lexfront
from lexfront import Model
from lexfront.exact.clock import Clock
from lexfront.exact.settings import Settings
from lexfront.exact.solving.archive import Archive
from lexfront.exact.solving.tasks import Solved
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import run_method


def least_cost_level(problem, limits):
    """The least level of the first objective of a plain network, by SciPy on the parameters themselves."""
    from scipy import sparse

    routes, size, left = len(problem.variables.names), problem.shape.size, problem.constraints.left
    sums = sparse.coo_array((problem.constraints.relation[left.row], (left.row, left.variable)))
    levels = (problem.objectives.forms.coefficient * problem.ranking.matrix[0]).reshape(len(limits) + 1, -1)
    rows = [sparse.kron(sums, np.eye(size)), sparse.kron(sparse.eye_array(routes), -np.diff(np.eye(size), axis=0))]
    amounts = (problem.constraints.right.constant * problem.constraints.relation[:, None]).ravel()
    upper = np.concatenate([amounts, np.zeros(routes * (size - 1)), np.array(limits) * (1 + 1e-12)])
    return linprog(levels[0], sparse.vstack([*rows, sparse.csr_array(levels[1:])]), upper).fun


def test_200_solves_give_a_dense_front_of_optimal_points():
    problem = lexfront.generate(12, 12, objectives=3, seed=7)
    front = lexfront.front(problem, jobs=1)
    assert front.stats["solves"] == 200 and len(levels_of(front)) >= 150
    for cost, *others in front.levels[::12]:
        assert least_cost_level(problem, others) == pytest.approx(cost, rel=1e-7)


def test_sifting_and_steering_by_weights_reach_the_true_optimum():
    problem = lexfront.generate(65, 60, seed=2)
    front = lexfront.front(problem, solves=14, jobs=1)
    assert len(front) == 14
    assert least_cost_level(problem, front.levels[6, 1:]) == pytest.approx(front.levels[6, 0], rel=1e-7)
    bounded = lexfront.solve(problem, weights={"time": 1e-6}, level_bounds={"time": front.levels[6, 1]})
    assert bounded.levels[0] == pytest.approx(front.levels[6], rel=1e-7)
    assert lexfront.solve(problem, level_bounds={"time": front.levels[-1, 1] * 0.999}).status == "infeasible"


@pytest.mark.parametrize("problem", [lexfront.generate(14, 14, objectives=3), knapsack(1, 12, 3)[0]])
def test_the_front_does_not_depend_on_the_workers(problem):
    alone = lexfront.front(problem, solves=50, seed=3, jobs=1)
    assert same_front(alone, lexfront.front(problem, solves=50, seed=3, jobs=3))


def test_the_seed_matters():
    assert not same_front(*(lexfront.front("demo", solves=20, seed=seed, jobs=1) for seed in (0, 1)))


@pytest.mark.parametrize("method", ["complete", "hybrid"])
@pytest.mark.parametrize(
    ("objectives", "extra"),
    [(2, {}), (3, {}), (4, {}), (3, {"constants": [-1e6, 0.5, 300]}), (3, {"constant_objective": True})],
)
def test_knapsack_fronts_agree_with_enumeration(method, objectives, extra):
    model, expected = knapsack(objectives, 11, objectives, **extra)
    result = lexfront.front(model, method, solves=1000, jobs=1)
    assert (result.status, levels_of(result)) == ("complete", expected)


@pytest.mark.parametrize("method", ["complete", "hybrid"])
def test_points_beyond_the_payoff_tables_nadir_are_found(method):
    choices = [(0, 5, 5), (5, 0, 5), (5, 5, 0), (1, 1, 500), (900, 2, 2)]
    model = Model()
    picks = [model.binary(f"x{i}") for i in range(len(choices))]
    model.constrain(sum(picks) == 1)
    for r in range(3):
        model.minimize(f"z{r}", sum(choice[r] * pick for choice, pick in zip(choices, picks, strict=True)))
    assert levels_of(lexfront.front(model, method, jobs=1)) == sorted(choices)


@pytest.mark.parametrize("seed", range(8))
def test_complete_agrees_with_enumeration_on_fuzzy_integer_models(seed):
    shape = ["tifn", "triangular", "trapezoidal", "trapezoidal-ifn"][seed % 4]
    problem, reference, _ = random_model(seed, ["integer", "signed", "binary", "integer"], shape, 2 + seed % 2)
    result = lexfront.front(problem, "complete", jobs=1)
    np.testing.assert_allclose(levels_of(result), reference.front(), atol=1e-6)
    assert result.status == ("complete" if reference.front() else "infeasible")


def test_complete_is_not_claimed_without_proof():
    assert lexfront.front("aneja-nair", "complete", solves=10, jobs=1).status == "budget"
    for problem in ("demo", lexfront.generate(2, 3, fixed_charge=True, shape="triangular")):
        result = lexfront.front(problem, "complete", solves=25, jobs=1)
        assert result.status == "budget" and "cannot be listed" in result.notes[0] and len(result) > 5


@pytest.mark.parametrize("kind", ["binary", "continuous"])
def test_the_hybrid_reaches_trade_offs_at_equal_levels(kind):
    """The middle two choices both have the levels (5, 5), and differ in their modal values."""
    low, high = "(3, 4, 9)", "(1, 6, 7)"
    choices = [(0, 20), (low, high), (high, low), (20, 0)]
    model = Model()
    picks = [getattr(model, kind)(f"x{i}") for i in range(4)]
    model.constrain(sum(picks) == 1)
    for r in range(2):
        model.minimize(f"z{r}", sum(choice[r] * pick for choice, pick in zip(choices, picks, strict=True)))

    hybrid = lexfront.front(model, jobs=1)
    assert len(hybrid) > len(levels_of(hybrid))
    assert all(lexfront.check(model, point).dominated is False for point in hybrid[::20])
    if kind == "binary":
        assert hybrid.parameters[:, :, 2].tolist() == [[0, 20], [4, 6], [6, 4], [20, 0]]
        assert lexfront.front(model, "complete", jobs=1).levels.tolist() == [[0, 20], [5, 5], [20, 0]]


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol", "complete"])
def test_objectives_that_do_not_conflict(method):
    model = Model()
    x = model.fuzzy("x", lower=1)
    model.minimize("a", x)
    model.minimize("b", 2 * x)
    model.maximize("constant", 7)
    result = lexfront.front(model, method, jobs=1)
    assert (result.status, result.levels.tolist(), result.stats["solves"]) == ("complete", [[1, 2, 7]], 3)


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol"])
@pytest.mark.parametrize("shape", ["triangular", "trapezoidal", "trapezoidal-ifn"])
def test_every_method_takes_every_shape(method, shape):
    problem = lexfront.generate(4, 4, conveyances=2, objectives=3, shape=shape)
    front = lexfront.front(problem, method, solves=24, jobs=1)
    assert len(front) >= 15 and lexfront.check(problem, front.choose()).dominated is False


def test_the_paper_formulation_gives_points_of_the_same_front():
    front = lexfront.front("mahajan-gupta", solves=16, jobs=1, formulation="paper")
    corners = lexfront.front("mahajan-gupta", "complete", jobs=1).levels
    assert len(front) >= 14
    np.testing.assert_allclose(np.interp(front.levels[:, 0], *corners.T), front.levels[:, 1], atol=1e-6)


def test_no_solve_is_made_whose_answer_is_known():
    ledger = run_method(knapsack(5, 11, 3)[0].build(), Settings(), Options("grid", 80, jobs=1), Clock()).ledger
    for place, record in enumerate(ledger.records[3:], 3):
        for earlier in ledger.records[3 : max(3, place - 8)]:
            reached = earlier.levels is None or (earlier.levels <= record.ceilings).all()
            assert not (reached and (record.ceilings <= earlier.ceilings).all())


@pytest.mark.parametrize("order", ["componentwise", "lexicographic"])
@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_scaling_only_scales_the_front(factor, order):
    problem = lexfront.load(lexfront.generate(6, 6, objectives=3, seed=4), order=order)
    right, forms = problem.constraints.right, problem.objectives.forms
    amounts = replace(problem.constraints, right=replace(right, constant=right.constant * factor))
    costs = replace(forms, coefficient=forms.coefficient * np.where(forms.row == 1, factor, 1)[:, None])
    expected = lexfront.front(problem, solves=30, jobs=1).levels
    for scaled, by in (
        (replace(problem, constraints=amounts), factor),
        (replace(problem, objectives=replace(problem.objectives, forms=costs)), [1, factor, 1]),
    ):
        levels = lexfront.front(scaled, solves=30, jobs=1).levels / by
        if order == "componentwise":
            np.testing.assert_allclose(levels, expected, rtol=1e-7)
        # The gap of a strict row does not scale exactly, so the search may pick other points of the same front.
        for cost, time, emissions in levels[::6]:
            bounds, weights = (
                {"time": time * (1 + 1e-5), "emissions": emissions * (1 + 1e-5)},
                {"time": 0, "emissions": 0},
            )
            assert lexfront.solve(problem, weights=weights, level_bounds=bounds).levels[0, 0] == pytest.approx(
                cost, rel=1e-3
            )


@pytest.mark.parametrize("balanced", [False, True])
def test_many_lexicographic_rows_stay_within_the_gap_of_the_relaxation(balanced):
    problem = lexfront.load(lexfront.generate(15, 15, seed=3), order="lexicographic")
    amounts = problem.constraints.right.constant
    if balanced:
        amounts[:15] = amounts[15:][::-1]
    point = lexfront.solve(problem, weights={"time": 0.5})[0]
    assert lexfront.check(problem, point).feasible
    if balanced:
        assert point.proven
        assert point.levels == pytest.approx(
            lexfront.solve(lexfront.load(problem, order="componentwise"), weights={"time": 0.5})[0].levels
        )
    else:
        assert not point.proven and "gap" in point.note and point.gap < 1e-5


@given(st.lists(st.lists(st.integers(0, 2), min_size=4, max_size=4), min_size=1, max_size=25), st.randoms())
def test_the_archive_keeps_exactly_the_undominated(rows, random):
    problem = lexfront.load("mahajan-gupta")
    values = [
        np.array([[a - 9, a - 9, b, 9 - b, 9 - b], [c - 9, c - 9, d, 9 - d, 9 - d]], float) for a, b, c, d in rows
    ]
    archive = Archive(problem)
    for value in values:
        archive.add(Solved(None, value * (1 + random.uniform(-1e-12, 1e-12)), None, True, 0.0))
    expected = {v.tobytes() for v in values if not any(lexfront.dominates(other, v) for other in values)}
    assert sorted((p.objectives.round() + 0.0).tobytes() for p in archive.points) == sorted(expected)


@pytest.mark.parametrize("order", ["componentwise", "lexicographic"])
def test_huge_stand_ins_for_plenty_and_for_forbidden_change_nothing(order):
    def network(plenty, forbidden):
        costs = np.random.default_rng(0).integers(1, 30, (6, 2, 2)).tolist()
        routes = {
            (f"S{i}", f"D{j}"): {"cost": forbidden if i == j else f"({c}, {c + 1}, {c + 3})", "time": t}
            for i, row in enumerate(costs)
            for j, (c, t) in enumerate(row)
            if forbidden or i != j
        }
        supply = {f"S{i}": plenty if i else 1 for i in range(6)}
        return lexfront.load(lexfront.transportation(supply, {"D0": "(0.2, 0.3, 0.7)", "D1": 9}, routes), order=order)

    plain = lexfront.solve(network(100, None), level_bounds={"time": 90})
    huge = lexfront.solve(network(1e9, 1e8), level_bounds={"time": 90})
    assert huge[0].proven
    np.testing.assert_allclose(huge.levels, plain.levels, rtol=1e-6)


@pytest.mark.parametrize("kind", ["millions", "reals"])
def test_complete_with_awkward_coefficients(kind):
    random, model = np.random.default_rng(3), Model()
    profits = random.integers(1, 9, (3, 10)) * 10**6 + random.integers(0, 3, (3, 10))
    profits = profits if kind == "millions" else random.uniform(0, 1, (3, 10))
    chosen = [model.binary(f"x{i}") for i in range(10)]
    for r, row in enumerate(profits):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(row, chosen, strict=True)))
    model.constrain(sum(chosen) <= 5)
    plans = (np.arange(2**10)[:, None] >> np.arange(10)) & 1
    values = np.unique(plans[plans.sum(axis=1) <= 5] @ profits.T, axis=0)
    result = lexfront.front(model, "complete", jobs=1)
    assert result.status == "complete"
    np.testing.assert_allclose(levels_of(result), [v for v in values if (values >= v).all(axis=1).sum() == 1], 0, 1e-6)

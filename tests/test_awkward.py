"""Models whose numbers are hard on a solver, with their exact answers."""

from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import knapsack, levels_of

import lexfront
from lexfront import Model, dominates
from lexfront.exact.back_ends.fast.solver import FastSolver
from lexfront.exact.numbers.decimals import common_step, difference
from lexfront.exact.solving.tasks import Status

DATA = Path(__file__).parent / "data" / "awkward"


@pytest.mark.parametrize(
    ("model", "verdict"),
    [
        ("mahajan-gupta", "dominated"),
        ("check-misses-dominance", "dominated"),
        ("check-constant", "Pareto optimal"),
        ("check-undecided", "Pareto optimal"),
    ],
)
def test_verdicts(model, verdict):
    problem = model if model == "mahajan-gupta" else DATA / f"{model}.json"
    audit = lexfront.check(problem, DATA / f"{model}.plan.json")
    assert audit.verdict == verdict
    if audit.better:
        maximised = np.flatnonzero(audit.better.problem.objectives.sign < 0).tolist()
        assert dominates([*audit.better.objectives.values()], [*audit.objectives.values()], maximize=maximised)
        assert lexfront.check(problem, audit.better).verdict == "Pareto optimal"


def test_random_plans_of_the_published_example_are_optimal_only_on_its_front():
    problem, random = lexfront.load("mahajan-gupta"), np.random.default_rng(0)
    corners, forms = lexfront.front(problem, "complete", jobs=1).levels, problem.objectives.forms
    for _ in range(25):
        costs = replace(forms, coefficient=np.sort(random.integers(1, 30, forms.coefficient.shape)) * 1.0)
        (plan,) = lexfront.solve(replace(problem, objectives=replace(problem.objectives, forms=costs)))
        audit = lexfront.check(problem, plan.variables)
        assert audit.dominated == (audit.levels["delay"] > np.interp(audit.levels["cost"], *corners.T) + 1e-9)


@pytest.mark.parametrize(
    ("model", "options", "weighted"),
    [
        ("projects", {}, 9.1e9),
        ("bigm-fuzzy-bound", {"bounds": {"z1": "(1102.753, 1340.412, 1516.309, 1712.486)"}}, 103.6837),
        (
            "forbidden-false-infeasible",
            {
                "weights": {"z1": 10},
                "bounds": {"z1": "(36000001.0198, 36000001.26661, 39600001.4924, 39600001.62552)"},
            },
            38178002956.75,
        ),
    ],
)
def test_weighted_levels(model, options, weighted):
    (point,) = lexfront.solve(DATA / f"{model}.json", **options)
    value = point.levels[point.objective] + sum(weight * point.levels[name] for name, weight in point.weights.items())
    assert point.proven and value == pytest.approx(weighted, abs=1e-4, rel=1e-12)


@pytest.mark.parametrize(
    ("model", "bounds", "plan"),
    [("constant-bound-infeasible", {"z1": 59999995.26}, {"x0": 3}), ("constant-mip-failed", {}, {"n1": 3})],
)
def test_constants_do_not_reach_the_solver(model, bounds, plan):
    assert lexfront.solve(DATA / f"{model}.json", level_bounds=bounds)[0].variables == plan


@pytest.mark.parametrize(
    ("model", "method", "front"),
    [
        ("three-jobs", "complete", [(26, 15)]),
        ("two-jobs", "hybrid", [(0, 3), (5, 0)]),
        ("large-costs", "complete", 1e8 + np.array([(0, 5), (2, 2), (5, 0)])),
        ("constant-front-failed", "grid", [(6000000001.27, 1999996.72)]),
        ("constant-complete-missing", "complete", [(-6e9 - 51 - (n - 1) / 3, 4e7 + 9 * n) for n in (3, 2, 1, 0)]),
    ],
)
def test_complete_fronts(model, method, front):
    result = lexfront.front(DATA / f"{model}.json", method, solves=14, jobs=1)
    assert result.status == "complete"
    np.testing.assert_allclose(result.levels, front, rtol=1e-15)


@pytest.mark.parametrize(("model", "solves"), [("free-solves-fail", 14), ("rounding", 40)])
def test_no_solve_fails(model, solves):
    result = lexfront.front(DATA / f"{model}.json", solves=solves, jobs=1)
    assert result.stats["failed"] == 0 and len(result) > 2 and all(point.proven for point in result)


def test_the_unbounded_objective_is_the_one_named():
    assert lexfront.front(DATA / "second-unbounded.json", jobs=1).notes == ("f2 can be improved without limit",)


@pytest.mark.parametrize("relation", ["__eq__", "__ge__"])
@pytest.mark.parametrize("kind", ["binary", "continuous"])
def test_cents_beside_a_shared_million(kind, relation):
    model, cents = Model(), [(0, 0.05), (0.02, 0.02), (0.05, 0)]
    picks = [getattr(model, kind)(name) for name in "abc"]
    model.constrain(getattr(sum(picks), relation)(1))
    for r in range(2):
        model.minimize(f"f{r}", sum((1e6 + row[r]) * pick for row, pick in zip(cents, picks, strict=True)))
    result = lexfront.front(model, "complete", jobs=1)
    assert result.status == "complete"
    np.testing.assert_allclose(result.levels - 1e6, cents, atol=1e-8)


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol"])
def test_a_constant_only_shifts_the_front(method, tmp_path):
    problem = lexfront.generate(3, 4, objectives=3, seed=5)
    forms = replace(problem.objectives.forms, constant=np.outer([7e12, -3e9, 0.1], np.ones(5)))
    shifted = replace(problem, objectives=replace(problem.objectives, forms=forms))
    lexfront.front(shifted, method, solves=20, jobs=1, checkpoint=tmp_path / "log")
    plain, resumed = (
        lexfront.front(model, method, solves=20, jobs=1, checkpoint=log)
        for model, log in ((problem, None), (shifted, tmp_path / "log"))
    )
    assert [point.variables for point in plain] == [point.variables for point in resumed]
    np.testing.assert_allclose(resumed.levels, plain.levels + forms.constant[:, 0], rtol=1e-15)


def test_a_printed_level_is_accepted_as_a_bound(cli):
    model = Model()
    x = model.continuous("x")
    model.constrain(3 * x >= 1)
    model.minimize("cost", x)
    model.maximize("profit", 7e8 - x)
    lexfront.save(model, "model.json")
    rows = [line.split() for line in cli("solve", "model.json").out.splitlines()]
    bounds = [f"--level-bound={row[0]}={row[1]}" for row in rows if row[:1] in (["cost"], ["profit"])]
    assert len(bounds) == 2 and cli("solve", "model.json", *bounds).status == 0


def one_machine(lengths, big_m):
    """Jobs in some order, by the usual big-M rows, and the least sum of their starts by trying every order."""
    model = Model()
    starts = [model.continuous(f"s{i}") for i in range(len(lengths))]
    for i, j in combinations(range(len(lengths)), 2):
        first = model.binary(f"y{i}_{j}")
        model.constrain(starts[i] + lengths[i] <= starts[j] + big_m * (1 - first))
        model.constrain(starts[j] + lengths[j] <= starts[i] + big_m * first)
    model.minimize("waiting", sum(starts))
    return model, min(np.cumsum(order)[:-1].sum() for order in permutations(lengths))


@pytest.mark.parametrize("big_m", [1e6, 1e10])
def test_big_m_rows_are_tightened(big_m):
    model, best = one_machine([3.27, 8, 5.5, 1.01, 4, 9], big_m)
    (point,) = lexfront.solve(model)
    assert point.proven and point.levels["waiting"] == pytest.approx(best, abs=1e-9)
    overlapping = {**point.variables, "s1": point["s1"] - 0.01}
    assert not lexfront.check(model, overlapping).feasible


def test_what_cannot_be_decided_names_the_row(monkeypatch):
    monkeypatch.setattr("lexfront.exact.crisp.mip.branch_and_bound._MOST_NODES", 1)
    model, best = one_machine([3, 8, 5, 1, 4, 9, 2, 2], 1e10)
    result = lexfront.solve(model)
    assert result.status in ("complete", "failed") and not any(point.proven for point in result)
    assert "double precision cannot decide: the constraint 'c1' has coefficients from 1 to 1e+10" in result.notes[-1]
    assert all(point.levels["waiting"] * (1 - point.gap) <= best for point in result)


@given(st.integers(0, 10**13), st.integers(-999, 999), st.integers(0, 4))
def test_a_difference_of_decimals_is_a_decimal(large, small, digits):
    a, b = np.array([(large + small) / 10**digits]), np.array([large / 10**digits])
    assert difference(a, b)[0] == (small / 10**digits if large > 4000 else pytest.approx(small / 10**digits))


@pytest.mark.parametrize(
    ("values", "step"),
    [([1e9 + 0.02, 1e9 + 0.06], 0.02), ([1 / 3, 2], 1 / 3), ([0.375, -1.5, 0], 0.375), ([1, np.pi, np.e], 0)],
)
def test_lattices(values, step):
    assert common_step(np.array(values)) == pytest.approx(step)


def test_time_that_is_left_goes_to_the_unproven_points(monkeypatch):
    solve = FastSolver.solve

    def slow(self, task, clock):
        outcome = solve(self, task, clock)
        if task.seconds > 400 or outcome.point is None:
            return outcome
        point = replace(outcome.point, proven=False, gap=0.5, note="stopped at a time limit")
        return replace(outcome, status=Status.LIMIT, point=point)

    monkeypatch.setattr(FastSolver, "solve", slow)
    model, front = knapsack(3, 8, 2)
    result = lexfront.front(model, time_limit=1000, jobs=1)
    assert (result.status, levels_of(result)) == ("complete", front) and all(point.proven for point in result)
    few = lexfront.front(model, time_limit=1000, solves=4, jobs=1)
    assert (few.status, few.stats["solves"]) == ("budget", 4) and all(point.proven for point in few)


@pytest.mark.parametrize("big_m", [1e4, 1e9])
@pytest.mark.parametrize("periods", [2, 14])
def test_lot_sizing_agrees_with_dynamic_programming(periods, big_m):
    """The first set-up is forced, which must not be taken for granted in cutting its M."""
    demands, model, stock, cost = np.random.default_rng(periods).integers(10, 80, periods), Model(), 0, 0
    for t, demand in enumerate(demands):
        made, kept, set_up = model.continuous(f"x{t}"), model.continuous(f"s{t}"), model.binary(f"y{t}")
        model.constrain(stock + made - kept == demand)
        model.constrain(made <= big_m * set_up)
        stock, cost = kept, cost + 100 * set_up + kept
    model.minimize("cost", cost)
    best = [0]
    for t in range(1, periods + 1):
        best.append(min(best[s] + 100 + np.arange(t - s) @ demands[s:t] for s in range(t)))
    (point,) = lexfront.solve(model)
    assert point.proven and point.levels["cost"] == pytest.approx(best[-1])

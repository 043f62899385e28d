import numpy as np
import pytest
from charged import trial

import lexfront
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.solution import AT_LIMIT, Solution
from lexfront.exact.fronts.payoff import payoff_rows
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.tasks import Scalarisation, Status, Task
from lexfront.hybrid.charges.charge_solver import ChargeSolver
from lexfront.hybrid.solvers import solver_for

pytestmark = pytest.mark.slow


def test_a_time_limit_returns_unproven_plans_with_valid_gaps(hard):
    result = lexfront.solve(hard, weights={"time": 1}, time_limit=3)
    assert result.status == "time_limit" and not result[0].proven and 0 < result[0].gap < 0.6
    quick = lexfront.solve(hard, weights={"time": 1}, solve_time_limit=1)
    assert quick.levels.sum() * (1 - quick[0].gap) <= result.levels.sum()
    assert lexfront.check(hard, result[0], solve_time_limit=0.2).verdict in ("undecided", "dominated")


def test_a_time_limit_leaves_a_plan_under_lexicographic_rows_too(hard):
    (point,) = lexfront.solve(lexfront.load(hard, order="lexicographic"), time_limit=3)
    assert not point.proven and 0 < point.gap < 1


def test_the_fixed_charge_bound_is_below_the_proven_optimum():
    problem = lexfront.generate(6, 6, fixed_charge=True, shape="triangular", seed=2)
    exact, rough = lexfront.solve(problem), lexfront.solve(problem, mip_gap=0.5)
    value, best = (result.levels[0] @ [1, 0.01] for result in (rough, exact))
    assert exact[0].proven and not rough[0].proven
    assert value * (1 - rough[0].gap) <= best <= value + 1e-6


def test_a_wide_gap_ends_the_fixed_charge_search_at_once(hard, monkeypatch):
    monkeypatch.setattr("lexfront.hybrid.charges.charge_solver.solve_mip", None)
    result = lexfront.front(hard, solves=10, mip_gap=0.9, jobs=1)
    assert result.stats["failed"] == 0 and len(result) > 2 and all(0 < point.gap <= 0.9 for point in result)


@pytest.mark.parametrize("seed", [3, 6, 8, 11, 12, 13, 15, 20, 27, 28])
def test_the_search_alone_is_near_the_optimum_and_its_bound_below(seed, compiled):
    searched, bound, optimum = trial(seed)
    assert bound <= optimum * (1 + 1e-9) and optimum * (1 - 1e-9) <= searched <= optimum * 1.1


@pytest.mark.parametrize("options", [{}, {"conveyances": 2, "geographic": True}])
def test_whole_units_are_searched_too(options, compiled, monkeypatch):
    monkeypatch.setattr("lexfront.exact.back_ends.highs.highs_solver.solve_mip", None)
    problem = lexfront.load(lexfront.generate(5, 6, fixed_charge=True, **options), whole_units=True)
    (point,) = lexfront.solve(problem, mip_gap=0.3, jobs=1)
    values = point.solved.plan.values
    assert np.array_equal(values, values.round()) and point.gap <= 0.3


def test_a_bound_that_no_plan_meets_is_left_to_the_proof(compiled, monkeypatch):
    problem = lexfront.generate(2, 3, fixed_charge=True, shape="triangular", seed=1)
    least = lexfront.solve(problem, priority="time", jobs=1)[0].levels["time"]
    monkeypatch.setattr("lexfront.hybrid.charges._FEW_SWITCHES", 0)
    monkeypatch.setattr("lexfront.hybrid.charges.charge_solver._SWITCHES_IN_A_SECOND", 1e-9)
    assert lexfront.solve(problem, level_bounds={"time": least - 1}, time_limit=60, jobs=1).status == "infeasible"


def test_a_plan_that_meets_its_bound_is_not_searched_any_further(hard, monkeypatch):
    monkeypatch.setattr("lexfront.hybrid.charges.charge_solver._SWITCHES_IN_A_SECOND", 1e-9)
    monkeypatch.setattr("lexfront.hybrid.charges.pivot_search.PivotSearch.run", None)
    problem = lexfront.load(hard)
    costless = Instance(problem.only(np.arange(len(problem.constraints.names))), Settings())
    assert solver_for(costless).solve(Task(Scalarisation(0, (1.0,), (None,))), Clock().within(60)).point.proven


def test_ties_in_an_objective_without_charges_are_searched(compiled, monkeypatch):
    routes = {(f"S{s}", f"D{d}"): {"cost": 1, "cost (fixed)": 10 + (3 * s + 5 * d) % 11} for s, d in np.ndindex(11, 10)}
    supply, demand = {f"S{s}": 4 for s in range(11)}, {f"D{d}": 5 for d in range(10)}
    problem = lexfront.transportation(supply, demand, routes, shortage=True)
    (best,) = lexfront.solve(problem, level_bounds={"shortage": 6}, mip_gap=0.03, jobs=1)
    monkeypatch.setattr(ChargeSolver, "_exactly", lambda *_: Solution(Status.LIMIT, note=AT_LIMIT))
    outcome = solver_for(Instance(problem, Settings())).solve(Task(payoff_rows(2)[1]), Clock())
    cost, shortage = problem.ranking.level(outcome.point.objectives)
    assert shortage == pytest.approx(6) and cost <= 1.05 * best.levels["cost"]

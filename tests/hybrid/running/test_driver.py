from dataclasses import replace

import pytest
from models import knapsack, levels_of

import lexfront
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver
from lexfront.exact.solving.tasks import Outcome, Status


def test_time_that_is_left_goes_to_the_unproven_points(monkeypatch):
    solve = HighsSolver.solve

    def slow(self, task, clock):
        outcome = solve(self, task, clock)
        if task.seconds > 400 or outcome.point is None:
            return outcome
        point = replace(outcome.point, proven=False, gap=0.5, note="stopped at a time limit")
        return replace(outcome, status=Status.LIMIT, point=point)

    monkeypatch.setattr(HighsSolver, "solve", slow)
    model, front = knapsack(3, 8, 2)
    result = lexfront.front(model, time_limit=1000, jobs=1)
    assert (result.status, levels_of(result)) == ("complete", front) and all(point.proven for point in result)
    few = lexfront.front(model, time_limit=1000, solves=4, jobs=1, local_search=False)
    assert (few.status, few.stats["solves"]) == ("budget", 4) and all(point.proven for point in few)


def test_a_limit_is_not_infeasibility(hard):
    assert lexfront.front(hard, time_limit=1e-3, jobs=1).status == "time_limit"


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol", "complete"])
@pytest.mark.parametrize("good", [0, 5])
def test_a_solver_that_starts_failing_is_never_read_as_the_end(monkeypatch, method, good):
    solve, calls = HighsSolver.solve, []

    def failing(self, task, clock):
        calls.append(task)
        return solve(self, task, clock) if len(calls) <= good else Outcome(Status.FAILED, message="broken")

    monkeypatch.setattr(HighsSolver, "solve", failing)
    result = lexfront.front("aneja-nair", method, jobs=1)
    assert result.status == "failed" and "broken" in result.notes[-1] and bool(len(result)) == bool(good)


@pytest.mark.parametrize("local_search", [False, pytest.param(None, marks=pytest.mark.slow)])
def test_the_share_of_time_grows_until_it_yields_a_plan(monkeypatch, local_search):
    solve = HighsSolver.solve

    def slow(self, task, clock):
        return solve(self, task, clock) if task.seconds > 200 else Outcome(Status.LIMIT)

    monkeypatch.setattr(HighsSolver, "solve", slow)
    assert len(lexfront.front("aneja-nair", time_limit=1000, jobs=1, local_search=local_search)) == 22

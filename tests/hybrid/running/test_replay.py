"""Resuming finishes what a limit cut short."""

import itertools
import json
import shutil
from dataclasses import replace

import pytest
from models import knapsack, levels_of, same_front

import lexfront
from lexfront.api.solve_and_front import search_front
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver
from lexfront.exact.clock import Clock
from lexfront.exact.settings import Settings
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.options import Options


def logged(path):
    entries = map(json.loads, path.read_text().splitlines()[1:-1])
    return {str((entry["weights"], entry["bounds"], entry["ties"])) for entry in entries}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method", "solves", "points"), [("resume-integer", "grid", 8, 6), ("resume-linear", "sobol", 30, 26)]
)
def test_a_stored_checkpoint_that_was_cut_short_gives_the_unbroken_front(name, method, solves, points, data, tmp_path):
    problem, log = data / "cut-short" / f"{name}.json", tmp_path / "log"
    shutil.copyfile(problem.with_suffix(".checkpoint"), log)
    before, unbroken = logged(log), lexfront.front(problem, method, solves=solves, jobs=1)
    for _ in range(2):
        resumed = lexfront.front(problem, method, solves=solves, jobs=1, checkpoint=log)
        assert resumed.levels == pytest.approx(unbroken.levels, rel=1e-9) and len(resumed) == points
        assert all(point.proven for point in resumed) and resumed.stats["solves"] == solves
        assert before <= logged(log)


@pytest.fixture
def hurried(tmp_path, monkeypatch):
    """Makes a checkpoint in which no solve was proven, and returns its front."""
    solve = HighsSolver.solve

    def unproven(self, task, clock):
        outcome = solve(self, task, clock)
        point = outcome.point and replace(outcome.point, proven=False, gap=0.5, note="stopped at a time limit")
        return replace(outcome, status=Status.LIMIT, point=point)

    def run(model, method, **options):
        with monkeypatch.context() as patch:
            patch.setattr(HighsSolver, "solve", unproven)
            patch.setattr("lexfront.hybrid.running.batch_solver.BatchSolver.improve", lambda *_: False)
            return lexfront.front(model, method, solves=10, jobs=1, checkpoint=tmp_path / "log", **options)

    return run


@pytest.mark.slow
@pytest.mark.parametrize("method", ["grid", "sobol", "hybrid"])
def test_solves_that_their_share_cut_short_are_made_again(hurried, method, tmp_path):
    model = knapsack(1, 13, 3)[0]
    assert not any(point.proven for point in hurried(model, method, time_limit=1000))
    fronts = [lexfront.front(model, method, solves=10, jobs=1, checkpoint=log) for log in (tmp_path / "log", None)]
    assert levels_of(fronts[0]) == levels_of(fronts[1]) and all(point.proven for point in fronts[0])


def test_plans_survive_a_second_try_that_fails(hurried, tmp_path, monkeypatch):
    model = knapsack(1, 13, 3)[0]
    first = hurried(model, "grid", time_limit=1000)
    monkeypatch.setattr(HighsSolver, "solve", lambda *_: Outcome(Status.FAILED))
    again = lexfront.front(model, "grid", solves=10, jobs=1, checkpoint=tmp_path / "log")
    assert len(first) > 3 and levels_of(again) == levels_of(first)


def test_solves_that_had_the_users_own_limit_are_not_made_again(hurried, tmp_path, monkeypatch):
    model, calls = knapsack(1, 13, 2)[0], []
    first = hurried(model, "grid", solve_time_limit=5)
    monkeypatch.setattr(HighsSolver, "solve", lambda *_: calls.append(1) or Outcome(Status.LIMIT))
    again = lexfront.front(model, "grid", solves=10, jobs=1, checkpoint=tmp_path / "log", solve_time_limit=5)
    assert levels_of(again) == levels_of(first) and not calls


def test_an_outcome_that_arrives_after_the_end_is_not_logged(data, tmp_path, monkeypatch):
    problem, log = lexfront.load(data / "cut-short" / "resume-linear.json"), tmp_path / "log"
    solve, run_clock, cuts = HighsSolver.solve, Clock(), itertools.count()

    def ends_during_the_first_cut(self, task, clock):
        outcome = solve(self, task, clock)
        if outcome.status is Status.INFEASIBLE and not next(cuts):
            run_clock.cancelled.set()
            return replace(outcome, plane=None)
        return outcome

    with monkeypatch.context() as patch:
        patch.setattr(HighsSolver, "solve", ends_during_the_first_cut)
        options = Options("sobol", 30, jobs=1, checkpoint=log)
        assert search_front(problem, Settings(), options, run_clock, None).status == "interrupted"
    assert same_front(*(lexfront.front(problem, "sobol", solves=30, jobs=1, checkpoint=path) for path in (log, None)))

from dataclasses import replace

import numpy as np
import pytest

import lexfront
from lexfront.exact.solving.tasks import Status
from lexfront.hybrid.running.worker import Worker


@pytest.mark.slow
@pytest.mark.parametrize("objectives", [2, 3])
def test_unproven_solves_outline_the_hull_and_then_fill_its_holes(objectives, monkeypatch):
    problem = lexfront.generate(2, 4, objectives=objectives, fixed_charge=True, shape="triangular", seed=3)
    best = lexfront.solve(problem, weights=dict.fromkeys(problem.objectives.names[1:], 1), jobs=1).levels.sum()
    solve, asked = Worker.solve, []

    def cut_short(worker, task, clock):
        asked.append(any(bound is not None for bound in task.scalarisation.bounds))
        outcome = solve(worker, task, clock)
        point = outcome.point and replace(outcome.point, proven=False, gap=0.1, note="stopped at a time limit")
        return replace(outcome, status=Status.LIMIT, point=point)

    monkeypatch.setattr(Worker, "solve", cut_short)
    front = lexfront.front(problem, solves=28, jobs=1)
    assert front.status == "budget" and not any(point.proven for point in front)
    assert not any(asked[:16]) and 3 <= sum(asked) <= 6
    assert front.levels.sum(axis=1).min() == pytest.approx(best, rel=0.01)
    assert any(point.epsilon for point in front) and np.ptp(front.levels, axis=0).all()

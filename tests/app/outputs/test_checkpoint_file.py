import itertools

import pytest
from models import knapsack, same_front
from waiting import PATIENCE, assert_all_end, posix, until

import lexfront
from lexfront import InputError
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.running.worker import Worker


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "method"),
    [("demo", "hybrid"), ("demo", "sobol"), (knapsack(1, 13, 3)[0], "hybrid"), (knapsack(1, 13, 3)[0], "complete")],
)
def test_more_solves_extend_a_finished_run(problem, method, tmp_path, monkeypatch):
    unbroken = lexfront.front(problem, method, solves=30, jobs=1)
    lexfront.front(problem, method, solves=17, jobs=1, checkpoint=tmp_path / "log")
    solve, calls = Worker.solve, []
    monkeypatch.setattr(Worker, "solve", lambda *arguments: calls.append(1) or solve(*arguments))
    assert same_front(lexfront.front(problem, method, solves=30, jobs=1, checkpoint=tmp_path / "log"), unbroken)
    assert len(calls) == unbroken.stats["solves"] - 17


@pytest.mark.parametrize(("status", "good"), [(Status.FAILED, 14), (Status.LIMIT, 0)])
def test_a_sitting_that_came_to_nothing_is_tried_again(tmp_path, monkeypatch, status, good):
    solve, calls = Worker.solve, itertools.count()
    with monkeypatch.context() as patch:
        patch.setattr(Worker, "solve", lambda *given: solve(*given) if next(calls) < good else Outcome(status))
        assert len(lexfront.front("demo", solves=40, jobs=1, checkpoint=tmp_path / "log")) <= good
    assert same_front(*(lexfront.front("demo", solves=40, jobs=1, checkpoint=log) for log in (tmp_path / "log", None)))


def test_an_extended_grid_keeps_its_points(tmp_path):
    short, long = (lexfront.front("demo", "grid", solves=n, jobs=1, checkpoint=tmp_path / "log") for n in (30, 70))
    assert set(map(tuple, short.levels)) < set(map(tuple, long.levels)) and long.stats["solves"] == 70


@pytest.mark.slow
@posix
def test_a_run_resumed_after_a_hard_kill_equals_an_unbroken_one(start, tmp_path):
    log = tmp_path / "log"
    process = start("front", "demo", "--solves", 100_000, "--jobs", 2, "--checkpoint", log)
    until(lambda: log.exists() and log.read_bytes().count(b"\n") > 20)
    children = process.children(recursive=True)
    process.kill()
    process.communicate(timeout=PATIENCE)
    assert_all_end(children)
    solves = log.read_bytes().count(b"\n") + 80
    assert same_front(*(lexfront.front("demo", solves=solves, jobs=1, checkpoint=path) for path in (log, None)))


def test_a_checkpoint_that_does_not_fit_is_refused_and_left_alone(tmp_path):
    log = tmp_path / "log"
    lexfront.front("demo", solves=8, jobs=1, checkpoint=log)
    good = log.read_bytes()
    cases = [
        (good, "mahajan-gupta", 0, "another problem"),
        (good, "demo", 1, "seed 0, not 1"),
        (good[: len(good) // 2], "demo", 0, "damaged"),
        (good.replace(b'"proven":true', b'"proven":false', 1), "demo", 0, "damaged"),
        (good.replace(b'"version": 1', b'"version": 2'), "demo", 0, "version"),
        (b"", "demo", 0, "damaged"),
        (b"\x80\x04pickle", "demo", 0, "damaged"),
    ]
    for content, problem, seed, cause in cases:
        log.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            lexfront.front(problem, solves=9, seed=seed, jobs=1, checkpoint=log)
        assert log.read_bytes() == content

import multiprocessing
import os
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import psutil
import pytest
from models import grid_levels, knapsack, same_front
from waiting import PATIENCE, workers_of

import lexfront
from lexfront.hybrid.running.pools import InProcess


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem", [lexfront.generate(9, 9, objectives=3), lexfront.generate(46, 46, objectives=3), knapsack(1, 12, 3)[0]]
)
def test_the_front_does_not_depend_on_the_workers(problem):
    alone = lexfront.front(problem, solves=30, seed=3, jobs=1)
    assert same_front(alone, lexfront.front(problem, solves=30, seed=3, jobs=3))


@pytest.mark.slow
def test_a_killed_worker_does_not_change_the_front():
    killed = []

    def kill(solves, points):
        if solves >= 20 and not killed:
            killed.append(workers_of(psutil.Process())[0])
            killed[0].kill()

    asked = {"solves": 60, "back_end": "highs"}
    assert same_front(lexfront.front("demo", jobs=2, progress=kill, **asked), lexfront.front("demo", jobs=1, **asked))
    assert killed and not workers_of(psutil.Process())


def test_a_task_that_keeps_losing_its_worker_is_reported_alone(monkeypatch):
    solve, poison = InProcess.solve, []

    def crashing(self, chunks, clock):
        for number, task in (entry for chunk in chunks for entry in chunk):
            if not poison and not task.scalarisation.ties:
                poison.append(task)
            if task in poison:
                raise RuntimeError
            yield from solve(self, [[(number, task)]], clock)

    monkeypatch.setattr(InProcess, "solve", crashing)
    result = lexfront.front("aneja-nair", jobs=1)
    assert result.stats["failed"] == 1 and "worker was lost" in result.notes[-1]
    assert (len(result), result.status) == (22, "complete")


def test_runs_leave_the_users_pool_and_each_other_alone(expected, tmp_path):
    def held(path):
        while not path.exists():
            time.sleep(0.02)
        return os.getpid()

    with joblib.Parallel(2, return_as="generator", timeout=PATIENCE) as parallel, ThreadPoolExecutor(1) as threads:
        running = parallel(joblib.delayed(held)(tmp_path / "go") for _ in range(2))
        other = threads.submit(grid_levels, jobs=2, time_limit=PATIENCE)
        try:
            assert grid_levels(jobs=2, time_limit=PATIENCE) == other.result() == expected
        finally:
            (tmp_path / "go").touch()
        assert os.getpid() not in list(running)
        assert list(parallel(joblib.delayed(abs)(-n) for n in range(3))) == [0, 1, 2]


def test_a_run_inside_a_joblib_worker(expected):
    task = joblib.delayed(lexfront.front)("demo", "grid", solves=8, jobs=2)
    try:
        assert joblib.Parallel(2, timeout=PATIENCE)([task])[0].levels.tolist() == expected
    finally:
        joblib.externals.loky.get_reusable_executor(reuse=True).shutdown()


def test_a_run_inside_a_multiprocessing_pool(expected):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result = pool.apply_async(lexfront.front, ("demo", "grid"), {"solves": 8, "jobs": 2}).get(PATIENCE)
    assert result.levels.tolist() == expected

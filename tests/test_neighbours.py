"""A run beside, and inside, other software: pools of workers, Dask, PuLP's solvers, NumPy."""

import multiprocessing
import os
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pulp
import pytest

import lexfront
from lexfront import InputError, Model
from lexfront.exact.clock import THREAD

PATIENCE = 60
"""Far longer than anything here should take: it turns a hang into a failure, and measures nothing."""


def levels(**options):
    return lexfront.front("demo", "grid", solves=8, **options).levels.tolist()


@pytest.fixture(scope="module")
def expected():
    found = levels(jobs=1)
    assert len(found) > 3
    return found


def test_runs_leave_the_users_pool_and_each_other_alone(expected, tmp_path):
    def held(path):
        while not path.exists():
            time.sleep(0.02)
        return os.getpid()

    with joblib.Parallel(2, return_as="generator", timeout=PATIENCE) as parallel, ThreadPoolExecutor(1) as threads:
        running = parallel(joblib.delayed(held)(tmp_path / "go") for _ in range(2))
        other = threads.submit(levels, jobs=2, time_limit=PATIENCE)
        try:
            assert levels(jobs=2, time_limit=PATIENCE) == other.result() == expected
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


@pytest.fixture
def cluster():
    options = {"threads_per_worker": 1, "processes": False, "protocol": "tcp", "dashboard_address": None}
    with pytest.importorskip("distributed").LocalCluster(n_workers=1, host="127.0.0.1", **options) as started:
        yield started


def resize(cluster, workers):
    cluster.scale(workers)
    cluster.sync(cluster._correct_state)


def test_a_dask_task_can_solve_on_the_cluster_whose_only_thread_it_has(cluster, expected):
    with cluster.get_client() as client:
        task = client.submit(levels, scheduler=cluster.scheduler_address, time_limit=PATIENCE)
        assert task.result() == expected


def test_a_run_waits_for_a_cluster_that_has_lost_every_worker(cluster, expected, monkeypatch):
    from lexfront.hybrid.running.cluster import Cluster

    comeback, solve = threading.Timer(1.5, resize, (cluster, 1)), Cluster.solve

    def deserted(*arguments):
        if comeback.ident is None:
            monkeypatch.setattr("lexfront.hybrid.running.cluster._PATIENCE", 0.01)
            resize(cluster, 0)
            comeback.start()
        return solve(*arguments)

    monkeypatch.setattr(Cluster, "solve", deserted)
    assert levels(scheduler=cluster.scheduler_address, time_limit=PATIENCE) == expected
    comeback.join()


def test_a_time_limit_ends_the_wait_for_a_worker(cluster):
    before = set(threading.enumerate())
    result = lexfront.front(
        "demo", scheduler=cluster.scheduler_address, time_limit=1, progress=lambda *_: resize(cluster, 0)
    )
    assert (result.status, result.stats["failed"]) == ("time_limit", 0)
    for thread in set(threading.enumerate()) - before:
        if thread.name == THREAD:
            thread.join(PATIENCE)
            assert not thread.is_alive()


def test_a_worker_that_leaves_does_not_take_the_model_from_another_in_its_process(cluster, expected):
    resize(cluster, 2)
    assert levels(scheduler=cluster.scheduler_address, progress=lambda *_: resize(cluster, 1)) == expected


def test_a_variable_of_another_pulp_problem_never_becomes_one_of_this():
    ours, other = pulp.LpProblem("ours", pulp.LpMaximize), pulp.LpProblem("other")
    x, stranger = ours.add_variable("x", 0, 1), other.add_variable("stranger", 0, 7)
    ours += x <= 1
    if int(pulp.__version__.split(".")[0]) >= 4:
        with pytest.raises(InputError, match="objective 2: the variable 'stranger' belongs to another"):
            lexfront.from_pulp(ours, [x, 2 * stranger])
    else:  # Its variables belong to no problem.
        assert lexfront.solve(lexfront.from_pulp(ours, [x, 2 * stranger])).levels.tolist() == [[1, 14]]


def test_glpk_takes_a_time_limit(program):
    program("glpsol")
    result = lexfront.solve("aneja-nair", solver="glpk_cmd", time_limit=PATIENCE + 0.5)
    assert result[0].proven and result.levels.tolist() == lexfront.solve("aneja-nair").levels.tolist()


def test_a_plan_that_glpk_found_before_its_limit_is_not_proven(program):
    program("glpsol")
    # A market split problem: any choice is feasible, and proving the best one takes hours.
    model, weights = Model(), np.random.default_rng(0).integers(0, 100, (6, 50)).tolist()
    chosen, misses = [model.binary(f"x{j}") for j in range(50)], [model.continuous(f"miss{i}") for i in range(6)]
    for row, miss in zip(weights, misses, strict=True):
        model.constrain(sum(w * x for w, x in zip(row, chosen, strict=True)) + miss == sum(row) // 2)
    model.minimize("miss", sum(misses))
    result = lexfront.solve(model, solver="glpk_cmd", solve_time_limit=0.9)
    assert not result[0].proven and result[0].gap is None and "limit" in result[0].note


@pytest.mark.parametrize("kind", [Model.continuous, Model.integer])
@pytest.mark.parametrize(("most", "status"), [(None, "unbounded"), (1, "infeasible")])
def test_glpks_undefined_is_told_apart(program, kind, most, status):
    program("glpsol")
    model = Model()
    x = kind(model, "x", upper=most)
    model.constrain(x >= 2, order="componentwise")
    model.maximize("gain", x)
    assert lexfront.solve(model, solver="glpk_cmd").status == status


def test_cbc_works_with_a_space_in_the_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "Ann Lee").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Ann Lee"))
    assert lexfront.solve("aneja-nair", solver="cbc")[0].proven


def test_numpys_numbers_are_taken_as_options_and_saved(tmp_path, read):
    limits = {"solves": np.int32(3), "seed": np.int64(1), "jobs": np.uint8(1), "time_limit": np.float32(PATIENCE)}
    settings = {"mip_gap": np.float32(0), "solve_time_limit": np.int64(PATIENCE)}
    problem = lexfront.generate(np.uint8(16), np.uint8(16), seed=np.int64(1))
    results = [
        (lexfront.front(problem, checkpoint=tmp_path / "log", **limits, **settings), "seed", 1),
        (lexfront.compare(problem, seeds=np.int64(1), **limits, **settings), "seeds", 1),
        (lexfront.compromise(problem, "angelov", hesitation=np.float32(0.25)), "hesitation", 0.25),
    ]
    for result, name, value in results:
        result.save(tmp_path / "result.json")
        assert read(tmp_path / "result.json")["settings"][name] == value

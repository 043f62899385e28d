import threading

import psutil
import pytest
from models import grid_levels, same_front
from waiting import PATIENCE

import lexfront
from lexfront.exact.clock import THREAD

pytestmark = pytest.mark.slow


def test_a_cluster_gives_the_local_front_even_if_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    problem, killed = lexfront.generate(20, 20, seed=1), threading.Event()
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:

        def kill(solves, points):
            if solves >= 7 and not killed.is_set():
                killed.set()
                psutil.Process(cluster.workers[0].pid).kill()

        remote = lexfront.front(problem, solves=20, scheduler=cluster.scheduler_address, progress=kill)
        assert not [name for name in cluster.scheduler.worker_plugins if name.startswith("lexfront")]
    assert killed.is_set() and remote.stats["failed"] == 0
    assert same_front(remote, lexfront.front(problem, solves=20, jobs=1))


def test_a_run_that_loses_its_scheduler_says_so_and_resumes(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"threads_per_worker": 1, "processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", **options) as cluster:
        address, log = cluster.scheduler_address, tmp_path / "log"
        assert lexfront.front("demo", scheduler=address, time_limit=0.5).status == "time_limit"
        resize(cluster, 2)
        monkeypatch.setattr("lexfront.hybrid.running.cluster._PATIENCE", 3)
        cut = lexfront.front(
            "demo", solves=60, scheduler=address, checkpoint=log, progress=lambda n, _: n >= 7 and cluster.close()
        )
    assert cut.status == "failed" and any("scheduler was lost" in note for note in cut.notes)
    assert same_front(*(lexfront.front("demo", solves=60, jobs=1, checkpoint=path) for path in (log, None)))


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
        task = client.submit(grid_levels, scheduler=cluster.scheduler_address, time_limit=PATIENCE)
        assert task.result() == expected


def test_the_flow_back_end_runs_on_a_cluster(cluster):
    ways = {"scheduler": cluster.scheduler_address}, {"jobs": 1}
    assert same_front(*(lexfront.front(lexfront.generate(8, 8), solves=12, back_end="flow", **way) for way in ways))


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
    assert grid_levels(scheduler=cluster.scheduler_address, time_limit=PATIENCE) == expected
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
    assert grid_levels(scheduler=cluster.scheduler_address, progress=lambda *_: resize(cluster, 1)) == expected

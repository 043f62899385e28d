"""Limits, Ctrl-C, lost workers, checkpoints and clusters: nothing is lost."""

import itertools
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil
import pytest
from models import knapsack, same_front

import lexfront
from lexfront import InputError
from lexfront.exact.back_ends.charges.slope_scaling import SlopeScaling
from lexfront.exact.back_ends.fast.solver import FastSolver
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.running.pools import InProcess

PATIENCE = 60
"""Far longer than anything here should take: it turns a hang into a failure, and measures nothing."""
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A shell starts background jobs, and so perhaps these tests, with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def start():
    """Starts the command in a process group of its own, and ends what is left of it after the test."""
    started = []

    def command(*arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(
            psutil.Popen([sys.executable, "-m", "lexfront", *map(str, arguments)], start_new_session=True, **pipes)
        )
        return started[-1]

    yield command
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def workers_of(process):
    children = [(child, child.as_dict(["cmdline"])["cmdline"] or []) for child in process.children()]
    return [child for child, command in children if "popen_loky" in " ".join(command)]


def assert_all_end(processes):
    until(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in processes))


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    path = tmp_path_factory.mktemp("hard") / "hard.json"
    lexfront.generate(20, 20, fixed_charge=True, out=path)
    return path


def test_a_time_limit_returns_unproven_plans_with_valid_gaps(hard):
    result = lexfront.solve(hard, weights={"time": 1}, time_limit=4)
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


def test_a_limit_is_not_infeasibility(hard):
    assert lexfront.front(hard, time_limit=1e-3, jobs=1).status == "time_limit"


@posix
@pytest.mark.parametrize(
    ("extra", "wait"),
    [(["--jobs", 2], 0.1), (["--jobs", 2], 3), (["--jobs", 1], 1), (["--jobs", 1, "--solver", "cbc"], 1)],
)
def test_ctrl_c_stops_a_hard_solve_and_leaves_no_process(start, hard, tmp_path, extra, wait):
    process = start("front", hard, "--out", tmp_path / "out.json", "--checkpoint", tmp_path / "log", *extra)
    until((tmp_path / "log").exists)
    if extra != ["--jobs", 1]:
        until(lambda: workers_of(process) if extra[1] == 2 else process.children())
    time.sleep(wait)
    children = process.children(recursive=True)
    os.killpg(process.pid, signal.SIGINT) if extra[1] == 2 else process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130 and "Traceback" not in errors and "Warning" not in errors
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "interrupted"
    assert_all_end(children)


@posix
def test_ctrl_c_keeps_the_plan_of_a_running_solve(hard, monkeypatch):
    search = SlopeScaling.search

    def pressed(*arguments):
        os.kill(os.getpid(), signal.SIGINT)
        until(lambda: arguments[-1].expired)
        return search(*arguments)

    monkeypatch.setattr(SlopeScaling, "search", pressed)
    with pytest.raises(lexfront.Interrupted) as stop:
        lexfront.solve(hard)
    (point,) = stop.value.front
    assert (point.proven, point.note) == (False, "stopped by Ctrl-C") and 0 < point.gap < 1


def test_ctrl_c_while_the_result_is_written_costs_nothing(cli, read, monkeypatch):
    save = lexfront.Front.save
    monkeypatch.setattr(lexfront.Front, "save", lambda *given: signal.raise_signal(signal.SIGINT) or save(*given))
    assert cli("front", "demo", "--solves", 5, "--jobs", 1, "--out", "out.json").status == 0
    assert len(read("out.json")["points"]) == 5


def test_ctrl_c_in_python_keeps_the_front_so_far():
    def press(solves, points):
        if points >= 10:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as stop:
        lexfront.front("demo", jobs=1, progress=press)
    assert stop.value.front.status == "interrupted" and 10 <= len(stop.value.front) < 100
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_killed_worker_does_not_change_the_front():
    killed = []

    def kill(solves, points):
        if solves >= 20 and not killed:
            killed.append(workers_of(psutil.Process())[0])
            killed[0].kill()

    assert same_front(
        lexfront.front("demo", solves=60, jobs=2, progress=kill), lexfront.front("demo", solves=60, jobs=1)
    )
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


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol", "complete"])
@pytest.mark.parametrize("good", [0, 5])
def test_a_solver_that_starts_failing_is_never_read_as_the_end(monkeypatch, method, good):
    solve, calls = FastSolver.solve, []

    def failing(self, task, clock):
        calls.append(task)
        return solve(self, task, clock) if len(calls) <= good else Outcome(Status.FAILED, message="broken")

    monkeypatch.setattr(FastSolver, "solve", failing)
    result = lexfront.front("aneja-nair", method, jobs=1)
    assert result.status == "failed" and "broken" in result.notes[-1] and bool(len(result)) == bool(good)


@pytest.mark.parametrize(
    ("problem", "method"),
    [("demo", "hybrid"), ("demo", "sobol"), (knapsack(1, 13, 3)[0], "hybrid"), (knapsack(1, 13, 3)[0], "complete")],
)
def test_more_solves_extend_a_finished_run(problem, method, tmp_path, monkeypatch):
    unbroken = lexfront.front(problem, method, solves=30, jobs=1)
    lexfront.front(problem, method, solves=17, jobs=1, checkpoint=tmp_path / "log")
    solve, calls = FastSolver.solve, []
    monkeypatch.setattr(FastSolver, "solve", lambda *arguments: calls.append(1) or solve(*arguments))
    assert same_front(lexfront.front(problem, method, solves=30, jobs=1, checkpoint=tmp_path / "log"), unbroken)
    assert len(calls) == unbroken.stats["solves"] - 17


@pytest.mark.parametrize(("status", "good"), [(Status.FAILED, 14), (Status.LIMIT, 0)])
def test_a_sitting_that_came_to_nothing_is_tried_again(tmp_path, monkeypatch, status, good):
    solve, calls = FastSolver.solve, itertools.count()
    with monkeypatch.context() as patch:
        patch.setattr(FastSolver, "solve", lambda *given: solve(*given) if next(calls) < good else Outcome(status))
        assert len(lexfront.front("demo", solves=40, jobs=1, checkpoint=tmp_path / "log")) <= good
    assert same_front(*(lexfront.front("demo", solves=40, jobs=1, checkpoint=log) for log in (tmp_path / "log", None)))


def test_the_share_of_time_grows_until_it_yields_a_plan(monkeypatch):
    solve = FastSolver.solve

    def slow(self, task, clock):
        return solve(self, task, clock) if task.seconds > 200 else Outcome(Status.LIMIT)

    monkeypatch.setattr(FastSolver, "solve", slow)
    assert len(lexfront.front("aneja-nair", time_limit=1000, jobs=1)) == 22


def test_a_wide_gap_ends_the_fixed_charge_search_at_once(hard, monkeypatch):
    monkeypatch.setattr("lexfront.exact.back_ends.fast.solver.solve_mip", None)
    result = lexfront.front(hard, solves=10, mip_gap=0.9, jobs=1)
    assert result.stats["failed"] == 0 and len(result) > 2 and all(0 < point.gap <= 0.9 for point in result)


def test_an_extended_grid_keeps_its_points(tmp_path):
    short, long = (lexfront.front("demo", "grid", solves=n, jobs=1, checkpoint=tmp_path / "log") for n in (30, 70))
    assert set(map(tuple, short.levels)) < set(map(tuple, long.levels)) and long.stats["solves"] == 70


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


def test_a_cluster_gives_the_local_front_even_if_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    problem, killed = lexfront.generate(80, 80, seed=1), threading.Event()
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:

        def kill(solves, points):
            if solves >= 7 and not killed.is_set():
                killed.set()
                psutil.Process(cluster.workers[0].pid).kill()

        remote = lexfront.front(problem, solves=30, scheduler=cluster.scheduler_address, progress=kill)
        assert not [name for name in cluster.scheduler.worker_plugins if name.startswith("lexfront")]
    assert killed.is_set() and remote.stats["failed"] == 0
    assert same_front(remote, lexfront.front(problem, solves=30, jobs=1))


def test_a_run_that_loses_its_scheduler_says_so_and_resumes(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"threads_per_worker": 1, "processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", **options) as cluster:
        address, log = cluster.scheduler_address, tmp_path / "log"
        assert lexfront.front("demo", scheduler=address, time_limit=0.5).status == "time_limit"
        cluster.scale(2)
        cut = lexfront.front(
            "demo", solves=60, scheduler=address, checkpoint=log, progress=lambda n, _: n >= 7 and cluster.close()
        )
    assert cut.status == "failed" and any("scheduler was lost" in note for note in cut.notes)
    assert same_front(*(lexfront.front("demo", solves=60, jobs=1, checkpoint=path) for path in (log, None)))

import json
import os
import signal
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest
from waiting import PATIENCE, assert_all_end, posix, until, workers_of

import lexfront
from lexfront.exact.clock import Clock
from lexfront.hybrid.charges.slope_scaling import SlopeScaling
from lexfront.hybrid.running.evaluator import Evaluator

pytestmark = pytest.mark.slow


@posix
@pytest.mark.parametrize(
    ("extra", "wait"),
    [(["--jobs", 2], 0.1), (["--jobs", 2], 2), (["--jobs", 1], 1), (["--jobs", 1, "--solver", "cbc"], 1)],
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
    assert (
        process.returncode == 130
        and "Traceback" not in errors
        and "Warning" not in errors.replace("Warning: high demand", "")
    )
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "interrupted"
    assert_all_end(children)


@posix
def test_ctrl_c_keeps_the_plan_of_a_running_solve(hard, monkeypatch):
    search = SlopeScaling.search

    def pressed(slopes, job, clock, *more, **named):
        os.kill(os.getpid(), signal.SIGINT)
        until(lambda: clock.expired)
        return search(slopes, job, clock, *more, **named)

    monkeypatch.setattr(SlopeScaling, "search", pressed)
    with pytest.raises(lexfront.Interrupted) as stop:
        lexfront.solve(hard)
    (point,) = stop.value.front
    assert (point.proven, point.note) == (False, "stopped by Ctrl-C") and 0 < point.gap < 1


@posix
def test_ctrl_c_is_heard_however_long_its_handler_takes():
    clock, stopped = Clock(), threading.Event()

    def solve(chunks, clock):
        time.sleep(0.05)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        yield [(0, stopped.wait(PATIENCE))]

    signal.signal(signal.SIGINT, lambda *_: time.sleep(0.2) or clock.cancelled.set())
    pool = SimpleNamespace(size=1, solve=solve, interrupt=stopped.set, close=stopped.set)
    with closing(Evaluator(pool, clock)) as evaluator:
        evaluator.submit([None])
        assert [answer for answers in evaluator.answers() for answer in answers] == [(0, True)]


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

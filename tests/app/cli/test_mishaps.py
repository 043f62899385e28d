"""Whatever goes wrong, and in whichever phase, a run ends with its points or with one line."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest
from waiting import PATIENCE, posix

import lexfront
from lexfront.api import solve_and_front as solving
from lexfront.exact.clock import THREAD, heed
from lexfront.exact.fronts import vertices
from lexfront.hybrid.running import runner, worker


def endless(*_, **__):
    while True:
        heed()


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


FULL = OSError(errno.ENOSPC, "No space left on device")


def test_a_full_checkpoint_disk_costs_one_warning(cli, monkeypatch, read):
    write = Path.write_bytes
    monkeypatch.setattr(
        Path, "write_bytes", lambda path, data: raising(FULL)() if path.suffix == ".log" else write(path, data)
    )
    ran = cli("front", "demo", "--solves", 8, "--jobs", 1, "--checkpoint", "c.log", "--out", "out.json")
    assert ran.status == 0 and ran.err.count("no space left") == 1
    assert read("out.json")["stats"]["solves"] == 8 and os.listdir() == ["out.json"]


def test_a_full_temporary_folder_is_named(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(Path, "write_bytes", raising(FULL))
    ran = cli("front", "demo", "--jobs", 2, "--back-end", "highs")
    assert (ran.status, ran.err.count("\n")) == (2, 1) and "TMPDIR" in ran.err and not os.listdir()


@pytest.mark.parametrize("error", [RecursionError("too\ndeep"), FULL, SystemExit(1), BaseException("panic")])
def test_no_unexpected_error_exits_with_1(cli, monkeypatch, error):
    monkeypatch.setattr("lexfront.cli.actions.solve_one", raising(error))
    ran = cli("solve", "demo")
    assert (ran.status, ran.err.count("\n")) == (3, 1)
    monkeypatch.setenv("LEXFRONT_TRACEBACK", "1")
    assert "Traceback" in cli("solve", "demo").err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(("closed", "status", "errors"), [(False, 3, 1), (True, 141, 0)])
def test_output_that_cannot_be_written_costs_no_file(tmp_path, closed, status, errors):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "lexfront", "solve", "demo", "--out", tmp_path / "out.json"]
    with open("/dev/full", "w") as full, open(writer, "w") as pipe:
        ran = subprocess.run(command, stdout=pipe if closed else full, stderr=subprocess.PIPE, timeout=PATIENCE)
    assert (ran.returncode, ran.stderr.count(b"Error"), b"Traceback" in ran.stderr) == (status, errors, False)
    assert len(lexfront.read_front(tmp_path / "out.json")) == 1


@pytest.mark.parametrize("command", ["solve", "front"])
def test_reading_heeds_the_time_limit(cli, monkeypatch, data, command):
    monkeypatch.setattr(solving, "_SECONDS_TO_FINISH_READING", 0)
    ran = cli(command, data / "ghosh-tables", "--time-limit", 1e-9)
    assert ran.status == 2 and "being read" in ran.err
    with pytest.raises(lexfront.InputError, match="being read"):
        getattr(lexfront, command)(data / "ghosh-tables", time_limit=1e-9)


@posix
def test_ctrl_c_inside_a_search_keeps_the_points(cli, monkeypatch):
    monkeypatch.setattr(vertices, "facets_of", lambda _: signal.raise_signal(signal.SIGINT) or endless())
    assert cli("front", "demo", "--method", "complete", "--jobs", 1, "--out", "out.json").status == 130
    assert len(lexfront.read_front("out.json")) == 3


def test_a_search_that_runs_out_of_memory_keeps_the_points(monkeypatch):
    monkeypatch.setattr(vertices, "facets_of", raising(MemoryError()))
    front = lexfront.front("demo", "complete", jobs=1)
    assert (front.status, len(front)) == ("failed", 3) and "memory" in front.notes[-1]


def test_an_error_bound_that_takes_too_long_is_left_out(monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_FOR_THE_BOUND", 0)
    front = lexfront.front("demo", time_limit=1000, solves=8, jobs=1)
    assert front.error_bound is not None
    bound = runner.error_bound
    monkeypatch.setattr(
        runner, "error_bound", lambda *given, **named: signal.raise_signal(signal.SIGINT) or bound(*given, **named)
    )
    front = lexfront.front("demo", solves=8, jobs=1)
    assert len(front) > 3 and front.error_bound is None and "no time to bound" in front.notes[-1]


def test_building_a_solver_heeds_the_time_limit_and_no_thread_is_left(monkeypatch):
    before = set(threading.enumerate())
    monkeypatch.setattr(worker, "solver_for", endless)
    assert lexfront.solve("demo", time_limit=0.2).status == "time_limit"
    assert not [thread for thread in set(threading.enumerate()) - before if thread.name.startswith(THREAD)]

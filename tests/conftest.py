import json
import os
import shutil
import signal
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest
from hypothesis import settings
from models import grid_levels

import lexfront
from lexfront.cli.main import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test that is marked `mostly_slow`, the quick run has the first two cases. It compiles no annealing."""
    cases = Counter()
    for item in items:
        if "compiled" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        if item.get_closest_marker("mostly_slow"):
            cases[item.function] += 1
            if cases[item.function] > 2:
                item.add_marker(pytest.mark.slow)


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        status = run([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return command


@pytest.fixture
def program():
    """Finds a solver's program. Without it the test is skipped, or under CI fails."""

    def find(name):
        if (path := shutil.which(name)) is None:
            stop = pytest.fail if os.environ.get("LEXFRONT_REQUIRE_SOLVERS") else pytest.skip
            stop(f"{name} is not installed (Debian: coinor-cbc, glpk-utils)")
        return path

    return find


@pytest.fixture
def data():
    return Path(__file__).parent / "data"


@pytest.fixture
def read():
    return lambda path: json.loads(Path(path).read_text("utf-8"))


@pytest.fixture(autouse=True)
def messages_on_one_line(monkeypatch):
    """A phrase that a test looks for is then not broken. Tests of wrapping set their own width."""
    monkeypatch.setenv("COLUMNS", "2000")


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


@pytest.fixture(scope="session")
def compiled():
    """With no time limit, a solve waits until the search is compiled. Solves with one can then rely on it."""
    lexfront.solve(lexfront.generate(5, 5, fixed_charge=True), mip_gap=0.9, jobs=1)


@pytest.fixture(scope="session")
def hard(tmp_path_factory, compiled):
    path = tmp_path_factory.mktemp("hard") / "hard.json"
    lexfront.generate(20, 20, fixed_charge=True, out=path)
    return path


@pytest.fixture(scope="session")
def expected():
    found = grid_levels(jobs=1)
    assert len(found) > 3
    return found

import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from lexfront.cli.main import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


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

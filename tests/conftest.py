import json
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
def data():
    return Path(__file__).parent / "data"


@pytest.fixture
def read():
    return lambda path: json.loads(Path(path).read_text("utf-8"))

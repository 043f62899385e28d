"""What has been released stays: names, signatures, flags and files. `release.py` stored them, and they never change."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from models import levels_of
from release import CHECKPOINTS, SOLVES, interface

import lexfront
from lexfront.hybrid.search.nsga import Breeder
from lexfront.outputs.checkpoint_file import fingerprint

STORED = Path(__file__).parents[1] / "data" / "version-1"
RELEASES = [STORED, STORED.with_name("second-release")]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def lost(old, new, place=""):
    """What `old` holds and `new` does not. Keys may be added, and numbers may differ by rounding."""
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        gone = [f"{place}/{key} is gone" for key in old if key not in new]
        return gone + [line for key in old if key in new for line in lost(old[key], new[key], f"{place}/{key}")]
    same = new == (pytest.approx(old, rel=1e-12, abs=1e-9) if isinstance(old, float) else old)
    return [] if same else [f"{place} was {old!r} and is {new!r}"]


def demanded(old, new, place=""):
    """New parameters without a default, which would break the calls that exist."""
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            yield from demanded(old[key], value, f"{place}/{key}")
        elif key not in old and isinstance(value, str) and value.endswith(" required"):
            yield f"{place}/{key} is new and required"


@each_release
def test_the_interface_only_grows(release, read):
    old, new = read(release / "interface.json"), interface()
    assert [*lost(old, new), *demanded(old, new)] == []
    assert isinstance(lexfront.__version__, str)


def test_removals_and_changes_are_noticed_and_additions_are_not():
    old = {"f": {"a": "keyword-only = 1"}}
    assert lost(old, {}) and lost(old, {"f": {}}) and lost(old, {"f": {"a": "keyword-only = 2"}})
    grown = {"f": {**old["f"], "b": "keyword-only = 0"}, "g": {"a": "keyword-only required"}}
    assert not lost(old, grown) and not list(demanded(old, grown))
    assert list(demanded(old, {"f": {**old["f"], "b": "keyword-only required"}}))


def test_files_of_format_version_1_still_open(data, tmp_path):
    stored = lexfront.read_front(data / "version-1" / "front.json")
    assert len(stored) == 5 and lexfront.check(stored.problem, stored[2]).dominated is False
    (tmp_path / "log").write_bytes((data / "version-1" / "checkpoint").read_bytes())
    resumed = lexfront.front(data / "version-1" / "model.json", solves=12, jobs=1, checkpoint=tmp_path / "log")
    assert set(levels_of(stored)) < set(levels_of(resumed))


@pytest.mark.parametrize(
    "stored", [STORED / "front.json", *(r / f"{name}.json" for r in RELEASES for name in ["compromise", *CHECKPOINTS])]
)
def test_a_result_opens_whole(stored, cli, read):
    lexfront.read_front(stored).save("again.json")
    assert read(stored)["points"] and lost(read(stored), read("again.json")) == []
    assert cli("report", stored, "--out", "page.html").status == 0


def test_a_compromise_keeps_its_methods_and_verdicts(read):
    points = lexfront.read_front(STORED / "compromise.json")
    assert [point.label for point in points] == ["zimmermann", "angelov", "goal"]
    assert [point.audit.dominated for point in points] == [p["dominated"] for p in read(STORED / "audit.json")["plans"]]


def test_an_audit_is_still_written_as_it_was(cli, read):
    """Nothing in lexfront reads an audit, but users' programs do."""
    cli("check", "tied-levels", STORED / "compromise.json", "--out", "audit.json")
    assert lost(read(STORED / "audit.json"), read("audit.json")) == []


def test_a_comparison_opens_whole(cli, read):
    assert cli("report", STORED / "comparison.json", "--out", "page.html").status == 0
    page = Path("page.html").read_text("utf-8")
    for method, figures in read(STORED / "comparison.json")["methods"].items():
        assert json.dumps(method) in page and f"{figures['hypervolume']:.4f}" in page


@pytest.mark.parametrize("name", ["tables", "tables.xlsx"])
@pytest.mark.filterwarnings("error::lexfront.InputWarning", "ignore:high demand")
def test_tables_open_whole(name):
    problem, expected = lexfront.load(STORED / name), lexfront.load(STORED / "tables.json")
    assert fingerprint(problem) == fingerprint(expected) and problem.constraints.names == expected.constraints.names


@pytest.mark.mostly_slow
@pytest.mark.parametrize("name", CHECKPOINTS)
@pytest.mark.parametrize("solves", [SOLVES, SOLVES + 4])
@pytest.mark.parametrize("search", ["same", "changed"])
@each_release
def test_a_resumed_checkpoint_keeps_every_point(release, name, solves, search, tmp_path, monkeypatch):
    if search == "changed":
        start = Breeder.__init__
        monkeypatch.setattr(Breeder, "__init__", lambda self, ledger, seed: start(self, ledger, seed + 1))
    stored, log = lexfront.read_front(release / f"{name}.json"), tmp_path / "log"
    shutil.copy(release / f"{name}.checkpoint", log)
    assert len(stored) > len(stored.problem.objectives.names)
    for _ in range(2):  # The second sitting reads what the first has written.
        resumed = lexfront.front(stored.problem, solves=solves, jobs=1, checkpoint=log)
        assert resumed.stats["failed"] == 0 and resumed.stats["solves"] <= solves
        for point in stored.parameters:
            assert np.isclose(resumed.parameters, point, rtol=1e-12, atol=1e-7).all(axis=(1, 2)).any()

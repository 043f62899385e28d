import errno
import os
from pathlib import Path

import openpyxl
import pytest

import lexfront
from lexfront import InputError


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_file_size_limit_leaves_the_old_export(tmp_path, suffix):
    resource, path = pytest.importorskip("resource"), tmp_path / f"model{suffix}"
    lexfront.export("ghosh", path)
    good, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(good) // 2, limits[1]))
    try:
        with pytest.raises(InputError, match="too large"):
            lexfront.export("ghosh", path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [good]


@pytest.fixture
def lock(monkeypatch):
    """Makes a file behave as on Windows while Excel has it open."""

    def hold(name):
        def replace(source, target, real=os.replace):
            if Path(target).name == name:
                raise PermissionError(errno.EACCES, "Access is denied")
            real(source, target)

        Path(name).write_text("open")
        monkeypatch.setattr(os, "replace", replace)

    return hold


def test_a_run_whose_output_is_locked_is_saved_beside_it(cli, lock):
    lock("front.xlsx")
    Path("front-2.xlsx").write_text("taken")
    ran = cli("front", "demo", "--solves", 5, "--jobs", 1, "--out", "front.xlsx")
    assert ran.status == 0 and "another program" in ran.err and "Wrote front-3.xlsx" in ran.err
    assert openpyxl.load_workbook("front-3.xlsx")["objectives"].max_row == 6
    assert (Path("front.xlsx").read_text(), Path("front-2.xlsx").read_text()) == ("open", "taken")
    assert len(os.listdir()) == 3


def test_an_audit_whose_output_is_locked_is_saved_beside_it(cli, lock, read):
    lexfront.solve("aneja-nair").save("plan.json")
    lock("audit.json")
    ran = cli("check", "aneja-nair", "plan.json", "--out", "audit.json")
    assert ran.status == 0 and "audit-2.json" in ran.err and read("audit-2.json")["dominated"] is False


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "model.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="no space"):
        lexfront.save("ghosh", tmp_path / "model.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("model.json", "old")]

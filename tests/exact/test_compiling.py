"""The cache of compiled code never fails a run, and never serves old code."""

import errno
import importlib
import os
import sys

import numba
import pytest

from lexfront.exact import kernel_cache

SOURCES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "callee": """
from lexfront.exact.compiling import inlined
from toy import constants

@inlined
def step():
    return constants.STEP
""",
    "shapes": "from collections import namedtuple\nPair = namedtuple('Pair', 'a b')\n",
    "caller": """
from lexfront.exact.compiling import compiled
from toy.callee import (
    step,
)

@compiled
def kernel(pair):
    return pair.a + step()
""",
}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (folder := tmp_path / "toy").mkdir()
    for name, text in SOURCES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return folder


def run_afresh():
    """The kernel's value as in a new process, and whether it was loaded."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]
    for memory in (kernel_cache._digest_of_sources, kernel_cache._source_of, kernel_cache._say_once):
        memory.cache_clear()
    kernel = importlib.import_module("toy.caller").kernel
    return kernel(importlib.import_module("toy.shapes").Pair(10, 20)), bool(kernel._cache_hits)


def test_only_the_first_run_compiles_and_it_says_so(toy, caplog):
    assert [run_afresh(), run_afresh()] == [(11, False), (11, True)]
    assert caplog.text.count("Compiling") == 1


@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:-9], lambda old: old[:999] + b"?!" + old[1001:]])
def test_a_damaged_file_is_made_again(toy, damage):
    run_afresh()
    (file,) = toy.rglob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert [run_afresh(), run_afresh()] == [(11, False), (11, True)]


@pytest.mark.parametrize(
    ("module", "old", "new", "value"),
    [("constants", "1", "2", 12), ("callee", "return ", "return -", 9), ("shapes", "a b", "b a", 21)],
)
def test_a_change_to_anything_that_is_built_in_compiles_again(toy, module, old, new, value):
    run_afresh()
    (toy / f"{module}.py").write_text(SOURCES[module].replace(old, new))
    assert run_afresh() == (value, False)
    assert len(list(toy.rglob("*.kernel"))) == 1


@pytest.mark.parametrize("call", ["replace", "makedirs"])
def test_a_full_or_unwritable_folder_is_done_without(toy, monkeypatch, caplog, call):
    def refuse(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, call, refuse)
    assert run_afresh() == (11, False)
    assert "NUMBA_CACHE_DIR" in caplog.text and not list(toy.rglob("*.kernel"))

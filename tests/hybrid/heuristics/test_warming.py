import math
import subprocess
import sys
import threading

import pytest

from lexfront.exact.clock import Clock
from lexfront.hybrid.heuristics.warming import Warming

ENDLESS = """
import threading, numba
from lexfront.hybrid.heuristics.warming import Warming
begun = threading.Event()
def compile_for_ever():
    while True:
        numba.njit(lambda x: x + 1)(1)
        begun.set()
Warming(compile_for_ever)
begun.wait()
"""


def test_waiting_ends_with_its_seconds_with_the_clock_or_with_the_work():
    done = threading.Event()
    warming = Warming(lambda: done.wait() and None)
    assert not warming.wait(Clock(), 0.01) and not warming.wait(Clock().within(0.01), math.inf)
    assert not warming.is_ready
    done.set()
    assert warming.wait(Clock(), math.inf) and warming.is_ready


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Warming(lambda: 1 / 0).wait(Clock(), math.inf)


@pytest.mark.slow
def test_a_program_exits_quietly_while_it_compiles():
    ended = subprocess.run([sys.executable, "-c", ENDLESS], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (0, b"")

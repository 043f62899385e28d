import math
import os
import signal
import time
from functools import partial

import numpy as np
import psutil
import pytest
from waiting import posix

from lexfront.exact.clock import Clock, Expired, heeding
from lexfront.exact.fronts import hull
from lexfront.exact.killable import killable


def test_a_hull_is_the_same_in_another_process(monkeypatch):
    levels = np.random.default_rng(0).random((40, 4))
    here = hull.facets_of(levels)
    monkeypatch.setattr(hull, "_MANY_SIMPLICES", 0)
    there = hull.facets_of(levels)
    assert all(np.array_equal(value, vars(there)[name]) for name, value in vars(here).items())


@pytest.mark.parametrize(
    "work",
    [
        partial(killable, partial(time.sleep, 1e6)),
        partial(hull.facets_of, -(np.random.default_rng(0).dirichlet(np.ones(10), 3000) ** 0.5)),
    ],
)
def test_endless_work_ends_with_the_clock_and_leaves_no_process(work):
    before = psutil.Process().children()
    with pytest.raises(Expired), heeding(Clock().within(0.5)):
        work()
    assert set(psutil.Process().children()) <= set(before)


def test_errors_come_back():
    assert killable(os.getpid) != os.getpid()
    with pytest.raises(ValueError):
        killable(partial(math.sqrt, -1))


@posix
def test_a_process_that_the_system_kills_is_a_lack_of_memory():
    with pytest.raises(MemoryError):
        killable(partial(signal.raise_signal, signal.SIGKILL))

"""Compiling in the background. The first run on a machine takes some seconds over it, and may have fewer than that."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from lexfront.exact.clock import THREAD, Clock

_PATIENCE = 0.5
"""The share of its time that a solve waits. Loading code that is compiled already takes under a second."""


class Warming:
    """Runs a job that calls each compiled function once."""

    def __init__(self, job: Callable[[], None]) -> None:
        executor = ThreadPoolExecutor(1, THREAD)
        self._future = executor.submit(job)
        executor.shutdown(wait=False)

    def is_done(self, clock: Clock) -> bool:
        patience = clock.within(clock.left * _PATIENCE)
        while wait([self._future], min(0.1, patience.left)).not_done:
            if patience.expired:
                return False
        self._future.result()
        return True

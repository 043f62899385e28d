"""Compiling in the background. The first run on a machine takes some seconds over it, and may have fewer than that."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from lexfront.exact.clock import THREAD, Clock

_PATIENCE = 0.3
"""The share of the run's time that is spent waiting, once. Loading code that is compiled already takes under
a second."""


class Warming:
    """Runs a job that calls each compiled function once."""

    def __init__(self, job: Callable[[], None]) -> None:
        executor = ThreadPoolExecutor(1, THREAD)
        self._future = executor.submit(job)
        executor.shutdown(wait=False)
        self._patience = _PATIENCE

    def is_done(self, clock: Clock) -> bool:
        patience, self._patience = clock.within(self._patience and clock.left * self._patience), 0.0
        while wait([self._future], min(0.1, patience.left)).not_done:
            if patience.expired:
                return False
        self._future.result()
        return True

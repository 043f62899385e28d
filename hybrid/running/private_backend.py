"""A joblib backend whose worker processes belong to one run.

joblib's default backend has one executor for the whole program, and replaces it whenever a caller wants other settings.
"""

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from joblib import ParallelBackendBase
from joblib.externals.loky import ProcessPoolExecutor
from joblib.externals.loky.backend import get_context


class PrivateBackend(ParallelBackendBase):  # type: ignore[misc]
    """Starts its workers with the first task, and again after losing one. They last until `close`."""

    supports_retrieve_callback = True

    def __init__(self, size: int, initializer: Callable[[], None]) -> None:
        super().__init__(nesting_level=0)
        self._size, self._initializer = size, initializer
        self._executor: Any = None
        self._closed = False
        self._lock = threading.Lock()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return self._size

    def submit(self, func: Callable[[], Any], callback: Callable[[Future[Any]], None]) -> Future[Any]:
        future: Future[Any]
        try:
            future = self._running_executor().submit(func)
        except Exception as error:  # joblib also submits from loky's thread, where nobody would hear of it.
            future = Future()
            future.set_exception(error)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Future[Any]) -> Any:
        return future.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        with self._lock:
            executor, self._executor = self._executor, None
        if executor is not None:
            executor.shutdown(kill_workers=True)

    def close(self) -> None:
        """Kill the workers, and start no more. May be called from any thread."""
        self._closed = True
        self.abort_everything()

    def _running_executor(self) -> Any:
        with self._lock:
            if self._closed:
                raise RuntimeError("the workers were closed")
            if self._executor is None:
                _shield_from_ctrl_c()
                self._executor = ProcessPoolExecutor(
                    self._size,
                    context=get_context("loky"),
                    initializer=self._initializer,
                    env=dict.fromkeys(self.MAX_NUM_THREADS_VARS, "1"),
                )
            return self._executor


def _shield_from_ctrl_c() -> None:
    """Block the signal on this thread. Workers inherit that, so Ctrl-C cannot hit one that is still starting."""
    if os.name == "posix":
        from multiprocessing import resource_tracker

        from joblib.externals.loky.backend import resource_tracker as loky_tracker

        for tracker in (resource_tracker, loky_tracker):  # Each unblocks the signal as it starts.
            tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})

"""Loading or compiling kernels in the background.

The first run on a machine takes some seconds to compile them, and may have fewer than that. It does without them until
they are ready.
"""

import atexit
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

from numba.core import event

from lexfront.exact.clock import THREAD, Clock
from lexfront.hybrid.heuristics.search_threads import wait_for

_NAME = f"{THREAD}-warming"


class Warming:
    """Calls `use_each_once` on a thread of its own. It should call every kernel briefly, with the types of real use."""

    def __init__(self, use_each_once: Callable[[], None]) -> None:
        self._ended: Future[None] = Future()
        threading.Thread(target=self._run, args=(use_each_once,), name=_NAME, daemon=True).start()

    @property
    def is_ready(self) -> bool:
        """Whether calling the kernels will cost no wait. It raises what `use_each_once` raised."""
        return self._ended.done() and self._ended.result() is None

    def wait(self, clock: Clock, seconds: float) -> bool:
        """Whether they are ready after so many seconds at most, or when the clock runs out."""
        wait_for([self._ended], clock.within(seconds))
        return self.is_ready

    def _run(self, use_each_once: Callable[[], None]) -> None:
        try:
            use_each_once()
            self._ended.set_result(None)
        except BaseException as error:
            self._ended.set_exception(error)


class _Abandoned(BaseException):
    """It passes Numba's handlers of errors."""


class _Abandoning(event.Listener):  # type: ignore[misc]
    """Ends a warming before the compiler's next pass."""

    def on_start(self, _event: object) -> None:
        if threading.current_thread().name == _NAME:
            raise _Abandoned

    def on_end(self, _event: object) -> None:
        pass


@atexit.register
def _abandon_all() -> None:
    """Python may abort if it exits under the compiler, so it waits for the pass in hand, and for no other."""
    event.register("numba:run_pass", _Abandoning())
    with suppress(KeyboardInterrupt):
        for thread in threading.enumerate():
            if thread.name == _NAME:
                thread.join()

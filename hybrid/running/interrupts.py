"""Turning Ctrl-C into a request to stop, so that it never lands in the middle of an update."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lexfront.exact.clock import Clock


@contextmanager
def cancelling(clock: Clock) -> Iterator[None]:
    """Inside the block, Ctrl-C cancels the clock. A handler of the user's own is left in charge."""
    ours = threading.current_thread() is threading.main_thread()
    if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: clock.cancelled.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)

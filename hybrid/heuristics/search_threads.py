"""Running one search on several threads, each with its own seed."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from lexfront.exact.clock import THREAD, Clock

_LOOK = 0.1
"""Seconds between looks at the clock."""


@contextmanager
def searching(
    search: Callable[[int, threading.Event], None], seeds: Iterable[int], patience: float
) -> Iterator[list[Future[None]]]:
    """Search from each seed while the block runs. The event then tells the searches to stop.

    They are waited for during `patience` seconds, and their errors are raised.
    """
    seeds, stop = list(seeds), threading.Event()
    executor = ThreadPoolExecutor(max(len(seeds), 1), THREAD)
    futures = [executor.submit(search, seed, stop) for seed in seeds]
    try:
        yield futures
    finally:
        stop.set()
        executor.shutdown(wait=False)
    for future in wait(futures, patience).done:
        future.result()


def wait_for(futures: list[Future[None]], clock: Clock) -> None:
    """Until all have ended, or the clock has run out."""
    while wait(futures, min(_LOOK, clock.left)).not_done and not clock.expired:
        pass

"""Telling whoever watches how far the reading or writing of a file has come."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

from lexfront.exact.clock import heed

Watcher = Callable[[str, float], None]
"""Takes what is being done, and the share of it that is done."""

_Item = TypeVar("_Item")
_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Send the block's progress to `watcher`."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


def announce(step: str, share: float) -> None:
    """Tell the watcher, and stop here if the reading has run out of time."""
    heed()
    if (watcher := _WATCHER.get()) is not None:
        watcher(step, share)


def blocks(step: str, count: int, size: int = 8192) -> Iterator[slice]:
    """`count` items in slices, each announced. The default is enough to hide NumPy's overhead, and fits a cache."""
    for start in range(0, count, size):
        announce(step, start / count)
        yield slice(start, start + size)


def paced(step: str, items: Collection[_Item], size: int = 1024) -> Iterator[_Item]:
    """The items, announced `size` at a time."""
    rest = iter(items)
    for _ in blocks(step, len(items), size):
        yield from islice(rest, size)

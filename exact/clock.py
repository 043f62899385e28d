"""A deadline that can also be brought forward from another thread, and a way to say how the work is going."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

THREAD = "lexfront"
"""The name of any thread that does nothing but solve for us."""
_MOMENT = 1.0

Listener = Callable[[float, float], None]
"""Told a value and its bound, on whichever thread is solving."""


@dataclass(frozen=True)
class Clock:
    """Tells work when to stop."""

    deadline: float = math.inf
    cancelled: threading.Event = field(default_factory=threading.Event)
    listener: Listener | None = None

    def within(self, seconds: float | None) -> "Clock":
        """A clock that runs out after `seconds` at the latest, and is cancelled together with this one."""
        if seconds is None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + float(seconds)))

    def overtime(self) -> "Clock":
        """A clock for putting a plan in order once it is found. Only cancelling stops it, and leaves it a moment."""
        if self.cancelled.is_set():
            return Clock(listener=self.listener).within(_MOMENT)
        return replace(self, deadline=math.inf)

    def with_grace(self, seconds: float) -> "Clock":
        """A clock for work that a result needs. It has `seconds` past the deadline, or from now if that is past."""
        if self.expired:
            return (Clock() if self.cancelled.is_set() else replace(self, deadline=math.inf)).within(seconds)
        return replace(self, deadline=self.deadline + seconds)

    def heard_by(self, listener: Listener | None) -> "Clock":
        """The same clock with another listener, or with none."""
        return replace(self, listener=listener)

    def keeping_best(self) -> "Clock":
        """A clock for one solve, whose listener hears the least value and the greatest bound that any part has told."""
        best = (math.inf, -math.inf)

        def merge(value: float, bound: float) -> None:
            nonlocal best
            if value < best[0] or bound > best[1]:
                best = (min(value, best[0]), max(bound, best[1]))
                self.tell(best[0], min(best))

        return self if self.listener is None else self.heard_by(merge)

    def tell(self, value: float, bound: float) -> None:
        """Report the best weighted level so far and its bound, in the user's units and with offsets.

        Less is better. The value is infinite while there is no plan, and the bound while none is known.
        """
        if self.listener is not None:
            self.listener(value, bound)

    @property
    def left(self) -> float:
        """Seconds until the deadline; 0 once it has passed or the clock is cancelled."""
        return 0.0 if self.cancelled.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return not self.left


class Expired(BaseException):
    """The heeded clock ran out. Like Ctrl-C, it passes the handlers of errors."""


_HEEDED: ContextVar[Clock | None] = ContextVar("heeded", default=None)


@contextmanager
def heeding(clock: Clock) -> Iterator[None]:
    """Let `heed` end the block with `Expired`. It is for work that has nothing to show until it is done."""
    token = _HEEDED.set(clock)
    try:
        yield
    finally:
        _HEEDED.reset(token)


def heeded() -> Clock:
    """The clock that this thread is `heeding`, or one that never runs out."""
    return _HEEDED.get() or Clock()


def heed() -> None:
    """Raise `Expired` if the heeded clock has run out. Long loops call it."""
    if _HEEDED.get() is not None and heeded().expired:
        raise Expired

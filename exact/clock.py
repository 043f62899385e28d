"""A deadline that can also be brought forward from another thread."""

import math
import threading
import time
from dataclasses import dataclass, field

THREAD = "lexfront"
"""The name of any thread that does nothing but solve for us."""
_MOMENT = 1.0


@dataclass(frozen=True)
class Clock:
    """Tells work when to stop."""

    deadline: float = math.inf
    cancelled: threading.Event = field(default_factory=threading.Event)

    def within(self, seconds: float | None) -> "Clock":
        """A clock that runs out after `seconds` at the latest, and is cancelled together with this one."""
        if seconds is None:
            return self
        return Clock(min(self.deadline, time.monotonic() + float(seconds)), self.cancelled)

    def overtime(self) -> "Clock":
        """A clock for putting a plan in order once it is found. Only cancelling stops it, and leaves it a moment."""
        return Clock().within(_MOMENT) if self.cancelled.is_set() else Clock(cancelled=self.cancelled)

    @property
    def left(self) -> float:
        """Seconds until the deadline; 0 once it has passed or the clock is cancelled."""
        return 0.0 if self.cancelled.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return not self.left

"""Solving a batch on a pool, while the calling thread stays free to keep time and to hear Ctrl-C."""

import math
import queue
import threading
import time
from collections.abc import Iterator, Sequence

from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.running.pools import Pool, PoolLost
from lexfront.hybrid.running.worker import Answers, Numbered, Work

_GRACE = 2.0
"""Seconds after the deadline, or Ctrl-C, in which solvers may still hand in the plans that they have."""
_TRIES_ALONE = 2
_CHUNK_SECONDS = 0.1
"""Quick tasks travel together, up to about this much work, since each trip to a worker costs a millisecond or two."""


class Evaluator:
    """Feeds a pool from one background thread, and retries the tasks of a worker that is lost."""

    def __init__(self, pool: Pool, clock: Clock) -> None:
        self.pool, self._clock = pool, clock
        self._requests: queue.SimpleQueue[dict[int, Work] | None] = queue.SimpleQueue()
        # A SimpleQueue would wait for ever if its timeout passed while Ctrl-C was being handled.
        self._answers: queue.Queue[Answers | None] = queue.Queue()
        self._closed = threading.Event()
        self._seconds_per_task = _CHUNK_SECONDS
        self._thread = threading.Thread(target=self._serve, name=THREAD, daemon=True)
        self._thread.start()

    def submit(self, tasks: Sequence[Work]) -> None:
        self._requests.put(dict(enumerate(tasks)))

    def answers(self) -> Iterator[Answers]:
        """The outcomes as they arrive, with an empty list now and then. Ends early if the clock says so."""
        last_call, interrupted = self._clock.deadline + _GRACE, False
        while time.monotonic() < last_call:
            if self._clock.cancelled.is_set() and not interrupted:
                self.pool.interrupt()
                last_call, interrupted = min(last_call, time.monotonic() + _GRACE), True
            try:
                answers = self._answers.get(timeout=0.1)
            except queue.Empty:
                answers = []
            if answers is None:
                return
            yield answers

    def close(self) -> None:
        self._closed.set()
        self._requests.put(None)
        self.pool.close()
        self._thread.join(_GRACE / 2)

    def _serve(self) -> None:
        while (waiting := self._requests.get()) is not None:
            started, count = time.monotonic(), len(waiting)
            for _ in range(2):
                self._attempt(self._chunks(waiting), waiting)
            # Losing a worker twice suggests that a task is the cause. Alone, it can take no other with it.
            for number, task in list(waiting.items()):
                errors = [self._attempt([[(number, task)]], waiting) for _ in range(_TRIES_ALONE) if number in waiting]
                if number in waiting:
                    self._answers.put([(number, Outcome(Status.FAILED, message=errors[-1]))])
            self._seconds_per_task = (time.monotonic() - started) * self.pool.size / max(count, 1)
            self._answers.put(None)

    def _chunks(self, waiting: dict[int, Work]) -> list[Numbered]:
        tasks = list(waiting.items())
        quick, two_each = _CHUNK_SECONDS / max(self._seconds_per_task, 1e-6), len(tasks) / (2 * self.pool.size)
        size = max(1, min(int(quick), math.ceil(two_each)))
        return [tasks[start : start + size] for start in range(0, len(tasks), size)]

    def _attempt(self, chunks: list[Numbered], waiting: dict[int, Work]) -> str | None:
        """Solve the chunks, striking each task off `waiting`. Returns what cut this short, if anything did."""
        if not chunks or self._closed.is_set():
            return None
        try:
            for answers in self.pool.solve(chunks, self._clock):
                for number, _ in answers:
                    del waiting[number]
                self._answers.put(answers)
        except PoolLost as error:
            return str(error)
        except BaseException as error:
            return f"its worker was lost ({type(error).__name__})"
        return None

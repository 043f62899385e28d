"""Where tasks are solved: in this process, or through joblib on threads or in worker processes."""

import atexit
import hashlib
import os
import pickle
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, Protocol

from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.errors import InputError, reason
from lexfront.exact.linear.instance import Instance
from lexfront.hybrid.running import worker
from lexfront.hybrid.running.worker import Answers, Numbered, Work

_AT_CLOSE, _AT_EXIT = 1.0, 60.0
"""Seconds to wait for cancelled solves on this process's threads. Python aborts if it exits under one."""

_busy: dict[int, "InProcess"] = {}
"""The pool for which each thread is solving."""


class PoolLost(Exception):
    """A pool can solve nothing more. The message says why, for the user."""


class Pool(Protocol):
    """Solves chunks of tasks."""

    @property
    def size(self) -> int:
        """How many tasks run at once."""

    def solve(self, chunks: list[Numbered], clock: Clock) -> Iterator[Answers]:
        """Each chunk's outcomes as they arrive. Raises if a worker is lost."""

    def interrupt(self) -> None:
        """Ask all solves to stop, and to hand in the plans that they have. Returns at once."""

    def close(self) -> None:
        """Stop whatever is running and free the workers. May be called while another thread is in `solve`."""


class InProcess:
    """No workers."""

    size = 1

    def __init__(self, instance: Instance) -> None:
        self._worker = worker.Worker(instance)

    def solve(self, chunks: list[Numbered], clock: Clock) -> Iterator[Answers]:
        own = self._worker.clock.within(clock.left)
        for number, task in chain.from_iterable(chunks):
            heard = own if task.aside else own.heard_by(clock.listener).keeping_best()
            _busy[threading.get_ident()] = self
            try:
                outcome = self._worker.solve(task, heard)
            finally:
                del _busy[threading.get_ident()]
            yield [(number, outcome)]

    def interrupt(self) -> None:
        self._worker.clock.cancelled.set()

    def close(self) -> None:
        self.interrupt()
        _wait_for_solves(self, _AT_CLOSE)


@atexit.register
def _wait_for_solves(pool: InProcess | None = None, seconds: float = _AT_EXIT) -> None:
    """Wait for the solves of a pool, or of all, to notice that they are cancelled."""
    patience = Clock().within(seconds)
    while not patience.expired and (pools := [busy for busy in _busy.copy().values() if pool in (None, busy)]):
        for busy in pools:
            busy.interrupt()
        time.sleep(0.01)


class Threads(InProcess):
    """Workers that share this process's matrices. Each run has threads of its own."""

    def __init__(self, instance: Instance, size: int) -> None:
        from joblib import Parallel

        super().__init__(instance)
        self.size = size
        self._parallel = Parallel(
            size, backend="threading", return_as="generator_unordered", batch_size=1, pre_dispatch="all"
        ).__enter__()

    def solve(self, chunks: list[Numbered], clock: Clock) -> Iterator[Answers]:
        from joblib import delayed

        yield from self._parallel(delayed(self._solve)(task, clock) for chunk in chunks for task in chunk)

    def close(self) -> None:
        super().close()
        self._parallel.__exit__(None, None, None)

    def _solve(self, task: tuple[int, Work], clock: Clock) -> Answers:
        threading.current_thread().name = THREAD
        return next(super().solve([[task]], clock))


def packed(instance: Instance) -> tuple[str, bytes]:
    """The instance as workers receive them, and a key for that content."""
    payload = pickle.dumps(instance, pickle.HIGHEST_PROTOCOL)
    return hashlib.sha256(payload).hexdigest(), payload


def through_joblib(backend: Any, key: str, chunks: list[Numbered], clock: Clock) -> Iterator[Answers]:
    """Run the chunks on all the workers of a joblib backend. Each learns how much time is left as it is sent."""
    from joblib import Parallel, delayed

    parallel = Parallel(n_jobs=-1, backend=backend, return_as="generator_unordered", batch_size=1)
    yield from parallel(delayed(worker.solve_chunk)(key, chunk, clock.left) for chunk in chunks)


class Processes:
    """Worker processes on this machine. Each reads the model once, from a private temporary file."""

    def __init__(self, instance: Instance, size: int) -> None:
        from lexfront.hybrid.running.private_backend import PrivateBackend

        self.size = size
        self._key, payload = packed(instance)
        try:
            with ExitStack() as unless_written:
                self._folder = tempfile.TemporaryDirectory(prefix="lexfront-", ignore_cleanup_errors=True)
                self._path = Path(unless_written.enter_context(self._folder)) / "model"
                self._path.write_bytes(payload)
                unless_written.pop_all()
        except OSError as error:
            raise InputError(
                f"the workers' copy of the model cannot be written to the temporary folder: {reason(error)}; "
                "set TMPDIR to another folder, or use --jobs 1"
            ) from None
        self._backend = PrivateBackend(size, partial(worker.start_process, self._key, self._path, os.getpid()))

    def solve(self, chunks: list[Numbered], clock: Clock) -> Iterator[Answers]:
        return through_joblib(self._backend, self._key, chunks, clock)

    def interrupt(self) -> None:
        with suppress(OSError):
            self._path.with_name(worker.STOP).touch()

    def close(self) -> None:
        self._backend.close()
        self._folder.cleanup()

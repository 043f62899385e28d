"""What runs inside a worker. The model arrives once, is kept under its content's key, and is built once per thread."""

import os
import pickle
import shutil
import signal
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Protocol

import psutil

from lexfront.exact.clock import THREAD, Clock, Expired, heeding
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Outcome, Solver, Status, Task
from lexfront.hybrid.solvers import solver_for

STOP = "stop"
"""A file of this name beside the model's interrupts the local workers."""


class Errand(Protocol):
    """Work of a heuristic, which travels like a task."""

    aside: ClassVar[bool]

    def carry_out(self, instance: Instance, kept: dict[bytes, Any], clock: Clock) -> Outcome: ...


Work = Task | Errand
Numbered = list[tuple[int, Work]]
Answers = list[tuple[int, Outcome]]


@dataclass
class Worker:
    """One problem, and its solver on each thread that has worked on it."""

    instance: Instance
    clock: Clock = field(default_factory=Clock)
    _solvers: dict[int, Solver] = field(default_factory=dict)
    _kept: dict[bytes, Any] = field(default_factory=dict)

    def solve(self, task: Work, clock: Clock) -> Outcome:
        """The task's outcome. An error is tried once more on a newly built solver, then reported as a failure."""
        thread = threading.get_ident()
        for _ in range(2):
            if clock.expired:
                return Outcome(Status.LIMIT)
            try:
                if not isinstance(task, Task):
                    with heeding(clock):
                        return task.carry_out(self.instance, self._kept, clock)
                if thread not in self._solvers:
                    with heeding(clock):
                        self._solvers[thread] = solver_for(self.instance)
                return self._solvers[thread].solve(task, clock)
            except Expired:
                return Outcome(Status.LIMIT)
            except Exception as error:
                self._solvers.pop(thread, None)
                message = f"{type(error).__name__}: {error}"
        return Outcome(Status.FAILED, message=message)


_workers: dict[str, Worker] = {}


def install(key: str, payload: bytes) -> None:
    """Keep a pickled instance, sent by the process that started the run."""
    _workers[key] = Worker(pickle.loads(payload))


def interrupt(key: str) -> None:
    """Stop any solve of this problem, now and from now on."""
    if (worker := _workers.get(key)) is not None:
        worker.clock.cancelled.set()


def uninstall(key: str) -> None:
    interrupt(key)
    _workers.pop(key, None)


def solve_chunk(key: str, tasks: Numbered, seconds: float) -> Answers:
    """Solve the tasks in turn, within `seconds` in all."""
    worker = _workers[key]
    clock = worker.clock.within(seconds)
    answers = [(number, worker.solve(task, clock)) for number, task in tasks]
    if _workers.get(key) is not worker:
        raise RuntimeError("the worker is leaving")  # That cut the solves short, so another worker must repeat them.
    return answers


def start_process(key: str, path: Path, parent: int) -> None:
    """Prepare a local worker, which lives only as long as its parent and the file that holds the model."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.current_thread().name = THREAD
    threading.Thread(target=_watch, args=(key, path, parent), daemon=True).start()
    with suppress(FileNotFoundError):
        install(key, path.read_bytes())


def _watch(key: str, path: Path, parent: int) -> None:
    with suppress(psutil.Error):
        owner = psutil.Process(parent)
        while path.exists() and owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
            if path.with_name(STOP).exists():
                interrupt(key)
            time.sleep(0.1)
    shutil.rmtree(path.parent, ignore_errors=True)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(0)

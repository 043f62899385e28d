"""Calling a library that never asks whether to stop, in a process that can be killed."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar, cast

import psutil

from lexfront.exact.clock import heed

T = TypeVar("T")

_PROGRAM = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import serve; serve()"
_PATIENCE = 0.05


def killable(work: Callable[[], T]) -> T:
    """What `work` returns or raises. The heeded clock and Ctrl-C stop it at once. It must be fit to pickle.

    The process is a plain child, since a daemon may start none through `multiprocessing`.
    """
    heed()
    request = pickle.dumps(sys.path) + pickle.dumps((os.getpid(), work))
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for us to act on.
        )
    except OSError:
        return work()
    with ThreadPoolExecutor(1) as executor:
        try:
            talk = executor.submit(child.communicate, request)
            while wait([talk], _PATIENCE).not_done:
                heed()
        finally:
            child.kill()
    if child.returncode < 0:
        raise MemoryError(f"a helper process was ended by signal {-child.returncode}")
    if child.returncode:  # It could not start, as where Python is embedded in another program.
        return work()
    value, error = pickle.loads(talk.result()[0])
    if error is not None:
        raise error
    return cast(T, value)


def serve() -> None:
    """The child's side."""
    parent, work = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    answer: tuple[object, Exception | None]
    try:
        answer = work(), None
    except Exception as error:
        answer = None, error
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)


def _end_with(parent: int) -> None:
    with suppress(psutil.Error):
        owner = psutil.Process(parent)
        while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(4 * _PATIENCE)
    os._exit(1)

"""Solving on a Dask cluster, through joblib's Dask backend."""

import secrets
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import Any

from distributed import Client, WorkerPlugin, rejoin, secede
from joblib._dask import DaskDistributedBackend

from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError
from lexfront.exact.linear.instance import Instance
from lexfront.hybrid.running.pools import PoolLost, packed, through_joblib
from lexfront.hybrid.running.worker import Answers, Numbered, install, interrupt, uninstall

_PATIENCE = 10
"""Seconds to wait for the scheduler, and for its first worker."""

_holders: Counter[str] = Counter()
"""How many workers of this process hold each model. The workers of a threaded cluster share one copy."""


class ModelPlugin(WorkerPlugin):  # type: ignore[misc]
    """Gives the model to every worker once, also to one that joins later. Tasks then stay small."""

    def __init__(self, key: str, payload: bytes) -> None:
        self.name, self.payload = key, payload

    def setup(self, worker: Any) -> None:
        if not _holders[self.name]:
            install(self.name, self.payload)
        _holders[self.name] += 1

    def teardown(self, worker: Any) -> None:
        _holders[self.name] -= 1
        if _holders[self.name] <= 0:
            del _holders[self.name]
            uninstall(self.name)


class _Backend(DaskDistributedBackend):  # type: ignore[misc]
    """joblib's backend, mended for a cluster that loses workers."""

    def __init__(self, client: Any) -> None:
        # With no worker, tasks wait in the scheduler for as long as it takes.
        super().__init__(client=client, wait_for_workers_timeout=0)

    def effective_n_jobs(self, n_jobs: int) -> int:
        # With one worker left, joblib would run the tasks in the calling process.
        return max(2, int(super().effective_n_jobs(n_jobs)))

    def submit(self, func: Any, callback: Any = None) -> Any:
        # joblib never hears of a task that Dask gives up on, and would wait for ever.
        future = super().submit(func, callback)
        future.add_done_callback(lambda done: done.exception() and callback(done.exception()))
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        if isinstance(out, BaseException):
            raise out
        return super().retrieve_result_callback(out)


class Cluster:
    """The workers of a running scheduler."""

    def __init__(self, instance: Instance, address: str, clock: Clock) -> None:
        try:
            self._client = Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._seat = ExitStack()
        key, payload = packed(instance)
        self._key = f"lexfront-{key}-{secrets.token_hex(4)}"  # Two runs of one model must not stop each other.
        try:
            self._await_a_worker(clock)
            self.size = max(1, sum(self._client.nthreads().values()))
            self._client.register_plugin(ModelPlugin(self._key, payload))
        except Exception as error:
            self.close()
            cause = "it has no workers" if isinstance(error, TimeoutError) else f"{type(error).__name__}: {error}"
            raise InputError(f"the Dask cluster at {address} cannot take the model: {cause}") from None
        # A run inside a Dask task gives up its thread meanwhile: it may be the only one that could solve.
        with suppress(ValueError, AttributeError):  # Not inside a task.
            secede()
            self._seat.callback(rejoin)

    def solve(self, chunks: list[Numbered], clock: Clock) -> Iterator[Answers]:
        try:
            yield from through_joblib(_Backend(self._client), self._key, chunks, clock)
        except Exception:
            if self._client.status != "running":
                raise PoolLost("the connection to the Dask scheduler was lost") from None
            raise

    def interrupt(self) -> None:
        def tell_workers() -> None:
            with suppress(Exception):
                self._client.run(interrupt, self._key)

        threading.Thread(target=tell_workers, daemon=True).start()

    def close(self) -> None:
        with suppress(Exception):  # The scheduler may be what was lost.
            if self._client.status == "running":
                self._client.unregister_worker_plugin(self._key)
        with suppress(Exception):
            self._client.close(timeout=3)
        self._seat.close()

    def _await_a_worker(self, clock: Clock) -> None:
        patience = Clock().within(_PATIENCE)
        while not self._client.nthreads() and not clock.expired:
            if patience.expired:
                raise TimeoutError
            time.sleep(0.1)

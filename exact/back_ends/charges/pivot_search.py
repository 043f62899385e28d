"""One solve's search on a network, on several threads."""

import math
import threading
import zlib
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import count

import numpy as np

from lexfront.exact.back_ends.charges.annealing import Goal
from lexfront.exact.back_ends.charges.coolings import Coolings
from lexfront.exact.back_ends.charges.elite import Elite
from lexfront.exact.back_ends.charges.job import Job
from lexfront.exact.back_ends.charges.slope_scaling import FirstPlans, SlopeScaling
from lexfront.exact.back_ends.charges.toolkit import Toolkit
from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.crisp.lp.simplex import Simplex

_TOO_SHORT = 0.03
"""Seconds that are too few for a cooling."""
_PATIENCE, _PATIENCE_PER_COLUMN = 0.5, 1e-4
"""Seconds past the deadline that a cooling is waited for."""


class PivotSearch:
    """It offers what it finds to the elite."""

    def __init__(self, job: Job, toolkit: Toolkit, slopes: SlopeScaling, first: FirstPlans, elite: Elite) -> None:
        self._job, self._toolkit, self._elite = job, toolkit, elite
        prices = first.prices * job.stages.units[0] / job.compiled.row_units[:, 0]
        self._goal = goal = Goal(job.weights, job.compiled.ceilings(job.program), prices)
        self._coolings = partial(Coolings, job, toolkit, slopes, first, elite, goal)
        self._seeds = count(zlib.crc32(np.append(goal.weights, goal.ceilings).tobytes()))  # Neighbours should differ.

    def run(self, threads: int, clock: Clock, moves: float) -> None:
        """Search on each thread until the time is up, or it has made about so many moves for each route."""
        with self.running(threads, clock, moves) as futures:
            while wait(futures, min(0.1, clock.left)).not_done and not clock.expired:
                pass

    @contextmanager
    def running(self, threads: int, clock: Clock, moves: float = math.inf) -> Iterator[list[Future[None]]]:
        """The same, but only while the block runs."""
        stop, executor = threading.Event(), ThreadPoolExecutor(max(threads, 1), THREAD)
        futures = [executor.submit(self._search, next(self._seeds), clock, stop, moves) for _ in range(threads)]
        try:
            yield futures
        finally:
            stop.set()
            executor.shutdown(wait=False)
        for future in wait(futures, _PATIENCE + _PATIENCE_PER_COLUMN * len(self._job.program.lower)).done:
            future.result()

    def _search(self, seed: int, clock: Clock, stop: threading.Event, moves: float) -> None:
        job, toolkit, elite, simplex = self._job, self._toolkit, self._elite, Simplex()

        def tell(level: float) -> bool:
            elite.tell(cost := math.inf if job.breaks_ties else level / job.stages.units[0], clock)
            return not stop.is_set() and not job.needs_no_search(cost, elite.bound)

        for start, schedule in self._coolings(simplex, np.random.default_rng(seed), clock).until(moves):
            plan = toolkit.annealer.anneal(start, self._goal, schedule, tell)
            elite.offer(job.values(toolkit.trimmed(plan)), simplex, clock)
            if stop.is_set() or clock.left < _TOO_SHORT or elite.will_do:
                return

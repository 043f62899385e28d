"""One solve's search on a network, on several threads."""

import math
import threading
import zlib
from concurrent.futures import Future
from contextlib import AbstractContextManager
from functools import partial
from itertools import count, islice

import numpy as np

from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.hybrid.charges.annealing import Goal
from lexfront.hybrid.charges.network_kernels import NetworkKernels
from lexfront.hybrid.charges.restarts import Restarts
from lexfront.hybrid.charges.slope_scaling import FirstPlans, SlopeScaling
from lexfront.hybrid.heuristics.elite import Elite
from lexfront.hybrid.heuristics.search_threads import searching, wait_for
from lexfront.hybrid.heuristics.subproblem import Subproblem

_TOO_SHORT = 0.03
"""Seconds that are too few for a cooling."""
_PATIENCE, _PATIENCE_PER_COLUMN = 0.5, 1e-4
"""Seconds past the deadline that a cooling is waited for."""


class PivotSearch:
    """It offers what it finds to the elite."""

    def __init__(
        self, subproblem: Subproblem, kernels: NetworkKernels, slopes: SlopeScaling, first: FirstPlans, elite: Elite
    ) -> None:
        self._subproblem, self._kernels, self._elite = subproblem, kernels, elite
        prices = first.prices * subproblem.stages.units[0] / subproblem.compiled.row_units[:, 0]
        self._goal = goal = Goal(subproblem.weights, subproblem.compiled.ceilings(subproblem.program), prices)
        self._restarts = partial(Restarts, subproblem, kernels, slopes, first, elite, goal)
        self._seeds = count(zlib.crc32(np.append(goal.weights, goal.ceilings).tobytes()))  # Neighbours should differ.

    def run(self, threads: int, clock: Clock, moves: float) -> None:
        """Search on each thread until the time is up, or it has made about so many moves for each route."""
        with self.running(threads, clock, moves) as futures:
            wait_for(futures, clock)

    def running(
        self, threads: int, clock: Clock, moves: float = math.inf
    ) -> AbstractContextManager[list[Future[None]]]:
        """The same, but only while the block runs."""
        patience = _PATIENCE + _PATIENCE_PER_COLUMN * len(self._subproblem.program.lower)
        return searching(partial(self._search, clock, moves), islice(self._seeds, threads), patience)

    def _search(self, clock: Clock, moves: float, seed: int, stop: threading.Event) -> None:
        subproblem, kernels, elite, simplex = self._subproblem, self._kernels, self._elite, Simplex()

        def tell(level: float) -> bool:
            elite.tell(cost := math.inf if subproblem.breaks_ties else level / subproblem.stages.units[0], clock)
            return not stop.is_set() and not subproblem.needs_no_search(cost, elite.bound)

        for start, schedule in self._restarts(simplex, np.random.default_rng(seed), clock).until(moves):
            plan = kernels.annealer.anneal(start, self._goal, schedule, tell)
            elite.offer(subproblem.values(kernels.trimmed(plan)), simplex, clock)
            if stop.is_set() or clock.left < _TOO_SHORT or elite.will_do:
                return

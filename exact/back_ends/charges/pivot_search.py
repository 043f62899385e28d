"""One solve's search on a network: coolings on each thread, and exact solves of the routes that their plans use."""

import math
import threading
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.charges.annealing import Goal, Schedule
from lexfront.exact.back_ends.charges.job import Job
from lexfront.exact.back_ends.charges.sketch import sketched
from lexfront.exact.back_ends.charges.slope_scaling import FirstPlans, SlopeScaling
from lexfront.exact.back_ends.charges.toolkit import Toolkit
from lexfront.exact.back_ends.fast.compiled import Compiled
from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Status

_MOVES_PER_ROUTE, _GROWTH, _LONGEST = 120, 3, 243
"""The first cooling's length. On a crisp network each is this many times as long as the one before, up to a limit. A
fuzzy one gains more from many short coolings."""
_COOL, _WARM = 0.5, 0.72
"""The heat that mends a neighbour's plan, and the heat that changes a plan's routes without forgetting them."""
_MENDING, _SKETCHING = 0.3, 2
"""The lengths of those coolings and of a sketch's, relative to the first."""
_MOST_TIME = 0.5
"""No cooling takes more than this share of the time that is left, so that the best plan can be reheated after it."""
_PARENTS, _RECOMBINING = 6, 0.15
"""The routes of so many of the best plans are solved exactly, in at most this share of the time."""
_LEAST_SECONDS = 0.3
"""With less, such a solve gets nowhere. After one that does not finish, the next waits until it can have twice that."""
_TOO_SHORT = 0.03
"""Seconds that are too few for a cooling."""
_PROMISING = 0.03
"""Polishing seldom saves more than this share of the gap."""
_MOST_OTHERS = 50
"""So many of the latest plans are handed in beside the best."""
_PATIENCE = 0.5
"""Seconds past the deadline that a cooling is waited for."""

Exactly = Callable[[Simplex, Program, Stages, Effort, Clock, Floats | None], Solution]
"""Like `solve_mip`."""


class PivotSearch:
    """The plans found so far. Each has been polished within the program."""

    def __init__(
        self, toolkit: Toolkit, slopes: SlopeScaling, exactly: Exactly, compiled: Compiled, job: Job, first: FirstPlans
    ) -> None:
        self._toolkit, self._slopes, self._exactly = toolkit, slopes, exactly
        self._compiled, self._job, self._prices = compiled, job, first.prices
        prices = first.prices * job.stages.units[0] / compiled.row_units[:, 0]
        self._goal = Goal(job.stages.order[0][2], compiled.ceilings(job.program), prices)
        self._start, self._neighbours = self._plan(first.cheapest), list(map(self._plan, job.starts))
        self._plans: list[Solution] = []
        self._others = deque[Plan](maxlen=_MOST_OTHERS)
        self._seeds = count(zlib.crc32(np.append(self._goal.weights, self._goal.ceilings).tobytes()))
        self.bound = job.relaxed.bound

    @property
    def best(self) -> Solution:
        """With the bound, and with other plans that may be better in an objective that is only bounded."""
        best = Solution(Status.LIMIT)
        for plan in list(self._plans):
            best = plan if plan.beats(best) else best
        return replace(best, bound=self.bound, others=tuple(self._others))

    def keep(self, values: Floats, simplex: Simplex, clock: Clock) -> None:
        """Keep the plan with these columns, if it is feasible and new. One that might be the best is polished."""
        job, best = self._job, self.best
        plan = Solution.of(job.stages, np.arange(len(values)), values)
        if not best.costs or plan.costs[0] - best.costs[0] <= _PROMISING * (best.costs[0] - self.bound):
            plan = polish(simplex, job.program, job.stages, values, clock)
        elif not job.program.admits(values):
            return
        if plan.columns is not None and all(plan.costs != known.costs for known in list(self._plans)):
            self._plans.append(plan)
            clock.tell(*(job.stages.units[0] * (cost + job.effort.offset) for cost in (plan.costs[0], self.bound)))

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
        for future in wait(futures, _PATIENCE + 1e-4 * len(self._job.program.lower)).done:
            future.result()

    def _search(self, seed: int, clock: Clock, stop: threading.Event, moves: float) -> None:
        simplex, unit, effort = Simplex(), self._job.stages.units[0], self._job.effort

        def tell(value: float) -> bool:
            clock.tell(value + unit * effort.offset, unit * (self.bound + effort.offset))
            return not stop.is_set() and not (value < math.inf and effort.allows(value / unit, self.bound))

        for start, schedule in self._coolings(np.random.default_rng(seed), simplex, clock, moves):
            plan = self._toolkit.trimmed(self._toolkit.annealer.anneal(start, self._goal, schedule, tell))
            self._others.append(plan)
            self.keep(self._compiled.columns.values(plan, len(self._job.program.lower)), simplex, clock)
            if stop.is_set() or clock.left < _TOO_SHORT or self._job.is_settled_by(self.best):
                return

    def _coolings(
        self, random: np.random.Generator, simplex: Simplex, clock: Clock, moves: float
    ) -> Iterator[tuple[Plan, Schedule]]:
        """Under an ε, mend each neighbour's plan. Then find a new plan, recombine, and reheat the best, in turn."""

        def schedule(length: float, favoured: Sequence[Plan] = (), heat: float = 1.0) -> Schedule:
            moment, seed = clock.within(clock.left * _MOST_TIME), int(random.integers(2**32))
            return Schedule(length * self._toolkit.annealer.routes, moment, (seed,), favoured, heat)

        mended = self._neighbours if np.isfinite(self._goal.ceilings).any() else []
        for neighbour in mended:
            yield neighbour, schedule(_MENDING * _MOVES_PER_ROUTE, self._good(), _COOL)
        length = made = _MOVES_PER_ROUTE
        since, needed = time.monotonic(), _LEAST_SECONDS
        for number in count():
            if self._toolkit.sketcher is not None and mended:
                yield mended[number % len(mended)], schedule(length, self._good(), _WARM)
            elif sketch := self._sketch(schedule(_SKETCHING * length), simplex, clock):
                yield sketch, schedule(length, [sketch, *self._good()[:_PARENTS]], _WARM)
            else:
                yield self._start, schedule(length)
            if (seconds := _RECOMBINING * (time.monotonic() - since)) > needed:
                self._recombine(simplex, moment := clock.within(seconds))
                since, needed = time.monotonic(), needed * (2 if moment.expired else 1)
            if good := self._good():
                yield good[0], schedule(_MOVES_PER_ROUTE, good, _WARM)
            if made >= moves:
                return
            length = min(length * (1 if self._toolkit.sketcher else _GROWTH), _MOVES_PER_ROUTE * _LONGEST)
            made += length

    def _sketch(self, schedule: Schedule, simplex: Simplex, clock: Clock) -> Plan | None:
        """A plan on the routes that a cooling of the crisp sketch chooses, if there is one."""
        if self._toolkit.sketcher is None:
            return None
        weights = self._goal.weights + self._goal.prices
        goal = Goal(weights, np.full_like(weights, np.inf), 0 * weights)
        crisp = self._toolkit.sketcher.anneal(sketched(self._start), goal, schedule, lambda _: True)
        values = self._compiled.columns.values(crisp, len(self._job.program.lower))
        found = self._slopes.around(self._job, values, self._prices, simplex, clock.within(clock.left * _MOST_TIME))
        return None if found is None else self._plan(found)

    def _recombine(self, simplex: Simplex, clock: Clock) -> None:
        if len(parents := self._parents()) < 2:
            return
        program = self._job.program
        owners = np.searchsorted(self._compiled.columns.starts, np.arange(len(program.lower)), side="right")
        used = np.isin(owners, owners[np.any(parents, axis=0)])
        smaller = replace(program, upper=np.where(used | (program.lower > 0), program.upper, 0))
        first = Costs.of(self._job.stages, count=1)
        found = self._exactly(simplex, smaller, first, Effort(big_m=True), clock.heard_by(None), parents[0])
        if found.columns is not None:
            self.keep(found.dense(len(program.lower)), simplex, clock)

    def _good(self) -> list[Plan]:
        return [*map(self._plan, self._parents()), *self._neighbours]

    def _parents(self) -> list[Floats]:
        plans = sorted(self._plans, key=lambda plan: plan.costs)[:_PARENTS]
        return [plan.dense(len(self._job.program.lower)) for plan in plans]

    def _plan(self, values: Floats) -> Plan:
        return self._compiled.columns.plan(np.flatnonzero(values), values[values != 0])

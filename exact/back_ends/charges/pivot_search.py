"""One solve's search on a network: coolings on each thread, and exact solves of the routes that their plans use."""

import math
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.charges.annealing import Annealer, Goal, Schedule
from lexfront.exact.back_ends.fast.compiled import Compiled
from lexfront.exact.back_ends.fast.weighted import WeightedStages
from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.branch_and_bound import solve_mip
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Status

_MOVES_PER_SWITCH, _GROWTH, _LONGEST = 300, 3, 27
"""The first cooling's length. Each is this many times as long as the one before, up to a limit."""
_PARENTS, _RECOMBINING = 4, 0.15
"""The routes of so many of the best plans are solved exactly, in at most this share of a cooling's time."""
_LEAST_SECONDS = 0.3
"""With less, such a solve gets nowhere."""
_PATIENCE = 0.5
"""Seconds past the deadline that a cooling is waited for."""


class PivotSearch:
    """The plans found so far. Each has been polished within the program."""

    def __init__(
        self, annealer: Annealer, compiled: Compiled, program: Program, stages: WeightedStages, effort: Effort
    ) -> None:
        self._annealer, self._compiled, self._program, self._stages = annealer, compiled, program, stages
        weights = stages.order[0][2]
        self._effort, self._goal = effort, Goal(weights, compiled.ceilings(program), np.zeros_like(weights))
        self._plans: list[Solution] = []
        self._start, self._seed = Plan.of({}, 1), 0
        self.bound = -math.inf
        self.met: list[Plan] = []
        """Late plans of the coolings, which may be better in an objective that is only bounded."""

    @property
    def best(self) -> Solution:
        best = Solution(Status.LIMIT)
        for plan in list(self._plans):
            best = plan if plan.beats(best) else best
        return best

    def start_from(self, plans: list[Floats], prices: Floats, simplex: Simplex, clock: Clock) -> None:
        """From what slope scaling found: the first is kept if it is feasible, and the last is cooled."""
        self._keep(polish(simplex, self._program, self._stages, plans[0], clock), clock)
        self._start = self._compiled.columns.plan(np.flatnonzero(plans[-1]), plans[-1][plans[-1] != 0])
        self._goal = replace(self._goal, prices=prices * self._stages.units[0] / self._compiled.row_units[:, 0])

    @contextmanager
    def running(self, threads: int, clock: Clock, coolings: int | None) -> Iterator[None]:
        """Search on so many threads while the block runs. A set number of `coolings` on each is waited for."""
        stop, executor = threading.Event(), ThreadPoolExecutor(max(threads, 1), THREAD)
        seeds, self._seed = range(self._seed, self._seed + threads), self._seed + threads
        futures = [executor.submit(self._cool, seed, clock, stop, coolings) for seed in seeds]
        try:
            yield
            while coolings and wait(futures, 0.1).not_done and not clock.expired:
                pass
        finally:
            stop.set()
            executor.shutdown(wait=False)
        for future in wait(futures, _PATIENCE + 1e-4 * len(self._program.lower)).done:
            future.result()

    def _cool(self, seed: int, clock: Clock, stop: threading.Event, coolings: int | None) -> None:
        simplex, unit, effort = Simplex(), self._stages.units[0], self._effort
        length = first = _MOVES_PER_SWITCH * int(self._program.integer.sum())

        def tell(value: float) -> bool:
            clock.tell(value + unit * effort.offset, unit * (self.bound + effort.offset))
            return not stop.is_set() and not (value < math.inf and effort.allows(value / unit, self.bound))

        for number in range(1, 2**31):
            started, schedule = time.monotonic(), Schedule(length, clock, (seed, number))
            plan, *others = self._annealer.anneal(self._start, self._goal, schedule, tell)
            values = self._compiled.columns.values(plan, len(self._program.lower))
            self._keep(polish(simplex, self._program, self._stages, values, clock), clock)
            self.met = others
            if number == coolings or stop.is_set() or clock.expired:
                return
            if (seconds := _RECOMBINING * (time.monotonic() - started)) > _LEAST_SECONDS:
                self._recombine(simplex, clock.within(seconds))
            length = min(length * _GROWTH, first * _LONGEST)

    def _recombine(self, simplex: Simplex, clock: Clock) -> None:
        program, width = self._program, len(self._program.lower)
        if len(parents := sorted(self._plans, key=lambda plan: plan.costs)[:_PARENTS]) < 2:
            return
        owners = np.searchsorted(self._compiled.columns.starts, np.arange(width), side="right")
        used = np.isin(owners, owners[np.concatenate([np.flatnonzero(plan.dense(width)) for plan in parents])])
        smaller = replace(program, upper=np.where(used | (program.lower > 0), program.upper, 0))
        first, start = Costs.of(self._stages, count=1), parents[0].dense(width)
        found = solve_mip(simplex, smaller, first, Effort(big_m=True), clock.heard_by(None), start)
        if found.columns is not None:
            self._keep(polish(simplex, program, self._stages, found.dense(width), clock), clock)

    def _keep(self, plan: Solution, clock: Clock) -> None:
        if plan.columns is not None and all(plan.costs != known.costs for known in list(self._plans)):
            self._plans.append(plan)
            clock.tell(*(self._stages.units[0] * (cost + self._effort.offset) for cost in (plan.costs[0], self.bound)))

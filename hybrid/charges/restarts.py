"""Which coolings one thread of a search makes: from where, how hot and how long."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.solving.plans import Plan
from lexfront.hybrid.charges.annealing import Annealer, Goal, Schedule
from lexfront.hybrid.charges.network_kernels import NetworkKernels
from lexfront.hybrid.charges.sketch import sketched
from lexfront.hybrid.charges.slope_scaling import FirstPlans, SlopeScaling
from lexfront.hybrid.heuristics.elite import Elite
from lexfront.hybrid.heuristics.subproblem import Subproblem

_SHORT, _GROWTH, _LONGEST = 120, 3, 30_000
"""Moves for each route. On a crisp network each cooling is this many times as long as the one before. A fuzzy one
gains more from many short coolings."""
_MENDING, _AFRESH = 36, 240
"""Moves for each route that mend a neighbour's plan, and that find a new one on a fuzzy network or its sketch."""
_FEW_ROUTES = 500
"""A smaller network is cooled for as long as one with so many routes."""
_COOL, _WARM = 0.5, 0.72
"""The heat that mends a plan, and the heat that changes its routes without forgetting them."""
_UNSKETCHED = 3
"""One new plan in so many is sought without the sketch, which on a small network always suggests the same."""
_MOST_TIME = 0.5
"""No cooling takes more than this share of the time that is left, so that the best plan can be reheated after it."""
_RECOMBINING, _LEAST_SECONDS = 0.15, 0.3
"""Recombining has this share of the time, saved up until it is so many seconds, which double if they are too few."""

Cooling = tuple[Plan, Schedule]


@dataclass(frozen=True, eq=False)
class Restarts:
    """One thread's course."""

    subproblem: Subproblem
    kernels: NetworkKernels
    slopes: SlopeScaling
    first: FirstPlans
    elite: Elite
    goal: Goal
    simplex: Simplex
    random: np.random.Generator
    clock: Clock

    def until(self, moves: float) -> Iterator[Cooling]:
        """Under an ε, mend each neighbour's plan. Then find a new plan, recombine, and reheat the best, in turn.

        It ends once the new plans have had so many moves for each route.
        """
        for neighbour in self._mended:
            yield neighbour, self._schedule(_MENDING, self._good(), _COOL)
        length, made, since, needed = _SHORT, 0, time.monotonic(), _LEAST_SECONDS
        for number in count():
            if self.kernels.sketcher is None:
                yield self._start, self._schedule(length)
                made, length = made + length, min(length * _GROWTH, _LONGEST)
            else:
                yield self._fuzzy(self.kernels.sketcher, number)
                made += _AFRESH
            if (seconds := _RECOMBINING * (time.monotonic() - since)) > needed:
                self.elite.recombine(self.simplex, moment := self.clock.within(seconds))
                since, needed = time.monotonic(), needed * (2 if moment.expired else 1)
            if good := self._good():
                yield good[0], self._schedule(_SHORT, good, _WARM)
            if made >= moves:
                return

    def _fuzzy(self, sketcher: Annealer, number: int) -> Cooling:
        """The sketch's levels are too far off to meet an ε, so there the neighbours serve instead."""
        if self._mended:
            return self._mended[number % len(self._mended)], self._schedule(_SHORT, self._good(), _WARM)
        if (number + 1) % _UNSKETCHED and (sketch := self._sketch(sketcher)):
            return sketch, self._schedule(_SHORT, [sketch, *self._good()], _WARM)
        return self._start, self._schedule(_AFRESH, self._good())

    def _sketch(self, sketcher: Annealer) -> Plan | None:
        """A plan on the routes that a cooling of the crisp sketch chooses. None if the time is up."""
        weights, schedule = self.goal.weights + self.goal.prices, self._schedule(_AFRESH)
        goal, half = Goal(weights, np.full_like(weights, np.inf), 0 * weights), _part_of(schedule.clock)
        crisp = sketcher.anneal(sketched(self._start), goal, replace(schedule, clock=half), lambda _: True)
        found = self.slopes.around(
            self.subproblem, self.subproblem.values(crisp), self.first.prices, self.simplex, schedule.clock
        )
        return None if found is None else self.subproblem.plan(found)

    def _schedule(self, length: int, favoured: Sequence[Plan] = (), heat: float = 1.0) -> Schedule:
        moves = length * max(self.kernels.annealer.routes, _FEW_ROUTES)
        return Schedule(moves, _part_of(self.clock), int(self.random.integers(2**32)), favoured, heat)

    def _good(self) -> list[Plan]:
        return [*map(self.subproblem.plan, self.elite.parents), *self._neighbours]

    @cached_property
    def _start(self) -> Plan:
        return self.subproblem.plan(self.first.cheapest)

    @cached_property
    def _neighbours(self) -> list[Plan]:
        return [self.subproblem.plan(values) for values in self.subproblem.starts]

    @property
    def _mended(self) -> list[Plan]:
        return self._neighbours if np.isfinite(self.goal.ceilings).any() else []


def _part_of(clock: Clock) -> Clock:
    return clock.within(clock.left * _MOST_TIME)

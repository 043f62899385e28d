"""Letting another solver answer while a compiled one is not ready, so that a short first run still has points."""

import math
from collections.abc import Callable
from functools import cached_property

from lexfront.exact.clock import Clock
from lexfront.exact.solving.tasks import Outcome, Solver, Task
from lexfront.hybrid.heuristics.warming import Warming

_PATIENCE = 0.4
"""The share of the run's time that is spent waiting, once. Loading code that is compiled already takes a moment."""


class WithStandIn:
    """With no time limit it always waits for the compiled solver, so that the seed fixes the front."""

    def __init__(self, compiled: Solver, stand_in: Callable[[], Solver]) -> None:
        self._compiled, self._make_stand_in = compiled, stand_in
        self._warming: Warming | None = None

    def solve(self, task: Task, clock: Clock) -> Outcome:
        if self._warming is None and clock.left < math.inf:
            self._warming = Warming(lambda: self._try(task))
            self._warming.wait(clock, _PATIENCE * clock.left)
        ready = self._warming is None or self._warming.is_ready
        return (self._compiled if ready else self._stand_in).solve(task, clock)

    def _try(self, task: Task) -> None:
        self._compiled.solve(task, Clock())

    @cached_property
    def _stand_in(self) -> Solver:
        return self._make_stand_in()

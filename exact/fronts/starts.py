"""Choosing where a solve starts: from a basis, or from plans, found nearby on the front."""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats, Table, smallest
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Basis, Outcome, Scalarisation, Task

_STARTING_PLANS = 4


class Starts:
    """The outcomes that have a plan, and their levels."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._outcomes: list[Outcome] = []
        self._levels = Table(len(problem.objectives.names))

    def add(self, outcome: Outcome, levels: Floats) -> None:
        self._outcomes.append(outcome)
        self._levels.append(levels)

    def task(self, scalarisation: Scalarisation, spread: Floats, seconds: float | None) -> Task:
        """The problem with its start. `spread` is the range of each objective."""
        ceilings, levels = scalarisation.ceilings(self._problem.objectives.sign), self._levels.columns
        bounded = np.isfinite(ceilings)
        excess = (levels[bounded] - ceilings[bounded, None]) / spread[bounded, None]
        value = np.array(scalarisation.weights) @ levels
        distance = np.square(excess).sum(axis=0) if bounded.any() else value
        near = smallest(distance, len(spread) + 1 if self._problem.continuous else _STARTING_PLANS - 1)
        near = near[np.argsort(distance[near], kind="stable")]
        if self._problem.continuous:
            return Task(scalarisation, _basis_among([self._outcomes[i] for i in near]), seconds=seconds)
        best = np.where((excess <= 0).all(axis=0), value, np.inf).argmin()
        plans = tuple(point.plan for i in dict.fromkeys([best, *near]) if (point := self._outcomes[i].point))
        return Task(scalarisation, plans=plans, seconds=seconds)


def _basis_among(neighbours: list[Outcome]) -> Basis | None:
    """The nearest one's basis, with the columns of them all. Between them, the optimum seldom needs any other."""
    if (basis := neighbours[0].basis) is None:
        return None
    columns = np.sort(np.concatenate([neighbour.basis.nearby for neighbour in neighbours if neighbour.basis]))
    return replace(basis, nearby=columns[np.diff(columns, prepend=-1) > 0])

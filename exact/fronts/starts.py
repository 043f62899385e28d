"""Choosing where a solve starts: from a basis, or from plans, found nearby on the front."""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats, Table, smallest
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Basis, Outcome, Scalarisation, Task

_STARTING_PLANS = 4
_COLD_TURN = 0.08
"""When the weights' shares move by more than this, a cold start takes fewer pivots than the old basis."""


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
            neighbours = [self._outcomes[i] for i in near]
            far = not bounded.any() and _turn(neighbours[0], scalarisation, spread) > _COLD_TURN
            return Task(scalarisation, None if far else _basis_among(neighbours), seconds=seconds)
        best = np.where((excess <= 0).all(axis=0), value, np.inf).argmin()
        plans = tuple(point.plan for i in dict.fromkeys([best, *near]) if (point := self._outcomes[i].point))
        return Task(scalarisation, plans=plans, seconds=seconds)


def _basis_among(neighbours: list[Outcome]) -> Basis | None:
    """The nearest one's basis, with the columns of them all. Between them, the optimum seldom needs any other."""
    if (basis := neighbours[0].basis) is None:
        return None
    columns = np.sort(np.concatenate([neighbour.basis.nearby for neighbour in neighbours if neighbour.basis]))
    return replace(basis, nearby=columns[np.diff(columns, prepend=-1) > 0])


def _turn(start: Outcome, scalarisation: Scalarisation, spread: Floats) -> float:
    """How far the weights are from those for which the start is optimal."""
    if start.plane is None or (
        start.basis is not None and start.basis.prices is not None
    ):  # A tree is always worth it.
        return 0.0
    old, new = start.plane.normal * spread, np.array(scalarisation.weights) * spread
    return float(np.abs(old / old.sum() - new / new.sum()).max())

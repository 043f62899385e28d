"""The points of a run, and how it ended."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Edge, Solved, Verdict

THINNED = re.compile(r"points of the (complete front|front found) are kept")
"""Finds the note on a thinned result, which tells whether its run was complete."""
FILTERED = "only the points within the limits"
"""How the note begins on a result that has lost some of its run's points."""


@dataclass(frozen=True, eq=False)
class Entry:
    """One point. A compromise also has its method as `label`, and the verdict of its audit."""

    solved: Solved
    label: str | None = None
    verdict: Verdict | None = None


@dataclass(frozen=True, eq=False)
class Result:
    problem: Problem
    entries: tuple[Entry, ...]
    status: str
    notes: tuple[str, ...] = ()
    stats: Mapping[str, float] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    error_bound: float | None = None
    rays: tuple[Mapping[str, float], ...] = ()
    edges: tuple[Edge, ...] = ()

    @cached_property
    def parameters(self) -> Floats:
        size = (len(self.entries), len(self.problem.objectives.names), self.problem.shape.size)
        return np.array([entry.solved.objectives for entry in self.entries], dtype=float).reshape(size)

    @property
    def levels(self) -> Floats:
        return self.problem.ranking.level(self.parameters)

    @property
    def used_variables(self) -> Ints:
        """The positions of the variables that any of the plans uses, ascending."""
        used = np.zeros(len(self.problem.variables.names), dtype=bool)
        for entry in self.entries:
            used[entry.solved.plan.variables] = True
        return np.flatnonzero(used)


def trade_of(problem: Problem, solved: Solved) -> dict[str, float] | None:
    if solved.normal is None:
        return None
    return dict(zip(problem.objectives.names, (solved.normal / solved.normal[0]).tolist(), strict=True))

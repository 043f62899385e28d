"""The points of a run, and how it ended."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Solved, Verdict

THINNED = re.compile(r"points of the (complete front|front found) are kept")
"""Finds the note on a thinned result, which tells whether its run was complete."""
FILTERED = "only the points within the limits"
"""How the note begins on a result that has lost some of its run's points."""


class Entry:
    """One point, as files and pages need it. The public `Point` adds the ways to look at it."""

    def __init__(
        self, problem: Problem, solved: Solved, label: str | None = None, audited: Verdict | None = None
    ) -> None:
        self.problem, self.solved, self.audited = problem, solved, audited
        self.label = label
        """For a compromise, the method that chose it."""

    @property
    def trade(self) -> dict[str, float] | None:
        """What a unit of each objective's level is worth here, in units of the first. None where no duals tell.

        No plan gains more in one level, for what it gives up in the others, than these rates allow.
        """
        if (normal := self.solved.normal) is None:
            return None
        return dict(zip(self.problem.objectives.names, (normal / normal[0]).tolist(), strict=True))


P = TypeVar("P", bound=Entry, covariant=True)


class Segment(NamedTuple, Generic[P]):
    """Two plans whose every blend is Pareto optimal in levels, but for an open end, which is dominated."""

    ends: tuple[P, P]
    open: tuple[bool, bool]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The values of the public `Front`, which adds the ways to choose among them and to write them."""

    problem: Problem
    points: tuple[Entry, ...]
    status: str
    """`complete`, `budget`, `time_limit`, `interrupted`, `infeasible`, `unbounded` or `failed`."""
    notes: tuple[str, ...] = ()
    stats: Mapping[str, float] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    error_bound: float | None = None
    """For every plan, some point is worse by at most this share of each objective's range. None if nothing
    is proven."""
    rays: tuple[Mapping[str, float], ...] = ()
    """The directions in which an unbounded front goes on, as levels by name."""
    segments: tuple[Segment[Entry], ...] = ()
    """The straight pieces of a complete two-objective front."""

    @cached_property
    def parameters(self) -> Floats:
        """The objectives' ascending parameters: (point, objective, parameter)."""
        size = (len(self.points), len(self.problem.objectives.names), self.problem.shape.size)
        return np.array([point.solved.objectives for point in self.points], dtype=float).reshape(size)

    @property
    def levels(self) -> Floats:
        """The objectives' levels: (point, objective)."""
        return self.problem.ranking.level(self.parameters)


def used_variables(result: Result) -> Ints:
    """The positions of the variables that any of the plans uses, ascending."""
    used = np.zeros(len(result.problem.variables.names), dtype=bool)
    for point in result.points:
        used[point.solved.plan.variables] = True
    return np.flatnonzero(used)

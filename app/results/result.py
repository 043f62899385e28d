"""The points of a run, and how it ended."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import counted
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Edge, Solved, Verdict

ENDINGS = {
    "complete": "nothing is left to do",
    "budget": "the front may have more points",
    "time_limit": "stopped at the time limit",
    "interrupted": "stopped by Ctrl-C",
    "infeasible": "no plan is feasible",
    "unbounded": "an objective can be improved without limit",
    "failed": "the solver failed",
}
"""Each status, in words."""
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

    @property
    def summary(self) -> str:
        """How many points the run found, and how it ended."""
        unproven = (entry.verdict for entry in self.entries if not entry.solved.proven)
        doubts = Counter("dominated" if verdict and verdict.dominated else "not proven" for verdict in unproven)
        parts = [counted(len(self.entries), "point"), *(f"({count:,} {doubt})" for doubt, count in doubts.items())]
        if "solves" in self.stats:
            parts.append(f"from {counted(int(self.stats['solves']), 'solve')} in {self.stats['seconds']:.1f} s")
        return "; ".join([" ".join(parts), f"{self.status}: {ENDINGS[self.status]}", *self._guarantee()])

    def _guarantee(self) -> list[str]:
        if not self.error_bound or self.status == "complete":
            return []
        digit = 10.0 ** math.floor(math.log10(100 * self.error_bound) - 1)
        share = math.ceil(100 * self.error_bound / digit) * digit
        return [f"for any plan, a listed one is worse by at most {share:g}% of each objective's range"]


def trade_of(problem: Problem, solved: Solved) -> dict[str, float] | None:
    if solved.normal is None:
        return None
    return dict(zip(problem.objectives.names, (solved.normal / solved.normal[0]).tolist(), strict=True))

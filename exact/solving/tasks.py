"""What is sent to a solver, and what comes back, whatever the formulation."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.solving.plans import Plan, Violation

Bound = float | Parameters | None
"""An ε: a number bounds the objective's level, parameters bound the objective lexicographically, None is no bound."""

IN_A_LATER_INDEX = "the level has an optimum, but a later ranking index has none; bound the free variables"


@dataclass(frozen=True)
class Scalarisation:
    """Problem (9): lexmin F·Σ weights[r]·(±z_r) subject to z_r ≼ ε_r, or z_r ≽ ε_r for a maximised objective."""

    main: int
    weights: tuple[float, ...]
    """1 for the main objective and λ_r for the others."""
    bounds: tuple[Bound, ...]
    ties: tuple[int, ...] = ()
    """Objectives that, at each ranking index in turn, break the ties of the weighted sum."""
    in_turn: bool = False
    """Whether each of `ties` waits until the one before is optimal in all its indices, as priorities do."""
    fixed: Plan | None = None
    """A plan whose integers, indicators and signs are to be kept. Only for solves made aside."""

    def stages(self, size: int) -> list[tuple[int, int]]:
        """What is minimised in turn: 0 for the weighted sum or 1 + a place in `ties`, and the ranking index."""
        pairs = [(part, index) for index in range(size) for part in range(1 + len(self.ties))]
        return sorted(pairs) if self.in_turn else pairs

    def without_limit(self, names: tuple[str, ...], part: int, index: int) -> str:
        """What it means that one of `stages` is unbounded."""
        if index:
            return IN_A_LATER_INDEX
        together = "" if part or np.count_nonzero(self.weights) == 1 else ", with λ times the other objectives,"
        return f"{names[(self.main, *self.ties)[part]]}{together} can be improved without limit"

    def ceilings(self, sign: Floats) -> Floats:
        """The bounds on levels, signed so that less is better; infinite where there is none."""
        return np.array([b * s if isinstance(b, float) else np.inf for b, s in zip(self.bounds, sign, strict=True)])

    @classmethod
    def on_levels(cls, main: int, weights: Floats, ceilings: Floats, sign: Floats) -> "Scalarisation":
        """The inverse of `ceilings`, with the weights scaled to 1 on the main objective."""
        bounds = tuple(level if np.isfinite(level) else None for level in (ceilings * sign).tolist())
        return cls(main, tuple((weights / weights[main]).tolist()), bounds)


@dataclass(frozen=True, eq=False)
class Basis:
    """A simplex basis to start from, with the columns that were closest to entering it."""

    basic: NDArray[np.int32]
    raised: NDArray[np.int32]
    """The nonbasic columns at their upper bounds."""
    nearby: NDArray[np.int32]
    tight: NDArray[np.int32]
    """The nonbasic rows."""
    prices: Floats | None = None
    """Only a network's basis has these. Its `basic` and `raised` are arcs, and its `tight` rows are side rows."""

    @classmethod
    def of(cls, basic: Ints, raised: Ints, nearby: Ints, tight: Ints) -> "Basis":
        return cls(basic.astype(np.int32), raised.astype(np.int32), nearby.astype(np.int32), tight.astype(np.int32))

    def fits(self, height: int, width: int) -> bool:
        """One from a checkpoint may be for other matrices."""
        inside = all(part.max(initial=0) < width for part in (self.basic, self.raised, self.nearby))
        square = self.basic.size == self.tight.size
        return bool(self.prices is None and square and inside and self.tight.max(initial=0) < height)


@dataclass(frozen=True, eq=False)
class Task:
    """One solve. The start is part of the task, so the outcome does not depend on what a worker solved before."""

    scalarisation: Scalarisation
    basis: Basis | None = None
    plans: tuple[Plan, ...] = ()
    """Known plans from nearby on the front, for a mixed-integer solve to start from."""
    seconds: float | None = None
    """This task's share of a run's time limit."""
    index_ceilings: Floats | None = None
    """Plain bounds on each objective's each ranking index, signed so that less is better. Only an audit sets them."""
    aside: bool = False
    """Whether only the weighted level is wanted, by the quickest means."""


class Status(StrEnum):
    """Why a solve stopped. Whether it has a plan is a separate matter."""

    SOLVED = "solved"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"
    FAILED = "failed"


@dataclass(frozen=True, eq=False)
class Solved:
    """A plan that has passed the check against the fuzzy model, with its recomputed objectives."""

    plan: Plan
    objectives: Floats
    scalarisation: Scalarisation
    proven: bool
    gap: float | None
    """How far the weighted level can be from its optimum, relative to its size; None if no bound is known."""
    note: str | None = None
    """Why the plan is not proven."""
    noise: Floats | None = None
    """For each objective, the difference in a parameter that may be rounding error."""
    normal: Floats | None = None
    """Positive weights under which no plan has a smaller sum of levels, signed so that less is better."""

    @property
    def doubt(self) -> float:
        """Of two equal points, the one with less of this is kept."""
        return -1.0 if self.proven else np.inf if self.gap is None else self.gap

    def is_surer_than(self, other: "Solved") -> bool:
        return self.doubt < other.doubt


@dataclass(frozen=True, eq=False)
class Edge:
    """Two plans whose every blend is Pareto optimal in levels, but for an open end, which is dominated."""

    ends: tuple[Solved, Solved]
    open: tuple[bool, bool] = (False, False)


@dataclass(frozen=True, eq=False)
class Hyperplane:
    """normal·z ≥ offset for the levels z of every feasible plan, signed so that less is better."""

    normal: Floats
    offset: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """The answer to one task."""

    status: Status
    point: Solved | None = None
    message: str | None = None
    plane: Hyperplane | None = None
    basis: Basis | None = None
    unique: bool = False
    """Whether the plan is known to be the only one with its levels."""
    error: float = 0.0
    """How far the rounding of the data can move the weighted level."""
    others: tuple[Solved, ...] = ()
    """Further checked plans that were met on the way to `point`. They are unproven."""
    strained: bool = False
    """Whether the constraints have no plan in exact arithmetic, and gave way within the tolerance of feasibility."""

    @property
    def priced(self) -> Solved | None:
        """The point, with the normal of the plane that supports the front there if the duals gave one."""
        if self.point is None or self.plane is None or not self.point.proven or (self.plane.normal <= 0).any():
            return self.point
        return replace(self.point, normal=self.plane.normal)

    @property
    def empty(self) -> bool:
        """Whether the solve ended with neither a plan nor a verdict."""
        return self.point is None and self.status in (Status.LIMIT, Status.FAILED)


@dataclass(frozen=True, eq=False)
class Verdict:
    """What is known of a plan."""

    plan: Plan
    objectives: Floats
    violations: tuple[Violation, ...]
    dominated: bool | None = None
    """None if the plan is infeasible, or the solver could not tell."""
    better: Solved | None = None
    note: str | None = None

    @property
    def word(self) -> str:
        """`infeasible`, `dominated`, `Pareto optimal` or `undecided`."""
        if self.violations:
            return "infeasible"
        return {True: "dominated", False: "Pareto optimal", None: "undecided"}[self.dominated]


class Solver(Protocol):
    """One formulation of one problem, built once and then given any number of tasks."""

    def solve(self, task: Task, clock: Clock) -> Outcome: ...

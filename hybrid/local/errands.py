"""What every heuristic is: an errand that is drawn up from the pool, runs on a worker, and brings back plans."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import moocore
import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import on_own_thread
from lexfront.exact.crisp.matrices import Csr
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.local.dominance_tree import Finds, finds_of, plant
from lexfront.hybrid.local.plan_pool import Pool, Relaxations
from lexfront.hybrid.local.space import Space

WORK_IN_A_SECOND = 2e8
"""Entries of the matrix that compiled code visits. With no time limit, effort is counted and not timed."""
_MORE_POINTS, _MORE_ENTRIES = 30_000, 3_000_000
"""An errand ends when it has found this much."""


@dataclass(frozen=True, eq=False)
class Harvest(Outcome):
    """Unchecked plans, and how often each has been searched around."""

    status: Status = Status.SOLVED
    plans: "Csr | None" = None
    visits: Ints | None = None
    visited: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The pool's plans that were searched around."""
    relaxations: Relaxations | None = None
    floors: Relaxations | None = None
    """Those that bound every plan of the problem."""
    stretch: float = 1.0
    """By what factor the next errand of the kind should widen its search."""


class Budget:
    """An errand's seconds: by the clock under a time limit, and otherwise as its work would usually take."""

    def __init__(self, seconds: float, timed: bool, clock: Clock) -> None:
        self.clock, self._seconds, self._timed = clock.within(seconds if timed else None), seconds, timed
        self.whole_clock, self._usual = clock, 0.0

    def spend(self, usual_seconds: float) -> None:
        self._usual += usual_seconds

    def portion(self) -> int:
        """How much work compiled code may do before it comes back."""
        work = WORK_IN_A_SECOND * min(0.01, self._seconds / 4)
        self.spend(work / WORK_IN_A_SECOND)
        return int(work)

    @property
    def lasts(self) -> bool:
        return not self.clock.expired and (self._timed or self._usual < self._seconds)


@dataclass(frozen=True, eq=False)
class Order:
    """What the scheduler tells an errand."""

    box: Floats
    seed: int
    seconds: float
    timed: bool
    size: float = 1.0
    """How wide to search: the product of the `stretch` of those before."""
    part: int = 0
    parts: int = 1
    """Errands of one kind that run side by side share out the front."""


@dataclass(frozen=True, eq=False)
class Errand(ABC):
    """Its harvest follows from its fields alone, so it is the same on any worker."""

    order: Order
    aside: ClassVar[bool] = True
    """Like a task that is solved aside, it tells no listener of its progress."""

    @classmethod
    @abstractmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        """None if the pool or the problem gives it nothing to do."""

    @abstractmethod
    def run(self, space: Space, budget: Budget) -> Harvest: ...

    def carry_out(self, instance: Instance, kept: dict[bytes, Any], clock: Clock) -> Harvest:
        """`kept` stays on the worker from one errand to the next."""
        order = self.order
        if (key := order.box.tobytes()) not in kept:
            kept[key] = Space(instance, order.box)
        return on_own_thread(lambda: self.run(kept[key], Budget(order.seconds, order.timed, clock)), clock)


def finds_among(known: Floats, margin: Floats, parents: Csr, space: Space, seed: int) -> Finds:
    """Room for new plans beside the known points. The last of those are the parents, and have their plans."""
    finds = finds_of(known, margin, _MORE_POINTS, parents.nnz + _MORE_ENTRIES + space.width)
    finds.starts[len(known) - parents.shape[0] : len(known) + 1] = parents.indptr
    finds.columns[: parents.nnz], finds.values[: parents.nnz] = parents.indices, parents.data
    plant(finds, np.random.default_rng(seed).permutation(len(known)), np.zeros(len(known), dtype=bool), False)
    return finds


def plans_in(finds: Finds, known: int, space: Space) -> tuple[Csr, Ints]:
    """The new plans that no other point has come to dominate, and their places."""
    starts = finds.starts[known : finds.tally[0] + 1]
    entries = slice(starts[0], starts[-1])
    plans = sparse.csr_array(
        (finds.values[entries], finds.columns[entries], starts - starts[0]), (len(starts) - 1, space.width)
    )
    kept = np.flatnonzero(moocore.is_nondominated(finds.levels[known : finds.tally[0]]) if plans.shape[0] else [])
    return plans[kept], known + kept


def stacked(plans: list[Floats], space: Space) -> Csr:
    """Plans given by all their columns."""
    rows = [sparse.csr_array(values[None]) for values in plans]
    return sparse.csr_array(sparse.vstack(rows, format="csr")) if rows else sparse.csr_array((0, space.width))


def reduced_costs(relaxations: Relaxations, space: Space) -> Floats:
    return np.ascontiguousarray(relaxations.weights @ space.costs - (space.program.matrix.T @ relaxations.duals.T).T)

"""The memory of a run: every solve so far, and what follows from them without solving again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Table
from lexfront.exact.clock import heed
from lexfront.exact.fronts.starts import Starts
from lexfront.exact.linear.instance import Instance
from lexfront.exact.size_limits import LIMITS
from lexfront.exact.solving.archive import Archive
from lexfront.exact.solving.dominance import noise_of
from lexfront.exact.solving.offsets import centred_bounds
from lexfront.exact.solving.plans import Plans
from lexfront.exact.solving.tasks import Edge, Hyperplane, Outcome, Scalarisation, Solved, Status, Task

LEAST_LAMBDA = 1e-3
"""The λ of a sweep, relative to the objectives' ranges: enough for the solver to see, too little to steer."""
_DISTINCT = 10
"""A difference of this many times the noise is surely real."""


@dataclass(frozen=True, eq=False)
class Record:
    """One solve."""

    scalarisation: Scalarisation
    outcome: Outcome
    levels: Floats | None
    """Signed so that less is better, like `ceilings`."""
    ceilings: Floats
    new: bool
    noise: Floats
    """Differences from `levels` that may be rounding error."""

    @property
    def settled(self) -> bool:
        """Whether the outcome is a proof. A limit or a failure says nothing about other problems."""
        point = self.outcome.point
        return self.outcome.status is Status.INFEASIBLE or (point is not None and point.proven)


class Ledger:
    """Holds the records and the archive of one run."""

    def __init__(self, instance: Instance, ceiling: int | None) -> None:
        self.instance = instance
        self.problem = problem = instance.problem
        self.ceiling = ceiling
        """The most solves that the run may make, if that is set."""
        self.milestones: Sequence[int] = ()
        """The ceilings of the runs that this one resumes. A search plans for each in turn, as it did then."""
        self.notes: list[str] = []
        self.count = len(problem.objectives.names)
        self.records: list[Record] = []
        self.asides: dict[Scalarisation, Outcome] = {}
        self.archive = Archive(problem)
        self.box = np.full(self.count, np.inf)
        """The user's bounds on levels, signed so that less is better. Every solve of the run keeps within them."""
        self.edges: list[Edge] = []
        """The segments of a complete two-objective front."""
        self.rays: list[Floats] = []
        """The directions in which the front has no end, in signed levels."""
        self.planes: list[Hyperplane] = []
        """What relaxations prove of every plan within the box, less their noise. All normals are positive."""
        self.convex = problem.continuous and not problem.disjunctive
        self._by_problem: dict[Scalarisation, Record] = {}
        self._answered: dict[tuple[float, ...], Table] = defaultdict(lambda: Table(2 * self.count))
        self._infeasible = Table(self.count)
        self._cuts = Table(self.count + 1)
        self._starts = Starts(problem)
        self.noise = np.zeros(self.count)
        """The greatest noise of any record, or of any other plan that has entered the archive."""

    @property
    def budget(self) -> int:
        """The number of solves that a search may plan for."""
        return min([self.ceiling or LIMITS["solves"], *(m for m in self.milestones if m > len(self.records))])

    @property
    def room(self) -> int:
        """How many more solves the run may make."""
        return max(0, (self.ceiling or LIMITS["solves"]) - len(self.records))

    @property
    def batch_size(self) -> int:
        """How many solves to choose before seeing any of their outcomes: few while each still teaches much."""
        return 2 * int(np.clip(len(self.records) // 16, 2, 32))

    def __getitem__(self, scalarisation: Scalarisation) -> Record:
        return self._by_problem[scalarisation]

    def __contains__(self, scalarisation: Scalarisation) -> bool:
        return scalarisation in self._by_problem

    def confine(self, levels: tuple[float | None, ...]) -> None:
        """Set the box from the user's bounds. To a search, the plans outside it then do not exist."""
        asked = centred_bounds(self.problem, Scalarisation(0, (1.0,) * self.count, levels))
        self.box = asked.ceilings(self.problem.objectives.sign)

    def within_box(self, scalarisation: Scalarisation) -> Scalarisation:
        """The problem that is solved when a search asks for this one."""
        if np.isinf(self.box).all():
            return scalarisation
        sign = self.problem.objectives.sign
        tighter = self.box < scalarisation.ceilings(sign)
        bounds = zip(tighter, (self.box * sign).tolist(), scalarisation.bounds, strict=True)
        return replace(scalarisation, bounds=tuple(side if tight else own for tight, side, own in bounds))

    def record(self, scalarisation: Scalarisation, outcome: Outcome) -> None:
        """Take in a solve. One that was made again with more time takes the place of the first."""
        if (priced := outcome.priced) is not None:  # A checkpoint's point has only the bounds that were asked for.
            outcome = replace(outcome, point=replace(priced, scalarisation=self.within_box(priced.scalarisation)))
        point, ceilings = outcome.point, scalarisation.ceilings(self.problem.objectives.sign)
        levels = None if point is None else self.problem.keys(point.objectives)[:, 0]
        noise = np.zeros(self.count) if point is None else noise_of(point) * self.problem.ranking.sizes[0]
        new = (point is not None and self.archive.add(point)) or (scalarisation in self and self[scalarisation].new)
        outcome = replace(outcome, others=self.admit(outcome.others)) if outcome.others else outcome
        record = Record(scalarisation, outcome, levels, ceilings, new, noise)
        if scalarisation in self:
            self.records[self.records.index(self[scalarisation])] = record
        else:
            self.records.append(record)
        self._by_problem[scalarisation] = record
        if point is not None and levels is not None:
            self.noise = np.maximum(self.noise, noise)
            self._starts.add(outcome, levels)
            if point.proven and not scalarisation.ties:
                # In a linear program, a bound that the optimum does not touch might as well not be there.
                idle = self.convex & (levels < ceilings - _DISTINCT * noise)
                reach = np.where(idle, np.inf, ceilings)
                self._answered[scalarisation.weights].append(np.concatenate([levels - noise, reach]))
        elif outcome.status is Status.INFEASIBLE:
            self._infeasible.append(ceilings)
            if outcome.plane is not None:
                self._cuts.append(np.append(outcome.plane.normal, outcome.plane.offset))

    def admit(self, others: Sequence[Solved]) -> tuple[Solved, ...]:
        """Those of the plans that are within the box. Each is offered to the archive, and is a start if it enters."""
        inside = []
        for other in others:
            levels = self.problem.keys(other.objectives)[:, 0]
            if (levels <= self.box).all():
                inside.append(point := replace(other, scalarisation=self.within_box(other.scalarisation)))
                if self.archive.add(point):
                    self._starts.add(Outcome(Status.LIMIT, point), levels)
                    self.noise = np.maximum(self.noise, noise_of(point) * self.problem.ranking.sizes[0])
        return tuple(inside)

    def adopt(self, plans: Plans) -> int:
        """Offer a heuristic's plans to the archive, each measured against `planes`. How many failed the check."""
        from lexfront.exact.solving.adoption import adopted  # Its kernels take time to import.

        points, failed = adopted(self.problem, plans, self.planes, self.box, self.within_box)
        if entered := self.archive.extend(points):
            for point, levels in zip(entered, self.archive.levels[-len(entered) :].copy(), strict=True):
                self._starts.add(Outcome(Status.LIMIT, point), levels)
            noise = np.max([noise_of(point) for point in entered], axis=0)
            self.noise = np.maximum(self.noise, noise * self.problem.ranking.sizes[0])
        return failed

    def known(self, weights: tuple[float, ...], ceilings: Floats) -> Bools:
        """For each row of `ceilings`, whether the answer follows from an earlier solve.

        With equal λ, any ε between a plan's levels and the ε that produced it gives that plan. Any ε below an
        infeasible one, or on the wrong side of the plane that it gave, is infeasible.
        """
        heed()
        ceilings = np.minimum(ceilings, self.box)
        answered, cuts = self._answered.get(weights, Table(2 * self.count)).columns, self._cuts.columns
        between, below = (
            np.ones((len(ceilings), answered.shape[1]), bool),
            np.ones((len(ceilings), len(self._infeasible)), bool),
        )
        for r, column in enumerate(ceilings.T[:, :, None]):
            between &= (answered[r] <= column) & (column <= answered[self.count + r])
            below &= column <= self._infeasible.columns[r]
        reach = np.minimum(ceilings, 1e100) @ cuts[:-1]
        cut = reach < cuts[-1] - tolerances.RESOLUTION * np.abs(cuts[-1])
        return np.asarray(between.any(axis=1) | below.any(axis=1) | cut.any(axis=1))

    def is_known(self, scalarisation: Scalarisation) -> bool:
        """Whether this very problem has been tried, or its answer follows from another."""
        ceilings = scalarisation.ceilings(self.problem.objectives.sign)
        return scalarisation in self or bool(self.known(scalarisation.weights, ceilings[None])[0])

    def scale(self) -> tuple[Floats, Floats]:
        """The best level of each objective so far, and its range. An objective that has not varied has its size."""
        levels = self.archive.levels
        ideal, nadir = levels.min(axis=0), levels.max(axis=0)
        fallback = np.maximum(np.abs(ideal), self.problem.objectives.units)
        return ideal, np.where(nadir - ideal > _DISTINCT * self.noise, nadir - ideal, fallback)

    def sweep_weights(self, main: int) -> Floats:
        """Weights that make the main objective all but the only one."""
        weights = np.where(np.arange(self.count) == main, 1, LEAST_LAMBDA) / self.scale()[1]
        return np.asarray(weights / weights[main])

    def scalarise(self, main: int, weights: Floats, ceilings: Floats) -> Scalarisation:
        return Scalarisation.on_levels(main, weights, ceilings, self.problem.objectives.sign)

    def tasks(self, scalarisations: Sequence[Scalarisation], seconds: float | None) -> list[Task]:
        """The problems, each with a start from the solves nearest to it."""
        if not len(self.archive):
            return [Task(self.within_box(scalarisation), seconds=seconds) for scalarisation in scalarisations]
        spread = self.scale()[1]
        tasks = (self._starts.task(scalarisation, spread, seconds) for scalarisation in scalarisations)
        return [replace(task, scalarisation=self.within_box(task.scalarisation)) for task in tasks]

"""The heuristics beside an exact search: whose turn it is, and how each feeds the other.

The exact search runs as it would alone. Its solves start from the pool's best plans, and their plans join the pool.
Under a time limit, seconds are the clock's. Otherwise they are counted, so that the seed fixes the front.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.matrices import Csr
from lexfront.exact.fronts.floors import floors_of
from lexfront.exact.fronts.ledger import Ledger, Record
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.plans import Plans
from lexfront.exact.solving.tasks import Hyperplane, Outcome, Status, Task
from lexfront.hybrid.local.errands import Errand, Harvest, Order
from lexfront.hybrid.local.neighbourhoods import Chains, Kicks, Relinks
from lexfront.hybrid.local.plan_pool import Pool, Relaxations
from lexfront.hybrid.local.schedule import Schedule
from lexfront.hybrid.local.site_errands import SiteChoices, SiteSweeps
from lexfront.hybrid.local.slices import Slices
from lexfront.hybrid.local.small_mips import SmallMips
from lexfront.hybrid.local.space import Space
from lexfront.hybrid.local.weighted_relaxations import Relaxing
from lexfront.hybrid.solvers import finds_plans_quickly, searches_sites

HEURISTICS: tuple[type[Errand], ...] = (Relaxing, Chains, Relinks, Kicks, Slices, SmallMips)
_BESIDE_A_SEARCH: tuple[type[Errand], ...] = (Slices, Relinks)
"""A back end that searches, as for fixed charges, makes better choices than these could. They only fill in between."""
_FOR_SITES: tuple[type[Errand], ...] = (SiteChoices, SiteSweeps)

_SHORTEST_TURN, _GROWTH = 0.04, 0.08
"""A turn takes at least so many seconds, and later this share of all the turns that gained."""
_LONGEST_SHARE, _LONGEST_COUNTED = 0.04, 0.25
"""But at most this share of a time limit, or else so many seconds."""
_OVERHEADS = 3
"""It is still this many times as long as drawing up errands and taking in their plans."""
_SIDE_BY_SIDE, _FIRST_SECONDS, _SECONDS_PER_SOLVE = 2, 0.5, 0.05
"""With no time limit: the errands in a turn, and the heuristics' seconds at the start and for each exact solve."""
_LEAST_EXACT, _LEAST_HEURISTIC = 0.1, 0.05
"""Shares of the time that the exact solver always has, and that the heuristics keep when they gain nothing."""
_LEADING, _WELL_AHEAD = 0.75, 1e-3
"""Its share while it leads: as a back end that searches does, or a batch that adds this share of the hypervolume."""
_WORTH_OF_PROOFS = 1e-6
"""A second of solves that end with a proof counts like this share of the hypervolume."""
_FIRST_RELAXATIONS, _ENOUGH_RELAXATIONS = 4, 20
"""For each objective."""
_STALLED, _EXHAUSTED = 1, 8
"""Barren turns of each heuristic after which the exact solver takes over, and after which a run may end."""


@dataclass
class _Exact:
    """The exact solver's account."""

    seconds: float = 0.0
    gain: float = 0.0
    """Of its last batch, like `rate`."""
    rate: float = 0.0
    per_solve: float = 0.0
    """What one solve of the next batch is expected to take."""
    proving: bool = True
    patience: float = 1.0
    """Doubles whenever solves run out of time for nothing, as they do with less time than a root node takes."""


class LocalSearch:
    """Without a time limit, the number of workers makes no difference to it."""

    def __init__(self, ledger: Ledger, seed: int, time_limit: float | None, workers: int) -> None:
        self._ledger, self._time_limit, self._random = ledger, time_limit, np.random.default_rng([seed, 1])
        self._side_by_side = _SIDE_BY_SIDE if time_limit is None else workers
        self._filling_in = finds_plans_quickly(ledger.instance)
        self._schedule, self._exact = Schedule(_heuristics_for(ledger.instance)), _Exact()
        self._read, self._overhead = 0, 0.0
        self.failure: str | None = None

    @cached_property
    def space(self) -> Space:
        return Space(self._ledger.instance, self._ledger.box)

    @cached_property
    def pool(self) -> Pool:
        program = self.space.program
        binary = bool((program.integer & (program.upper - program.lower <= 1)).all())
        return Pool(self._ledger.count, self.space.width, len(program.row_lower), binary, self._random)

    @property
    def plans(self) -> Plans:
        return self.space.plans(self.pool.plans)

    @property
    def is_stalled(self) -> bool:
        """Whether the time is better spent on proofs: the heuristics gain nothing, and solves do come to an end."""
        return self._schedule.is_stalled(_STALLED if self._exact.proving else _EXHAUSTED)

    @property
    def patience(self) -> float:
        return self._exact.patience

    def is_due(self, solves: int) -> bool:
        """Whether the heuristics go before a batch of so many exact solves. With none, the exact search has ended."""
        schedule, ledger = self._schedule, self._ledger
        if self._time_limit is None or not (solves or ledger.room):
            allowed = _FIRST_SECONDS + _SECONDS_PER_SOLVE * len(ledger.records)
            return schedule.seconds < allowed and not schedule.is_stalled(2 * _STALLED if solves else _EXHAUSTED)
        if not solves:
            return not schedule.is_stalled(_EXHAUSTED)
        if self.is_stalled:
            return schedule.seconds < _LEAST_HEURISTIC * self._exact.seconds
        return not schedule.all_tried or (bool(len(self.pool)) and not self._exact_is_owed(solves))

    def _exact_is_owed(self, solves: int) -> bool:
        """Whether the exact solver would still be within its share of the time halfway through the batch."""
        exact, schedule = self._exact, self._schedule
        least = _LEADING if self._filling_in or exact.gain > _WELL_AHEAD else _LEAST_EXACT
        rate = exact.rate + _WORTH_OF_PROOFS * exact.proving
        share = np.clip(rate / (rate + schedule.best_rate or 1.0), least, 1 - _LEAST_HEURISTIC)
        halfway = exact.seconds + exact.per_solve * math.ceil(solves / self._side_by_side) / 2
        return bool(halfway <= share * (halfway + schedule.seconds))

    def errands(self, clock: Clock) -> list[Errand]:
        """The next turn's errands, all of the kind that is most overdue."""
        schedule, timed = self._schedule, self._time_limit is not None
        longest = _LONGEST_COUNTED if self._time_limit is None else self._time_limit * _LONGEST_SHARE
        turn = max(_SHORTEST_TURN, min(schedule.fruitful_seconds * _GROWTH, longest), _OVERHEADS * self._overhead)
        turn, box, parts = min(turn, clock.left), self._ledger.box, self._side_by_side
        for kind in schedule.in_order(turn):
            seeds, size = self._random.integers(2**62, size=parts).tolist(), schedule.accounts[kind].size
            orders = (Order(box, seed, turn, timed, size, part, parts) for part, seed in enumerate(seeds))
            if errands := [errand for order in orders if (errand := kind.draw_up(order, self.pool, self.space))]:
                return errands
            schedule.book(kind, 0.0, 0.0)
        return []

    def harvest(self, errands: Sequence[Errand], outcomes: Sequence[Outcome], seconds: float) -> None:
        """Take in a turn that took so many seconds on the workers."""
        pool, kind = self.pool, type(errands[0])
        harvests = [outcome for outcome in outcomes if isinstance(outcome, Harvest)]
        self.failure = next((o.message for o in outcomes if o.status is Status.FAILED), self.failure)
        for harvest in harvests:
            pool.visits[harvest.visited] += 1
            if harvest.relaxations is not None:
                pool.relaxations += harvest.relaxations
            if harvest.floors is not None:
                self._ledger.planes += map(Hyperplane, harvest.floors.weights, harvest.floors.bounds.tolist())
        gain = self._add([(harvest.plans, harvest.visits) for harvest in harvests if harvest.plans is not None])
        account = self._schedule.accounts[kind]
        account.size = float(np.clip(account.size * np.mean([h.stretch for h in harvests] or 1.0), 0.05, 1000))
        self._schedule.book(kind, gain, errands[0].order.seconds if self._time_limit is None else seconds)
        # Relaxations also give the others their prices, and the error its bound.
        priced, wanted = any(h.relaxations is not None for h in harvests), _FIRST_RELAXATIONS * self._ledger.count
        if priced and len(pool.relaxations) < wanted and self._schedule.seconds < (self._time_limit or math.inf) / 4:
            account.turns = 0
        elif priced and len(pool.relaxations) < _ENOUGH_RELAXATIONS * self._ledger.count:
            account.rate = max(account.rate, self._schedule.best_rate / 2)

    def note_overhead(self, seconds: float) -> None:
        self._overhead = 0.0 if self._time_limit is None else (self._overhead + seconds) / 2

    def learn(self, seconds: float) -> None:
        """Take in the exact solves since the last call, which took so many seconds."""
        records, exact = self._ledger.records[self._read :], self._exact
        self._read += len(records)
        outcomes = [record.outcome for record in records]
        points = [point for outcome in outcomes for point in (outcome.point, *outcome.others) if point is not None]
        gain = self.take(Plans.of([point.plan for point in points], self._ledger.problem.shape.size)) if points else 0.0
        for record in records if self._filling_in else ():
            if record.levels is not None and len(self.pool):  # Its weights stand in for a relaxation's.
                self.pool.relaxations += _priced(record, self.pool)
        floors = floors_of(self._ledger, records)
        general = np.isinf(floors.ceilings).all(axis=1) & (floors.normals > 0).all(axis=1) & np.isfinite(floors.values)
        self._ledger.planes += map(Hyperplane, floors.normals[general], floors.values[general].tolist())
        exact.seconds += seconds
        if records and self._time_limit is not None:
            exact.gain, exact.rate = gain, gain / seconds
            exact.per_solve = seconds / math.ceil(len(records) / self._side_by_side)
            exact.proving = 2 * sum(record.settled for record in records) >= len(records)
            if not (gain or self._filling_in) and all(outcome.status is Status.LIMIT for outcome in outcomes):
                exact.patience, exact.per_solve = 2 * exact.patience, 2 * exact.per_solve

    def resume(self, stored: Plans) -> bool:
        """Add a checkpoint's plans to the pool. False if some are not admitted, as when they need auxiliary columns."""
        admitted = self.space.columns(stored)
        self._take(admitted)
        return bool(admitted.shape[0] == len(stored))

    def take(self, plans: Plans) -> float:
        """Add plans from elsewhere to the pool. Returns what they gain."""
        return self._take(self.space.columns(plans))

    def _take(self, plans: Csr) -> float:
        gain = self._add([(plans, None)])
        for account in self._schedule.accounts.values() if gain else ():
            account.barren = 0
        return gain

    def with_starts(self, tasks: list[Task]) -> list[Task]:
        """Each task with the pool's best plan within its bounds."""
        if not len(self.pool):
            return tasks
        levels, sign, best = self.pool.levels, self._ledger.problem.objectives.sign, []
        for asked in (task.scalarisation for task in tasks):
            outside = ((levels - asked.ceilings(sign)) / self.pool.spread).clip(min=0).sum(axis=1)
            best.append(np.where(outside == outside.min(), levels @ asked.weights, np.inf).argmin())
        starts = self.space.plans(self.pool.plans[np.array(best)])
        return [replace(task, plans=(starts[place], *task.plans)) for place, task in enumerate(tasks)]

    def _add(self, lots: list[tuple[Csr, Ints | None]]) -> float:
        plans, visits = [], []
        for own, seen in lots:
            kept = self.space.trusted(own)
            plans.append(self.space.without_idle_indicators(own if len(kept) == own.shape[0] else own[kept]))
            visits.append(np.zeros(len(kept), dtype=np.int64) if seen is None else seen[kept])
        return self.pool.add(plans, list(map(self.space.levels, plans)), visits)


def _heuristics_for(instance: Instance) -> tuple[type[Errand], ...]:
    if searches_sites(instance):
        return (*_FOR_SITES, *_BESIDE_A_SEARCH)
    return _BESIDE_A_SEARCH if finds_plans_quickly(instance) else HEURISTICS


def _priced(record: Record, pool: Pool) -> Relaxations:
    """The solve's weights, with the least sum that a plan of the pool has by them."""
    assert record.levels is not None
    weights = np.array(record.scalarisation.weights) * pool.spread
    weights = np.maximum(weights / weights.sum(), 1e-3) / pool.spread
    least = np.append(pool.levels @ weights, record.levels @ weights).min(keepdims=True)
    return Relaxations(weights[None], least, np.zeros((1, pool.relaxations.duals.shape[1])), record.levels[None])

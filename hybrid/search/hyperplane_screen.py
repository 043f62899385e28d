"""Screening candidates on a continuous front, with the supporting hyperplanes that LP duals give.

The planes bound the front from outside, so they predict where a candidate will land, and hence what it will add.
Unsolved offspring wait in a queue. What they can add only falls as the front fills, so an old score is an upper bound,
and only the head of the queue needs scoring again.
"""

import heapq
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from lexfront.exact.arrays import Floats, Table
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Ending
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.search import spacing
from lexfront.hybrid.search.contribution import REFERENCE, gain, on_grid
from lexfront.hybrid.search.nsga import Offspring, harmless_weights
from lexfront.hybrid.search.steering import Steering

_EFFORT = {2: (4, 4, 0.95), 3: (8, 8, 0.8), 4: (20, 30, 0.95)}
"""By the number of objectives: offspring bred per solve, those kept waiting per solve, and the share of the best
possible score that will do. More objectives have more search zones to choose from, so choosing well pays more."""
_LEAST_BROOD = 40
"""A brood costs about the same up to here."""
_STRIDE, _FLATTEST = 0.3, 0.05
"""A nudge, as a share of the zone's side; and the least slope by which that side is judged."""


@dataclass(order=True)
class _Candidate:
    loss: float
    number: int
    aim: Floats = field(compare=False)
    lambdas: Floats = field(compare=False)


@dataclass(frozen=True, eq=False)
class _Landing:
    """Where a candidate should land, in scaled levels; the front's normal there; and what it would add."""

    point: Floats
    normal: Floats
    score: float
    lambdas: Floats


class HyperplaneScreen:
    """Chooses the offspring that promise the most."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._planes = Table(ledger.count + 1)
        self._steering = Steering(ledger)
        self._queue: list[_Candidate] = []
        self._numbers = count()
        self._brood, self._waiting, self._good_enough = _EFFORT[min(ledger.count, 4)]
        self._read = 0
        self._pending: list[Floats] = []

    def brood_size(self, solves: int) -> int:
        return max(_LEAST_BROOD, self._brood * solves)

    def offer(self, offspring: Offspring) -> None:
        """Score offspring against the front as it will be once the chosen candidates are solved."""
        self._refresh()
        aims = on_grid((offspring.aims - self._ideal) / self._spread)
        if self._on_curve:
            aims = spacing.to_wide_intervals(aims, self._front.columns.T)
        for point, lambdas in zip(self._project(aims)[0], offspring.lambdas, strict=True):
            if (score := gain(point, self._front.columns)) > 0:
                aim = self._ideal + point * self._spread
                heapq.heappush(self._queue, _Candidate(-score, next(self._numbers), aim, lambdas))
        self._queue = heapq.nsmallest(self._waiting * max(8, self._ledger.batch_size), self._queue)

    def choose(self, solves: int) -> dict[Scalarisation, Floats]:
        """The best candidates, each judged as if those before it had landed, with their λ genes."""
        self._pending = []
        self._refresh()
        chosen: dict[Scalarisation, Floats] = {}
        while len(chosen) < solves and (best := self._take_best()) is not None:
            point, normal = self._climb(best)
            scalarisation = self._decode(point, normal, best.lambdas)
            if scalarisation is not None and not self._ledger.is_known(scalarisation):
                chosen[scalarisation] = best.lambdas
                self._pending.append(self._ideal + point * self._spread)
                self._front.append(point)
        return chosen

    def ending(self) -> Ending:
        """A continuous front with two level vectors has all those between, so only a single one can be complete."""
        ledger = self._ledger
        if (np.ptp(ledger.archive.levels, axis=0) <= ledger.noise).all() and all(r.settled for r in ledger.records):
            return Ending(True, "the objectives' levels do not conflict; only the rest of their fuzzy values do")
        return Ending(False, "the search saw nowhere else that was likely to hold a new point")

    @property
    def _on_curve(self) -> bool:
        return self._ledger.count == 2 and len(self._front) > 1

    def _take_best(self) -> _Landing | None:
        """Score the head of the queue again, until one is still about the best. Those that add nothing are dropped."""
        while self._queue:
            candidate = heapq.heappop(self._queue)
            (point,), (normal,) = self._project(((candidate.aim - self._ideal) / self._spread)[None])
            if (score := gain(point, self._front.columns)) <= 0:
                continue
            if not self._queue or score >= -self._good_enough * self._queue[0].loss:
                return _Landing(point, normal, score, candidate.lambdas)
            candidate.loss = -score
            heapq.heappush(self._queue, candidate)
        return None

    def _refresh(self) -> None:
        """Take in the new solves, and scale the planes and the front to the present ranges."""
        ledger = self._ledger
        for record in ledger.records[self._read :]:
            if (plane := record.outcome.plane) is not None:
                self._planes.append(np.append(plane.normal, plane.offset))
            self._steering.learn(record)
        self._read = len(ledger.records)
        self._ideal, self._spread = ideal, spread = ledger.scale()
        normals = self._planes.columns[:-1] * spread[:, None]
        offsets = self._planes.columns[-1] - ideal @ self._planes.columns[:-1]
        self._normals = np.hstack([on_grid(normals / normals.sum(axis=0)), np.eye(ledger.count)])
        self._offsets = np.concatenate([on_grid(offsets / normals.sum(axis=0)), np.zeros(ledger.count)])
        self._front = Table.of(on_grid((np.vstack([ledger.archive.levels, *self._pending]) - ideal) / spread))

    def _project(self, aims: Floats) -> tuple[Floats, Floats]:
        """Where each aim should land, and the normal of the plane that it meets on its way along the diagonal.

        On a curve, the landing is moved to the middle of its interval.
        """
        aims = on_grid(aims)
        if self._on_curve:
            aims = spacing.to_middle(aims, self._front.columns.T)
        depths = self._offsets - aims @ self._normals
        met = depths.argmax(axis=1)
        landings = aims if self._on_curve else on_grid(aims + depths[np.arange(len(aims)), met, None])
        return landings, self._normals[:, met].T

    def _climb(self, landing: _Landing) -> tuple[Floats, Floats]:
        """Nudge a chosen candidate towards the best place in its zone."""
        point, normal, score, count = landing.point, landing.normal, landing.score, self._ledger.count
        if count != 3:  # With more objectives it costs a third of the time, and gains nothing.
            return point, normal
        sides = np.maximum(normal, _FLATTEST)
        for step in np.diag(_STRIDE * (score * sides.prod()) ** (1 / count) / sides):
            for trial, facing in zip(*self._project(point + np.array([step, -step])), strict=True):
                if (value := gain(trial, self._front.columns)) > score:
                    point, normal, score = trial, facing, value
                    break
        return point, normal

    def _decode(self, point: Floats, normal: Floats, lambdas: Floats) -> Scalarisation | None:
        """The solve that should land at the point: by λ alone where that is cheaper, and otherwise by ε."""
        ledger, spread = self._ledger, self._spread
        unbounded = np.full(ledger.count, np.inf)
        if ledger.count > 2 and len(self._planes) <= ledger.count:
            # The payoff table's planes bound only the ideal point, so any ε predicted from them is infeasible.
            return ledger.scalarise(0, (0.5 + lambdas) / spread, unbounded)
        if self._steering.is_for(point, self._ideal, spread):
            return self._steering.towards(point, self._ideal, spread)
        # Optimising the objective that the front faces keeps ε feasible, and the landing close to the aim.
        main = int(normal.argmax())
        weights = harmless_weights(normal / normal[main], lambdas)
        ceilings = np.where(point < REFERENCE, self._ideal + point * spread, unbounded)
        weights[main], ceilings[main] = 1, np.inf
        return ledger.scalarise(main, weights / spread, ceilings)

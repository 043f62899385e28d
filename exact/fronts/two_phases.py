"""The front of a problem in whole numbers with two objectives, by bounds and reduced costs.

The first phase finds points all along the front, by short searches near the relaxation. The second goes from left to
right, and searches until every plan that could lie in a zone has been seen. That answers the solve which would decide
the zone, and the answer is recorded like any other. A zone that takes too much work is left to the workers.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import Clock, Expired, heed, heeded, heeding
from lexfront.exact.crisp.mip.pricing import Pricer
from lexfront.exact.crisp.mip.staircase import Staircase
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.search_region import SearchRegion
from lexfront.exact.fronts.searches import Batch
from lexfront.exact.fronts.whole_program import WholeProgram
from lexfront.exact.solving.checking import RejectedPlan, checked
from lexfront.exact.solving.plans import Plan, Plans
from lexfront.exact.solving.tasks import Hyperplane, Outcome, Scalarisation, Solved, Status

_PARTS, _FIRST_WORK = 48, 1_000_000
"""The first phase searches each zone that is wider than one such part of the ranges, with this much work at a time."""
_WORK_PER_COLUMN, _MOST_WORK = 600_000, 400_000_000
"""What one search of the second phase may take: about as long as HiGHS takes for a zone, and a second or so at most."""
_FAILURES, _CLOSED_PER_FAILURE = 3, 4
"""So many zones may take all that work in vain, and one more for each few that are closed. The rest get less."""
_AT_ONCE = 64


class TwoPhases:
    """The search of one run, whose payoff table is proven."""

    def __init__(self, ledger: Ledger, region: SearchRegion, whole: WholeProgram) -> None:
        self._ledger, self._steps, self._linear = ledger, whole.steps, ledger.instance.linear
        self._lattice, self._open = region.lattice, np.rint(region.upper_bounds / whole.steps)
        # A last key that is as good as random makes the choice among equal plans the same in any order of search.
        width = len(whole.program.lower)
        lots = (np.arange(1, width + 1, dtype=np.uint64) ** 3 * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(44)
        plans = [self._columns(point.plan) for point in ledger.archive.points]
        self._stairs = Staircase(whole.program, np.vstack([whole.costs, lots.astype(np.int64)]), plans)
        self._spread = np.ptp(self._stairs.keys[:, :2], axis=0).clip(min=1).astype(float)
        self._pricer = Pricer(whole.program, whole.costs[:2], self._spread)
        self._most_work = min(_WORK_PER_COLUMN * width, _MOST_WORK)

    def search(self) -> Generator[Batch, None, None]:
        """Answer the solves of as many zones as it can."""
        self._find_points()
        answers: dict[Scalarisation, Outcome] = {}
        with suppress(Expired):  # The answers in hand are recorded first.
            for place in self._close_zones():
                if (point := self._proven(place)) is not None:
                    answers[point.scalarisation] = Outcome(Status.SOLVED, point)
                if len(answers) >= min(_AT_ONCE, self._ledger.room + 1):
                    yield Batch(list(answers), answers=answers)
                    answers = {}
        if answers:
            yield Batch(list(answers), answers=answers)
        heed()

    def hand_over(self) -> None:
        """Give the ledger the plans that it lacks, as unproven ones. This goes on even if the time is up."""
        stairs, ledger = self._stairs, self._ledger
        missing = ~np.isin(stairs.keys[:, 0], np.rint(ledger.archive.levels[:, 0] / self._steps[0]))
        if plans := [self._linear.plan(stairs.plan(place)) for place in np.flatnonzero(missing).tolist()]:
            with heeding(Clock()):
                ledger.adopt(Plans.of(plans, ledger.problem.shape.size))

    def _find_points(self) -> None:
        stairs, tried = self._stairs, set[bytes]()
        while len(tried) < 4 * _PARTS:
            places = np.arange(1, len(stairs))
            corners = stairs.corners(places)
            widths = (np.abs(np.diff(stairs.keys[:, :2], axis=0)) / self._spread).mean(axis=1)
            wide = np.flatnonzero(widths > 1 / _PARTS)
            wide = wide[self._wanted(corners[wide]) & ~stairs.closed(corners[wide])]
            untried = [i for i in wide if corners[i].tobytes() not in tried]
            if not untried:
                return
            corner = corners[max(untried, key=widths.__getitem__)]
            tried.add(corner.tobytes())
            for _ in self._deepening(corner, _FIRST_WORK):
                pass

    def _close_zones(self) -> Iterator[int]:
        """The place of each plan whose zone is closed, from left to right."""
        stairs, closed, failures = self._stairs, 0, 0
        passed = stairs.keys[0, 0]
        while (place := int(np.searchsorted(stairs.keys[:, 0], passed, side="right"))) < len(stairs):
            corner = stairs.corners(np.array([place]))
            if self._wanted(corner)[0]:
                if not stairs.closed(corner)[0]:
                    hopeful = failures < _FAILURES + closed // _CLOSED_PER_FAILURE
                    searches = self._deepening(corner[0], self._most_work if hopeful else _FIRST_WORK)
                    if any(not self._stands(corner, place) for _ in searches):
                        continue
                    failures += hopeful and not stairs.closed(corner)[0]
                if stairs.closed(corner)[0]:
                    closed += 1
                    yield place
            passed = corner[0, 0]

    def _stands(self, corner: Ints, place: int) -> bool:
        return place < len(self._stairs) and bool((self._stairs.corners(np.array([place])) == corner).all())

    def _wanted(self, corners: Ints) -> Bools:
        """Which corners belong to zones that earlier solves left open."""
        return np.asarray((corners[:, None] + [0, 1] <= self._open).all(axis=2).any(axis=1))

    def _deepening(self, corner: Ints, most_work: int) -> Iterator[None]:
        pricing = self._pricer.at(corner, heeded())
        heed()
        if pricing is not None:
            if pricing.weights.all():
                self._ledger.planes.append(Hyperplane(pricing.weights / self._steps, pricing.bound))
            for _ in self._stairs.deepen(pricing, corner, most_work):
                heed()
                yield

    def _proven(self, place: int) -> Solved | None:
        """The plan as the best in the first objective, of those that beat its neighbour in the second.

        None if the check refuses it, as it may where a fuzzy inequality is decided by a later ranking index.
        """
        ledger, keys = self._ledger, self._stairs.keys
        ceilings = np.array([np.inf, self._lattice.below(keys[place - 1, :2] * self._steps)[1]])
        solve = replace(ledger.scalarise(0, np.array([1.0, 0.0]), ceilings), ties=(1,))
        with suppress(RejectedPlan):
            point = checked(ledger.problem, solve, self._linear.plan(self._stairs.plan(place)), -np.inf, None)
            if (np.rint(ledger.problem.keys(point.objectives)[:, 0] / self._steps) == keys[place, :2]).all():
                return point
        return None

    def _columns(self, plan: Plan) -> Floats:
        values = np.zeros(len(self._linear.lower))
        values[self._linear.column[plan.variables]] = plan.values
        return values.round()

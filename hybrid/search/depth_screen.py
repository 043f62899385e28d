"""Screening candidates so as to lower the proven error bound.

Offspring are drawn to the boxes that may be deepest. A solve there either finds a point that splits the box, or proves
that it is shallower than it looked. Boxes at the rim are open on some side, and are solved with no weight on that.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats, Table, smallest
from lexfront.exact.fronts.error_bound import Boxes, boxes_of
from lexfront.exact.fronts.lattice import lattice_of
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger
from lexfront.exact.fronts.searches import Ending
from lexfront.exact.fronts.zones import IN_LEVELS
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.search.contribution import any_below, on_grid
from lexfront.hybrid.search.nsga import REACH, Offspring, harmless_weights

_UNPROVEN = "the solves that could lower the error bound ended without proof, or within rounding error"
_BROOD = 100
_ENOUGH = 0.95
"""A box is to be proven this share of the error deep, so that rounding or a change of range does not reopen it."""
_LEEWAY = 0.1
"""How far a candidate may lie from a box's deepest place, as a share of the depth."""
_STRIDE = 1 / 3
"""Where a front may run through a box, a new point must lie this share of the depth inside it."""
_AIMED, _MOST_TRIES = 2, 8
"""Solves that aim at a box's deepest place before one must decide it; and all that it gets without getting
shallower."""
_LAMBDA_RANGE = 1.5
_SOLVES_PER_ROUND = 1 / 8
"""A long run chooses this share of its solves from one set of boxes, since finding those takes longer as it grows."""


class DepthScreen:
    """Chooses offspring for the boxes that may be deeper than `max_error`."""

    def __init__(self, ledger: Ledger, max_error: float) -> None:
        self._ledger, self._max_error = ledger, max_error
        self._offspring = Offspring(np.zeros((0, ledger.count)), np.zeros((0, ledger.count)))
        self._tries: Counter[bytes] = Counter()
        self._linear = any(record.outcome.plane for record in ledger.records)
        self._discrete = not (ledger.problem.continuous or lattice_of(ledger).continuous.any())
        self._read = 0
        self._boxes: Boxes | None = None
        self._deep = np.zeros((0, ledger.count))

    def brood_size(self, solves: int) -> int:
        return _BROOD

    def offer(self, offspring: Offspring) -> None:
        self._offspring = offspring

    def choose(self, solves: int) -> dict[Scalarisation, Floats]:
        """One candidate for each of the deepest boxes, no two of which should hold the same point."""
        ledger, offspring = self._ledger, self._offspring
        if (boxes := self._catch_up()) is None or not len(offspring.aims):
            return {}
        depths, which = boxes.depths(self._deep, boxes.floors)
        depths, aims = on_grid(np.minimum(depths, REACH)), on_grid((offspring.aims - boxes.ideal) / boxes.spread)
        chosen: dict[Scalarisation, Floats] = {}
        expected = Table(ledger.count)
        for box in np.argsort(-depths, kind="stable"):
            upper, depth = self._deep[box], depths[box]
            place, key = np.minimum(upper - depth, REACH), (boxes.ideal + upper * boxes.spread).tobytes()
            if self._tries[key] >= _MOST_TRIES or any_below(expected.columns, upper):
                continue
            nearest = np.abs(aims - place).sum(axis=1).argmin()
            lambdas = offspring.lambdas[nearest]
            if self._linear and self._tries[key] < _AIMED:
                aim = upper - depth + (aims[nearest] - place).clip(-_LEEWAY * depth, _LEEWAY * depth)
                scalarisation = self._aimed(boxes, aim, boxes.floors.normals[which[box]], lambdas)
            else:
                scalarisation = self._deciding(boxes, upper, depth, lambdas)
            self._tries[key] += 1
            if scalarisation not in ledger:
                chosen[scalarisation] = lambdas
                expected.append(self._expected_landing(upper, depth))
            if len(chosen) >= max(solves, _SOLVES_PER_ROUND * len(ledger.records)):
                break
        return chosen

    def ending(self) -> Ending:
        ledger = self._ledger
        if (boxes := self._catch_up()) is None:
            settled = all(record.settled for record in ledger.records)
            return Ending(
                False, "the front has too many points and objectives to bound its error" if settled else _UNPROVEN
            )
        if len(self._deep):
            return Ending(False, _UNPROVEN)
        if not len(boxes.deeper_than(0)) and all(record.settled for record in ledger.records):
            return Ending(True, None if ledger.problem.crisp_objectives else IN_LEVELS)
        return Ending(False)

    def _catch_up(self) -> Boxes | None:
        """The boxes that the solves so far leave, with the deep ones set aside. None if they cannot be listed."""
        if self._read < len(self._ledger.records):
            self._read, self._boxes = len(self._ledger.records), boxes_of(self._ledger)
            if self._boxes is not None:
                self._deep = self._boxes.deeper_than(self._max_error)
        return self._boxes

    def _aimed(self, boxes: Boxes, aim: Floats, normal: Floats, lambdas: Floats) -> Scalarisation:
        """The solve that should land at the aim. It optimises the objective that the front faces there."""
        closed = np.isfinite(aim)
        main = int(np.where(closed, on_grid(normal), -1).argmax())
        if len(self._ledger.records) == self._ledger.count:
            # The payoff table's planes bound only the ideal point, so any ε predicted from them is infeasible.
            return self._scalarised(boxes, main, (0.5 + lambdas) * closed, np.full(len(aim), np.inf))
        weights = harmless_weights(on_grid(normal / max(normal[main], LEAST_LAMBDA)).clip(max=1), lambdas)
        weights[main], aim[main] = 1, np.inf
        return self._scalarised(boxes, main, weights * closed, aim)

    def _deciding(self, boxes: Boxes, upper: Floats, depth: float, lambdas: Floats) -> Scalarisation:
        """The solve that finds a point well inside the box, or shows that there is none."""
        closed = np.isfinite(upper)
        offsets = np.abs(boxes.points - upper)[:, closed]
        sides = offsets[smallest(offsets.max(axis=1), len(upper))].mean(axis=0).clip(min=self._max_error)
        weights = np.zeros(len(upper))
        weights[closed] = on_grid(sides.min() / sides).clip(min=LEAST_LAMBDA) * _LAMBDA_RANGE ** lambdas[closed]
        ceilings = upper - np.maximum(self._margin(depth), boxes.step / 2)
        return self._scalarised(boxes, int(weights.argmax()), weights, ceilings)

    def _expected_landing(self, upper: Floats, depth: float) -> Floats:
        """A linear program lands at the box's deepest place. Any other is only known to land inside the margin."""
        return np.minimum(upper - (depth if self._linear else self._margin(depth)), REACH)

    def _margin(self, depth: float) -> float:
        return max(_ENOUGH * self._max_error, 0 if self._discrete else _STRIDE * depth)

    def _scalarised(self, boxes: Boxes, main: int, weights: Floats, ceilings: Floats) -> Scalarisation:
        """From scaled levels. Objectives with no weight break ties, so that the plan is Pareto optimal."""
        levels = boxes.ideal + on_grid(ceilings) * boxes.spread
        scalarisation = self._ledger.scalarise(main, weights / boxes.spread, levels)
        return replace(scalarisation, ties=tuple(np.flatnonzero(weights == 0).tolist()))

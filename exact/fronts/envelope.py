"""The part of some segments and points in the plane that none of them dominates. Levels are scaled to a range of 1."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.solving.plans import Plan

NEAR = tolerances.RESOLUTION / 10
"""Scaled levels this close are the same."""


@dataclass(frozen=True, eq=False)
class Piece:
    """The blends of two plans between two shares of the second. The first is better in the first objective."""

    plans: tuple[Plan, Plan]
    corners: Floats
    """The plans' levels, a row each. They are equal for an isolated point."""
    shares: tuple[float, float] = (0.0, 1.0)

    @cached_property
    def ends(self) -> Floats:
        return np.asarray(self.corners[0] + np.outer(self.shares, self.corners[1] - self.corners[0]))

    @property
    def is_point(self) -> bool:
        return bool(np.ptp(self.ends, axis=0).max() <= NEAR)

    @property
    def normal(self) -> Floats:
        """Weights with a sum of 1, under which all the blends are equally good."""
        sides = np.abs(self.corners[1] - self.corners[0])[::-1]
        return sides / sides.sum() if sides.any() else np.full(2, 0.5)

    def plan(self, end: int) -> Plan:
        variables = np.union1d(self.plans[0].variables, self.plans[1].variables)
        first, second = (plan.at(variables) for plan in self.plans)
        share = self.shares[end]
        return Plan.sparse(variables, second if share == 1 else first + share * (second - first))

    def without(self, other: "Piece") -> list["Piece"]:
        """What is left when all that the other dominates or equals is taken away."""
        ends, theirs = self.ends, other.ends
        # What a segment dominates is bounded by three lines.
        heights = np.column_stack([ends - theirs.min(axis=0), (ends - theirs[0]) @ other.normal])
        (first, last), (start, stop) = self.shares, self.shares
        for left, right in heights.T.tolist():
            if min(left, right) >= -NEAR:
                continue
            if max(left, right) <= NEAR:
                return [self]
            crossing = first + (last - first) * left / (left - right)
            start, stop = (max(start, crossing), stop) if left < 0 else (start, min(stop, crossing))
        if start >= stop or (not self.is_point and replace(self, shares=(start, stop)).is_point):
            return [self]
        parts = replace(self, shares=(first, start)), replace(self, shares=(stop, last))
        return [part for part in parts if not part.is_point]


class Envelope:
    """Pieces that do not dominate each other, from the best in the first objective to the best in the second."""

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self._ideals = np.zeros((0, 2))
        self._nadirs = np.zeros((0, 2))

    def uncovered(self, piece: Piece) -> list[Piece]:
        """The parts of a piece that would be new."""
        parts = [piece]
        for i in np.flatnonzero((self._ideals <= piece.ends.max(axis=0) + NEAR).all(axis=1)):
            parts = [rest for part in parts for rest in part.without(self.pieces[i])]
        return parts

    def add(self, piece: Piece) -> None:
        if not self.uncovered(piece):
            return
        # Those that it covers whole go first, lest one that lies along it should cut it in two.
        reached = self._reached(piece)
        self._keep([old for i, old in enumerate(self.pieces) if i not in reached or old.without(piece)])
        for part in self.uncovered(piece):
            reached = self._reached(part)
            rests = (old.without(part) if i in reached else [old] for i, old in enumerate(self.pieces))
            self._keep([part, *(rest for some in rests for rest in some)])

    def step(self, place: int) -> Floats:
        """How far right, and how far down, a piece begins from the end of the one before. Infinite at the rims."""
        if not 0 < place < len(self.pieces):
            return np.full(2, np.inf)
        return np.asarray((self.pieces[place].ends[0] - self.pieces[place - 1].ends[1]) * [1, -1])

    def joined(self, place: int) -> bool:
        """Whether a piece begins where the one before ends."""
        return bool((self.step(place) <= tolerances.RESOLUTION).all())

    def open(self, place: int) -> tuple[bool, bool]:
        """Whether each end of a piece is dominated: by the piece before, level with it, or the next, straight below."""
        return (
            bool(self.step(place)[1] <= NEAR) and not self.joined(place),
            bool(self.step(place + 1)[0] <= NEAR) and not self.joined(place + 1),
        )

    def _reached(self, piece: Piece) -> set[int]:
        return set(np.flatnonzero((self._nadirs >= piece.ends.min(axis=0) - NEAR).all(axis=1)).tolist())

    def _keep(self, pieces: list[Piece]) -> None:
        ends = np.array([piece.ends for piece in pieces]).reshape(-1, 2, 2)
        order = np.argsort(ends.sum(axis=1) @ [1, -1], kind="stable")
        self.pieces = [pieces[i] for i in order]
        self._ideals, self._nadirs = ends[order].min(axis=1), ends[order].max(axis=1)

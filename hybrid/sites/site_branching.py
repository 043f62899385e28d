"""Branching on sites, best bound first. Only a bound above the best plan closes a node, so ties are all visited."""

import heapq
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.clock import Clock
from lexfront.exact.site_bounds.knapsacks import Dual, Estimate, best_choice
from lexfront.exact.site_bounds.volume import Ascent, ascend
from lexfront.exact.solving.tasks import Hyperplane
from lexfront.hybrid.sites.incumbent import Incumbent
from lexfront.hybrid.sites.site_moves import rounded

_FIRST_STEPS, _ROOT_STEPS, _NODE_STEPS = 100, 400, 60


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    opened: Bools = field(compare=False)
    allowed: Bools = field(compare=False)
    prices: Floats = field(compare=False)


class Branching:
    """One solve's tree. It starts with the root's bound, and the plan of the root's rounding."""

    def __init__(self, dual: Dual, incumbent: Incumbent, clock: Clock) -> None:
        self.dual, self._knapsacks, self._incumbent, self._clock = dual, dual.knapsacks, incumbent, clock
        self._numbers, self._in_doubt = count(), np.inf
        every, prices = np.ones(self._knapsacks.sites.size, dtype=bool), dual.first_prices()
        for steps in (_FIRST_STEPS, _ROOT_STEPS):
            root = ascend(dual, prices, ~every, every, incumbent.cutoff, steps, clock.within(clock.left / 2))
            prices = root.prices
            incumbent.price(*dual.weights_at(prices))
            for more in (0, 1, 2, every.size):
                if not more or incumbent.best is None:
                    incumbent.settle(rounded(self._knapsacks, root.shares, root.estimate.values, more))
            if incumbent.best is not None and steps == _FIRST_STEPS:  # A start need not be the best for its sites.
                incumbent.settle(incumbent.choice)
            self._tell(root.bound)
        self.root, self._pending = root, [_Node(root.bound, next(self._numbers), ~every, every, prices)]

    @property
    def bound(self) -> float:
        return min(self._pending[0].bound if self._pending else np.inf, self._in_doubt, self._incumbent.cost)

    @property
    def plane(self) -> Hyperplane:
        """What the root's prices prove of every plan, within the ceilings or not."""
        (weights, paid), every = self.dual.weights_at(self.root.prices), np.ones(self.root.shares.size, dtype=bool)
        return Hyperplane(weights, self._bound(self.root.estimate, ~every, every) + paid)

    @property
    def is_proven(self) -> bool:
        return not self._pending and self._in_doubt > self._incumbent.cutoff

    def is_within(self, gap: float) -> bool:
        cost = self._incumbent.cost
        return gap > 0 and cost - self.bound <= gap * abs(cost + self._incumbent.offset)

    def run(self, nodes: float, gap: float, clock: Clock) -> None:
        """Visit so many nodes at most."""
        incumbent = self._incumbent
        while self._pending and nodes > 0 and not (clock.expired or self.is_within(gap)):
            if (node := heapq.heappop(self._pending)).bound <= incumbent.cutoff:
                nodes -= 1
                self._visit(node, clock)
                self._tell(self.bound)

    def _tell(self, bound: float) -> None:
        incumbent = self._incumbent
        self._clock.tell(incumbent.cost + incumbent.offset, min(bound, incumbent.cost) + incumbent.offset)

    def _visit(self, node: _Node, clock: Clock) -> None:
        incumbent, opened, allowed = self._incumbent, node.opened, node.allowed
        if (opened == allowed).all():
            self._in_doubt = self._in_doubt if incumbent.settle(opened) else min(self._in_doubt, node.bound)
            return
        ascent = ascend(self.dual, node.prices, opened, allowed, incumbent.cutoff, _NODE_STEPS, clock)
        if ascent.bound > incumbent.cutoff:
            return
        choice = rounded(self._knapsacks, ascent.shares, ascent.estimate.values)
        if ascent.estimate.of(choice) <= incumbent.cutoff and not clock.expired:
            incumbent.settle(choice)
        opened, allowed = self._narrowed(ascent.estimate, opened, allowed)
        if not (free := np.flatnonzero(allowed & ~opened)).size:
            self._push(node, ascent, opened, allowed)
            return
        site = np.arange(opened.size) == free[np.abs(ascent.shares[free] - 0.5).argmin()]
        self._push(node, ascent, opened | site, allowed)
        self._push(node, ascent, opened, allowed & ~site)

    def _narrowed(self, estimate: Estimate, opened: Bools, allowed: Bools) -> tuple[Bools, Bools]:
        """With each site fixed whose other state would take the bound above the cutoff."""
        best = best_choice(estimate.values, opened, allowed, self._knapsacks.fewest)
        for place in np.flatnonzero(allowed & ~opened):
            site = np.arange(opened.size) == place
            other = (opened, allowed & ~site) if best[place] else (opened | site, allowed)
            if self._bound(estimate, *other) > self._incumbent.cutoff:
                opened, allowed = (opened | site, allowed) if best[place] else (opened, allowed & ~site)
        return opened, allowed

    def _bound(self, estimate: Estimate, opened: Bools, allowed: Bools) -> float:
        return estimate.of(best_choice(estimate.values, opened, allowed, self._knapsacks.fewest))

    def _push(self, parent: _Node, ascent: Ascent, opened: Bools, allowed: Bools) -> None:
        if not self._knapsacks.rules_out(opened, allowed):
            bound = max(parent.bound, self._bound(ascent.estimate, opened, allowed))
            heapq.heappush(self._pending, _Node(bound, next(self._numbers), opened, allowed, ascent.prices))

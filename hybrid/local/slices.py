"""Mixed problems: move a few integers, and solve the linear program that is left for weights near the plan's own."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csr
from lexfront.exact.crisp.mip.polish import with_integers_fixed
from lexfront.hybrid.local.errands import Budget, Errand, Harvest, Order, stacked
from lexfront.hybrid.local.plan_pool import Pool
from lexfront.hybrid.local.space import Space
from lexfront.hybrid.local.weighted_relaxations import WeightedProgram

_HOLES, _AROUND = 200, 8
_FURTHER_WEIGHTS, _TURN = 5, 0.6
"""A slice that looks good gets so many more solves, with each weight changed by about this much on a log scale."""
_PROMISING = 0.003
"""It looks good if nothing dominates its first plan by more than this share of the ranges."""


@dataclass(frozen=True, eq=False)
class Slices(Errand):
    """Integers move half the time as in a plan nearby, and otherwise at random."""

    known: Floats
    spread: Floats
    plans: Csr
    others: Csr
    weights: Floats

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if space.program.integer.all() or not len(pool) or not len(pool.relaxations):
            return None
        holes, random = pool.holes(min(_HOLES, 10 * len(pool)), 1), np.random.default_rng(order.seed)
        own = holes[np.arange(len(holes)), random.integers(2, size=len(holes))]
        weights = pool.relaxations.weights[pool.relaxations.nearest(pool.levels[holes[:, :2]].mean(axis=1))[0]]
        others = pool.plans[random.integers(len(pool), size=len(holes))]
        return cls(order, pool.levels, pool.spread, pool.plans[own], others, weights)

    def run(self, space: Space, budget: Budget) -> Harvest:
        random, simplex, found = np.random.default_rng(self.order.seed), Simplex(), []
        for place, weights in enumerate(self.weights):
            if not budget.lasts:
                break
            values = _moved(self.plans[[place]].toarray()[0], self.others[[place]].toarray()[0], space, random)
            budget.spend(1e-3)
            if (part := with_integers_fixed(space.program, values)) is None or not part.free.size:
                continue
            rest = WeightedProgram(part.program, space.costs[:, part.free], simplex)
            turns = random.lognormal(0, _TURN, (_FURTHER_WEIGHTS, len(weights)))
            for own in (weights, *(weights * turns)):
                budget.spend(rest.usual_seconds)
                if (solution := rest.solve(own, budget.clock)[0]).columns is None:
                    break
                found.append(part.whole(solution.dense(part.free.size)))
                if (self.known <= space.costs @ found[-1] - _PROMISING * self.spread).all(axis=1).any():
                    break
        return Harvest(plans=stacked(found, space))


def _moved(values: Floats, other: Floats, space: Space, random: np.random.Generator) -> Floats:
    """Up to one integer raised by a step, and up to one lowered."""
    program, led = space.program, random.random() < 0.5
    for sign, limit in ((1, program.upper), (-1, program.lower)):
        able = np.flatnonzero(program.integer & (sign * ((other if led else limit) - values) >= 1))
        if able.size and random.random() < 0.55:
            values[random.choice(able)] += sign
    return values

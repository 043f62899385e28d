"""Small MIPs in the widest holes: most columns are fixed where the plans around agree, and HiGHS searches the rest."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, smallest, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csr
from lexfront.exact.crisp.mip.polish import Part, polish
from lexfront.exact.crisp.stages import Costs
from lexfront.hybrid.heuristics.sub_mips import incumbents
from lexfront.hybrid.local.errands import Budget, Errand, Harvest, Order, reduced_costs, stacked
from lexfront.hybrid.local.plan_pool import Pool, Relaxations
from lexfront.hybrid.local.space import Space

_AROUND, _CHEAP = 4, 30
"""So many plans around a hole, and at first so many columns with the least reduced costs, are left to choose from."""
_MOST_NODES = 300
_HOLES = 40
_WIDER = 1.1
"""The columns are more by this factor after a MIP that was solved to its end, and fewer after one that was not."""


@dataclass(frozen=True, eq=False)
class SmallMips(Errand):
    """Each asks for a plan that neither side of its hole dominates."""

    plans: Csr
    holes: Ints
    ceilings: Floats
    relaxations: Relaxations

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if not len(pool) or not len(pool.relaxations):
            return None
        holes = pool.holes(min(_HOLES, 2 * len(pool)), _AROUND)
        sides = pool.levels[holes[:, :2]]
        ceilings = sides.max(axis=1) - 1e-5 * pool.spread
        relaxations = pool.relaxations[pool.relaxations.nearest(sides.mean(axis=1))[0]]
        ceilings[holes[:, 0] == holes[:, 1]] = np.inf
        places, inverse = np.unique(holes, return_inverse=True)
        return cls(order, pool.plans[places], inverse.reshape(holes.shape), ceilings, relaxations)

    def run(self, space: Space, budget: Budget) -> Harvest:
        random, found, stretch = np.random.default_rng(self.order.seed), [], 1.0
        for place, hole in enumerate(self.holes):
            if not budget.lasts:
                break
            relaxation, around = self.relaxations[np.array([place])], self.plans[hole].toarray()
            reduced = np.abs(reduced_costs(relaxation, space)[0])
            prices = (reduced + 1e-3 * typical(reduced)) * random.lognormal(0, 0.4, space.width)
            free = _free(around, prices, int(_CHEAP * self.order.size * stretch), space)
            if (part := _within(space, around[0], free, self.ceilings[place])) is None or not part.free.size:
                continue
            plans, ended = incumbents(
                part.program, relaxation.weights[0] @ space.costs[:, part.free], budget.clock, _MOST_NODES
            )
            found += [
                _polished(part.whole(values), relaxation.weights[0], space, budget.whole_clock) for values in plans
            ]
            budget.spend(0.01 + 1e-4 * part.program.matrix.nnz)
            stretch *= _WIDER if ended else 1 / _WIDER**2
        plans = [values for values in found if values is not None]
        return Harvest(plans=space.feasible(stacked(plans, space)), stretch=stretch)


def _free(around: Floats, prices: Floats, count: int, space: Space) -> Bools:
    """The continuous columns, those on which the plans differ, and the cheapest others."""
    free = (around != around[0]).any(axis=0) | ~space.program.integer
    free[smallest(np.where(free, np.inf, prices), min(max(count, 1), space.width))] = True
    return np.asarray(free)


def _within(space: Space, values: Floats, free: Bools, ceilings: Floats) -> Part | None:
    program = space.program.with_rows(space.level_rows(ceilings))
    return Part.of(program, np.where(free, program.lower, values), np.where(free, program.upper, values))


def _polished(values: Floats, weights: Floats, space: Space, clock: Clock) -> Floats | None:
    """The plan with its integers rounded, and the rest solved again for them."""
    if space.program.integer.all():
        return values.round()
    cost = weights @ space.costs
    plan = polish(Simplex(), space.program, Costs([cost / typical(cost)]), values, clock)
    return None if plan.columns is None else plan.dense(space.width)

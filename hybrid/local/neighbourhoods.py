"""The errands that search around the pool's plans in compiled code."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lexfront.exact.arrays import Floats, Ints, smallest
from lexfront.exact.crisp.matrices import Csr
from lexfront.hybrid.local.dominance_tree import has_room
from lexfront.hybrid.local.ejection_chains import Prices, chain_for, explore, steps_for
from lexfront.hybrid.local.errands import (
    WORK_IN_A_SECOND,
    Budget,
    Errand,
    Harvest,
    Order,
    finds_among,
    plans_in,
    reduced_costs,
)
from lexfront.hybrid.local.iterated_search import trail_for, wander
from lexfront.hybrid.local.plan_pool import Pool, Relaxations
from lexfront.hybrid.local.relinking import relink
from lexfront.hybrid.local.space import Space, lines_of
from lexfront.hybrid.local.walker import walker_for

_MOST_PARENT_ENTRIES, _MOST_PRICES = 600_000, 2_000_000
"""What one errand carries, and the reduced costs that it works out."""
_FIRST_EFFORT, _MORE_EFFORT, _MOST_VISITS = 10_000, 3, 7
"""The work spent on a parent, and the factor for each visit that it has had."""
_FEWEST_STEPS, _STEPS_PER_ROW, _MORE_STEPS = 30, 3, 1.4
_KICK_WORK, _HEAT = 2e6, 0.15
"""The work spent on one hole; and how much farther from its aim a plan may be, as a share of the hole's width."""


@dataclass(frozen=True, eq=False)
class Chains(Errand):
    """Pareto local search. The least visited plans go first."""

    known: Floats
    margin: Floats
    parents: Csr
    places: Ints
    visits: int
    relaxations: Relaxations

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if not len(pool) or not len(pool.relaxations) or (visits := int(pool.visits.min())) >= _MOST_VISITS:
            return None
        random = np.random.default_rng(order.seed)
        due = np.flatnonzero(pool.visits == visits)
        work = len(due) * _FIRST_EFFORT * _MORE_EFFORT**visits
        if work < order.seconds * WORK_IN_A_SECOND / 4 and len(due) < len(pool):
            due, visits = np.flatnonzero(pool.visits <= visits + 1), visits + 1  # Too few to be worth the trip.
        due = np.array_split(due[np.argsort(pool.levels[due, 0], kind="stable")], order.parts)[order.part]
        due = random.permutation(due)[: _most_carried(pool)]
        if not due.size:
            return None
        known = np.vstack([np.delete(pool.levels, due, axis=0), pool.levels[due]])
        priced = random.permutation(np.unique(pool.relaxations.nearest(pool.levels[due[:1000]])[0]))
        relaxations = pool.relaxations[priced[: 1 + _MOST_PRICES // space.width]]
        return cls(order, known, pool.margin, pool.plans[due], due, visits, relaxations)

    def run(self, space: Space, budget: Budget) -> Harvest:
        matrix, seed, first = space.matrix, self.order.seed, len(self.known) - len(self.places)
        finds, walker = finds_among(self.known, self.margin, self.parents, space, seed), walker_for(matrix, seed)
        tools = matrix, walker, finds, self._prices(space), steps_for(matrix), chain_for(matrix)
        parent, share, effort = first, 100.0, float(_FIRST_EFFORT * _MORE_EFFORT**self.visits + 2 * space.width)
        while budget.lasts and parent < finds.tally[0] and has_room(finds, space.width):
            parent, share = explore(*tools, parent, effort, share, walker.tally[1] + budget.portion())
        plans, places = plans_in(finds, len(self.known), space)
        visited = self.places[: parent - first]
        return Harvest(plans=plans, visits=(places < parent) * (self.visits + 1), visited=visited)

    def _prices(self, space: Space) -> Prices:
        reduced = reduced_costs(self.relaxations, space)
        rows = min(len(space.program.row_lower), self.parents.nnz // len(self.places))
        count = min(int((_FEWEST_STEPS + _STEPS_PER_ROW * rows) * _MORE_STEPS**self.visits), space.width - 1)
        dearest = np.partition(np.abs(reduced), count, axis=1)[:, count]
        dearest *= 1 if count < space.width - 1 else _MORE_EFFORT**self.visits
        return Prices(self.relaxations.weights, self.relaxations.bounds, reduced, dearest + 1e-12)


@dataclass(frozen=True, eq=False)
class Kicks(Errand):
    """Iterated local search, from the rim of each hole towards its middle."""

    known: Floats
    margin: Floats
    starts: Csr
    aims: Floats
    widths: Floats
    relaxations: Relaxations

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if not len(pool) or not len(pool.relaxations):
            return None
        holes = pool.holes(4 + int(2 * order.seconds * WORK_IN_A_SECOND / _work(space)), 1)
        holes[::2] = holes[::2, ::-1]
        rim, across = pool.levels[holes[:, 0]], pool.levels[holes[:, 1]]
        relaxations = pool.relaxations[pool.relaxations.nearest((rim + across) / 2)[0]]
        widths = (np.abs(rim - across) * relaxations.weights).sum(axis=1)
        return cls(order, pool.levels, pool.margin, pool.plans[holes[:, 0]], (rim + across) / 2, widths, relaxations)

    def run(self, space: Space, budget: Budget) -> Harvest:
        matrix, seed, starts = space.matrix, self.order.seed, lines_of(self.starts)
        finds, walker = finds_among(self.known, self.margin, self.starts[:0], space, seed), walker_for(matrix, seed)
        trail = trail_for(matrix)
        for start, (aim, weights) in enumerate(zip(self.aims, self.relaxations.weights, strict=True)):
            if not budget.lasts:
                break
            reduced = np.abs(reduced_costs(self.relaxations[np.array([start])], space)[0])
            cheap = smallest(
                reduced, min(_FEWEST_STEPS + 2 * _STEPS_PER_ROW * np.diff(starts.starts)[start], space.width)
            )
            cheap = cheap[np.argsort(reduced[cheap], kind="stable")]
            heat, until = _HEAT * self.widths[start], walker.tally[1] + _work(space)
            wander(matrix, walker, finds, trail, starts, start, weights, aim, cheap, heat, until)
            budget.spend(_work(space) / WORK_IN_A_SECOND)
        return Harvest(plans=plans_in(finds, len(self.known), space)[0])


@dataclass(frozen=True, eq=False)
class Relinks(Errand):
    """Path relinking across the holes."""

    known: Floats
    margin: Floats
    plans: Csr
    pairs: Ints

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if len(pool) < 2 or not len(pool.relaxations):
            return None
        most, random = min(_most_carried(pool), 2000, 2 * len(pool)), np.random.default_rng(order.seed)
        pairs = np.vstack([pool.holes(most // 2 + 1, 1)[:, :2], pool.pairs_on_faces(most, 20 * most)])
        places, pairs = np.unique(random.permutation(pairs), return_inverse=True)
        return cls(order, pool.levels, pool.margin, pool.plans[places], pairs.reshape(-1, 2))

    def run(self, space: Space, budget: Budget) -> Harvest:
        matrix, seed, plans = space.matrix, self.order.seed, lines_of(self.plans)
        finds, walker = finds_among(self.known, self.margin, self.plans[:0], space, seed), walker_for(matrix, seed)
        goal, apart = np.zeros(space.width), np.zeros(space.width, dtype=np.int64)
        pairs, levels = self.pairs, space.levels(self.plans)
        while len(pairs) and budget.lasts and has_room(finds, space.width):
            pairs = pairs[
                relink(matrix, walker, finds, plans, levels, pairs, goal, apart, walker.tally[1] + budget.portion()) :
            ]
        return Harvest(plans=plans_in(finds, len(self.known), space)[0])


def rounded(fractional: Csr, weights: Floats, space: Space, seed: int) -> Csr:
    """Plans near those of relaxations, each rounded, mended and improved under its weights."""
    matrix, starts, count = space.matrix, lines_of(fractional), len(space.costs)
    finds = finds_among(np.zeros((0, count)), np.zeros(count), fractional[:0], space, seed)
    walker, trail = walker_for(matrix, seed), trail_for(matrix)
    for start, own in enumerate(weights):
        cheap = starts.places[starts.starts[start] : starts.starts[start + 1]].astype(np.int64)
        until = walker.tally[1] + _work(space) // 10
        wander(matrix, walker, finds, trail, starts, start, own, np.zeros(count), np.append(cheap, 0), 0.0, until)
    return plans_in(finds, 0, space)[0]


def _most_carried(pool: Pool) -> int:
    """How many of the pool's plans one errand may take along."""
    return 1 + _MOST_PARENT_ENTRIES * len(pool) // (1 + pool.plans.nnz)


def _work(space: Space) -> int:
    return int(min(_KICK_WORK, 300 * (space.width + space.program.matrix.nnz)))

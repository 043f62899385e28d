"""Sites along a front. Each choice of them has a continuous front of its own, so a few choices and many warm flow
solves make a dense one."""

from dataclasses import dataclass
from itertools import islice
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.matrices import Csr
from lexfront.exact.site_bounds.knapsacks import Dual
from lexfront.exact.site_bounds.volume import Ascent, ascend
from lexfront.exact.solving.plans import Plan, Plans
from lexfront.hybrid.local.errands import Budget, Errand, Harvest, Order
from lexfront.hybrid.local.plan_pool import Pool, Relaxations
from lexfront.hybrid.local.space import Space
from lexfront.hybrid.sites.site_flows import SiteFlows, SiteNetwork
from lexfront.hybrid.sites.site_moves import neighbours, rounded
from lexfront.hybrid.sites.site_solver import parts_of

_HOLES, _CANDIDATES = 20, 40
_FAINTEST = 1e-3
"""The least share of a weight, relative to the ranges."""
_STEPS, _TRIES = (100, 300), 30
"""Of the ascents before and after the first plan, and of the neighbours of a choice."""
_NEAR = 0.005
"""A neighbour that costs this share more may still be best between the corners of the hull."""
_WEIGHTS, _TURN = 8, 0.5
"""A choice gets so many flow solves, with each weight changed by about this much on a log scale."""
_STEP_SECONDS, _SOLVE_SECONDS = 1e-8, 5e-8
"""What a step of the ascent and a flow solve usually take for each column."""

_networks: WeakKeyDictionary[Space, SiteNetwork | None] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class SiteChoices(Errand):
    """For weights far from those tried: a plane that bounds all plans, and the best choices of sites found."""

    weights: Floats

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if not len(pool):
            return None
        random, spread = np.random.default_rng(order.seed), pool.spread
        shares = np.maximum(random.dirichlet(np.full(len(spread), 0.7), _CANDIDATES), _FAINTEST)
        tried = pool.relaxations.weights * spread
        tried /= tried.sum(axis=1, keepdims=True)
        distances = np.abs(np.sqrt(shares)[:, None] - np.sqrt(tried)).sum(axis=2).min(axis=1, initial=2.0)
        return cls(order, shares[np.argsort(-distances * random.random(len(shares)), kind="stable")] / spread)

    def run(self, space: Space, budget: Budget) -> Harvest:
        if (network := _network_of(space)) is None:
            return Harvest()
        plans: list[Plan | None] = []
        bounds: list[float] = []
        flows = SiteFlows(network, self.weights[0])
        for weights in self.weights:
            if bounds and not budget.lasts:
                break
            flows.weigh(weights)
            bounds.append(_explore(network, flows, weights, budget, plans))
        weights, found = self.weights[: len(bounds)], np.array(bounds)
        on_planes = weights * (found / (weights * weights).sum(axis=1))[:, None]
        planes = Relaxations(weights, found, np.zeros((len(found), len(space.program.row_lower))), on_planes)
        return Harvest(plans=_admitted(plans, space), relaxations=planes, floors=planes)


@dataclass(frozen=True, eq=False)
class SiteSweeps(Errand):
    """The sites of a plan at the rim of a hole, at weights around those of the nearest plane."""

    plans: Csr
    weights: Floats

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        if not len(pool) or not len(pool.relaxations):
            return None
        holes, random = pool.holes(_HOLES, 1), np.random.default_rng(order.seed)
        own = holes[np.arange(len(holes)), random.integers(2, size=len(holes))]
        return cls(order, pool.plans[own], pool.relaxations.weights[pool.relaxations.nearest(pool.levels[own])[0]])

    def run(self, space: Space, budget: Budget) -> Harvest:
        if (network := _network_of(space)) is None or network.siting.problem is not space.problem:
            return Harvest()
        random, starts = np.random.default_rng(self.order.seed), space.plans(self.plans)
        plans: list[Plan | None] = []
        flows = SiteFlows(network, self.weights[0])
        for place, weights in enumerate(self.weights):
            if plans and not budget.lasts:
                break
            turns = random.lognormal(0, _TURN, (_WEIGHTS, len(weights)))
            for turn in turns[np.argsort(turns[:, 0] / turns[:, -1])]:
                flows.weigh(weights * turn)
                _cost(network, flows, network.siting.choice_in(starts[place]), budget)
                plans.append(flows.plan())
        return Harvest(plans=_admitted(plans, space))


def _explore(
    network: SiteNetwork, flows: SiteFlows, weights: Floats, budget: Budget, plans: list[Plan | None]
) -> float:
    """The bound at these weights. The plans of the good choices are added to `plans`."""
    knapsacks, cost = network.knapsacks, np.inf
    dual, every = Dual(knapsacks, weights, np.full(len(weights), np.inf)), np.ones(knapsacks.sites.size, dtype=bool)
    prices, best = dual.first_prices(), every
    for steps in _STEPS:
        ascent = ascend(dual, prices, ~every, every, cost, steps, budget.whole_clock)
        budget.spend(steps * _STEP_SECONDS * knapsacks.upper.size)
        prices, choice = ascent.prices, rounded(knapsacks, ascent.shares, ascent.estimate.values)
        if -np.inf < (own := _cost(network, flows, choice, budget)) < cost:
            best, cost = choice, own
            plans.append(flows.plan())
    if np.isfinite(cost):
        _descend(network, flows, ascent, best, cost, budget, plans)
    return ascent.bound


def _descend(
    network: SiteNetwork, flows: SiteFlows, ascent: Ascent, best: Bools, cost: float, budget: Budget,
    plans: list[Plan | None],
) -> None:  # fmt: skip
    before = np.inf
    while cost < before and not budget.whole_clock.expired:
        before, near = cost, cost + _NEAR * abs(cost)
        for choice in islice(neighbours(network.knapsacks, best, ascent.estimate, near), _TRIES):
            if -np.inf < (own := _cost(network, flows, choice, budget)) < near:
                plans.append(flows.plan())
                best, cost = (choice, own) if own < cost else (best, cost)


def _cost(network: SiteNetwork, flows: SiteFlows, choice: Bools, budget: Budget) -> float:
    budget.spend(_SOLVE_SECONDS * network.knapsacks.upper.size)
    return flows.cost(choice, budget.whole_clock)


def _network_of(space: Space) -> SiteNetwork | None:
    if space not in _networks:
        _networks[space] = None if (parts := parts_of(space.problem)) is None else parts[2]
    return _networks[space]


def _admitted(plans: list[Plan | None], space: Space) -> "Csr | None":
    """The flow solves know nothing of side rows or minimums. With other integers they give no plans at all."""
    network, found = _network_of(space), [plan for plan in plans if plan is not None]
    if not found or network is None or network.siting.problem is not space.problem:
        return None
    return space.columns(Plans.of(found, space.problem.shape.size))

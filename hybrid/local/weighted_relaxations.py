"""Weighted linear relaxations, warm along a path of weights. They give first plans, prices and bounds."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull, KDTree, QhullError

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csr, Program
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.solving.tasks import Basis, Status
from lexfront.hybrid.local.errands import Budget, Errand, Harvest, Order
from lexfront.hybrid.local.neighbourhoods import rounded
from lexfront.hybrid.local.plan_pool import Pool, Relaxations
from lexfront.hybrid.local.space import Space

_LEAST_SHARE = 1e-3
"""Of a weight, relative to the objectives' ranges."""
_MOST_HULL_OBJECTIVES = 4
_MOST_DUALS = 20_000_000
"""The pool keeps no more."""


class WeightedProgram:
    """One linear program, solved for one set of weights after another. Each solve starts where the last ended."""

    def __init__(self, program: Program, costs: Floats, simplex: Simplex) -> None:
        self._program, self._costs, self._simplex = program, costs, simplex
        self._basis: Basis | None = None
        self.usual_seconds = 1e-3 + 5e-7 * program.matrix.nnz

    def solve(self, weights: Floats, clock: Clock) -> tuple[Solution, float]:
        """The optimum, and the unit of its costs."""
        cost = weights @ self._costs
        unit = typical(cost)
        stages = Costs([cost / unit], [weights @ np.abs(self._costs) / unit])
        solution = self._simplex.solve(self._program, stages, clock, self._basis)
        self._basis = solution.basis or self._basis
        return solution, unit


@dataclass(frozen=True, eq=False)
class Relaxing(Errand):
    """A plan that is not whole is rounded. The first errands find the ends of the front, and so its scale."""

    weights: Floats

    @classmethod
    def draw_up(cls, order: Order, pool: Pool, space: Space) -> Self | None:
        count, known = len(space.costs), pool.relaxations
        if known.duals.size > _MOST_DUALS or (count == 1 and len(known)):
            return None
        if not len(known):
            corners = np.array_split(np.maximum(np.eye(count), _LEAST_SHARE), order.parts)[order.part]
            return cls(order, corners / [typical(cost) for cost in space.costs]) if len(corners) else None
        random, spread = np.random.default_rng(len(known)), _spread(known, pool)
        wanted = int(np.clip(order.size * 8, 2, min(200, 2 + _MOST_DUALS // 4 // space.width)))
        tried = known.weights * spread
        drawn = _normals(known.levels / spread, tried, wanted * order.parts, random)
        if (missing := wanted * order.parts - len(drawn)) > 0:
            drawn = np.vstack([drawn, _untried(tried, missing, random)])
        shares = np.array_split(drawn[np.argsort(drawn[:, 0], kind="stable")], order.parts)[order.part]
        return cls(order, _along_a_path(shares) / spread)

    def run(self, space: Space, budget: Budget) -> Harvest:
        simplex, plans = Simplex(), []
        rows: list[Relaxations] = []
        floors: list[Relaxations] = []
        searched, relaxed = (WeightedProgram(p, space.costs, simplex) for p in (space.program, space.relaxed))
        for weights in self.weights:
            # One relaxation is worth having however long it takes.
            clock = budget.clock if rows else budget.whole_clock
            solution, unit = searched.solve(weights, clock)
            if solution.status is not Status.SOLVED:
                break
            plans.append(solution.dense(space.width))
            rows.append(_row(weights, solution, unit, space))
            if space.relaxed is not space.program and (bound := relaxed.solve(weights, clock))[0].columns is not None:
                floors.append(_row(weights, *bound, space))
            budget.spend(searched.usual_seconds)
            if not budget.lasts and len(self.weights) > len(space.costs):
                break
        if not rows:
            return Harvest()
        found = sum(rows[1:], rows[0])
        return Harvest(
            plans=_made_whole(np.array(plans), found.weights, space, self.order.seed),
            relaxations=found,
            floors=found if space.relaxed is space.program else sum(floors[1:], floors[0]) if floors else None,
            stretch=2.0 if len(rows) == len(self.weights) else max(len(rows) / len(self.weights), 0.5),
        )


def _made_whole(optima: Floats, weights: Floats, space: Space, seed: int) -> Csr:
    """The optima that are whole, and plans near the others: rounded up, which suits switches; or rounded and mended."""
    integer = space.program.integer
    whole = (np.abs(optima - optima.round())[:, integer] <= tolerances.SIMPLEX).all(axis=1)
    raised = np.where(integer, np.ceil(optima - tolerances.SIMPLEX), optima)
    if space.has_big_m:  # A switch that carries a whole amount may be open by less than the tolerance.
        raised = np.vstack([raised, np.where(integer, np.minimum(np.ceil(optima), space.program.upper), optima)])
    mended = rounded(sparse.csr_array(optima[~whole]), weights[~whole], space, seed)
    return sparse.csr_array(sparse.vstack([space.feasible(sparse.csr_array(raised)), mended]))


def _row(weights: Floats, solution: Solution, unit: float, space: Space) -> Relaxations:
    assert solution.duals is not None
    bound, levels = unit * (solution.costs[0] - solution.noise[0]), space.costs @ solution.dense(space.width)
    return Relaxations(weights[None], np.array([bound]), unit * solution.duals[None], levels[None])


def _spread(known: Relaxations, pool: Pool) -> Floats:
    spread = np.ptp(known.levels, axis=0)
    return np.asarray(np.where(spread > tolerances.EQUAL * np.abs(known.levels).max(axis=0), spread, pool.spread))


def _normals(points: Floats, tried: Floats, wanted: int, random: np.random.Generator) -> Floats:
    """Shares of weight normal to the largest facets of the optima's hull that are not known to be on the front."""
    count = points.shape[1]
    if count > _MOST_HULL_OBJECTIVES:
        return np.zeros((0, count))
    points = points - points.min(axis=0)
    # The best in each objective has a copy that is far worse in each, so that the hull has facets up to the rim.
    rim = np.vstack([points[points.argmin(axis=0)] + step for step in np.eye(count)])
    try:
        hull = ConvexHull(every := np.vstack([points, rim]), qhull_options="QJ")
    except QhullError:
        return np.zeros((0, count))
    facing = (hull.equations[:, :-1] < 0.02).all(axis=1)
    normals, corners = -hull.equations[facing, :-1], every[hull.simplices[facing]]
    areas = np.abs(np.linalg.det(np.concatenate([corners[:, 1:] - corners[:, :1], normals[:, None]], axis=1)))
    shares = np.maximum(normals, _LEAST_SHARE)
    largest = np.argsort(-areas * random.lognormal(0, 0.3, len(areas)), kind="stable")
    distances = KDTree(tried / np.linalg.norm(tried, axis=1, keepdims=True)).query(shares[largest])[0]
    return np.asarray(shares[largest[distances > _LEAST_SHARE]][:wanted])


def _untried(tried: Floats, wanted: int, random: np.random.Generator) -> Floats:
    """Shares of weight, each the farthest of a few drawn from all those before it."""
    count = tried.shape[1]
    drawn = np.maximum(random.dirichlet(np.full(count, 0.8), 8 * wanted), _LEAST_SHARE)
    roots, before = np.sqrt(drawn), np.sqrt(tried / tried.sum(axis=1, keepdims=True))
    nearness, chosen = (roots @ before.T).max(axis=1), []
    for _ in range(wanted):
        chosen.append(int(nearness.argmin()))
        nearness = np.maximum(nearness, roots @ roots[chosen[-1]])
    return np.asarray(drawn[chosen])


def _along_a_path(shares: Floats) -> Floats:
    """From one end, always on to the nearest that is left."""
    path, left = [int(shares[:, 0].argmin())], np.ones(len(shares), dtype=bool)
    for _ in range(len(shares) - 1):
        left[path[-1]] = False
        path.append(int(np.where(left, np.abs(shares - shares[path[-1]]).sum(axis=1), np.inf).argmin()))
    return shares[path]

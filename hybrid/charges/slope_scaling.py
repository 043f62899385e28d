"""A bound for any fixed-charge problem, and good first plans.

Spreading a route's charge over an expected flow turns the problem into a small linear program. With each route's
capacity as that flow, the program is a relaxation, and gives the bound. With the flows of the last plan, it draws flow
on to the routes that are worth their charges (slope scaling: Kim and Pardalos, 1999). The search repeats that from
random changes to the best plan. Bounds on levels enter as prices, which are adjusted until the plans meet them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csr, Program, Rows
from lexfront.exact.crisp.mip.branch_and_bound import solve_mip
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.tasks import Status
from lexfront.hybrid.heuristics.subproblem import Subproblem

_FRESH_DESCENTS = 3
"""So many descents start from the relaxation, and the rest from the current plan."""
_FRESH, _AGAIN = ((0.7, 0.5, 0.3, 0.1), 0.1), ((0.35, 0.1), 0.3)
"""At each step of a descent, the share of its capacity that a route is assumed to carry; and the noise in
that share."""
_LEAST_PRICE, _PRICE_STEP, _LARGEST_MISS = 0.01, 2, 0.1
"""A broken bound costs at least this share of parity. Its price then moves by this many times the relative miss."""
_ROUGHLY = 0.02
"""The gap to which whole flows are sought at given slopes."""
_LITTLE = 0.1
"""The share of its capacity that a route is assumed to carry if it only patches a plan."""

_Optimiser = Callable[[Floats], Floats | None]
"""From the flows' costs to the best flows, with no bounds on levels."""


@dataclass(frozen=True, eq=False)
class _Trial:
    flows: Floats
    """The columns that are no switches."""
    carried: Floats
    """For each switch, the share of its capacity in use."""
    levels: Floats
    cost: float


@dataclass(frozen=True, eq=False)
class FirstPlans:
    """Two plans, each as all the columns. Both keep every constraint."""

    best: Floats
    """Within the bounds on levels, or else nearest to them."""
    cheapest: Floats
    """With the levels at their prices."""
    prices: Floats


class SlopeScaling:
    """A program whose switches cost something to turn on and appear in no constraint. Its other columns are flows."""

    def __init__(self, compiled: Compiled, switches: Ints, simplex: Simplex, layers: Layers | None) -> None:
        program, self._simplex, self._level_rows = compiled.program, simplex, compiled.level_rows
        rows, self._real = program.rows().matrix, np.setdiff1d(np.arange(len(program.lower)), switches)
        self._whole, links = program.integer[self._real], rows[compiled.link_rows]
        capacities = links[:, switches].tocoo()
        self._switches = switches[capacities.col]
        self._carried: Csr = sparse.diags_array(-1 / capacities.data).tocsr() @ links[capacities.row][:, self._real]
        self._spread = self._carried.T.tocsr()
        self._route = np.unique(compiled.columns.owners(self._switches), return_inverse=True)[1]
        self._plain = np.setdiff1d(np.flatnonzero(np.diff(rows[:, switches].indptr) == 0), compiled.level_rows)
        self._plain_rows: Csr = rows[self._plain][:, self._real]
        levels = rows[compiled.level_rows].toarray()
        plain = layers is not None and not len(layers.side.upper) and layers.width == self._real.size
        self._layers, self._scale = layers if plain else None, compiled.columns.scale[self._real[:1]]
        self._unit_levels, self._fixed_levels = levels[:, self._real], levels[:, self._switches]

    def relax(self, program: Program, cost: Floats, clock: Clock) -> Solution:
        """The relaxation, over the flows. Its last duals are those of the bounds on levels."""
        spread = sparse.csr_array(self._unit_levels + self._fixed_levels @ self._carried)
        relaxed = self._network(program, Rows.at_most(spread, program.row_upper[self._level_rows]))
        return self._simplex.solve(relaxed, Costs([cost[self._real] + cost[self._switches] @ self._carried]), clock)

    def search(self, subproblem: Subproblem, clock: Clock, descents: int | None, by_tree: bool) -> FirstPlans | None:
        """Make so many descents, or one for each route. None if the flows must be whole, and no such were found."""
        program, cost, relaxed = subproblem.program, subproblem.cost, subproblem.relaxed
        assert relaxed.duals is not None
        ceilings = program.row_upper[self._level_rows]
        optimum = self._optimiser(program, self._simplex, clock, by_tree)
        random, routes = np.random.default_rng(0), self._route.max(initial=-1) + 1
        prices = (-relaxed.duals[-len(ceilings) :]).clip(min=0) * np.isfinite(ceilings)
        flows: Floats | None = relaxed.dense(self._real.size)
        if self._whole.any():
            per_unit, charge = self._priced(cost, prices)
            flows = optimum(per_unit + self._spread @ charge)
        if flows is None:
            return None
        rounded = self._trial(flows, cost)
        parity = np.abs(rounded.cost / np.where(rounded.levels, rounded.levels, 1))

        def merit(trial: _Trial) -> float:
            return trial.cost + float(prices @ trial.levels)

        def standing(trial: _Trial) -> tuple[float, float]:
            return float((trial.levels - ceilings).clip(min=0) @ parity), trial.cost

        trials = [rounded, *(self._trial(start[self._real], cost) for start in subproblem.starts)]
        current, best = min(trials, key=merit), min(trials, key=standing)
        for descent in range(descents or routes):
            will_do = not standing(best)[0] and subproblem.needs_no_search(best.cost, relaxed.bound)
            if clock.expired or (will_do and descent >= _FRESH_DESCENTS):
                break
            per_unit, charge = self._priced(cost, prices)
            trial, (shares, noise) = (rounded, _FRESH) if descent < _FRESH_DESCENTS else (current, _AGAIN)
            perturbation = random.lognormal(0, noise, routes)[self._route]
            for share in shares:
                slopes = charge / ((1 - share) * trial.carried + share * perturbation)
                if (flows := optimum(per_unit + self._spread @ slopes)) is None:
                    break
                trial = self._trial(flows, cost)
                current, best = min(current, trial, key=merit), min(best, trial, key=standing)
            prices[:] = _subgradient_step(prices, current.levels, ceilings, parity)
        return FirstPlans(self._values(best, len(cost)), self._values(current, len(cost)), prices)

    def around(
        self, subproblem: Subproblem, values: Floats, prices: Floats, simplex: Simplex, clock: Clock
    ) -> Floats | None:
        """The cheapest plan if the switches that are on in these columns are paid for, and the others are dear."""
        cost, optimum = subproblem.cost, self._optimiser(subproblem.program, simplex, clock, by_tree=True)
        per_unit, charge = self._priced(cost, prices)
        flows = optimum(per_unit + self._spread @ (charge * (values[self._switches] == 0) / _LITTLE))
        return None if flows is None else self._values(self._trial(flows, cost), len(cost))

    def _priced(self, cost: Floats, prices: Floats) -> tuple[Floats, Floats]:
        """What the flows and the switches cost, with the levels at these prices."""
        return cost[self._real] + prices @ self._unit_levels, cost[self._switches] + prices @ self._fixed_levels

    def _optimiser(self, program: Program, simplex: Simplex, clock: Clock, by_tree: bool) -> _Optimiser:
        if self._layers is not None and by_tree:
            return self._by_tree(self._layers, clock)
        network, basis = replace(self._network(program), integer=self._whole), None

        def optimum(cost: Floats) -> Floats | None:
            nonlocal basis
            if self._whole.any():
                found = solve_mip(simplex, network, Costs([cost]), Effort(_ROUGHLY), clock.heard_by(None))
                return None if found.columns is None else found.dense(cost.size)
            solution = simplex.solve(network, Costs([cost]), clock, basis)
            basis = solution.basis
            return solution.dense(cost.size) if solution.status is Status.SOLVED else None

        return optimum

    def _by_tree(self, layers: Layers, clock: Clock) -> _Optimiser:
        """The flows' columns are the network's arcs in another unit, or if whole, their sums from the first layer."""
        costs, tree, summed = np.zeros(len(layers.graph.tail)), None, layers.count if layers.whole else 1

        def optimum(cost: Floats) -> Floats | None:
            nonlocal tree
            cost = cost.reshape(-1, summed)[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
            costs[: cost.size] = cost
            tree = tree or Tree(layers.graph, costs, None)
            # A tree fails where the amounts balance only within rounding. Its flows are still good enough to polish.
            if tree.optimise(costs, float(np.abs(cost).max()), clock) not in (Status.SOLVED, Status.FAILED):
                return None
            arcs, carried = tree.flows()
            steps = totals(arcs, carried / layers.graph.steps, len(costs))[: cost.size]
            steps = steps.reshape(-1, summed).cumsum(axis=1).ravel()
            return np.asarray((steps + layers.least if layers.least.size else steps) / self._scale)

        return optimum

    def _network(self, program: Program, *more: Rows) -> Program:
        plain = Rows(self._plain_rows, program.row_lower[self._plain], program.row_upper[self._plain])
        return Program.of(Rows.stack([plain, *more]), program.lower[self._real], program.upper[self._real])

    def _trial(self, flows: Floats, cost: Floats) -> _Trial:
        carried = np.asarray(self._carried @ flows)
        on = carried > tolerances.ZERO
        levels = self._unit_levels @ flows + self._fixed_levels @ on
        return _Trial(flows, carried.clip(0, 1), levels, float(cost[self._real] @ flows + cost[self._switches] @ on))

    def _values(self, trial: _Trial, width: int) -> Floats:
        values = np.zeros(width)
        values[self._real], values[self._switches] = trial.flows, trial.carried > tolerances.ZERO
        return values


def _subgradient_step(prices: Floats, levels: Floats, ceilings: Floats, parity: Floats) -> Floats:
    """Raise the price of each bound that the plan breaks, and lower the others."""
    miss = ((levels - ceilings) / np.maximum(np.abs(levels), 1)).clip(-_LARGEST_MISS, _LARGEST_MISS)
    return np.asarray(np.maximum(prices, _LEAST_PRICE * parity * (miss > 0)) * np.exp(_PRICE_STEP * miss))

"""A bound for any fixed-charge problem, and good first plans.

Spreading a route's charge over an expected flow turns the problem into a small linear program. With each route's
capacity as that flow, the program is a relaxation, and gives the bound. With the flows of the last plan, it draws flow
on to the routes that are worth their charges (slope scaling: Kim and Pardalos, 1999). The search repeats that from
random changes to the best plan. Bounds on levels enter as prices, which are adjusted until the plans meet them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, totals
from lexfront.exact.back_ends.fast.compiled import Compiled
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.flow.tree import Tree
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csr, Program, Rows
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.tasks import Status

_FRESH_DESCENTS = 3
"""So many descents start from the relaxation, and the rest from the current plan."""
_FRESH, _AGAIN = ((0.7, 0.5, 0.3, 0.1), 0.1), ((0.35, 0.1), 0.3)
"""At each step of a descent, the share of its capacity that a route is assumed to carry; and the noise in
that share."""
_LEAST_PRICE, _PRICE_STEP, _LARGEST_MISS = 0.01, 2, 0.1
"""A broken bound costs at least this share of parity. Its price then moves by this many times the relative miss."""


@dataclass(frozen=True, eq=False)
class _Trial:
    flows: Floats
    """The continuous columns."""
    carried: Floats
    """For each switch, the share of its capacity in use."""
    levels: Floats
    cost: float


class SlopeScaling:
    """A program whose only integers are switches that cost something to turn on and appear in no constraint."""

    def __init__(self, compiled: Compiled, simplex: Simplex, layers: Layers | None) -> None:
        program, self._simplex, self._level_rows = compiled.program, simplex, compiled.level_rows
        rows, whole = program.rows().matrix, np.flatnonzero(program.integer)
        self._real, links = np.flatnonzero(~program.integer), rows[compiled.link_rows]
        capacities = links[:, whole].tocoo()
        self._switches = whole[capacities.col]
        self._carried: Csr = sparse.diags_array(-1 / capacities.data).tocsr() @ links[capacities.row][:, self._real]
        self._spread = self._carried.T.tocsr()
        owners = np.searchsorted(compiled.columns.starts, self._switches, side="right")
        self._route = np.unique(owners, return_inverse=True)[1]
        self._plain = np.setdiff1d(np.flatnonzero(np.diff(rows[:, whole].indptr) == 0), compiled.level_rows)
        self._plain_rows: Csr = rows[self._plain][:, self._real]
        levels = rows[compiled.level_rows].toarray()
        plain = layers is not None and not len(layers.side.upper) and layers.width == self._real.size
        self._layers, self._scale = layers if plain else None, compiled.columns.scale[self._real[:1]]
        self._unit_levels, self._fixed_levels = levels[:, self._real], levels[:, self._switches]

    def relax(self, program: Program, cost: Floats, clock: Clock) -> Solution:
        """The relaxation, over the continuous columns. Its last duals are those of the bounds on levels."""
        spread = sparse.csr_array(self._unit_levels + self._fixed_levels @ self._carried)
        relaxed = self._network(program, Rows.at_most(spread, program.row_upper[self._level_rows]))
        return self._simplex.solve(relaxed, Costs([cost[self._real] + cost[self._switches] @ self._carried]), clock)

    def search(
        self,
        program: Program,
        cost: Floats,
        relaxed: Solution,
        starts: list[Floats],
        effort: Effort,
        clock: Clock,
        by_tree: bool,
    ) -> tuple[list[Floats], Floats]:
        """All the columns of the best plan within the bounds on levels and of the best at their prices; and those."""
        assert relaxed.duals is not None
        ceilings = program.row_upper[self._level_rows]
        optimum = self._by_tree(self._layers, clock) if self._layers and by_tree else self._by_simplex(program, clock)
        random = np.random.default_rng(0)
        prices = (-relaxed.duals[-len(ceilings) :]).clip(min=0) * np.isfinite(ceilings)
        rounded = self._trial(relaxed.dense(self._real.size), cost)
        parity = np.abs(rounded.cost / np.where(rounded.levels, rounded.levels, 1))

        def merit(trial: _Trial) -> float:
            return trial.cost + float(prices @ trial.levels)

        def standing(trial: _Trial) -> tuple[float, float]:
            return float((trial.levels - ceilings).clip(min=0) @ parity), trial.cost

        trials = [rounded, *(self._trial(start[self._real], cost) for start in starts)]
        current, best = min(trials, key=merit), min(trials, key=standing)
        for descent in range(self._route.max() + 1):
            will_do = not standing(best)[0] and effort.allows(best.cost, relaxed.bound)
            if clock.expired or (will_do and descent >= _FRESH_DESCENTS):
                break
            per_unit = cost[self._real] + prices @ self._unit_levels
            charge = cost[self._switches] + prices @ self._fixed_levels
            trial, (shares, noise) = (rounded, _FRESH) if descent < _FRESH_DESCENTS else (current, _AGAIN)
            perturbation = random.lognormal(0, noise, self._route.max() + 1)[self._route]
            for share in shares:
                slopes = charge / ((1 - share) * trial.carried + share * perturbation)
                if (flows := optimum(per_unit + self._spread @ slopes)) is None:
                    break
                trial = self._trial(flows, cost)
                current, best = min(current, trial, key=merit), min(best, trial, key=standing)
            prices[:] = _subgradient_step(prices, current.levels, ceilings, parity)
        return [self._values(trial, len(cost)) for trial in dict.fromkeys([best, current])], prices

    def _by_simplex(self, program: Program, clock: Clock) -> Callable[[Floats], Floats | None]:
        network, basis = self._network(program), None

        def optimum(cost: Floats) -> Floats | None:
            nonlocal basis
            solution = self._simplex.solve(network, Costs([cost]), clock, basis)
            basis = solution.basis
            return solution.dense(cost.size) if solution.status is Status.SOLVED else None

        return optimum

    def _by_tree(self, layers: Layers, clock: Clock) -> Callable[[Floats], Floats | None]:
        """The continuous columns are the network's arcs, in another unit."""
        costs, tree = np.zeros(len(layers.graph.tail)), None

        def optimum(cost: Floats) -> Floats | None:
            nonlocal tree
            costs[: cost.size] = cost
            tree = tree or Tree(layers.graph, costs, None)
            if tree.optimise(costs, float(np.abs(cost).max()), clock) is not Status.SOLVED:
                return None
            arcs, carried = tree.flows()
            steps = totals(arcs, carried / layers.graph.steps, len(costs))[: cost.size]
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

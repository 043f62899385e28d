"""Meeting the priced rows exactly, by a linear program on the few arcs that the prices leave in doubt.

Those arcs and the tree's paths between them are the core; everything that merely hangs from it keeps its flow. The
program's duals are new prices. When the flow at those prices needs no arc outside the program, not even at a tie, the
program's optimum is that of the whole problem.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, smallest, typical
from lexfront.exact.back_ends.flow.relaxation import WIDEST_PRICE, Relaxation
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows, assemble
from lexfront.exact.crisp.network_simplex.graph import UNLIMITED
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.crisp.units import scaled, units_of_rows
from lexfront.exact.linear.strictness import AMOUNT
from lexfront.exact.numbers.decimals import looks_rounded, settled
from lexfront.exact.solving.stage_order import StageOrder
from lexfront.exact.solving.tasks import Basis, Outcome, Status

_FEWEST_ARCS, _ARCS_PER_NODE = 150, 0.03
"""How many of the arcs nearest to entering each round adds."""
_FIRST_TRUST, _TRUST_GROWTH = 0.01, 4
"""A round moves a price by at most this share of itself plus parity. The share grows whenever it holds one back."""
_SUSPICIOUS, _HOPELESS = 20, 1e9
"""At the first of these multiples of parity, the rows are tested for a conflict. At the second the task is given up."""
_MOST_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Flows:
    """An optimum: the arcs that carry anything, and how many steps."""

    arcs: Ints
    steps: Floats | Ints
    unique: bool


def exact_optimum(relaxation: Relaxation, order: StageOrder, simplex: Simplex, cutoff: float) -> Flows | Outcome:
    """The lexicographic optimum within all the rows. A bound above the cutoff counts as infeasible."""
    tree, graph = relaxation.tree, relaxation.layers.graph
    doubtful, held_back = np.zeros(len(graph.tail), dtype=bool), False
    core, solution, raised = None, Solution(Status.FAILED), tree.raised
    trust = _FIRST_TRUST
    for _ in range(_MOST_ROUNDS):
        if _prices_rounding(relaxation):
            break
        value, noise = relaxation.dual_value()
        steepest = (relaxation.prices / relaxation.parity).max()
        if value - noise > cutoff:
            return Outcome(Status.INFEASIBLE)
        if steepest > _SUSPICIOUS and (core is None or held_back) and (verdict := relaxation.refutation())[0]:
            return Outcome(Status.INFEASIBLE, plane=verdict[1])
        nearness = np.abs(tree.reduced[: graph.real])
        needed = np.append(np.flatnonzero(nearness <= relaxation.near_ties()[1]), np.setxor1d(raised, tree.raised))
        if core is not None and not held_back and doubtful[needed].all():
            return core.flows(solution, order, simplex)
        if steepest > _HOPELESS:
            break
        count = needed.size + max(_FEWEST_ARCS, int(_ARCS_PER_NODE * len(graph.supply)))
        doubtful[needed] = doubtful[smallest(nearness, count)] = True
        core, raised = _Core(relaxation, np.flatnonzero(doubtful & (tree.sign != 0)), trust), tree.raised
        solution = simplex.solve(core.program, Costs([core.cost], [core.sizes]), relaxation.clock, core.start)
        if solution.status is not Status.SOLVED:
            return Outcome(Status.LIMIT if solution.status is Status.LIMIT else Status.FAILED)
        prices, held_back = core.prices(solution)
        trust = min(trust * _TRUST_GROWTH**held_back, _TRUST_GROWTH)
        relaxation.move_to(prices)
    return Outcome(Status.FAILED)


def _prices_rounding(relaxation: Relaxation) -> bool:
    """Whether a side row with rounded coefficients is so dear that it may bind only through their rounding.

    A row that the others imply but for that must be left out, which the next back end does (see `redundancy`).
    """
    dear = np.flatnonzero((relaxation.prices > WIDEST_PRICE * relaxation.parity)[: relaxation.sides])
    return bool(dear.size and looks_rounded(np.abs(relaxation.layers.side.matrix[dear].data)).any())


class _Core:
    """The program's columns are the core's arcs, a slack for each priced row, and an excess for each row.

    Its costs are the reduced ones, with the prices on the slacks. That changes no optimum, and makes the tree a start
    that is dual feasible, from which only the priced rows have to be put right. Slack and excess cost no more than a
    price may change (the boxstep method of Marsten, Hogan and Blankenship, 1975).
    """

    def __init__(self, relaxation: Relaxation, outside: Ints, trust: float) -> None:
        self._relaxation, tree, graph = relaxation, relaxation.tree, relaxation.layers.graph
        nodes = _between(tree.parent, np.append(graph.tail[outside], graph.head[outside]))
        self._arcs = arcs = np.append(tree.pred[nodes], outside)
        now = np.append(tree.flow[nodes], np.where(tree.sign[outside] < 0, graph.capacity[outside], 0))
        self._tree_flows, self._step = tree.flows(), 2.0 ** np.round(np.log2(typical(now.astype(float)) / AMOUNT))
        place, unit = np.full(len(graph.supply), nodes.size), self._step / graph.steps
        place[nodes] = np.arange(nodes.size)
        ends, columns = np.append(place[graph.tail[arcs]], place[graph.head[arcs]]), np.tile(np.arange(arcs.size), 2)
        balance = assemble(ends, columns, np.repeat([1.0, -1.0], arcs.size), (nodes.size + 1, arcs.size))[:-1]
        supply = np.asarray(balance @ (now / self._step))

        own = np.flatnonzero(arcs < relaxation.layers.width)
        block, (excess, sizes) = relaxation.block(arcs[own]), relaxation.excess(tree)
        self._rows = rows = np.flatnonzero(
            (np.diff(block.indptr) > 0) | (excess > tolerances.PRECISION * sizes) | (relaxation.prices > 0)
        )
        block = block[rows]
        side = sparse.csr_array((block.data * unit, own[block.indices], block.indptr), (rows.size, arcs.size))
        self._units = units_of_rows(side)
        # The rest of the network takes up nearly all of a limit, and leaves its rounding in what remains.
        limits = settled(side @ (now / self._step) - excess[rows], sizes[rows])
        rounding = tolerances.PRECISION * sizes[rows] / self._units
        self._cost_unit = relaxation.unit * unit
        self._old = prices = relaxation.prices[rows] * self._units / self._cost_unit
        leeway = trust * (prices + relaxation.parity[rows] * self._units / self._cost_unit)
        priced, every = np.flatnonzero(prices), np.arange(rows.size)
        loosening = assemble(
            nodes.size + np.append(priced, every),
            np.arange(priced.size + rows.size),
            np.repeat([1.0, -1.0], [priced.size, rows.size]),
            (nodes.size + rows.size, priced.size + rows.size),
        )
        stacked = Rows.stack(
            [
                Rows(balance, supply, supply),
                scaled(Rows(side, np.where(prices > 0, limits, -np.inf), limits), self._units),
            ]
        )
        capacity = np.where(graph.capacity[arcs] < UNLIMITED, graph.capacity[arcs], np.inf)
        artificial = arcs >= graph.real
        lower, upper = (np.where(artificial, now, end) / self._step for end in (0, capacity))
        self.program = Program.of(stacked, lower, upper).with_columns(loosening, 0, np.inf)
        reduced = np.append(np.zeros(nodes.size), tree.reduced[outside]) / relaxation.unit
        self.cost = np.concatenate([reduced, np.minimum(prices, leeway)[priced], leeway])
        self._allowed = np.append(np.where(prices <= leeway, np.inf, rounding)[priced], rounding)
        unpriced, terms = relaxation.costs.some(relaxation.weights, 0, arcs)
        terms += np.abs(relaxation.cost[arcs] - unpriced) * ~artificial
        self.sizes = np.append(terms / relaxation.unit, np.abs(self.cost[arcs.size :]))
        first, raised = np.arange(nodes.size), nodes.size + np.flatnonzero(tree.sign[outside] < 0)
        self.start = Basis.of(first, raised, np.arange(self.cost.size), first)

    def prices(self, solution: Solution) -> tuple[Floats, bool]:
        """The prices that the solution's duals give, and whether the trust region held any back."""
        assert solution.duals is not None
        prices, rows = np.zeros(len(self._relaxation.prices)), self._rows
        own = settled(self._old - solution.duals[solution.duals.size - rows.size :], self._old * 100).clip(min=0)
        prices[rows] = own * self._cost_unit / self._units
        return prices, bool((solution.dense(self.cost.size)[self._arcs.size :] > self._allowed).any())

    def flows(self, solution: Solution, order: StageOrder, simplex: Simplex) -> Flows | Outcome:
        """The whole network's flows, once any ties of the first stage are settled."""
        relaxation, width, unique = self._relaxation, self.cost.size, solution.unique
        if not unique and len(order) > 1:
            later = [relaxation.costs.some(weights, index, self._arcs) for _, index, weights in order[1:]]
            costs, sizes = (
                [np.pad(pair[k] / typical(pair[1]), (0, width - pair[k].size)) for pair in later] for k in (0, 1)
            )
            solution = simplex.solve(
                self.program, Costs([self.cost, *costs], [self.sizes, *sizes]), relaxation.clock, solution.basis
            )
            if solution.status is not Status.SOLVED:
                return Outcome(Status.LIMIT if solution.status is Status.LIMIT else Status.FAILED)
        arcs, steps = self._tree_flows
        rest, inner = ~np.isin(arcs, self._arcs), solution.dense(width)[: self._arcs.size] * self._step
        inner = whole_where_near(inner)
        return Flows(np.append(arcs[rest], self._arcs), np.append(steps[rest], inner).astype(float), unique)


def whole_where_near(steps: Floats) -> Floats:
    return np.where(np.abs(steps - steps.round()) <= tolerances.PRECISION * steps, steps.round(), steps)


def _between(parent: Ints, ends: Ints) -> Ints:
    """The nodes on the tree's paths from these to the root, without the root."""
    marked = np.arange(len(parent)) == len(parent) - 1
    while (ends := ends[~marked[ends]]).size:
        marked[ends] = True
        ends = parent[ends]
    return np.flatnonzero(marked[:-1])

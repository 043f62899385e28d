"""The optimum at a simple corner of the dual function, where as many arcs tie as rows have a price.

Each tied arc closes a cycle in the tree. What goes round the cycles, so that the priced rows are just met, is the
solution of a small square system, and the exact prices are that of its transpose. No linear program is needed.
"""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.back_ends.flow.boxstep import Flows, whole_where_near
from lexfront.exact.back_ends.flow.relaxation import Relaxation


def simple_optimum(relaxation: Relaxation) -> Flows | None:
    """The only optimum within all the rows, if the present prices are at a simple corner that has it."""
    tree, graph, priced = relaxation.tree, relaxation.layers.graph, np.flatnonzero(relaxation.prices)
    tied, tie = relaxation.near_ties()
    if tied.size != priced.size or (priced < relaxation.sides).any():
        return None
    arcs, raised = np.concatenate([tree.pred[:-1], tied]), tree.raised
    cycles, outside = tree.cycles(tied), raised[~np.isin(raised, tied)] if raised.size else raised
    steps = np.concatenate([tree.flow[:-1], graph.capacity[tied] * (tree.sign[tied] < 0)]).astype(float)
    if priced.size:
        on = np.flatnonzero(cycles.any(axis=0))
        if arcs[on].max() >= graph.real:
            return None
        slopes = (relaxation.bounded_rows(arcs[on])[priced - relaxation.sides, None] * cycles[:, on]).sum(axis=2)
        try:
            inverse = np.linalg.inv(slopes)
        except np.linalg.LinAlgError:
            return None
        prices = relaxation.prices.copy()
        prices[priced] -= (tree.reduced[tied, None] * inverse).sum(axis=0)
        # A row whose price may be none but for rounding need not be met, and the optimum is then not the only one.
        if not (prices[priced] > tie * np.abs(inverse).sum(axis=0)).all():
            return None
        around = (inverse * relaxation.excess(tree)[0][priced]).sum(axis=1) * -graph.steps
        steps[on] = whole_where_near(steps[on] + (around[:, None] * cycles[:, on]).sum(axis=0))
        if not ((steps[on] >= 0) & (steps[on] <= graph.capacity[arcs[on]])).all():
            return None
        relaxation.move_to(prices)
        if not _same_face(relaxation, arcs, outside):
            return None
    used = (steps != 0) & (arcs < graph.real)
    flows = Flows(np.concatenate([arcs[used], outside]), np.concatenate([steps[used], graph.capacity[outside]]), True)
    return flows if _meets_rows(relaxation, flows.arcs, flows.steps) else None


def _same_face(relaxation: Relaxation, arcs: Ints, raised: Ints) -> bool:
    """Whether, at the exact prices, these arcs are still the ones that may take any flow, and those the full ones."""
    tree, tied = relaxation.tree, relaxation.near_ties()[0]
    free, full = np.concatenate([tree.pred[:-1], tied]), tree.raised
    return np.array_equal(np.sort(free), np.sort(arcs)) and (
        not (full.size or raised.size) or np.array_equal(np.setdiff1d(full, tied), np.sort(raised))
    )


def _meets_rows(relaxation: Relaxation, arcs: Ints, steps: Floats | Ints) -> bool:
    """No row is broken, and those with a price have no slack."""
    excess, sizes = relaxation.excess_of(arcs, steps)
    return bool((np.where(relaxation.prices > 0, np.abs(excess), excess) <= tolerances.PRECISION * sizes).all())

"""Networks, by the network simplex method. Rows that are no part of the network are priced.

The sizes from which it is quicker than HiGHS are counted in arcs: the routes, times the parameters if flows are fuzzy.
"""

import numpy as np

from lexfront.exact.back_ends.interface import Next
from lexfront.exact.linear.instance import Instance
from lexfront.exact.linear.layers import Layers
from lexfront.exact.solving.tasks import Solver

THREADS, QUICK_PLANS = True, False

_ARCS_FOR_A_FRONT, _ARCS_FOR_FEW_SOLVES = 500, 25_000
"""Below these, HiGHS has made the solves before the compiled code is loaded."""
_ARCS_FOR_SIDE_ROWS, _ARCS_FOR_FEW_SIDE_ROWS, _FEW_SIDE_ROWS = 100_000, 30_000, 100
"""Below the first, pricing side rows that bind can take longer than HiGHS does. A front with few needs the second."""
_ARCS_FOR_THREADS = 10_000
"""Below this, most of a solve is in Python, and threads would only wait for each other."""


def accepts(instance: Instance) -> bool:
    arcs, asked = _arcs(instance), instance.settings.back_end
    large = arcs >= (_ARCS_FOR_A_FRONT if instance.many_solves else _ARCS_FOR_FEW_SOLVES)
    if not (asked == "flow" or (asked is None and large)) or not instance.problem.continuous or instance.layers is None:
        return False
    few = instance.many_solves and len(instance.layers.side.upper) <= _FEW_SIDE_ROWS
    enough = _ARCS_FOR_FEW_SIDE_ROWS if few else _ARCS_FOR_SIDE_ROWS
    return asked == "flow" or arcs >= enough or not _side_rows_may_bind(instance.layers)


def build(instance: Instance, otherwise: Next) -> Solver:
    from lexfront.exact.back_ends.flow.flow_solver import FlowSolver

    return FlowSolver(instance, otherwise)


def is_too_small_for_threads(instance: Instance) -> bool:
    return _arcs(instance) < _ARCS_FOR_THREADS


def _arcs(instance: Instance) -> int:
    problem = instance.problem
    return len(problem.variables.names) * (problem.shape.size if problem.variables.fuzzy[0] else 1)


def _side_rows_may_bind(layers: Layers) -> bool:
    """A guess. Only the maximum of one route seldom does, if it exceeds the amount of a place at either end."""
    side, graph, count = layers.side, layers.graph, layers.count
    if not side.upper.size:
        return False
    starts, lengths = side.matrix.indptr[:-1], np.diff(side.matrix.indptr)
    if not lengths.all() or (side.matrix.data != 1).any():
        return True
    routes = side.matrix.indices // count
    if (routes != np.repeat(routes[starts], lengths)).any():
        return True
    amounts = np.append(np.abs(graph.supply[:-1].reshape(-1, count).sum(axis=1)) / graph.steps, 0)
    amounts[amounts == 0] = np.inf  # A depot passes on any amount, as does the root.
    one, other = (amounts[ends[routes[starts] * count] // count] for ends in (graph.tail, graph.head))
    return bool((side.upper < np.minimum(one, other)).any())

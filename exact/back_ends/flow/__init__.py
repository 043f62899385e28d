"""Networks, by the network simplex method. Rows that are no part of the network are priced."""

from lexfront.exact.back_ends.interface import Next
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

THREADS = True

_FEW_ARCS = 2500
"""Below this, HiGHS has made a run's solves before the compiled code is loaded."""


def accepts(instance: Instance) -> bool:
    problem, asked = instance.problem, instance.settings.back_end
    large = len(problem.variables.names) * (problem.shape.size if problem.variables.fuzzy[0] else 1) >= _FEW_ARCS
    return (asked == "flow" or (asked is None and large)) and problem.continuous and instance.layers is not None


def build(instance: Instance, otherwise: Next) -> Solver:
    from lexfront.exact.back_ends.flow.solver import FlowSolver

    return FlowSolver(instance, otherwise)

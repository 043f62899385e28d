"""Fixed-charge problems that are too large to prove."""

import numpy as np

from lexfront.exact.back_ends.interface import Next
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

THREADS, QUICK_PLANS = False, True

_FEW_SWITCHES = 100
"""Up to here HiGHS needs no help."""


def accepts(instance: Instance) -> bool:
    """Whether there are many indicators that it never pays to set, and that no constraint mentions. The only other
    integers may be all the flows of a network."""
    if not instance.problem.variables.indicators.size:
        return False
    linear = instance.linear
    switches = np.unique(linear.column[linear.problem.variables.indicators])
    if not _FEW_SWITCHES < switches.size == len(linear.links.upper):
        return False
    if linear.integer.sum() > switches.size and (instance.layers is None or not instance.layers.whole):
        return False
    return not np.isin(linear.constraints.indices, switches).any() and not linear.lower[switches].any()


def build(instance: Instance, otherwise: Next) -> Solver:
    from lexfront.hybrid.charges.charge_solver import ChargeSolver

    return ChargeSolver(instance)

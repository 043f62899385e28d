"""The `fast` formulation: problem (9) without its auxiliary variables or its binaries."""

from lexfront.exact.back_ends.interface import Next
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

THREADS, QUICK_PLANS = False, False


def accepts(instance: Instance) -> bool:
    return True


def build(instance: Instance, otherwise: Next) -> Solver:
    from lexfront.exact.back_ends.highs.highs_solver import HighsSolver

    return HighsSolver(instance)

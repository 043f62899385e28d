"""The `paper` formulation: problems (7) and (9) as published, in PuLP."""

from lexfront.exact.back_ends.interface import Next
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

THREADS, QUICK_PLANS = False, False


def accepts(instance: Instance) -> bool:
    return instance.settings.formulation == "paper"


def require_solver(instance: Instance) -> None:
    from lexfront.exact.back_ends.paper.pulp_solvers import solver_name

    solver_name(instance.settings.solver)


def build(instance: Instance, otherwise: Next) -> Solver:
    from lexfront.exact.back_ends.paper.paper_solver import PaperSolver

    return PaperSolver(instance, otherwise)

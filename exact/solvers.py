"""Choosing a formulation. Solver libraries load only when a solver is wanted."""

from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.tasks import Solver


def require_solvable(problem: Problem, settings: Settings) -> list[str]:
    """Raise now the `InputError` that building the solver would raise in a worker. Returns caveats for the user."""
    if settings.formulation == "paper":
        from lexfront.exact.paper.backend import solver_name

        solver_name(settings.solver)
    if not problem.continuous:
        from lexfront.exact.links import linearise

        if least := linearise(problem, settings.strict_gap).least_positive:
            return [f"amounts between 0 and {least:.3g} are ruled out for variables whose indicators it pays to set"]
    return []


def build_solver(problem: Problem, settings: Settings) -> Solver:
    """The problem in the formulation that the settings name."""
    if settings.formulation == "paper":
        from lexfront.exact.paper.solver import PaperSolver

        return PaperSolver(problem, settings)
    from lexfront.exact.fast.solver import FastSolver

    return FastSolver(problem, settings)

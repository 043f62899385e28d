"""All the back ends: the exact ones, and those that search for plans before they try a proof."""

from lexfront.exact import choice
from lexfront.exact.back_ends import flow
from lexfront.exact.back_ends.interface import BackEnd
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver
from lexfront.hybrid import charges, sites

SEARCHING: tuple[BackEnd, ...] = (sites, charges)

BACK_ENDS = (*choice.BACK_ENDS[:-1], *SEARCHING, choice.BACK_ENDS[-1])
"""The first that accepts a problem wins, so the searches go before the one that accepts everything."""

_BOUNDS_FOR_PROCESSES = 4000
"""A small network takes a millisecond or two for each bound of each solve, and processes half a second to start."""


def solver_for(instance: Instance) -> Solver:
    solver = choice.solver_for(instance, BACK_ENDS)
    if instance.settings.back_end is not None or not _is_small_network(instance):
        return solver
    from lexfront.hybrid.heuristics.stand_in import WithStandIn

    return WithStandIn(solver, lambda: choice.solver_for(instance, BACK_ENDS[-1:]))


def finds_plans_quickly(instance: Instance) -> bool:
    return _first_for(instance).QUICK_PLANS


def searches_sites(instance: Instance) -> bool:
    return _first_for(instance) is sites


def runs_on_threads(instance: Instance) -> bool:
    return _first_for(instance).THREADS and not _is_small_network(instance)


def gains_by_workers(instance: Instance, solves: int | None) -> bool:
    """Whether a run of at most so many solves earns back the starting of workers."""
    bounds = len(instance.problem.objectives.names) - 1
    return solves is None or solves * bounds > _BOUNDS_FOR_PROCESSES or not _is_small_network(instance)


def _is_small_network(instance: Instance) -> bool:
    return _first_for(instance) is flow and flow.is_too_small_for_threads(instance)


def _first_for(instance: Instance) -> BackEnd:
    return next(back_end for back_end in BACK_ENDS if back_end.accepts(instance))

"""The one place that chooses how a problem is solved. In each table, the first row that accepts it wins.

What is in a table declares what it can do with an `accepts` function. It loads its libraries only when it is built.
"""

from collections.abc import Sequence
from functools import cache

from lexfront.exact.back_ends import charges, fast, flow, paper
from lexfront.exact.back_ends.interface import BackEnd
from lexfront.exact.fronts import dichotomy, segments, vertices, zones
from lexfront.exact.fronts.complete import Enumerator
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

BACK_ENDS: tuple[BackEnd, ...] = (paper, flow, charges, fast)
"""Ways to solve one scalarised problem. The last accepts everything."""

ENUMERATORS: tuple[Enumerator, ...] = (segments, zones, dichotomy, vertices)
"""Ways to list a whole front."""

_BOUNDS_FOR_PROCESSES = 4000
"""A small network takes a millisecond or two for each bound of each solve, and processes half a second to start."""


def solver_for(instance: Instance, among: Sequence[BackEnd] = BACK_ENDS) -> Solver:
    """The first back end that accepts the problem. It may pass any task on to the next that does."""
    place = next(place for place, back_end in enumerate(among) if back_end.accepts(instance))
    return among[place].build(instance, cache(lambda: solver_for(instance, among[place + 1 :])))


def runs_on_threads(instance: Instance) -> bool:
    return _first_for(instance).THREADS and not _is_small_network(instance)


def gains_by_workers(instance: Instance, solves: int | None) -> bool:
    """Whether a run of at most so many solves earns back the starting of workers."""
    bounds = len(instance.problem.objectives.names) - 1
    return solves is None or solves * bounds > _BOUNDS_FOR_PROCESSES or not _is_small_network(instance)


def _is_small_network(instance: Instance) -> bool:
    return _first_for(instance) is flow and flow.is_too_small_for_threads(instance)


def searches_charges(instance: Instance) -> bool:
    """Whether even a moment is enough for a good plan."""
    return _first_for(instance) is charges


def _first_for(instance: Instance) -> BackEnd:
    return next(back_end for back_end in BACK_ENDS if back_end.accepts(instance))


def enumerator_for(instance: Instance) -> Enumerator | None:
    return next((enumerator for enumerator in ENUMERATORS if enumerator.accepts(instance)), None)


def require_solvable(instance: Instance) -> list[str]:
    """Raise now the `InputError` that building the solver would raise in a worker. Returns caveats for the user."""
    if paper.accepts(instance):
        paper.require_solver(instance)
    if instance.settings.back_end == "flow" and not flow.accepts(instance):
        return ["the problem is no continuous network, so it was not solved on the flow back end"]
    if instance.problem.continuous or not (least := instance.linear.least_positive):
        return []
    return [f"amounts between 0 and {least:.3g} are ruled out for variables whose indicators it pays to set"]

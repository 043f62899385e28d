"""Which exact method solves a problem. In each table, the first row that accepts it wins.

What is in a table declares what it can do with an `accepts` function. It loads its libraries only when it is built.
"""

from collections.abc import Sequence
from functools import cache

from lexfront.exact.back_ends import flow, highs, paper
from lexfront.exact.back_ends.interface import BackEnd
from lexfront.exact.fronts import dichotomy, segments, vertices, zones
from lexfront.exact.fronts.complete import Enumerator
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

BACK_ENDS: tuple[BackEnd, ...] = (paper, flow, highs)
"""Ways to solve one scalarised problem. The last accepts everything. `hybrid/solvers.py` adds those that search."""

ENUMERATORS: tuple[Enumerator, ...] = (segments, zones, dichotomy, vertices)
"""Ways to list a whole front."""


def solver_for(instance: Instance, among: Sequence[BackEnd] = BACK_ENDS) -> Solver:
    """The first back end that accepts the problem. It may pass any task on to the next that does."""
    place = next(place for place, back_end in enumerate(among) if back_end.accepts(instance))
    return among[place].build(instance, cache(lambda: solver_for(instance, among[place + 1 :])))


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

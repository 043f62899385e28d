"""Saying why a problem has no plan."""

from contextlib import suppress
from functools import partial

from lexfront.exact.analysis.conflict import conflict, has_plan, is_infeasible
from lexfront.exact.clock import Clock
from lexfront.exact.errors import listed
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.spreads import without_strictness
from lexfront.exact.settings import Settings
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.solvers import solver_for
from lexfront.scenarios.networks.cases import CAUTIOUS
from lexfront.scenarios.networks.commitments import blocking_rules
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.shortfall import shortfalls

_SECONDS = 20.0


def explain_infeasible(problem: Problem, asked: Scalarisation | None, settings: Settings, clock: Clock) -> list[str]:
    """Sentences on what conflicts: the bounds that were asked for, a network's amounts, or a few constraints."""
    lines = _causes(problem, asked, settings, clock)
    if CAUTIOUS in problem.transcript.switches:
        lines.append(
            "This is the problem under --cautious, with its limits at their tightest; without it there may be a plan."
        )
    return lines


def _causes(problem: Problem, asked: Scalarisation | None, settings: Settings, clock: Clock) -> list[str]:
    clock, every = clock.within(_SECONDS), range(len(problem.constraints.names))
    bounds = zip(problem.objectives.names, asked.bounds if asked else (), strict=False)
    bounded = [name for name, bound in bounds if bound is not None]
    with suppress(KeyboardInterrupt):  # The answer stands without its explanation.
        if bounded and not is_infeasible(problem, every, settings, solver_for, clock):
            if clock.expired:
                return []
            return [f"The constraints can be met, but not within the bound on {listed(bounded)}."]
        if (network := network_of(problem)) is not None and (lines := shortfalls(problem, network, clock)):
            return lines
        possible = partial(has_plan, settings=settings, solver_for=solver_for, clock=clock)
        if network is not None and (lines := blocking_rules(problem, network, possible, clock)):
            return lines
        names = conflict(problem, settings, solver_for, clock)
        if not names:
            return ["The variables' own bounds admit no value."]
        doubt = " There was no time to narrow them down further." * clock.expired
        strictness = _strictness(problem, names, settings, clock)
        if len(names) == 1:
            return [f"The constraint {names[0]} cannot hold within the variables' bounds.", *strictness]
        return [f"These constraints cannot hold together: {listed(names, 30)}.{doubt}", *strictness]
    return []


def _strictness(problem: Problem, names: list[str], settings: Settings, clock: Clock) -> list[str]:
    """Say so if these constraints conflict only because a crisp sum may not reach a fuzzy limit's level."""
    among = set(names)
    rows = [i for i, name in enumerate(problem.constraints.names) if name in among]
    eased, strict = without_strictness(problem, rows)
    if not strict or is_infeasible(eased, rows, settings, solver_for, clock) or clock.expired:
        return []
    return [
        f"The cause is the rule of strictness in {listed(strict)}: in the lexicographic order a crisp sum must stay "
        "strictly within the level of such a fuzzy right side, so a whole sum loses a unit. Under a symmetric spread, "
        "at most 1 allows only 0. Leave such rows out of --spread, or make it wider on the side that eases them."
    ]

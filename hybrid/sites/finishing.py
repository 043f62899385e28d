"""Plans for a choice of sites when there are other integers too: single sources, vehicles or indicators.

The flows without those integers show which routes matter. HiGHS gets these alone, and then ever more of the others.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lexfront.exact import choice as back_ends
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.sites.restriction import Restriction
from lexfront.exact.sites.siting import Siting
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Task

_FIRST_EXTRA, _WIDER = 0.25, 3
"""At first the routes are this share more than those in use. The extra ones then grow by this factor."""
_SHARE, _GAP = 0.5, 1e-4
"""Each try has this share of the time left, or ends at this gap."""


def finished(
    siting: Siting, relaxed: Plan, regrets: Floats, settings: Settings, task: Task, clock: Clock
) -> Iterator[Plan]:
    """Unchecked plans with the sites of the `relaxed` one. `regrets` rank the flows."""
    choice, used = siting.choice_in(relaxed), np.isin(siting.flows, relaxed.variables)
    spare = np.flatnonzero(~used & ~siting.blocked(choice)[siting.flows])
    spare, extra = spare[np.argsort(regrets[spare], kind="stable")], _FIRST_EXTRA * (1 + int(used.sum()))
    starts, settings = task.plans, replace(settings, mip_gap=max(settings.mip_gap, _GAP))
    while not clock.expired:
        used[spare[: int(extra)]] = True
        rest = Restriction.of(siting.problem, _needed(siting, siting.flows[used]), siting.sites[choice])
        if rest is not None:
            plans = tuple(map(rest.narrowed, starts))
            own = Task(rest.asked(task.scalarisation), plans=plans, seconds=clock.left * _SHARE, aside=True)
            outcome = back_ends.solver_for(Instance(rest.problem, settings)).solve(own, clock.heard_by(None))
            if outcome.point is not None:
                starts = (rest.widened(outcome.point.plan),)
                yield starts[0]
        if extra >= spare.size:
            return
        extra *= _WIDER


def _needed(siting: Siting, flows: Ints) -> Ints:
    """These flows, and the other integers but those that serve only other flows."""
    terms, variables = siting.terms, siting.problem.variables
    kept: Bools = np.isin(np.arange(len(variables.names)), flows)
    is_flow = ~variables.integer[terms.variable]
    serving, wanted = np.zeros((2, kept.size), dtype=bool)
    serving[terms.variable[(terms.in_each_row(is_flow) > 0)[terms.row]]] = True
    wanted[terms.variable[(terms.in_each_row(kept[terms.variable]) > 0)[terms.row]]] = True
    others = siting.other_integers
    own = np.where(variables.of[others] >= 0, kept[variables.of[others]], (wanted | ~serving)[others])
    return np.union1d(flows, others[own])

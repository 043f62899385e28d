"""Plans for a choice of sites when there are other integers too: single sources, vehicles or indicators.

The flows without those integers show which routes matter. HiGHS gets these alone, and then ever more of the others.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import choice as back_ends
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.site_bounds.restriction import Restriction
from lexfront.exact.site_bounds.siting import Siting
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Task
from lexfront.hybrid.sites.single_sources import Rivals, assigned
from lexfront.hybrid.sites.site_branching import Branching
from lexfront.hybrid.sites.site_flows import SiteFlows

_FIRST_EXTRA, _WIDER = 0.25, 3
"""At first the routes are this share more than those in use. The extra ones then grow by this factor."""
_SHARE, _GAP = 0.5, 1e-4
"""Each try has this share of the time left, or ends at this gap."""


@dataclass(frozen=True, eq=False)
class Finishing:
    """`branching` and `flows` are those of the problem without the other integers."""

    siting: Siting
    settings: Settings
    task: Task
    branching: Branching
    flows: SiteFlows
    patience: Clock
    """For a first assignment of single sources, which a short share of a front's time may not allow."""

    def plans(self, relaxed: Plan, clock: Clock) -> Iterator[Plan]:
        """Unchecked plans with the sites of the `relaxed` one, or more if those have none. Some may break an ε."""
        choice, values = self.siting.choice_in(relaxed), self.branching.root.estimate.values
        while True:
            self.flows.cost(choice, self.patience)
            regrets = self.flows.regrets()
            if (rivals := Rivals.of(self.siting, choice)) is None:
                start = None
                break
            start = self._with_single_sources(rivals, choice, relaxed, regrets, clock)
            wider = choice | (np.arange(choice.size) == np.where(choice, np.inf, values).argmin())
            if start is not None or choice.all() or clock.expired or self.branching.dual.knapsacks.excess(wider):
                break
            choice = wider
        yield from [] if start is None else [start]
        yield from self._on_more_routes(choice, relaxed, start, regrets, clock)

    def _with_single_sources(
        self, rivals: Rivals, choice: Bools, relaxed: Plan, regrets: Floats, clock: Clock
    ) -> Plan | None:
        siting, dual = self.siting, self.branching.dual
        carried = float(relaxed.at(siting.flows[rivals.flows])[:, -1].sum())
        rates, share = dual.rates(self.branching.root.prices), clock.within(clock.left * _SHARE)
        chosen = assigned(rivals, dual.knapsacks, rates, regrets, carried, (share, self.patience))
        usable = ~siting.blocked(choice)[siting.flows]
        usable[rivals.flows] = np.isin(rivals.binaries[rivals.owner], chosen)
        kept, ones = np.setdiff1d(self._needed(siting.flows[usable]), chosen), np.union1d(siting.sites[choice], chosen)
        asked, last = (
            self.task.scalarisation,
            clock if self.siting.problem.variables.integer[kept].any() else self.patience,
        )
        if (plan := self._solved(kept, ones, (), last)) is not None or not any(b is not None for b in asked.bounds):
            return plan
        unbounded = replace(self.task, scalarisation=replace(asked, bounds=(None,) * len(asked.bounds)))
        return replace(self, task=unbounded)._solved(kept, ones, (), last)

    def _on_more_routes(
        self, choice: Bools, relaxed: Plan, start: Plan | None, regrets: Floats, clock: Clock
    ) -> Iterator[Plan]:
        siting, starts = self.siting, self.task.plans if start is None else (start,)
        used = np.isin(siting.flows, np.concatenate([plan.variables for plan in (relaxed, *starts[:1])]))
        usable = ~siting.blocked(choice)[siting.flows]
        spare = np.flatnonzero(~used & usable)
        spare, extra = spare[np.argsort(regrets[spare], kind="stable")], _FIRST_EXTRA * (1 + int(used.sum()))
        while not clock.expired:
            used[spare[: int(extra)]] = True
            kept, share = self._needed(siting.flows[used & usable]), clock.within(clock.left * _SHARE)
            if (plan := self._solved(kept, siting.sites[choice], starts, share)) is not None:
                starts = (plan,)
                yield plan
            if extra >= spare.size:
                return
            extra *= _WIDER

    def _solved(self, kept: Ints, ones: Ints, starts: tuple[Plan, ...], clock: Clock) -> Plan | None:
        if not kept.size or (rest := Restriction.of(self.siting.problem, kept, ones)) is None:
            return None
        instance = Instance(rest.problem, replace(self.settings, mip_gap=max(self.settings.mip_gap, _GAP)))
        task = Task(rest.asked(self.task.scalarisation), plans=tuple(map(rest.narrowed, starts)), aside=self.task.aside)
        point = back_ends.solver_for(instance).solve(task, clock.heard_by(None)).point
        return None if point is None else rest.widened(point.plan)

    def _needed(self, flows: Ints) -> Ints:
        """These flows, and the other integers but those that serve only other flows."""
        terms, variables, others = self.siting.terms, self.siting.problem.variables, self.siting.other_integers
        kept, is_flow = np.isin(np.arange(len(variables.names)), flows), ~variables.integer[terms.variable]
        serving, wanted = np.zeros((2, kept.size), dtype=bool)
        serving[terms.variable[(terms.in_each_row(is_flow) > 0)[terms.row]]] = True
        wanted[terms.variable[(terms.in_each_row(kept[terms.variable]) > 0)[terms.row]]] = True
        own = np.where(variables.of[others] >= 0, kept[variables.of[others]], (wanted | ~serving)[others])
        return np.union1d(flows, others[own])

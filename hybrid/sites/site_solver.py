"""Spending a solve's time on sites: on the root's bound and a search, on branching, and then on the next back end."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import typical
from lexfront.exact.back_ends.interface import Next
from lexfront.exact.clock import Clock, heed
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT
from lexfront.exact.linear.instance import Instance
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.site_bounds.knapsacks import Dual, Knapsacks
from lexfront.exact.site_bounds.restriction import Restriction
from lexfront.exact.site_bounds.siting import Siting, siting_of
from lexfront.exact.solving.checking import RejectedPlan, checked, relative_gap, weighted_level
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Solved, Solver, Status, Task
from lexfront.hybrid.sites.finishing import Finishing
from lexfront.hybrid.sites.incumbent import Incumbent
from lexfront.hybrid.sites.site_branching import Branching
from lexfront.hybrid.sites.site_flows import SiteNetwork

_NODES, _NODES_FOR_A_COLUMN = 100, 0.05
"""After so many nodes, HiGHS takes over. It is better at ties, and where the bound is weak."""
_COLUMNS_IN_A_SECOND = 3000
"""HiGHS gets past its root in a second with so many, and in four with twice as many. With less time it is not tried."""
_TRACE, _BLENDED = 1e-3, 0.8
"""The weight of an objective that breaks ties, relative to the usual costs, and that search's share of the time."""
_MORE_TIME = 3
"""A front needs a first plan. Its share of the time grows by this factor until there is one."""
_RELAXED = 0.35
"""With other integers, the choice of sites has this share of the time."""


def solver_of(instance: Instance, otherwise: Next) -> Solver:
    parts = parts_of(instance.problem)
    return otherwise() if parts is None else SiteSolver(instance, *parts, otherwise)


def parts_of(problem: Problem) -> tuple[Siting, Restriction | None, SiteNetwork] | None:
    """The sites, the relaxation without other integers if there are any, and its network. None if there is no bound."""
    if (siting := siting_of(problem)) is None:
        return None
    relaxed, core = None, siting
    if siting.other_integers.size:
        if (relaxed := siting.without_other_integers()) is None or (own := siting_of(relaxed.problem)) is None:
            return None
        core = own
    heed()
    knapsacks = Knapsacks(core)
    heed()
    usable = knapsacks.is_bounded and knapsacks.levels.any() and core.sites.size == siting.sites.size
    return (siting, relaxed, SiteNetwork(knapsacks)) if usable else None


class SiteSolver:
    """A solve keeps nothing for the next, so with no time limit its outcome follows from its task."""

    def __init__(
        self, instance: Instance, siting: Siting, relaxed: Restriction | None, network: SiteNetwork, otherwise: Next
    ) -> None:
        self._problem, self._settings, self._otherwise = instance.problem, instance.settings, otherwise
        self._siting, self._relaxed, self._network = siting, relaxed, network
        self._patience = Clock()
        """The clock of the solve in hand, without its share of a front's time."""

    def solve(self, task: Task, clock: Clock) -> Outcome:
        self._patience = clock.within(self._settings.solve_time_limit)
        clock, asked = self._patience.within(task.seconds), task.scalarisation
        plain = task.index_ceilings is None and asked.fixed is None and tuple not in map(type, asked.bounds)
        if not plain or (self._relaxed is not None and clock.left == math.inf):
            return self._otherwise().solve(task, clock)
        found = self._by_sites(task, clock) if self._relaxed is None else self._by_finishing(task, self._relaxed, clock)
        if found.empty and task.seconds and not task.plans and clock.expired and not self._patience.expired:
            return self.solve(replace(task, seconds=_MORE_TIME * task.seconds), self._patience)
        if found.status is Status.SOLVED or clock.expired or (found.point is not None and self._is_alone(clock)):
            return found
        starts = task.plans if found.point is None else (found.point.plan, *task.plans)
        return self._merged(found, self._otherwise().solve(replace(task, plans=starts), clock))

    def _is_alone(self, clock: Clock) -> bool:
        return clock.left < (self._network.knapsacks.upper.size / _COLUMNS_IN_A_SECOND) ** 2

    def _searched(self, task: Task, clock: Clock, alone: bool) -> tuple[Incumbent, Branching]:
        network, asked = self._network, task.scalarisation
        incumbent = Incumbent(network, self._settings, task, clock, self._patience)
        for plan in task.plans:
            incumbent.offer(plan)
        dual = Dual(network.knapsacks, np.array(asked.weights), asked.ceilings(self._problem.objectives.sign))
        branching = Branching(dual, incumbent, clock)
        nodes = math.inf if alone else _NODES + _NODES_FOR_A_COLUMN * network.knapsacks.upper.size
        if incumbent.best is None:
            branching.run(_NODES, 0.0, clock.within(clock.left / 2))
        if incumbent.best is not None:
            branching.run(nodes, self._settings.mip_gap, clock)
        return incumbent, branching

    def _with_ties_broken(self, task: Task, clock: Clock) -> Task:
        """A level that sites cost nothing in, such as a shortage, ties on a great many choices. Its solve starts from
        a search that counts a trace of the next objective."""
        asked, knapsacks = task.scalarisation, self._network.knapsacks
        weights = np.array(asked.weights)
        if not asked.ties or (weights @ knapsacks.levels[:, knapsacks.sites]).any():
            return task
        weights[asked.ties[0]] += (
            _TRACE * typical(weights @ knapsacks.levels) / typical(knapsacks.levels[asked.ties[0]])
        )
        blended = replace(task, scalarisation=replace(asked, weights=tuple(weights.tolist()), ties=()), aside=True)
        incumbent = self._searched(blended, clock.within(clock.left * _BLENDED).heard_by(None), False)[0]
        return task if incumbent.best is None else replace(task, plans=(incumbent.best.plan, *task.plans))

    def _by_sites(self, task: Task, clock: Clock) -> Outcome:
        incumbent, branching = self._searched(self._with_ties_broken(task, clock), clock, self._is_alone(clock))
        if (best := incumbent.best) is None:
            return Outcome(Status.LIMIT, message=AT_LIMIT)
        if branching.is_proven:
            return Outcome(Status.SOLVED, replace(best, proven=True, gap=0.0, note=None), strained=incumbent.strained)
        status, note = (
            (Status.SOLVED, AT_GAP) if branching.is_within(self._settings.mip_gap) else (Status.LIMIT, AT_LIMIT)
        )
        others = tuple(self._measured(own, branching.bound, note) for own in incumbent.others if own is not best)
        point = self._measured(best, branching.bound, note)
        return Outcome(status, point, note, others=others, strained=incumbent.strained)

    def _by_finishing(self, task: Task, relaxed: Restriction, clock: Clock) -> Outcome:
        share, problem, asked = clock.within(clock.left * _RELAXED).heard_by(None), self._problem, task.scalarisation
        narrowed = replace(task, plans=tuple(map(relaxed.narrowed, task.plans)), aside=True)
        incumbent, branching = self._searched(self._with_ties_broken(narrowed, share), share, False)
        plans, points = list(task.plans), []
        if incumbent.best is not None:
            finishing = Finishing(self._siting, self._settings, task, branching, incumbent.flows, self._patience)
            rest = clock if self._is_alone(clock) else clock.within(clock.left * _RELAXED)
            plans += finishing.plans(relaxed.widened(incumbent.best.plan), rest)
        plane, others = branching.plane, []
        free = Scalarisation.on_levels(asked.main, plane.normal, plane.normal + np.inf, problem.objectives.sign)
        for plan in plans:
            try:
                points.append(checked(problem, asked, plan, branching.bound, AT_LIMIT))
            except RejectedPlan:  # One that is a little past an ε still serves a front.
                with suppress(RejectedPlan):
                    others.append(checked(problem, free, plan, plane.offset / plane.normal[asked.main], AT_LIMIT))
        best = min(points, key=self._level, default=None)
        if best is not None and best.gap is not None and 0 < self._settings.mip_gap >= best.gap:
            return Outcome(Status.SOLVED, replace(best, note=AT_GAP), AT_GAP)
        return Outcome(Status.LIMIT, best, AT_LIMIT, others=tuple(others))

    def _level(self, point: Solved) -> float:
        return weighted_level(self._problem, point.scalarisation, point.objectives)

    def _offset(self, point: Solved) -> float:
        return weighted_level(self._problem, point.scalarisation, self._problem.objectives.offset)

    def _measured(self, point: Solved, bound: float, note: str | None) -> Solved:
        offset = self._offset(point)
        return replace(point, gap=relative_gap(self._level(point) + offset, bound + offset), note=note)

    def _merged(self, found: Outcome, tried: Outcome) -> Outcome:
        """The next back end's verdict. If it has none, the better plan and the better bound of the two."""
        if found.point is None or tried.status in (Status.SOLVED, Status.UNBOUNDED):
            return tried
        points = [point for point in (found.point, tried.point) if point is not None]
        bounds = [
            self._level(own) - own.gap * (1 + tolerances.EQUAL) * size
            for own in points
            if own.gap is not None and (size := abs(self._level(own) + self._offset(own)))
        ]
        note = tried.message or AT_LIMIT
        point = self._measured(min(points, key=self._level), max(bounds, default=-np.inf), note)
        return replace(
            found, status=Status.FAILED if tried.status is Status.FAILED else Status.LIMIT, point=point, message=note
        )

"""Solving one scalarised problem on a network. Whatever cannot be certified here goes to the next back end."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.back_ends.flow import level_prices
from lexfront.exact.back_ends.flow.boxstep import Flows, exact_optimum
from lexfront.exact.back_ends.flow.costs import ArcCosts
from lexfront.exact.back_ends.flow.cycles import simple_optimum
from lexfront.exact.back_ends.flow.relaxation import Relaxation, Stopped
from lexfront.exact.back_ends.interface import Next
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.crisp.solution import Solution
from lexfront.exact.linear.instance import Instance
from lexfront.exact.linear.strictness import index_sizes
from lexfront.exact.solving.checking import RejectedPlan, checked, weighted_level
from lexfront.exact.solving.offsets import blur
from lexfront.exact.solving.stage_order import StageOrder, stage_order
from lexfront.exact.solving.tasks import Outcome, Solved, Status, Task


class FlowSolver:
    def __init__(self, instance: Instance, otherwise: Next) -> None:
        assert instance.layers is not None
        self._problem, self._settings, self._otherwise = instance.problem, instance.settings, otherwise
        self._layers, self._costs = instance.layers, ArcCosts(instance.layers)

    def solve(self, task: Task, clock: Clock) -> Outcome:
        problem, clock = self._problem, clock.within(self._settings.solve_time_limit).within(task.seconds)
        ceilings = np.full((len(problem.objectives.names), problem.shape.size), np.inf)
        ceilings[:, 0] = task.scalarisation.ceilings(problem.objectives.sign)
        ceilings = ceilings if task.index_ceilings is None else task.index_ceilings
        try:
            outcome = self._within_fuzzy_bounds(task, ceilings, clock)
            if (point := outcome.point) is not None and point.scalarisation != task.scalarisation:
                outcome = replace(outcome, point=checked(problem, task.scalarisation, point.plan, 0.0, None))
        except RejectedPlan:
            outcome = Outcome(Status.FAILED)
        except Stopped as stop:
            outcome = Outcome(Status.FAILED if stop.status is Status.UNBOUNDED else stop.status)
        return self._otherwise().solve(task, clock) if outcome.status is Status.FAILED else outcome

    def _within_fuzzy_bounds(self, task: Task, ceilings: Floats, clock: Clock) -> Outcome:
        """A fuzzy ε first bounds the level. If the plan breaks it, that is made strict or the next index bounded."""
        problem, asked = self._problem, task.scalarisation
        fuzzy = [r for r, bound in enumerate(asked.bounds) if isinstance(bound, tuple)]
        if not fuzzy:
            return self._within(task, ceilings, np.inf, clock)
        epsilon = np.zeros(ceilings.shape)
        epsilon[fuzzy] = [asked.bounds[r] for r in fuzzy]
        limits, blurs, sizes = problem.keys(epsilon), blur(problem), index_sizes(problem.ranking, epsilon)
        sizes = np.where(sizes > 0, sizes, problem.objectives.units[:, None])
        margins = np.clip(tolerances.PAPER_MARGIN, tolerances.LEAST_MARGIN * sizes, tolerances.MARGIN_RANGE[1] * sizes)
        margins = np.maximum(margins if self._settings.strict_gap is None else self._settings.strict_gap, 4 * blurs)
        ceilings[fuzzy, 0] = (limits + blurs)[fuzzy, 0]
        best, value, pending = Outcome(Status.INFEASIBLE), Solution(Status.INFEASIBLE), [(ceilings, task)]
        while pending:
            ceilings, task = pending.pop()
            outcome = self._within(task, ceilings, value.costs[0] if value.costs else np.inf, clock)
            if outcome.status not in (Status.SOLVED, Status.INFEASIBLE):
                return outcome
            if outcome.point is None or not (found := self._value(outcome.point)).beats(value):
                continue
            excess = problem.keys(outcome.point.objectives) - limits
            above = excess > 2 * blurs + np.minimum(tolerances.CLEAR * sizes, margins / 2)
            first = (above | (excess < -margins / 2)).argmax(axis=1)
            if (r := next((r for r in fuzzy if above[r, first[r]]), None)) is None:
                best, value = replace(outcome, plane=None, unique=False), found
                continue
            depth, strict, deeper = np.isfinite(ceilings[r]).sum() - 1, ceilings.copy(), ceilings.copy()
            if first[r] <= depth or ceilings[r, depth] < limits[r, depth] - blurs[r, depth]:
                return Outcome(Status.FAILED)
            strict[r, depth], deeper[r, depth + 1] = (limits - margins)[r, depth], (limits + blurs)[r, depth + 1]
            pending += [(branch, replace(task, basis=outcome.basis)) for branch in (deeper, strict)]
        return best

    def _value(self, point: Solved) -> Solution:
        """The point's value at each stage, to compare it with others."""
        keys = self._problem.keys(point.objectives)
        terms = np.array([weights * keys[:, index] for _, index, weights in self._order(Task(point.scalarisation))])
        noise = tolerances.ROUNDING * np.abs(terms).sum(axis=1)
        return Solution(Status.SOLVED, costs=tuple(terms.sum(axis=1)), noise=tuple(noise))

    def _order(self, task: Task) -> StageOrder:
        count = 1 if self._problem.crisp_objectives or task.aside else self._problem.shape.size
        return stage_order(task.scalarisation, count, self._costs.extremes)

    def _within(self, task: Task, ceilings: Floats, cutoff: float, clock: Clock) -> Outcome:
        """The optimum under these bounds on ranking indices alone, unless it is above the cutoff."""
        layers, order = self._layers, self._order(task)
        weights = order[0][2]
        relaxation = Relaxation(self._costs, weights, ceilings, task.basis, clock)
        basis, flows = relaxation.basis(), None if relaxation.prices.any() else self._unpriced(relaxation, order)
        if flows is None:
            paid = float(weights @ (layers.levels @ layers.least)) if layers.least.size else 0.0
            if isinstance(answer := self._priced(relaxation, order, cutoff - paid), Outcome):
                return answer
            basis, flows = relaxation.basis(), answer
        plan = layers.plan(flows.arcs, flows.steps)
        plain = tuple(None if isinstance(bound, tuple) else bound for bound in task.scalarisation.bounds)
        point = checked(self._problem, replace(task.scalarisation, bounds=plain), plan, 0.0, None)
        plane = relaxation.hyperplane(weights, weighted_level(self._problem, task.scalarisation, point.objectives))
        error = 2 * tolerances.PRECISION * float(relaxation.prices @ np.abs(relaxation.limits))
        return Outcome(Status.SOLVED, point, None, plane, basis, flows.unique, error)

    def _priced(self, relaxation: Relaxation, order: StageOrder, cutoff: float) -> Flows | Outcome:
        """The optimum where rows outside the network bind. A few bounds on levels seldom need a linear program."""
        if level_prices.suits(relaxation):
            level_prices.settle_prices(relaxation, cutoff)
            if (flows := simple_optimum(relaxation)) is not None:
                return flows
        return exact_optimum(relaxation, order, self._simplex, cutoff)

    def _unpriced(self, relaxation: Relaxation, order: StageOrder) -> Flows | None:
        """The lexicographic optimum of the network alone, if that happens to meet the other rows."""
        tree, graph = relaxation.tree, self._layers.graph
        tied = tree.ties(self._costs.level_sizes(order[0][2]))
        unique = not tied.size
        if tied.size and len(order) > 1:
            tree = Tree(graph, relaxation.cost, tree.basis())
        for _, index, weights in order[1:]:
            if not tied.size:
                break
            tree.keep_only(tied)
            arcs, (cost, sizes) = np.append(tied, tree.pred[:-1]), np.zeros((2, len(graph.tail)))
            cost[arcs], sizes[arcs] = self._costs.some(weights, index, arcs)
            if (status := tree.optimise(cost, sizes.max(), relaxation.clock)) is not Status.SOLVED:
                raise Stopped(Status.LIMIT if status is Status.LIMIT else Status.FAILED)
            tied = tree.ties(sizes)
            unique = unique or not (tied.size or index)
        if len(relaxation.limits):
            excess, sizes = relaxation.excess(tree)
            if (excess > tolerances.PRECISION * sizes).any():
                return None
        return Flows(*tree.flows(), unique)

    @cached_property
    def _simplex(self) -> Simplex:
        return Simplex()

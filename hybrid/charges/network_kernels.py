"""The compiled parts of the search on one network: its annealers and its bound."""

import sys
from functools import partial

import numpy as np

from lexfront.exact.charge_bounds import subgradients
from lexfront.exact.charge_bounds.lagrangian import LagrangianBound
from lexfront.exact.clock import Clock
from lexfront.exact.compiling import is_loaded
from lexfront.exact.crisp.network_simplex.tree import Tree
from lexfront.exact.linear.layers import Layers
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.solving.plans import Plan, with_indicators
from lexfront.hybrid.charges import pivot_moves
from lexfront.hybrid.charges.annealing import Annealer, Goal, Schedule
from lexfront.hybrid.charges.sketch import sketch_of
from lexfront.hybrid.heuristics.warming import Warming

_PATIENCE = 0.3
"""The share of the run's time that is spent waiting, once. Loading code that is compiled already takes under
a second."""


class NetworkKernels:
    """They may be used once `is_ready` holds."""

    def __init__(self, layers: Layers, linear: Linear) -> None:
        self._linear = linear
        self.annealer, self.bound = Annealer(layers), LagrangianBound(layers)
        self.sketcher = None if (sketch := sketch_of(layers)) is None else Annealer(sketch)
        loaded = is_loaded(pivot_moves.wander) and is_loaded(subgradients.evaluate_and_move)
        self._warming = None if loaded else Warming(partial(self._use_each_once, layers))
        self._waited = False

    @property
    def is_ready(self) -> bool:
        return self._warming is None or self._warming.is_ready

    def wait(self, clock: Clock) -> None:
        """Give the code its one chance to be compiled before the first solve."""
        if self._warming is not None and not self._waited:
            self._waited = True
            self._warming.wait(clock, clock.left * _PATIENCE)

    def trimmed(self, plan: Plan) -> Plan:
        """The plan without any flow beyond what its route could ever need, which the program's links rule out."""
        reach = self._linear.reach[self._linear.column[plan.variables]]
        return with_indicators(self._linear.problem, Plan.sparse(plan.variables, np.minimum(plan.values, reach)))

    def _use_each_once(self, layers: Layers) -> None:
        count, cost = len(layers.levels), np.ones(len(layers.graph.tail))
        goal, tree = Goal(np.ones(count), np.full(count, np.inf), np.zeros(count)), Tree(layers.graph, cost, None)
        tree.optimise(cost, 1.0, Clock())
        self.annealer.anneal(layers.plan(*tree.flows()), goal, Schedule(1, Clock(), 0), lambda _: False)
        self.bound.of(goal.weights, goal.ceilings, -sys.float_info.max, Clock())

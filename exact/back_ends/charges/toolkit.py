"""The compiled tools for one network. The first run on a machine takes some seconds to compile them, and may have
fewer than that, so it does so in the background."""

import sys
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from lexfront.exact.back_ends.charges import moves, splits
from lexfront.exact.back_ends.charges.annealing import Annealer, Goal, Schedule
from lexfront.exact.back_ends.charges.bounds import Floor
from lexfront.exact.back_ends.charges.sketch import sketch_of
from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.compiling import is_loaded
from lexfront.exact.crisp.flow.tree import Tree
from lexfront.exact.linear.layers import Layers
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.solving.plans import Plan, with_indicators

_PATIENCE = 0.3
"""The share of the run's time that is spent waiting, once. Loading code that is compiled already takes under
a second."""


class Toolkit:
    """Its tools may be used once it `is_ready`."""

    def __init__(self, layers: Layers, linear: Linear) -> None:
        self._linear = linear
        self.annealer, self.floor = Annealer(layers), Floor(layers)
        self.sketcher = None if (sketch := sketch_of(layers)) is None else Annealer(sketch)
        self.is_ready = is_loaded(moves.wander) and is_loaded(splits.evaluate_and_move)
        self._patience = _PATIENCE
        if not self.is_ready:
            executor = ThreadPoolExecutor(1, THREAD)
            self._compiling = executor.submit(self._use_each_once, layers)
            executor.shutdown(wait=False)

    def wait(self, clock: Clock) -> None:
        """Become ready, if the code is compiled soon enough."""
        if self.is_ready:
            return
        patience, self._patience = clock.within(self._patience and clock.left * self._patience), 0.0
        while wait([self._compiling], min(0.1, patience.left)).not_done:
            if patience.expired:
                return
        self._compiling.result()
        self.is_ready = True

    def trimmed(self, plan: Plan) -> Plan:
        """The plan without any flow beyond what its route could ever need, which the program's links rule out."""
        reach = self._linear.reach[self._linear.column[plan.variables]]
        return with_indicators(self._linear.problem, Plan.sparse(plan.variables, np.minimum(plan.values, reach)))

    def _use_each_once(self, layers: Layers) -> None:
        count, cost = len(layers.levels), np.ones(len(layers.graph.tail))
        goal, tree = Goal(np.ones(count), np.full(count, np.inf), np.zeros(count)), Tree(layers.graph, cost, None)
        tree.optimise(cost, 1.0, Clock())
        self.annealer.anneal(layers.plan(*tree.flows()), goal, Schedule(1, Clock(), 0), lambda _: False)
        self.floor.of(goal.weights, goal.ceilings, -sys.float_info.max, Clock())

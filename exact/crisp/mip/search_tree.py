"""What a branch and bound knows so far: its best plan, the nodes that wait, and those that it had to leave open."""

import heapq
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.polish import Part, polish
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.solving.tasks import Status


@dataclass(order=True)
class Node:
    """The plans within these bounds on the columns, of which none is below `bound` in the first stage."""

    bound: float
    newest_first: int
    """Minus the node's number, which orders those with equal bounds."""
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    delegable: bool = field(compare=False)
    """Whether HiGHS may still be given it."""


class UnboundedStage(Exception):
    """A relaxation has a ray on which this stage falls and the earlier ones stay. Any plan can follow it."""

    def __init__(self, relaxed: Solution) -> None:
        self.stage = len(relaxed.costs) - 1


class Tree:
    """Nodes come best bound first, and of equal bounds the deepest. Only a polished plan can be the best."""

    def __init__(self, simplex: Simplex, program: Program, stages: Stages, start: Floats | None, clock: Clock) -> None:
        self._simplex, self._program, self._clock = simplex, program, clock
        self.stages, self.start = Costs.of(stages), start
        self.best = Solution(Status.INFEASIBLE)
        self.pending: list[Node] = []
        self._numbers, self._tried = count(), set[bytes]()
        self._unexplored, self._why = np.inf, AT_GAP
        """The least bound of the nodes that were left open, and why they were."""

    def push(self, bound: float, lower: Floats, upper: Floats, delegable: bool) -> None:
        heapq.heappush(self.pending, Node(bound, -next(self._numbers), lower, upper, delegable))

    def pop(self) -> Node:
        return heapq.heappop(self.pending)

    def restart(self, bound: float = -np.inf) -> None:
        """Put the root, with this bound, in the place of all that waits."""
        self.pending = []
        self.push(bound, self._program.lower, self._program.upper, delegable=True)

    def leave(self, bound: float, why: str) -> None:
        """Leave a node open, so that the best plan is not proven. A time limit is the reason that is told first."""
        self._unexplored = min(self._unexplored, bound)
        self._why = why if self._why != AT_LIMIT and why != AT_GAP else self._why

    @property
    def has_open_nodes(self) -> bool:
        return bool(self.pending) or self._unexplored < np.inf

    def prunes(self, node: Node) -> bool:
        return bool(self.best.costs) and node.bound > self.best.costs[0] + 2 * self.best.noise[0]

    def branch(self, node: Node, part: Part, values: Floats, delegable: bool) -> None:
        """Split the node at the integer whose rounding does most harm. The nearer side goes first."""
        harms = rounding_harms(part, values)
        column = part.free[harms.argmax() if harms.any() else part.program.integer.argmax()]
        cut = min(np.floor(values[column]), node.upper[column] - 1)
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[column], upper[column] = cut + 1, cut
        children = [(node.lower, upper), (lower, node.upper)]
        for child in children if values[column] - cut > 0.5 else children[::-1]:
            self.push(node.bound, *child, delegable)

    def offer(self, values: Floats) -> None:
        """Polish the plan with these integers, and keep it if it is the best."""
        key = (values[self._program.integer].round() + 0.0).tobytes()
        if key in self._tried:
            return
        self._tried.add(key)
        plan = polish(self._simplex, self._program, self.stages, values, self._clock)
        if plan.status is Status.UNBOUNDED:
            raise UnboundedStage(plan)
        if plan.status in (Status.FAILED, Status.LIMIT):
            self.leave(-np.inf, plan.note or AT_LIMIT)
        elif plan.beats(self.best):
            self.best = plan

    def costs_in(self, part: Part) -> list[Floats]:
        return [self.stages.cost(stage, part.free) for stage in range(len(self.stages))]

    def start_in(self, part: Part) -> Floats | None:
        """The free columns of the best plan, or before there is one of the start, if that lies in the node."""
        values = self.best_values if self.best.costs else self.start
        if values is None or (part.whole(values[part.free]) != values).any():
            return None
        own = values[part.free]
        return own if (part.program.lower <= own).all() and (own <= part.program.upper).all() else None

    @property
    def best_values(self) -> Floats:
        return self.best.dense(len(self._program.lower))

    def conclude(self) -> Solution:
        """The best plan, with the bound and the status that the open nodes allow."""
        if self._why == AT_LIMIT and not self.best.costs and self.start is not None:
            self.offer(self.start)
        best = replace(self.best, bound=min(self._unexplored, *self.best.costs[:1], np.inf))
        if self._unexplored == np.inf:
            return best
        status = Status.LIMIT if self._why == AT_LIMIT else Status.SOLVED if best.costs else Status.FAILED
        return replace(best, status=status, note=self._why)


def rounding_harms(part: Part, values: Floats) -> Floats:
    """For each free column, how far rounding it moves a row or, at least, the column itself."""
    own, matrix = values[part.free], part.program.matrix
    reach = np.ones(own.size)
    np.maximum.at(reach, np.repeat(np.arange(own.size), np.diff(matrix.indptr)), np.abs(matrix.data))
    inside = part.program.integer & (part.program.lower < own) & (own < part.program.upper)
    return np.asarray(np.abs(own - own.round()) * reach * inside)

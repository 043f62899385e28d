"""Lexicographic mixed-integer programming, by a branch and bound that takes no solver's word for more than it is worth.

A node goes to HiGHS only if its coefficients are within HiGHS's reach, if need be after its big-M rows are tightened.
HiGHS's plan is then polished. If that delivers what HiGHS claimed, as it nearly always does at the root, the node is
closed; if not, the integer whose rounding hurt is branched on. Other nodes are bounded by their linear relaxations.
"""

import heapq
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import on_own_thread
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.crisp.mip.core_problem import best_in_core
from lexfront.exact.crisp.mip.delegation import Claim, Delegate, Effort
from lexfront.exact.crisp.mip.enumeration import best_of_all, is_enumerable
from lexfront.exact.crisp.mip.polish import Part, polish
from lexfront.exact.crisp.mip.tightening import EASY_ROWS, capped, cost_ranges, row_ranges, tightened
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, UNDECIDED, Solution
from lexfront.exact.crisp.stages import Costs, Stages, independent
from lexfront.exact.solving.tasks import Status

_HANDFUL = 16
"""With no more ways to set the integers than this, branching is as quick as HiGHS."""
_FEW = 12
"""With no more integers than this, branching is affordable, and HiGHS gets only what is well within its reach."""
_PATIENCE = 60
"""But after so many nodes the search starts again, as it would with more integers."""
_EASY_COSTS = 1e7
_PLAIN_ROWS, _WIDEST_ROWS = 0.01 / tolerances.INTEGRALITY, 0.01 / tolerances.INTEGRALITY_TIGHT
"""HiGHS is trusted while its tolerance on a row's largest coefficient is under a hundredth of the row's finest."""
_WIDEST_COSTS = 1e10
_AGREEMENT, _LATER_AGREEMENT = 1e-9, 1e-6
"""How far a polished plan may be above HiGHS's claim, relative to its size. With continuous columns, a later stage also
gains a little from the room left on the earlier ones, which polishing takes back."""
_BOX = 30
"""A guess assumes that no column is more than this many times the largest in the relaxation."""
_MOST_NODES = 3000
"""Without a time limit, the proof is given up here."""


@dataclass(order=True)
class _Node:
    bound: float
    newest_first: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    delegable: bool = field(compare=False)


class _Unbounded(Exception):
    """A relaxation has a ray on which this stage falls and the earlier ones stay. Any plan can follow it."""

    def __init__(self, relaxed: Solution) -> None:
        self.stage = len(relaxed.costs) - 1


def solve_mip(
    simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None = None
) -> Solution:
    """The lexicographic minimum, or the best plan found with a valid bound and the reason that it is not proven."""
    if program.has_crossed_bounds:
        return Solution(Status.INFEASIBLE)
    try:
        return on_own_thread(lambda: _Search(simplex, program, stages, effort, clock).run(start), clock)
    except _Unbounded as ray:
        earlier = Costs.of(stages, count=ray.stage) if ray.stage else Costs([np.zeros(len(program.lower))])
        before = solve_mip(simplex, program, earlier, effort, clock, start)
        return before if before.columns is None else before.unbounded_at(ray.stage)


class _Search:
    """Best bound first, and of equal bounds the deepest."""

    def __init__(self, simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock) -> None:
        self._simplex, self._program, self._effort, self._clock = simplex, program, effort, clock
        self._stages, self._width = Costs.of(stages), len(program.lower)
        self._best = Solution(Status.INFEASIBLE)
        self._pending: list[_Node] = []
        self._numbers, self._tried = count(), set[bytes]()
        self._start: Floats | None = None
        self._guessed = False
        self._few = bool((program.integer & (program.lower < program.upper)).sum() <= _FEW)
        self._unexplored, self._why = np.inf, AT_GAP
        """The least bound of the nodes that were left open, and why they were."""

    def run(self, start: Floats | None) -> Solution:
        self._start = start
        self._push(-np.inf, self._program.lower, self._program.upper, delegable=True)
        for visited in count():
            if not self._pending:
                break
            if visited == _PATIENCE and self._few:
                self._few, bound, self._pending = False, self._pending[0].bound, []
                self._push(bound, self._program.lower, self._program.upper, delegable=True)
            node = heapq.heappop(self._pending)
            if self._clock.expired or (visited >= _MOST_NODES and self._clock.left == np.inf):
                self._leave(node.bound, AT_LIMIT if self._clock.expired else UNDECIDED)
                break
            if not self._best.costs or node.bound <= self._best.costs[0] + 2 * self._best.noise[0]:
                self._visit(node, root=not visited)
        if self._why == AT_LIMIT and not self._best.costs and start is not None:
            self._offer(start)
        best = replace(self._best, bound=min(self._unexplored, *self._best.costs[:1], np.inf))
        if self._unexplored == np.inf:
            return best
        status = Status.LIMIT if self._why == AT_LIMIT else Status.SOLVED if best.costs else Status.FAILED
        return replace(best, status=status, note=self._why)

    def _visit(self, node: _Node, root: bool) -> None:
        part = Part.of(self._program, node.lower, node.upper)
        if part is None or self._finish_if_small(part):
            return None
        if root and (plans := best_in_core(part, self._stages, self._clock)) is not None:
            return self._offer(part.whole(plans[0])) if plans else None
        if root and (care := self._care_needed(part.program, self._costs(part))) is not None:
            return self._delegate(node, part, part.program, self._costs(part), care)
        if root and self._start is not None:
            self._offer(self._start)
        if (part := self._tighten(node)) is None or self._finish_if_small(part):
            return None
        relaxed = part.solve(self._simplex, self._stages, self._clock)
        if relaxed.status is Status.UNBOUNDED:
            raise _Unbounded(relaxed)
        if relaxed.status in (Status.LIMIT, Status.FAILED):
            return self._leave(node.bound, relaxed.note or AT_LIMIT)
        if not self._promises(relaxed):
            return None
        node.bound, values = relaxed.costs[0] - relaxed.noise[0], relaxed.dense(self._width)
        if root or np.abs(values - values.round())[self._program.integer].max() < tolerances.INTEGRALITY:
            self._offer(values)
            if not self._promises(relaxed):
                return None
        if not (self._few or self._guessed):
            self._guess(part, values[part.free])
            return self._push(node.bound, node.lower, node.upper, node.delegable)
        if node.delegable:
            program, costs = part.program, self._costs(part)
            if self._best.costs and self._care_needed(program, costs) is None:
                program, costs = capped(program, costs, self._best.dense(self._width)[part.free] != 0)
            if (care := self._care_needed(program, costs)) is not None:
                return self._delegate(node, part, program, costs, care)
        return self._branch(node, part, values, node.delegable)

    def _finish_if_small(self, part: Part) -> bool:
        """Solve the node outright, if it has no integers left to choose or few enough to try them all."""
        if not part.program.integer.any():
            self._offer(part.fixed)
        elif not is_enumerable(part):
            return False
        elif (values := best_of_all(part, self._stages)) is not None:
            self._offer(part.whole(values))
        return True

    def _tighten(self, node: _Node) -> Part | None:
        """Narrow the node to the plans that could beat the best, and cut its big-M rows to suit."""
        program, rows = self._program, self._program.rows()
        if self._best.costs:
            cutoff = np.array([self._best.costs[0] + self._best.noise[0]])
            rows = Rows.stack([rows, Rows.at_most(sparse.csr_array(self._stages.cost(0, slice(None))[None]), cutoff)])
        lower, upper = propagate(rows, node.lower, node.upper, program.integer)
        if (lower > upper).any():
            return None
        node.lower, node.upper = (
            np.where(program.integer, lower, node.lower),
            np.where(program.integer, upper, node.upper),
        )
        part = Part.of(program, node.lower, node.upper)
        if part is None or not part.program.integer.any():
            return part
        return replace(part, program=tightened(part.program, lower[part.free], upper[part.free]))

    def _care_needed(self, program: Program, costs: list[Floats]) -> bool | None:
        """Whether HiGHS needs its tightest settings for this program. None if it is not to have it at all."""
        widths = (program.upper - program.lower + 1)[program.integer]
        rows, cost = row_ranges(program).max(initial=0), cost_ranges(costs).max()
        if np.log2(widths).sum() <= np.log2(_HANDFUL):
            return None
        if self._few:
            return False if rows <= EASY_ROWS and cost <= _EASY_COSTS else None
        return bool(rows > _PLAIN_ROWS) if rows <= _WIDEST_ROWS and cost <= _WIDEST_COSTS else None

    def _guess(self, part: Part, relaxed: Floats) -> None:
        """Let HiGHS find a good plan, in half the time. It proves nothing, so it may assume a box that cuts every M."""
        self._guessed, clock = True, self._clock.within(self._clock.left / 2)
        reach, program, costs = _BOX * (1 + np.abs(relaxed).max()), part.program, self._costs(part)
        boxed = replace(program, lower=program.lower.clip(min=-reach), upper=program.upper.clip(max=reach))
        for guessed in (tightened(boxed, boxed.lower, boxed.upper), program):
            delegate, spans = Delegate(guessed, replace(self._effort, unit=None), clock), cost_ranges(costs)
            for stage in independent(costs):
                claim = delegate.minimise(costs[stage], spans[stage], self._start_in(part))
                if claim.values is None:
                    break
                self._offer(part.whole(claim.values))
                best = float(costs[stage] @ claim.values)
                delegate.hold(costs[stage], best + tolerances.INTEGRALITY * (1 + abs(best)))
            if claim.status is not Status.INFEASIBLE or stage:
                return

    def _delegate(self, node: _Node, part: Part, program: Program, costs: list[Floats], careful: bool) -> None:
        """Have HiGHS solve the node, or a relaxation of it. If its answer does not hold up, go on without it."""
        careful, few = careful or self._effort.careful, self._few
        doubt = self._refuted_claim(node, part, program, costs, careful)
        if doubt is not None and not careful and not few:
            doubt = self._refuted_claim(node, part, program, costs, careful=True)
        if doubt is None:
            return
        if doubt.values is not None and not few and self._harms(part, part.whole(doubt.values)).any():
            self._branch(node, part, part.whole(doubt.values), delegable=True)
        else:
            self._push(node.bound, node.lower, node.upper, delegable=False)

    def _refuted_claim(
        self, node: _Node, part: Part, program: Program, costs: list[Floats], careful: bool
    ) -> Claim | None:
        """Go through the stages. Returns the first of HiGHS's claims that the best plan does not bear out, if any."""
        constants = [float(self._stages.cost(stage, slice(None)) @ part.fixed) for stage in range(len(costs))]
        effort = replace(self._effort, careful=careful, offset=self._effort.offset + constants[0])
        if self._pending or self._unexplored < np.inf or program is not part.program or not costs[0].any():
            effort = replace(effort, unit=None)  # What HiGHS finds then says nothing of the whole first stage.
        delegate, spans = Delegate(program, effort, self._clock), cost_ranges(costs)
        for stage in independent(costs):
            cost, start = costs[stage], self._start_in(part)
            claim = delegate.minimise(cost, spans[stage], start)
            if claim.values is not None:
                self._offer(part.whole(claim.values))
            if not delegate.whole or claim.status in (Status.FAILED, Status.UNBOUNDED):
                return Claim(Status.FAILED, None, -np.inf)
            if claim.status is Status.LIMIT or (effort.gap and not stage):
                node.bound = node.bound if stage else max(node.bound, claim.bound + constants[0])
            if claim.status is Status.LIMIT:
                self._leave(node.bound, AT_LIMIT)
                return None
            holds_best = bool(self._best.costs) and self._start_in(part) is not None
            if claim.status is Status.INFEASIBLE:
                return claim if holds_best or (effort.big_m and not careful) else None
            if claim.values is None or not self._best.costs:
                return claim
            finest = np.abs(cost).max() / max(spans[stage], 1)
            size = float(np.abs(cost) @ np.abs(claim.values)) + finest
            loose = stage > 0 and not program.integer.all()
            room = (_LATER_AGREEMENT * size if loose else min(_AGREEMENT * size, finest / 100)) + self._best.noise[
                stage
            ]
            best = self._best.costs[stage] - constants[stage]
            claimed = claim.bound if effort.gap and not stage else float(cost @ claim.values)
            if claimed > best + room:
                return claim if holds_best else None
            if claimed < best - room:
                if stage or not effort.allows(best - room, claimed):
                    return claim
                self._leave(node.bound, AT_GAP)
                return None
            node.bound = node.bound if stage else best + constants[0] - room
            delegate.hold(cost, best + tolerances.STAGE * max(1.0, size))
        return None

    def _costs(self, part: Part) -> list[Floats]:
        return [self._stages.cost(stage, part.free) for stage in range(len(self._stages))]

    def _start_in(self, part: Part) -> Floats | None:
        """The free columns of the best plan, or before there is one of the start, if that lies in the node."""
        values = self._best.dense(self._width) if self._best.costs else self._start
        if values is None or (part.whole(values[part.free]) != values).any():
            return None
        own = values[part.free]
        return own if (part.program.lower <= own).all() and (own <= part.program.upper).all() else None

    def _offer(self, values: Floats) -> None:
        """Polish the plan with these integers, and keep it if it is the best."""
        key = (values[self._program.integer].round() + 0.0).tobytes()
        if key in self._tried:
            return
        self._tried.add(key)
        plan = polish(self._simplex, self._program, self._stages, values, self._clock)
        if plan.status is Status.UNBOUNDED:
            raise _Unbounded(plan)
        if plan.status in (Status.FAILED, Status.LIMIT):
            self._leave(-np.inf, plan.note or AT_LIMIT)
        elif plan.beats(self._best):
            self._best = plan

    def _promises(self, relaxed: Solution) -> bool:
        """Whether a node with this relaxation has to be searched."""
        if not relaxed.beats(self._best):
            return False
        best, bound = self._best, relaxed.costs[0]
        if best.costs and bound + relaxed.noise[0] < best.costs[0] and self._effort.allows(best.costs[0], bound):
            self._leave(bound, AT_GAP)
            return False
        return True

    def _harms(self, part: Part, values: Floats) -> Floats:
        """For each free column, how far rounding it moves a row or, at least, the column itself."""
        own, matrix = values[part.free], part.program.matrix
        reach = np.ones(own.size)
        np.maximum.at(reach, np.repeat(np.arange(own.size), np.diff(matrix.indptr)), np.abs(matrix.data))
        inside = part.program.integer & (part.program.lower < own) & (own < part.program.upper)
        return np.asarray(np.abs(own - own.round()) * reach * inside)

    def _branch(self, node: _Node, part: Part, values: Floats, delegable: bool) -> None:
        harms = self._harms(part, values)
        column = part.free[harms.argmax() if harms.any() else part.program.integer.argmax()]
        cut = min(np.floor(values[column]), node.upper[column] - 1)
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[column], upper[column] = cut + 1, cut
        children = [(node.lower, upper), (lower, node.upper)]
        for child in children if values[column] - cut > 0.5 else children[::-1]:
            self._push(node.bound, *child, delegable)

    def _push(self, bound: float, lower: Floats, upper: Floats, delegable: bool) -> None:
        heapq.heappush(self._pending, _Node(bound, -next(self._numbers), lower, upper, delegable))

    def _leave(self, bound: float, why: str) -> None:
        self._unexplored = min(self._unexplored, bound)
        self._why = why if self._why != AT_LIMIT and why != AT_GAP else self._why

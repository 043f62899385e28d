"""Lexicographic mixed-integer programming, by a branch and bound that takes no solver's word for more than it is worth.

A node goes to HiGHS only if its coefficients are within HiGHS's reach, if need be after its big-M rows are tightened.
HiGHS's plan is then polished. If that delivers what HiGHS claimed, as it nearly always does at the root, the node is
closed; if not, the integer whose rounding hurt is branched on. Other nodes are bounded by their linear relaxations.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import on_own_thread
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows
from lexfront.exact.crisp.mip.claims import ClaimCheck
from lexfront.exact.crisp.mip.core_problem import best_in_core
from lexfront.exact.crisp.mip.delegation import FEW, Claim, Delegate, Effort
from lexfront.exact.crisp.mip.enumeration import best_of_all, is_enumerable
from lexfront.exact.crisp.mip.polish import Part
from lexfront.exact.crisp.mip.search_tree import Node, Tree, UnboundedStage, rounding_harms
from lexfront.exact.crisp.mip.tightening import capped, cost_ranges, tightened
from lexfront.exact.crisp.mip.trust import care_needed
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT, UNDECIDED, Solution
from lexfront.exact.crisp.stages import Costs, Stages, independent
from lexfront.exact.solving.tasks import Status

_PATIENCE = 60
"""After so many nodes, a search with few integers starts again as it would with more."""
_BOX = 30
"""A guess assumes that no column is more than this many times the largest in the relaxation."""
_MOST_NODES = 3000
"""Without a time limit, the proof is given up here."""


def solve_mip(
    simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None = None
) -> Solution:
    """The lexicographic minimum, or the best plan found with a valid bound and the reason that it is not proven."""
    if program.has_crossed_bounds:
        return Solution(Status.INFEASIBLE)
    try:
        return on_own_thread(lambda: _Search(simplex, program, stages, effort, clock, start).run(), clock)
    except UnboundedStage as ray:
        earlier = Costs.of(stages, count=ray.stage) if ray.stage else Costs([np.zeros(len(program.lower))])
        before = solve_mip(simplex, program, earlier, effort, clock, start)
        return before if before.columns is None else before.unbounded_at(ray.stage)


class _Search:
    """Decides what is done with each node of the tree."""

    def __init__(
        self, simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None
    ) -> None:
        self._simplex, self._program, self._effort, self._clock = simplex, program, effort, clock
        self._tree = Tree(simplex, program, stages, start, clock)
        self._few = bool((program.integer & (program.lower < program.upper)).sum() <= FEW)
        self._guessed = False

    def run(self) -> Solution:
        tree, visited = self._tree, 0
        tree.restart()
        while tree.pending:
            if visited == _PATIENCE and self._few:
                self._few = False
                tree.restart(tree.pending[0].bound)
            node = tree.pop()
            if self._clock.expired or (visited >= _MOST_NODES and self._clock.left == np.inf):
                tree.leave(node.bound, AT_LIMIT if self._clock.expired else UNDECIDED)
                break
            if not tree.prunes(node):
                self._visit(node, root=not visited)
            visited += 1
        return tree.conclude()

    def _visit(self, node: Node, root: bool) -> None:
        """Solve the node as it is; or else tighten it, bound it by its relaxation, and go deeper."""
        part = Part.of(self._program, node.lower, node.upper)
        if part is None or self._finish_if_small(part) or (root and self._try_root(node, part)):
            return
        part = self._tighten(node)
        if part is None or self._finish_if_small(part):
            return
        if (values := self._relax(node, part, root)) is not None:
            self._go_deeper(node, part, values)

    def _finish_if_small(self, part: Part) -> bool:
        """Solve the node outright, if it has no integers left to choose or few enough to try them all."""
        if not part.program.integer.any():
            self._tree.offer(part.fixed)
        elif not is_enumerable(part):
            return False
        elif (values := best_of_all(part, self._tree.stages)) is not None:
            self._tree.offer(part.whole(values))
        return True

    def _try_root(self, node: Node, part: Part) -> bool:
        """Whether the problem's core, or else HiGHS, takes the root as it is. If not, the start is the first plan."""
        tree = self._tree
        if (plans := best_in_core(part, tree.stages, self._clock)) is not None:
            if plans:
                tree.offer(part.whole(plans[0]))
            return True
        if self._delegate(node, part, part.program, tree.costs_in(part)):
            return True
        if tree.start is not None:
            tree.offer(tree.start)
        return False

    def _tighten(self, node: Node) -> Part | None:
        """Narrow the node to the plans that could beat the best, and cut its big-M rows to suit."""
        program, rows = self._program, self._program.rows()
        if (best := self._tree.best).costs:
            first_stage = sparse.csr_array(self._tree.stages.cost(0, slice(None))[None])
            rows = Rows.stack([rows, Rows.at_most(first_stage, np.array([best.costs[0] + best.noise[0]]))])
        lower, upper = propagate(rows, node.lower, node.upper, program.integer)
        if (lower > upper).any():
            return None
        node.lower = np.where(program.integer, lower, node.lower)
        node.upper = np.where(program.integer, upper, node.upper)
        part = Part.of(program, node.lower, node.upper)
        if part is None or not part.program.integer.any():
            return part
        return replace(part, program=tightened(part.program, lower[part.free], upper[part.free]))

    def _relax(self, node: Node, part: Part, root: bool) -> Floats | None:
        """Bound the node by its relaxation, which may round to a plan. Returns its values if there is more to do."""
        relaxed = part.solve(self._simplex, self._tree.stages, self._clock)
        if relaxed.status is Status.UNBOUNDED:
            raise UnboundedStage(relaxed)
        if relaxed.status in (Status.LIMIT, Status.FAILED):
            self._tree.leave(node.bound, relaxed.note or AT_LIMIT)
            return None
        if not self._promises(relaxed):
            return None
        node.bound, values = relaxed.costs[0] - relaxed.noise[0], relaxed.dense(len(self._program.lower))
        if root or np.abs(values - values.round())[self._program.integer].max() < tolerances.INTEGRALITY:
            self._tree.offer(values)
            return values if self._promises(relaxed) else None
        return values

    def _promises(self, relaxed: Solution) -> bool:
        """Whether a node with this relaxation has to be searched."""
        if not relaxed.beats(self._tree.best):
            return False
        best, bound = self._tree.best, relaxed.costs[0]
        if best.costs and bound + relaxed.noise[0] < best.costs[0] and self._effort.allows(best.costs[0], bound):
            self._tree.leave(bound, AT_GAP)
            return False
        return True

    def _go_deeper(self, node: Node, part: Part, values: Floats) -> None:
        """Once, look for a good plan to tighten the node with. After that it goes to HiGHS if it can, or is split."""
        if not (self._few or self._guessed):
            self._guess(part, values[part.free])
            self._tree.push(node.bound, node.lower, node.upper, node.delegable)
        elif not (node.delegable and self._delegate(node, part, *self._within_reach(part))):
            self._tree.branch(node, part, values, node.delegable)

    def _guess(self, part: Part, relaxed: Floats) -> None:
        """Let HiGHS find a good plan, in half the time. It proves nothing, so it may assume a box that cuts every M."""
        self._guessed, clock = True, self._clock.within(self._clock.left / 2)
        reach, program, costs = _BOX * (1 + np.abs(relaxed).max()), part.program, self._tree.costs_in(part)
        boxed = replace(program, lower=program.lower.clip(min=-reach), upper=program.upper.clip(max=reach))
        for guessed in (tightened(boxed, boxed.lower, boxed.upper), program):
            delegate, spans = Delegate(guessed, replace(self._effort, unit=None), clock), cost_ranges(costs)
            for stage in independent(costs):
                claim = delegate.minimise(costs[stage], spans[stage], self._tree.start_in(part))
                if claim.values is None:
                    break
                self._tree.offer(part.whole(claim.values))
                best = float(costs[stage] @ claim.values)
                delegate.hold(costs[stage], best + tolerances.INTEGRALITY * (1 + abs(best)))
            if claim.status is not Status.INFEASIBLE or stage:
                return

    def _within_reach(self, part: Part) -> tuple[Program, list[Floats]]:
        """The part's program and costs; or if HiGHS cannot have those, a relaxation with capped numbers."""
        program, costs = part.program, self._tree.costs_in(part)
        if self._tree.best.costs and care_needed(program, costs, self._few) is None:
            return capped(program, costs, self._tree.best_values[part.free] != 0)
        return program, costs

    def _delegate(self, node: Node, part: Part, program: Program, costs: list[Floats]) -> bool:
        """Have HiGHS solve the node, or a relaxation of it. False if HiGHS cannot be trusted with it."""
        if (careful := care_needed(program, costs, self._few)) is None:
            return False

        def first_refuted(careful: bool) -> Claim | None:
            check = ClaimCheck(self._tree, node, part, program, costs, replace(self._effort, careful=careful))
            return check.first_refuted(self._clock)

        careful = careful or self._effort.careful
        refuted = first_refuted(careful)
        if refuted is not None and not careful and not self._few:
            refuted = first_refuted(careful=True)
        if refuted is not None:
            self._reopen(node, part, refuted)
        return True

    def _reopen(self, node: Node, part: Part, refuted: Claim) -> None:
        """Branch on the integer whose rounding spoilt HiGHS's plan; or else go on without HiGHS."""
        values = None if refuted.values is None or self._few else part.whole(refuted.values)
        if values is not None and rounding_harms(part, values).any():
            self._tree.branch(node, part, values, delegable=True)
        else:
            self._tree.push(node.bound, node.lower, node.upper, delegable=False)

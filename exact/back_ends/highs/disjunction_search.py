"""Branch and bound over the disjunctions that lexicographic inequalities stand for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.back_ends.highs.compiled import Ranked
from lexfront.exact.back_ends.highs.disjunctions import Node, deepen
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.certificates import Block
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.solution import AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.solving.tasks import Basis, Status

TO_THE_MARGIN = "optimal only to within the gap of strict lexicographic inequalities"

_FEW = 8
"""With no more broken inequalities than this, every branch is searched."""
_PROOF_NODES = 2000
_TIE_STAGES = 2500
"""The stages that may be solved in nodes that can only break a tie. Such nodes multiply, and no bound prunes them."""
_MOST_NODES = 5000

Solve = Callable[[Program, Basis | None], Solution]


class Branching:
    """Branch and bound over the inequalities, for one scalarised problem. `totals` are the columns of shared costs."""

    def __init__(
        self,
        simplex: Simplex,
        solve: Solve,
        program: Program,
        ranked: Ranked,
        stages: Stages,
        totals: Ints,
        clock: Clock,
    ) -> None:
        self._simplex, self._solve, self._program, self._ranked, self._clock = simplex, solve, program, ranked, clock
        self._stages, self._nodes, self._tie_stages = stages, 0, 0
        self._varying = ~program.integer
        self._varying[totals] = False

    def run(self, root: Node, start: Basis | None) -> Solution:
        """The best plan that meets every inequality, with the duals, basis and bound of the relaxation."""
        undecided = root.undecided(self._ranked)
        if not self._program.integer.any() or undecided.sum() <= _FEW or not np.isfinite(self._clock.left):
            return self._run(root, start)
        # The relaxation could take all the time and leave no plan, so a node whose plans are all feasible goes first.
        safe = self._visit(replace(root, strict=undecided), start)
        if safe.columns is None:
            return self._run(root, start)
        best = self._run(root, start) if safe.note is None else Solution(safe.status, note=safe.note)
        if best.note is None or (best.costs and not safe.beats(best)):
            return best
        return replace(safe, status=best.status, note=best.note, bound=best.bound)

    def _run(self, root: Node, start: Basis | None) -> Solution:
        relaxed = self._visit(root, start)
        if not self._broken(root, relaxed).any():
            return relaxed
        best, tightened = self._dive(root, relaxed)
        node, solution = root, relaxed
        if best.status is Status.INFEASIBLE and tightened > _FEW:
            node = deepen(self._simplex, self._program, self._ranked, root, self._clock)
            solution = self._visit(node, relaxed.basis)
            best, tightened = self._dive(node, solution)
        best = self._search(node, solution, best, _PROOF_NODES if tightened <= _FEW else 0)
        if best.status is Status.INFEASIBLE:
            return Solution(Status.INFEASIBLE)
        return replace(best, bound=relaxed.bound, duals=relaxed.duals, basis=relaxed.basis, unique=False)

    def _visit(self, node: Node, start: Basis | None) -> Solution:
        self._nodes += 1
        solution, ranked = self._solve(node.restrict(self._program, self._ranked), start), self._ranked
        if self._hangs_on_rounding(solution):
            roomier = replace(ranked, blur=ranked.blur + ranked.rounding)
            solution = self._solve(node.restrict(self._program, roomier), start)
        if not solution.noise or not ranked.blur.any():
            return solution
        # One branch must not beat another by the room that it has for the rounding of its limits.
        slopes = 1.0 if solution.duals is None else np.abs(solution.duals[ranked.rows]) + 1
        return replace(solution, noise=tuple(np.add(solution.noise, 2 * (ranked.blur * slopes).sum())))

    def _hangs_on_rounding(self, solution: Solution) -> bool:
        """Whether the last digits of the limits move the optimum, as they can where a huge term takes most of one."""
        slopes = solution.slopes if solution.duals is None else solution.duals
        if slopes is None or solution.columns is None or solution.values is None or solution.note is not None:
            return False
        size = self._stages.at(solution.columns, solution.values * self._varying[solution.columns])[1][0]
        return bool((np.abs(slopes[self._ranked.rows]) * self._ranked.rounding).sum() > tolerances.EQUAL * size)

    def _broken(self, node: Node, solution: Solution) -> Bools:
        """The inequalities that the plan breaks. An unbounded relaxation may be breaking any."""
        ranked, undecided = self._ranked, node.undecided(self._ranked)
        if solution.columns is None or solution.values is None or not undecided.any():
            return undecided & (solution.status is Status.UNBOUNDED)
        block = Block.of(self._program.matrix, solution.columns)
        excess = block.activities(solution.values)[0][ranked.rows] - ranked.limits
        # A huge cost on a whole number, or one that all plans share, earns no more than its rounding.
        errors = 2 * np.where(self._varying[solution.columns], tolerances.CLEAR, tolerances.PRECISION)
        noise = block.activities(errors * solution.values)[1][ranked.rows]
        later = np.arange(excess.shape[1]) > node.depth[:, None]
        above = later & (excess > 2 * ranked.blur + np.minimum(noise, ranked.margins / 2))
        first = (above | (excess < -ranked.margins / 2)).argmax(axis=1)
        return np.asarray(undecided & above[np.arange(len(ranked)), first])

    def _beats(self, solution: Solution, other: Solution) -> bool:
        """As `Solution.beats`, but a huge term on which both plans agree does not hide what a margin costs."""
        if solution.columns is None or other.columns is None:
            return solution.beats(other)
        columns, width = np.union1d(solution.columns, other.columns), len(self._program.lower)
        mine, its = solution.dense(width)[columns], other.dense(width)[columns]
        amounts = np.maximum(np.abs(mine), np.abs(its))
        errors = np.minimum(2 * np.abs(mine - its), tolerances.EQUAL * (amounts + 1))
        changes = self._stages.at(columns, mine - its)[0]
        of_changes, of_sums = (self._stages.at(columns, part)[1] for part in (errors, tolerances.ROUNDING * amounts))
        for stage, noise in enumerate(map(max, solution.noise, other.noise)):
            if abs(solution.costs[stage] - other.costs[stage]) > noise:
                break
            if abs(changes[stage]) > max(noise - of_sums[stage], 0) + of_changes[stage]:
                return bool(changes[stage] < 0)
        return solution.beats(other)

    def _too_close(self, solution: Solution, best: Solution) -> Solution | None:
        """A doubt, if a branch that does not beat the best looks lower, and only its own ill condition hides that."""
        if self._ranked.blur.any() or not (solution.noise and best.noise):
            return None
        lower = best.noise[0] < best.costs[0] - solution.costs[0] <= solution.noise[0]
        return Solution(Status.SOLVED, note=TO_THE_MARGIN) if lower else None

    def _dive(self, node: Node, solution: Solution) -> tuple[Solution, int]:
        """Make every broken inequality strict until none is broken. Also returns how many that took."""
        while (broken := self._broken(node, solution)).any():
            node = replace(node, strict=node.strict | broken)
            solution = self._visit(node, solution.basis)
        return solution, int(node.strict.sum())

    def _search(self, root: Node, relaxed: Solution, best: Solution, proof_nodes: int) -> Solution:
        """Search depth first for something better than `best`, or for the proof that there is nothing."""
        doubt: Solution | None = None
        pending: list[tuple[Node, Solution]] = [(root, relaxed)]
        while pending and not _is_unbounded(best):
            node, parent = pending.pop()
            if self._is_pruned(parent, best):
                doubt = doubt or self._too_close(parent, best)
                continue
            if (why := self._reason_to_stop()) is not None:
                return _stopped(best, why)
            if self._gives_up_proof(parent, best, proof_nodes):
                doubt = doubt or Solution(Status.SOLVED, note=TO_THE_MARGIN)
                continue
            solution = relaxed if node is root else self._visit(node, parent.basis)
            if solution.note is not None or solution.status in (Status.LIMIT, Status.FAILED):
                doubt = solution
            if (broken := self._broken(node, solution)).any():
                pending += [(child, solution) for child in _children(node, broken, has_plan=bool(best.costs))]
            elif self._beats(solution, best):
                best = solution
            else:
                doubt = doubt or self._too_close(solution, best)
        return _concluded(best, doubt)

    def _is_pruned(self, parent: Solution, best: Solution) -> bool:
        """Only a parent that was solved to the end bounds its children."""
        return bool(best.costs and parent.costs) and parent.note is None and not self._beats(parent, best)

    def _reason_to_stop(self) -> str | None:
        if self._clock.expired:
            return AT_LIMIT
        return "too many lexicographic inequalities hold with equality" if self._nodes >= _MOST_NODES else None

    def _gives_up_proof(self, parent: Solution, best: Solution, proof_nodes: int) -> bool:
        """Count the node's work. Once too much is spent, a node that could only win back the margin is skipped."""
        tied = bool(best.costs and parent.costs) and parent.costs[0] >= best.costs[0] - best.noise[0]
        self._tie_stages += tied * len(self._stages)
        spent = self._nodes >= proof_nodes or (tied and self._tie_stages > _TIE_STAGES)
        return spent and best.columns is not None and (not self._program.integer.any() or _explained(best, parent))


def _children(node: Node, broken: Bools, has_plan: bool) -> list[Node]:
    """The two branches of the first broken inequality. The last is searched first."""
    chosen = np.arange(broken.size) == broken.argmax()
    equal, strict = replace(node, depth=node.depth + chosen), replace(node, strict=node.strict | chosen)
    # A strict branch soon has a plan, but pays the margin. Once there is a plan, the other promises more.
    return [strict, equal] if has_plan else [equal, strict]


def _is_unbounded(best: Solution) -> bool:
    return best.costs[:1] == (-np.inf,)


def _explained(best: Solution, parent: Solution) -> bool:
    return best.costs[0] - parent.bound <= tolerances.MARGIN_EFFECT * abs(best.costs[0])


def _stopped(best: Solution, why: str) -> Solution:
    return Solution(Status.LIMIT, note=why) if best.columns is None else replace(best, status=Status.LIMIT, note=why)


def _concluded(best: Solution, doubt: Solution | None) -> Solution:
    """The end of a search that met every node. A `doubt` is the outcome of one that was not settled."""
    if doubt is None or _is_unbounded(best):
        return best if best.costs else Solution(Status.INFEASIBLE)
    if best.columns is None:
        return Solution(Status.FAILED if doubt.status is Status.FAILED else Status.LIMIT, note=doubt.note)
    return replace(best, status=doubt.status, note=doubt.note or AT_LIMIT)

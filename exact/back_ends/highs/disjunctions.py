"""Lexicographic inequalities without binaries.

F·a ≼ F·b is a disjunction: strict at the first index, or equal there and strict at the second, and so on. Each
inequality starts as its level row alone, and only one that the plan breaks is split into "strict here" and "equal here,
and at most at the next index". That needs no big constant and no bounds on the variables.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.back_ends.highs.compiled import Ranked
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Role, assemble
from lexfront.exact.crisp.solution import AT_LIMIT, Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.solving.tasks import Basis, Status

TO_THE_MARGIN = "optimal only to within the gap of strict lexicographic inequalities"

_FEW = 8
"""With no more broken inequalities than this, every branch is searched."""
_PROOF_NODES = 2000
_TIE_STAGES = 2500
"""The stages that may be solved in nodes that can only break a tie. Such nodes multiply, and no bound prunes them."""
_MOST_NODES = 5000

Solve = Callable[[Program, Basis | None], Solution]


@dataclass(frozen=True, eq=False)
class Node:
    """Each inequality is an equality before index `depth`, and at that index is strict or merely at most."""

    depth: Ints
    strict: Bools

    @classmethod
    def root(cls, count: int) -> "Node":
        return cls(np.zeros(count, dtype=np.int64), np.zeros(count, dtype=bool))

    def restrict(self, program: Program, ranked: Ranked) -> Program:
        index, depth = np.arange(ranked.rows.shape[1]), self.depth[:, None]
        lower, upper = program.row_lower.copy(), program.row_upper.copy()
        limits = ranked.limits - ranked.margins * (self.strict[:, None] & (index == depth))
        lower[ranked.rows] = np.where(index < depth, limits - ranked.blur, -np.inf)
        upper[ranked.rows] = np.where(index <= depth, limits + ranked.blur, np.inf)
        roles = program.roles
        if roles is not None and self.strict.any():
            roles = roles.copy()
            roles[ranked.rows[self.strict, self.depth[self.strict]]] = Role.ASKED
        return replace(program, row_lower=lower, row_upper=upper, roles=roles)

    def undecided(self, ranked: Ranked) -> Bools:
        return np.asarray(~self.strict & (self.depth < ranked.rows.shape[1] - 1))


def deepen(simplex: Simplex, program: Program, ranked: Ranked, node: Node, clock: Clock) -> Node:
    """Move on to the next index every inequality that no plan can meet strictly, as in a balanced network."""
    while (tight := _never_strict(simplex, node.restrict(program, ranked), ranked, node, clock)).any():
        node = replace(node, depth=node.depth + tight)
    return node


def _never_strict(simplex: Simplex, program: Program, ranked: Ranked, node: Node, clock: Clock) -> Bools:
    tight, (height, width) = node.undecided(ranked), program.matrix.shape
    if not tight.any():
        return tight
    every = np.arange(len(ranked))
    rows, margins = ranked.rows[every, node.depth], ranked.margins[every, node.depth]
    slack = assemble(rows, every, np.ones(every.size), (height, every.size))
    program = program.with_columns(slack, 0, margins * tight)
    while tight.any():
        solution = simplex.solve(program, Costs([np.pad(-1.0 * tight, (width, 0))]), clock)
        if solution.status is not Status.SOLVED:
            break
        slacks = solution.dense(width + every.size)[width:] * tight
        if slacks.sum() < margins[tight].min() / 2:
            return tight
        tight &= slacks < slacks.max() / 100
    return np.zeros(every.size, dtype=bool)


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
        self._stages, self._nodes = stages, 0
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
        if not solution.noise or not ranked.blur.any():
            return solution
        # One branch must not beat another by the room that it has for the rounding of its limits.
        slopes = 1.0 if solution.duals is None else np.abs(solution.duals[ranked.rows]) + 1
        return replace(solution, noise=tuple(np.add(solution.noise, 2 * (ranked.blur * slopes).sum())))

    def _broken(self, node: Node, solution: Solution) -> Bools:
        """The inequalities that the plan breaks. An unbounded relaxation may be breaking any."""
        ranked, undecided = self._ranked, node.undecided(self._ranked)
        if solution.columns is None or solution.values is None or not undecided.any():
            return undecided & (solution.status is Status.UNBOUNDED)
        block = self._program.matrix[:, solution.columns]
        excess = np.asarray(block @ solution.values)[ranked.rows] - ranked.limits
        # A huge cost on a whole number, or one that all plans share, earns no more than its rounding.
        errors = 2 * np.where(self._varying[solution.columns], tolerances.CLEAR, tolerances.PRECISION)
        noise = np.asarray(abs(block) @ (errors * np.abs(solution.values)))[ranked.rows]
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
        """Search for something better than `best`, or for the proof that there is nothing."""
        linear, tie_stages = not self._program.integer.any(), 0
        doubt: Solution | None = None
        pending: list[tuple[Node, Solution]] = [(root, relaxed)]
        while pending and best.costs[:1] != (-np.inf,):
            node, parent = pending.pop()
            if best.costs and parent.note is None and parent.costs and not self._beats(parent, best):
                doubt = doubt or self._too_close(parent, best)
                continue
            if self._clock.expired or self._nodes >= _MOST_NODES:
                why = AT_LIMIT if self._clock.expired else "too many lexicographic inequalities hold with equality"
                return replace(best, status=Status.LIMIT, note=why) if best.columns is not None else _no_plan(why)
            tied = bool(best.costs and parent.costs) and parent.costs[0] >= best.costs[0] - best.noise[0]
            tie_stages += tied * len(self._stages)
            spent = self._nodes >= proof_nodes or (tied and tie_stages > _TIE_STAGES)
            if spent and best.columns is not None and (linear or _explained(best, parent)):
                doubt = doubt or Solution(Status.SOLVED, note=TO_THE_MARGIN)
                continue
            solution = relaxed if node is root else self._visit(node, parent.basis)
            if solution.note is not None or solution.status in (Status.LIMIT, Status.FAILED):
                doubt = solution
            if (broken := self._broken(node, solution)).any():
                chosen = np.arange(broken.size) == broken.argmax()
                children = [replace(node, depth=node.depth + chosen), replace(node, strict=node.strict | chosen)]
                # A strict branch soon has a plan, but pays the margin. Once there is a plan, the other promises more.
                pending += [(child, solution) for child in (children[::-1] if best.costs else children)]
            elif self._beats(solution, best):
                best = solution
            else:
                doubt = doubt or self._too_close(solution, best)
        if doubt is None or best.costs[:1] == (-np.inf,):
            return best if best.costs else Solution(Status.INFEASIBLE)
        if best.columns is None:
            return Solution(Status.FAILED if doubt.status is Status.FAILED else Status.LIMIT, note=doubt.note)
        return replace(best, status=doubt.status, note=doubt.note or AT_LIMIT)


def _explained(best: Solution, parent: Solution) -> bool:
    return best.costs[0] - parent.bound <= tolerances.MARGIN_EFFECT * abs(best.costs[0])


def _no_plan(why: str) -> Solution:
    return Solution(Status.LIMIT, note=why)

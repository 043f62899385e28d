"""Lexicographic inequalities without binaries.

F·a ≼ F·b is a disjunction: strict at the first index, or equal there and strict at the second, and so on. Each
inequality starts as its level row alone, and only one that the plan breaks is split into "strict here" and "equal here,
and at most at the next index". That needs no big constant and no bounds on the variables.
"""

from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.back_ends.highs.compiled import Ranked
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Role, assemble
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.solving.tasks import Status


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

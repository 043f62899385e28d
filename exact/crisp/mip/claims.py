"""Having HiGHS solve a node stage by stage, and holding each of its claims against the best polished plan."""

from dataclasses import replace
from enum import Enum, auto

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.delegation import Claim, Delegate, Effort
from lexfront.exact.crisp.mip.polish import Part
from lexfront.exact.crisp.mip.search_tree import Node, Tree
from lexfront.exact.crisp.mip.tightening import cost_ranges
from lexfront.exact.crisp.solution import AT_GAP, AT_LIMIT
from lexfront.exact.crisp.stages import independent
from lexfront.exact.solving.tasks import Status

_AGREEMENT, _LATER_AGREEMENT = 1e-9, 1e-6
"""How far a polished plan may be above HiGHS's claim, relative to its size. With continuous columns, a later stage also
gains a little from the room left on the earlier ones, which polishing takes back."""


class _Verdict(Enum):
    CONFIRMED = auto()
    """The best plan delivers what was claimed, so the next stage follows."""
    FINAL = auto()
    """The node has nothing better, or was left open with its bound."""
    REFUTED = auto()


class ClaimCheck:
    """One try of HiGHS at a node. `program` and `costs` are those of the node's part, or of a relaxation of it."""

    def __init__(
        self, tree: Tree, node: Node, part: Part, program: Program, costs: list[Floats], effort: Effort
    ) -> None:
        self._tree, self._node, self._part, self._program, self._costs = tree, node, part, program, costs
        self._spans = cost_ranges(costs)
        self._constants = [float(tree.stages.cost(stage, slice(None)) @ part.fixed) for stage in range(len(costs))]
        self._effort = replace(effort, offset=effort.offset + self._constants[0])
        if tree.has_open_nodes or program is not part.program or not costs[0].any():
            # What HiGHS finds then says nothing of the whole first stage.
            self._effort = replace(self._effort, unit=None)

    def first_refuted(self, clock: Clock) -> Claim | None:
        """The first claim that the best plan does not bear out. None if the node needs no more work."""
        tree, part, delegate = self._tree, self._part, Delegate(self._program, self._effort, clock)
        for stage in independent(self._costs):
            claim = delegate.minimise(self._costs[stage], self._spans[stage], tree.start_in(part))
            if claim.values is not None:
                tree.offer(part.whole(claim.values))
            if not delegate.whole or claim.status in (Status.FAILED, Status.UNBOUNDED):
                return Claim(Status.FAILED, None, -np.inf)
            if (verdict := self._judge(claim, stage)) is not _Verdict.CONFIRMED:
                return claim if verdict is _Verdict.REFUTED else None
            delegate.hold(self._costs[stage], self._best(stage) + tolerances.STAGE * max(1.0, self._size(claim, stage)))
        return None

    def _judge(self, claim: Claim, stage: int) -> _Verdict:
        """Also raises the node's bound by what the claim shows."""
        node, effort = self._node, self._effort
        if not stage and (claim.status is Status.LIMIT or effort.gap):
            node.bound = max(node.bound, claim.bound + self._constants[0])
        if claim.status is Status.LIMIT:
            self._tree.leave(node.bound, AT_LIMIT)
            return _Verdict.FINAL
        if claim.status is Status.INFEASIBLE:
            suspect = self._holds_best or (effort.big_m and not effort.careful)
            return _Verdict.REFUTED if suspect else _Verdict.FINAL
        if claim.values is None or not self._tree.best.costs:
            return _Verdict.REFUTED
        claimed = claim.bound if effort.gap and not stage else float(self._costs[stage] @ claim.values)
        return self._compare(claimed, self._room(claim, stage), stage)

    def _compare(self, claimed: float, room: float, stage: int) -> _Verdict:
        """A claim above the best plan is wrong only if that plan is in the node. One below must be within the gap."""
        best = self._best(stage)
        if claimed > best + room:
            return _Verdict.REFUTED if self._holds_best else _Verdict.FINAL
        if claimed < best - room:
            if stage or not self._effort.allows(best - room, claimed):
                return _Verdict.REFUTED
            self._tree.leave(self._node.bound, AT_GAP)
            return _Verdict.FINAL
        if not stage:
            self._node.bound = best + self._constants[0] - room
        return _Verdict.CONFIRMED

    @property
    def _holds_best(self) -> bool:
        return bool(self._tree.best.costs) and self._tree.start_in(self._part) is not None

    def _best(self, stage: int) -> float:
        """The best plan's cost as HiGHS counts it, without the fixed columns."""
        return self._tree.best.costs[stage] - self._constants[stage]

    def _room(self, claim: Claim, stage: int) -> float:
        """How far the claim and the best plan may differ, and still agree."""
        size, loose = self._size(claim, stage), stage > 0 and not self._program.integer.all()
        agreement = _LATER_AGREEMENT * size if loose else min(_AGREEMENT * size, self._finest(stage) / 100)
        return agreement + self._tree.best.noise[stage]

    def _size(self, claim: Claim, stage: int) -> float:
        assert claim.values is not None
        return float(np.abs(self._costs[stage]) @ np.abs(claim.values)) + self._finest(stage)

    def _finest(self, stage: int) -> float:
        return float(np.abs(self._costs[stage]).max() / max(self._spans[stage], 1))

"""What a crisp solver returns."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.crisp.stages import Stages
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Basis, Status

AT_LIMIT = "stopped at a time limit"
AT_GAP = "stopped at the gap that was asked for"
UNDECIDED = "double precision cannot decide"


@dataclass(frozen=True, eq=False)
class Solution:
    """The result of minimising several cost vectors lexicographically over a `Program`."""

    status: Status
    columns: Ints | None = None
    """The nonzero columns of the plan, if there is one."""
    values: Floats | None = None
    costs: tuple[float, ...] = ()
    """Each stage's value; for an unbounded problem, those of the stages before, then −∞."""
    noise: tuple[float, ...] = ()
    """The rounding error of each of `costs`."""
    bound: float = -np.inf
    """A lower bound on the first stage."""
    duals: Floats | None = None
    """The first stage's row duals."""
    slopes: Floats | None = None
    """With integers, the duals of the linear program that is left when they are fixed. These bound nothing."""
    basis: Basis | None = None
    unique: bool = False
    note: str | None = None
    """Why the plan is not proven optimal, or why there is none."""
    refuted: bool = False
    """Whether the rows of an infeasible program are known to conflict by more than the tolerance."""
    strained: bool = False
    """Whether rows had to give way, within the tolerance, for there to be a plan."""
    others: tuple[Plan, ...] = ()
    """Unchecked plans that a search met on its way."""

    @classmethod
    def of(cls, stages: Stages, columns: Ints, values: Floats, error: float = tolerances.ROUNDING) -> "Solution":
        """The plan with these column values, each of which has this relative error."""
        columns, values = columns[values != 0], values[values != 0]
        costs, sizes = stages.at(columns, values)
        return cls(Status.SOLVED, columns, values, tuple(costs.tolist()), tuple((error * sizes).tolist()))

    def unbounded_at(self, stage: int) -> "Solution":
        """The verdict that this stage has no optimum among the plans that are as good as this one before it."""
        return Solution(Status.UNBOUNDED, costs=(*self.costs[:stage], -np.inf), noise=(*self.noise[:stage], 0.0))

    def beats(self, other: "Solution") -> bool:
        """Whether the costs are lexicographically lower, beyond noise. Any costs beat none."""
        for cost, rival, *noise in zip(self.costs, other.costs, self.noise, other.noise, strict=False):
            if cost != rival and abs(cost - rival) > max(noise):
                return cost < rival
        return bool(self.costs) and not other.costs

    def dense(self, width: int) -> Floats:
        assert self.columns is not None and self.values is not None
        full = np.zeros(width)
        full[self.columns] = self.values
        return full

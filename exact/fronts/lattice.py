"""The least amount by which each objective's level can improve."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.bounds import interval, propagate
from lexfront.exact.crisp.matrices import blockwise
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.links import linearise


@dataclass(frozen=True, eq=False)
class Lattice:
    """One entry per objective."""

    step: Floats
    exact: Bools
    """Whether levels differ only by multiples of the step. If not, the step is a resolution."""
    continuous: Bools
    """Whether the objective has a continuous variable."""
    worst: Floats
    """A level that no plan exceeds; may be infinite."""

    @property
    def margin(self) -> Floats:
        """How far below a level to put a bound that excludes it."""
        return np.where(self.exact, self.step / 2, self.step)

    def snap(self, ceilings: Floats, level: Floats) -> Floats:
        """One representative of all the bounds that admit the same levels. `level` is any on the lattice."""
        steps = np.floor((ceilings - level) / self.step + tolerances.RESOLUTION)
        return np.where(self.exact, level + (steps + 0.5) * self.step, ceilings)


def lattice_of(ledger: Ledger) -> Lattice:
    """The lattice of a problem whose payoff table is in the ledger."""
    problem = ledger.problem
    linear = linearise(problem)
    levels = blockwise(problem.ranking.matrix[:1], problem.objectives.sign) @ linear.objectives
    rows = [slice(*levels.indptr[r : r + 2]) for r in range(ledger.count)]
    continuous = np.array([not linear.integer[levels.indices[row]].all() for row in rows])
    divisors = np.array(
        [0.0 if mixed else _divisor(levels.data[row]) for row, mixed in zip(rows, continuous, strict=True)]
    )
    exact = divisors > 4 * ledger.noise
    step = np.where(exact, divisors, ledger.noise * tolerances.RESOLUTION / tolerances.EQUAL)
    box = propagate(linear.relaxation(np.ones(len(problem.constraints.names), dtype=bool)), linear.lower, linear.upper)
    worst = interval(levels, *box)[1] + problem.keys(problem.objectives.forms.constant)[:, 0]
    return Lattice(step, exact, continuous, worst)


def _divisor(values: Floats) -> float:
    """The greatest number of which all the values are whole multiples, or 0 if there is none of use."""
    sizes = np.unique(np.abs(values[np.abs(values) > tolerances.ROUNDING * np.abs(values).max(initial=0)]))
    if not sizes.size:
        return 1.0
    parts = 1
    for ratio in (sizes / sizes[0]).tolist():
        fraction = Fraction(ratio).limit_denominator(10**7)
        parts = math.lcm(parts, fraction.denominator)
        if parts > 10**8 or abs(fraction - ratio) > 4e-15 * ratio:
            return 0.0
    return float(sizes[0] / parts)

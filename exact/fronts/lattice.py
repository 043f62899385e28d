"""The least amount by which each objective's level can improve."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.matrices import blockwise, product
from lexfront.exact.crisp.propagation import interval, propagate
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.numbers.decimals import common_step


@dataclass(frozen=True, eq=False)
class Lattice:
    """One entry per objective."""

    step: Floats
    """If `exact`, levels differ only by multiples of this. If not, it is the coarsest resolution."""
    finest: Floats
    """The resolution at a level of zero."""
    exact: Bools
    continuous: Bools
    """Whether the objective has a continuous variable."""
    worst: Floats
    """A level that no plan exceeds; may be infinite."""

    def step_at(self, levels: Floats) -> Floats:
        """The least improvement on each level that counts. One huge level does not blur the small ones."""
        sizes = np.where(np.isfinite(levels), np.abs(levels), 0)
        resolution = np.maximum(
            (tolerances.RESOLUTION * sizes).clip(self.finest, self.step), 10 * tolerances.ROUNDING * sizes
        )
        return np.where(self.exact, self.step, resolution)

    def below(self, levels: Floats) -> Floats:
        """The bounds that exclude these levels and admit every better one."""
        return levels - self.step_at(levels) * np.where(self.exact, 0.5, 1)

    def snap(self, ceilings: Floats, level: Floats) -> Floats:
        """One representative of all the bounds that admit the same levels. `level` is any on the lattice."""
        steps = np.floor((ceilings - level) / self.step + tolerances.RESOLUTION)
        return np.where(self.exact, level + (steps + 0.5) * self.step, ceilings)


def lattice_of(ledger: Ledger) -> Lattice:
    """The lattice of a problem whose payoff table is in the ledger."""
    problem, linear = ledger.problem, ledger.instance.linear
    levels = product(blockwise(problem.ranking.matrix[:1], problem.objectives.sign), linear.objectives)
    rows = [slice(*levels.indptr[r : r + 2]) for r in range(ledger.count)]
    continuous = np.array([not linear.integer[levels.indices[row]].all() for row in rows])
    divisors = np.array(
        [
            0.0 if continuous[r] else common_step(levels.data[row]) or _step_of_parameters(linear, r)
            for r, row in enumerate(rows)
        ]
    )
    exact = divisors > 4 * ledger.noise
    step = np.where(exact, divisors, tolerances.RESOLUTION * ledger.scale()[1])
    finest = np.minimum(tolerances.RESOLUTION * problem.objectives.forms.least_coefficients, step)
    box = propagate(linear.relaxation(np.ones(len(problem.constraints.names), dtype=bool)), linear.lower, linear.upper)
    return Lattice(step, finest, exact, continuous, interval(levels, *box)[1])


def _step_of_parameters(linear: Linear, r: int) -> float:
    """A step that divides the objective's levels. Averaging adds digits, which beside a huge cost can hide theirs."""
    size = linear.problem.shape.size
    return common_step(linear.objectives[r * size : (r + 1) * size].data) * common_step(
        linear.problem.ranking.matrix[0]
    )

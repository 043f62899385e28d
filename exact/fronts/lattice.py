"""The least amount by which each objective's level can improve."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, totals
from lexfront.exact.crisp.matrices import Csr, blockwise, entry_rows, product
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
    return Lattice(step, finest, exact, continuous, _worst(linear, levels))


def _worst(linear: Linear, levels: Csr) -> Floats:
    """It closes zones, so rounding must not make it too low. Equalities would feed an error back, round after round."""
    rows = linear.relaxation(np.ones(len(linear.problem.constraints.names), dtype=bool))
    lower, upper = propagate(rows, linear.lower, linear.upper, linear.integer)
    ends = np.where(levels.data > 0, upper[levels.indices], lower[levels.indices])
    sizes = totals(entry_rows(levels), np.abs(levels.data * ends), levels.shape[0])
    return np.asarray(interval(levels, lower, upper)[1] + tolerances.PRECISION * sizes)


def _step_of_parameters(linear: Linear, r: int) -> float:
    """A step that divides the objective's levels. Averaging adds digits, which beside a huge cost can hide theirs."""
    size = linear.problem.shape.size
    return common_step(linear.objectives[r * size : (r + 1) * size].data) * common_step(
        linear.problem.ranking.matrix[0]
    )

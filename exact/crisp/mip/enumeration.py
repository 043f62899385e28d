"""Solving a small program in whole numbers by trying every plan at once."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.crisp.mip.polish import Part
from lexfront.exact.crisp.stages import Stages

_MOST_CELLS = 200_000
"""Plans times rows and columns. This many take about as long as HiGHS takes to start."""


def is_enumerable(part: Part) -> bool:
    program = part.program
    bits = np.log2(program.upper - program.lower + 1).sum()
    return bool(program.integer.all() and bits <= np.log2(_MOST_CELLS / sum(program.matrix.shape)))


def best_of_all(part: Part, stages: Stages) -> Floats | None:
    """The free columns of the lexicographically least plan, if any is feasible."""
    program = part.program
    counts = (program.upper - program.lower + 1).astype(np.int64)
    plans = np.indices(counts.tolist()).reshape(counts.size, -1).T + program.lower
    return best_among(part, stages, plans)


def best_among(part: Part, stages: Stages, plans: Floats) -> Floats | None:
    """The lexicographically least of these plans, if any is feasible."""
    program = part.program
    matrix = program.matrix.toarray().T
    activity, sizes = plans @ matrix, np.abs(plans) @ np.abs(matrix)
    excess = np.maximum(activity - program.row_upper, program.row_lower - activity)
    plans = plans[(excess <= np.maximum(tolerances.PRECISION * sizes + part.error, tolerances.ROUNDING)).all(axis=1)]
    if not len(plans):
        return None
    for stage in range(len(stages)):
        cost = stages.cost(stage, part.free)
        values, noise = plans @ cost, tolerances.PRECISION * (np.abs(plans) @ stages.sizes(stage, part.free))
        plans = plans[values - noise <= (values + noise).min()]
    return np.asarray(plans[0])

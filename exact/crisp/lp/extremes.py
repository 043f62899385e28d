"""Bounds that only a linear program shows."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import heed, heeded
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.solving.tasks import Status


def greatest(program: Program, direction: Floats) -> float:
    """The maximum of direction·x over the relaxation: infinite if unbounded or unknown, 0 if there is no x."""
    solution = Simplex().solve(program, Costs([-direction]), heeded())
    heed()
    if solution.status is Status.SOLVED:
        return -solution.bound + tolerances.FEASIBILITY * abs(solution.bound)
    return 0.0 if solution.status is Status.INFEASIBLE else np.inf


def close_by_lp(program: Program, columns: Ints, ends: Floats, side: float) -> Floats:
    """`ends` with the infinite entries at `columns` replaced by LP bounds, up to the first that has none."""
    ends = ends.copy()
    for column in columns[~np.isfinite(ends[columns])]:
        direction = np.zeros(len(ends))
        direction[column] = side
        ends[column] = side * greatest(program, direction)
        if not np.isfinite(ends[column]):
            break
    return ends

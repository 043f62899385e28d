"""Making amounts agree that differ only by their rounding, once, before any search.

Otherwise each relaxation and each plan would meet the same conflict, and settling it costs far more than they do.
"""

from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Ints
from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csc, Role
from lexfront.exact.crisp.mip.polish import Part
from lexfront.exact.crisp.stages import Costs


def balanced(compiled: Compiled, switches: Ints, simplex: Simplex, clock: Clock) -> Compiled:
    """If the rows conflict within the tolerance of feasibility, they are moved to where one plan has them."""
    program, links = compiled.program, compiled.link_rows
    if program.roles is None or program.integer.sum() > switches.size:
        return compiled
    row_lower, row_upper = program.row_lower.copy(), program.row_upper.copy()
    row_lower[links], row_upper[links] = -np.inf, np.inf
    unlinked = replace(program, row_lower=row_lower, row_upper=row_upper)
    flows = Part.of(unlinked, program.lower, np.where(program.integer, 0, program.upper))
    if flows is None:
        return compiled
    found = flows.solve(simplex, Costs([np.zeros(len(program.lower))]), clock)
    if found.columns is None or not found.strained:
        return compiled
    activity = np.asarray(program.matrix @ found.dense(len(program.lower)))
    shifts = (activity - activity.clip(row_lower, row_upper)) * (program.roles == Role.STATED)
    moved = replace(program, row_lower=program.row_lower + shifts, row_upper=program.row_upper + shifts)
    return replace(compiled, program=replace(moved, matrix=_with_wider_links(compiled)), strained=True)


def _with_wider_links(compiled: Compiled) -> Csc:
    """A route must still be able to carry the whole of an amount that has grown."""
    program, matrix = compiled.program, compiled.program.matrix.copy()
    of_switch = np.repeat(program.integer, np.diff(matrix.indptr))
    links = compiled.link_rows[np.isinf(program.row_lower[compiled.link_rows])]
    matrix.data[of_switch & np.isin(matrix.indices, links)] *= 1 + tolerances.CONFLICT
    return matrix

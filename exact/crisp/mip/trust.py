"""Which mixed-integer programs HiGHS can be trusted with, judged by the range of their coefficients."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.tightening import EASY_ROWS, cost_ranges, row_ranges

_HANDFUL = 16
"""With no more ways to set the integers than this, branching is as quick as HiGHS."""
_EASY_COSTS = 1e7
_PLAIN_ROWS, _WIDEST_ROWS = 0.01 / tolerances.INTEGRALITY, 0.01 / tolerances.INTEGRALITY_TIGHT
"""HiGHS is trusted while its tolerance on a row's largest coefficient is under a hundredth of the row's finest."""
_WIDEST_COSTS = 1e10


def care_needed(program: Program, costs: list[Floats], few: bool) -> bool | None:
    """Whether HiGHS needs its tightest settings for this program. None if it is not to have it at all.

    With `few` integers branching is affordable, and HiGHS gets only what is well within its reach.
    """
    widths = (program.upper - program.lower + 1)[program.integer]
    rows, cost = row_ranges(program).max(initial=0), cost_ranges(costs).max()
    if np.log2(widths).sum() <= np.log2(_HANDFUL):
        return None
    if few:
        return False if rows <= EASY_ROWS and cost <= _EASY_COSTS else None
    return bool(rows > _PLAIN_ROWS) if rows <= _WIDEST_ROWS and cost <= _WIDEST_COSTS else None

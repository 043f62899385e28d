"""The margin by which a strict inequality must hold: the small constant of problem (7)."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.ranking import Ranking

AMOUNT = 32.0
"""The size of a typical amount once a model is scaled."""


def gaps_for(sizes: Floats, chosen: float | None) -> Floats:
    """The gap in rows of these sizes, unless the user has chosen one."""
    if chosen is not None:
        return np.full(sizes.shape, chosen)
    return np.asarray(np.clip(tolerances.PAPER_GAP, tolerances.GAP_RANGE[0] * sizes, tolerances.GAP_RANGE[1] * sizes))


def index_gaps(ranking: Ranking, limits: Floats, otherwise: Floats | float, chosen: float | None) -> Floats:
    """The gap at each ranking index of inequalities with these limits. Limits of zero have the size `otherwise`."""
    sizes = np.abs(limits).max(axis=-1, keepdims=True) * ranking.sizes
    return gaps_for(np.where(sizes > 0, sizes, otherwise), chosen)

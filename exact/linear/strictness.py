"""The margin by which a strict inequality must hold: the small constant of problem (7)."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.matrices import Csr, entry_rows
from lexfront.exact.numbers.decimals import common_step
from lexfront.exact.numbers.ranking import Ranking

AMOUNT = 32.0
"""The size of a typical amount once a model is scaled."""


def margins_for(sizes: Floats, chosen: float | None) -> Floats:
    """The margin in rows of these sizes, unless the user has chosen one."""
    if chosen is not None:
        return np.full(sizes.shape, chosen)
    return np.asarray(
        np.clip(tolerances.PAPER_MARGIN, tolerances.MARGIN_RANGE[0] * sizes, tolerances.MARGIN_RANGE[1] * sizes)
    )


def index_sizes(ranking: Ranking, limits: Floats) -> Floats:
    """The size of each ranking index of numbers with these parameters."""
    return np.asarray(np.abs(limits).max(axis=-1, keepdims=True) * ranking.sizes)


def row_margins(matrix: Csr, limits: Floats, sizes: Floats, integer: Bools, chosen: float | None) -> Floats:
    """The margin of each row "less than its limit", over columns that are scaled to their amounts.

    A large limit, such as a big M, does not widen it beyond what a solver needs to see it on the row's finest column.
    In whole numbers it is half the way down to the row's next possible value, and so rules out no plan.
    """
    if chosen is not None:
        return np.full(sizes.shape, chosen)
    row, amounts = entry_rows(matrix), np.full(len(limits), np.inf)
    np.minimum.at(amounts, row, AMOUNT * np.abs(matrix.data))
    sizes = np.where(sizes > 0, sizes, np.where(np.isfinite(amounts), amounts, 1.0))
    least = np.maximum(tolerances.MARGIN_RANGE[0] * np.minimum(sizes, amounts), tolerances.LEAST_MARGIN * sizes)
    margins = np.clip(tolerances.PAPER_MARGIN, least, tolerances.MARGIN_RANGE[1] * sizes)
    for i in np.flatnonzero(np.bincount(row, ~integer[matrix.indices], len(limits)) == 0):
        step = common_step(matrix.data[matrix.indptr[i] : matrix.indptr[i + 1]])
        noise = tolerances.ROUNDING * sizes[i]
        down_to_lattice = (limits[i] - noise) % step + noise if step else 0.0
        margins[i] = max(down_to_lattice / 2, noise)
    return np.asarray(margins)

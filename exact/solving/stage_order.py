"""What a back end minimises in turn."""

from typing import TypeAlias

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.solving.tasks import Scalarisation

StageOrder: TypeAlias = list[tuple[int, int, Floats]]
"""For each stage, its pair in `Scalarisation.stages`, and the weights on the objectives."""

_FAINT = 1e-9
"""A weighted cost this much below the largest can be lost in the sum's rounding."""


def stage_order(scalarisation: Scalarisation, count: int, extremes: Floats) -> StageOrder:
    """The weighted sum and the objectives that break its ties, at each of the first `count` ranking indices.

    Objectives whose share of the sum is faint follow it on their own, so that the plan is Pareto optimal all the same.
    """
    lambdas = np.array(scalarisation.weights)
    parts = np.vstack([lambdas, np.eye(len(lambdas))[list(scalarisation.ties)]])
    least, most = extremes * lambdas
    faint = lambdas * (least < _FAINT * most.max()) * (np.arange(len(lambdas)) != most.argmax())
    return [
        (part, index, row)
        for part, index in scalarisation.stages(count)
        for row in ([parts[part], faint] if faint.any() and not part else [parts[part]])
    ]


def extremes_of(levels: Floats) -> Floats:
    """The least and the greatest nonzero size among each objective's costs."""
    sizes = (np.abs(row[row != 0]) for row in levels)
    return np.array([(row.min(), row.max()) if row.size else (0, 0) for row in sizes]).T

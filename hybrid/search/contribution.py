"""How much a point would add to a front. Levels are scaled to the front's range, and less is better."""

import moocore
import numpy as np

from lexfront.exact.arrays import Floats

REFERENCE = 1.1
MOST_EXACT = 5
"""With more objectives than this, hypervolume costs more to compute than a solve. Comparisons estimate it."""
_DIRECTIONS, _TOWARDS_THE_RIM, _LEAST_SHARE = 400, 0.7, 0.01
"""A hull is judged in so many directions, from a Dirichlet distribution that favours the rim but keeps off it."""


def directions(objectives: int, random: np.random.Generator) -> Floats:
    """Weights that add up to 1, a row for each direction."""
    return shares_of(np.maximum(random.dirichlet([_TOWARDS_THE_RIM] * objectives, _DIRECTIONS), _LEAST_SHARE))


def shares_of(rows: Floats) -> Floats:
    return np.asarray(rows / rows.sum(axis=1, keepdims=True))


def on_grid(scaled: Floats) -> Floats:
    """Scaled values without their rounding noise, which differs with the user's units and must not break ties."""
    return np.asarray(np.rint(scaled * 2.0**32) / 2.0**32)


def any_below(points: Floats, upper: Floats) -> bool:
    """Whether any of the points, which are columns, lies in the zone below this local upper bound."""
    return bool((points < upper[:, None]).all(axis=0).any())


def uses_volume(objectives: int) -> bool:
    return 2 < objectives <= MOST_EXACT


def gain(point: Floats, front: Floats) -> float:
    """The hypervolume that `point` adds to `front`, whose columns are points.

    On a curve it is the distance to the nearest point instead: even spacing serves a reader better there, and
    hypervolume would leave the steep ends bare.
    """
    offsets = front - point[:, None]
    counts = (offsets > 0).sum(axis=0, dtype=np.int8)
    if not counts.all():
        return 0.0
    if not uses_volume(len(point)):
        return float(np.sqrt(np.square(offsets).sum(axis=0).min()))
    # A point that is worse in one objective alone bounds the new volume in that direction. Only those inside count.
    single = (counts == 1).nonzero()[0]
    sides = offsets[:, single]
    box = np.minimum(sides.min(axis=1, where=sides > 0, initial=np.inf), REFERENCE - point)
    if box.min() <= 0:
        return 0.0
    inside = offsets[:, (offsets < box[:, None]).all(axis=0)]
    return float(box.prod() - (moocore.hypervolume(np.maximum(inside.T, 0), ref=box) if inside.size else 0))

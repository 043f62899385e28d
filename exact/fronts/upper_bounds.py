"""All the local upper bounds of a set of points at once (Klamroth, Lacour and Vanderpooten, 2015).

What no point dominates is a union of boxes, each the levels strictly below one of these.
"""

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import heed


def local_upper_bounds(levels: Floats, most: int) -> Floats | None:
    """One row per box, infinite where it is open. None if there are more than `most`.

    Levels are replaced by their ranks, which breaks ties and at worst adds boxes that lie inside others. Points are
    taken in the order of the last objective, so a box that is closed in that one is never looked at again.
    """
    size, count = levels.shape
    order = np.argsort(levels, axis=0, kind="stable")
    ranks, others = np.argsort(order, axis=0).astype(np.int32), ~np.eye(count, dtype=bool)
    # For each box and each of its sides, the point that defines that side.
    defining = np.where(others, -1, size).astype(np.int32)[None]
    finished, total = [], 0
    for point in ranks[order[:, -1]]:
        heed()
        inside = (point < defining.diagonal(axis1=1, axis2=2)).all(axis=1)
        split = defining[inside]
        # A side can move in to the point only if every other side keeps the point that defines it.
        boxes, sides = (point > split.max(axis=1, where=others, initial=-1)).nonzero()
        children, last = split[boxes], sides == count - 1
        children[np.arange(len(sides)), sides] = point
        finished.append(children[last].diagonal(axis1=1, axis2=2))
        defining, total = np.concatenate([defining[~inside], children[~last]]), total + len(finished[-1])
        if total + len(defining) > most:
            return None
    ordered = np.vstack([np.take_along_axis(levels, order, axis=0), np.full(count, np.inf)])
    return np.take_along_axis(ordered, np.vstack([*finished, defining.diagonal(axis1=1, axis2=2)]), axis=0)

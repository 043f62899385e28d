"""Compiled steps of the search for the prices of a few dense rows."""

from typing import Any

import numpy as np

from lexfront.exact.compiling import compiled, in_place

_MOST_PIVOTS, _LEAST_PIVOT = 200, 1e-11


@in_place
def carried(rows: Any, pred: Any, flow: Any, raised: Any, capacity: Any, totals: Any) -> None:
    """Each row's total over a tree's flows, in steps. The rows cover only the first arcs."""
    for r in range(len(rows)):
        total = 0.0
        for node in range(len(pred) - 1):
            if pred[node] < rows.shape[1]:
                total += rows[r, pred[node]] * flow[node]
        for arc in raised:
            if arc < rows.shape[1]:
                total += rows[r, arc] * capacity[arc]
        totals[r] = total


@in_place
def cycle(tail: Any, head: Any, parent: Any, pred: Any, depth: Any, arc: int, change: Any) -> None:
    """By how much the arc above each node changes, when one step more goes along this arc outside the tree."""
    down, up = tail[arc], head[arc]
    while down != up:
        if depth[down] >= depth[up]:
            change[down], down = -1.0 if tail[pred[down]] == down else 1.0, parent[down]
        else:
            change[up], up = 1.0 if tail[pred[up]] == up else -1.0, parent[up]


@compiled
def summit(values: Any, slopes: Any, count: int, low: Any, high: Any, noise: float, prices: Any) -> float:
    """The height of the highest point under the first `count` planes, at `prices` between `low` and `high`.

    It is found by the simplex method on the dual: a blend of the planes, and for each price a column for either
    limit. The tableau's rows are the prices', the blend's total and the reduced costs; its last column is the basic
    values.
    """
    size, last = len(prices), count - 1
    width = count + 2 * size
    table = np.zeros((size + 2, width + 1))
    # The first basis is the last plane, and for each price the limit towards which that plane rises.
    table[size, width], table[size + 1, width] = 1.0, -values[last]
    for plane in range(count):
        table[size, plane], table[size + 1, plane] = 1.0, values[plane] - values[last]
    for r in range(size):
        turn, limit = (-1.0, high[r]) if slopes[last, r] > 0 else (1.0, low[r])
        for plane in range(count):
            table[r, plane] = turn * (slopes[plane, r] - slopes[last, r])
            table[size + 1, plane] += limit * (slopes[plane, r] - slopes[last, r])
        table[r, count + r], table[r, count + size + r], table[r, width] = turn, -turn, abs(slopes[last, r])
        table[size + 1, count + r], table[size + 1, count + size + r] = limit - low[r], high[r] - limit
        table[size + 1, width] -= limit * slopes[last, r]
    for _ in range(_MOST_PIVOTS):
        column, least = -1, -noise
        for other in range(width):
            if table[size + 1, other] < least:
                column, least = other, table[size + 1, other]
        row, room = -1, np.inf
        for r in range(size + 1 if column >= 0 else 0):
            if table[r, column] > _LEAST_PIVOT and table[r, width] < room * table[r, column]:
                row, room = r, table[r, width] / table[r, column]
        if row < 0:
            break
        pivot = table[row, column]
        for other in range(width + 1):
            table[row, other] /= pivot
        for r in range(size + 2):
            factor = table[r, column]
            for other in range(width + 1 if r != row else 0):
                table[r, other] -= factor * table[row, other]
    for r in range(size):
        above, below = table[size + 1, count + r], table[size + 1, count + size + r]
        prices[r] = low[r] if above <= 0 else high[r] if below <= 0 else low[r] + above
    return float(-table[size + 1, width])

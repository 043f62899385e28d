"""Lexicographic dominance (Definition 9).

Comparing with a tolerance is not transitive: it can make a cycle of points that each dominate the next. So values are
first snapped to the earliest value seen within the tolerance, and then compared exactly.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputError
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import FuzzyNumber, NumberLike, parameters_of
from lexfront.exact.numbers.ranking import RankingLike, ranking_for
from lexfront.exact.numbers.shapes import TIFN_SHAPE
from lexfront.exact.solving.tasks import Solved

Key = tuple[tuple[float, ...], ...]
"""Each objective's ranking indices, signed so that less is better. Python compares the tuples lexicographically."""


def dominates(
    a: Sequence[NumberLike], b: Sequence[NumberLike], ranking: RankingLike = "accuracy", maximize: Sequence[int] = ()
) -> bool:
    """Whether objective values `a` dominate `b`. `maximize` holds the positions of the maximised objectives."""
    if len(a) != len(b):
        raise InputError(f"cannot compare {len(a)} objectives with {len(b)}")
    shape = next((value.shape for value in (*a, *b) if isinstance(value, FuzzyNumber)), TIFN_SHAPE)
    compare = ranking_for(ranking, shape).compare
    signs = {
        compare(np.array(parameters_of(x, shape)), np.array(parameters_of(y, shape))) * (-1 if r in maximize else 1)
        for r, (x, y) in enumerate(zip(a, b, strict=True))
    }
    return -1 in signs and 1 not in signs


def at_least_as_good(a: Key, b: Key) -> bool:
    """Whether `a` dominates or equals `b`."""
    return all(x <= y for x, y in zip(a, b, strict=True))


def ordinals(keys: Sequence[Key] | Floats) -> Ints:
    """Each objective's place in its lexicographic order. Plain dominance on these is Definition 9 on the keys."""
    table = np.asarray(keys, dtype=float)
    places = np.zeros(table.shape[:2], dtype=np.int64)
    for r in range(table.shape[1] if table.size else 0):
        order = np.lexsort(table[:, r].T[::-1])
        ordered = table[order, r]
        places[order[1:], r] = (ordered[1:] != ordered[:-1]).any(axis=1).cumsum()
    return places


def undominated(keys: Floats, doubts: Floats) -> Ints:
    """The places, ascending, of the keys that none dominates. Of equal ones, the first with the least doubt stays."""
    import moocore

    places = ordinals(keys)
    order = np.lexsort((doubts, *places.T))
    distinct = order[np.diff(places[order], axis=0, prepend=-1).any(axis=1)]
    if places.shape[1] == 1:
        return distinct[:1]
    return np.sort(distinct[moocore.is_nondominated(places[distinct].astype(float))])


class Snapper:
    """Turns objective values into keys."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._seen: list[list[list[float]]] = [[[] for _ in problem.shape.labels] for _ in problem.objectives.names]

    def key(self, point: Solved) -> Key:
        noise = np.outer(noise_of(point), self._problem.ranking.sizes)
        rows = zip(self._seen, self._problem.keys(point.objectives).tolist(), noise.tolist(), strict=True)
        return tuple(tuple(map(_snap, *row)) for row in rows)

    def keys(self, points: Sequence[Solved]) -> Floats:
        """The keys of many points, by (point, objective, index)."""
        keys = self._problem.keys(np.array([point.objectives for point in points]))
        noise = np.array([noise_of(point) for point in points])
        for r, lists in enumerate(self._seen):
            for index, (seen, size) in enumerate(zip(lists, self._problem.ranking.sizes, strict=True)):
                keys[:, r, index] = _snap_all(seen, keys[:, r, index], noise[:, r] * size)
        return keys


def noise_of(point: Solved) -> Floats:
    """For each objective, the difference in a parameter that is too small to count."""
    return tolerances.CLEAR * np.abs(point.objectives).max(axis=1) if point.noise is None else point.noise


def _snap(seen: list[float], value: float, tolerance: float) -> float:
    place = bisect_left(seen, value - tolerance)
    if place == len(seen) or seen[place] > value + tolerance:
        seen.insert(place, value)
    return seen[place]


def _snap_all(seen: list[float], values: Floats, tolerance: Floats) -> Floats:
    """As `_snap` on each value. New values that lie close together go to the least of them."""
    known = np.array([*seen, np.inf])
    snapped = known[np.searchsorted(known, values - tolerance)]
    fresh = np.flatnonzero(snapped > values + tolerance)
    fresh = fresh[np.argsort(values[fresh], kind="stable")]
    leads = np.diff(values[fresh], prepend=-np.inf) > tolerance[fresh]
    heads = values[fresh[leads]]
    snapped[fresh] = heads[leads.cumsum() - 1]
    seen[:] = np.sort(np.concatenate([known[:-1], heads])).tolist()
    for place in fresh[values[fresh] - snapped[fresh] > tolerance[fresh]].tolist():
        snapped[place] = _snap(seen, float(values[place]), float(tolerance[place]))
    return np.asarray(snapped)

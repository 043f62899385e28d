"""Whether an answer agrees with the oracle. Each function returns what is wrong with it, or None."""

import itertools
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from .margins import OPTIMALITY, RESOLUTION, lexicographic_excess
from .search import Limit


def shown(values):
    """Exact numbers as floats, in any nesting. The parameters of a crisp variable are one number."""
    if isinstance(values, dict):
        return {name: shown(v[0] if v[0] == v[-1] else v) for name, v in values.items()}
    return np.array(values, dtype=float).tolist()


def moved(oracle, limits, plan, direction):
    """Bounds on levels of continuous objectives, loosened (+1) or tightened (−1) by their rounding."""
    noise = oracle.margins.objectives(0, plan)
    return [
        Limit(weights, (values[0] + direction * (noise @ weights),) if len(values) == 1 else values, gap)
        for weights, values, gap in limits
    ]


def beyond_limits(oracle, plan, limits):
    keys, margins = oracle.model.keys(plan), oracle.margins
    for limit in limits:
        r = limit.weights.index(1)
        objective, differences = oracle.model.objectives[r], keys[r, : len(limit.values)] - limit.values
        room = margins.feasibility(objective, plan)
        if excess := lexicographic_excess(
            differences, room, min(margins.noise(objective, plan), margins.strictness(objective, plan))
        ):
            return f"breaks the bound on {objective.name} by {float(excess):.3g}"
    return None


def not_optimal(oracle, plan, goals, limits):
    """The plan must be as good as the optimum with the gap, and no better than the one without.

    An index is judged only while those two optima and the plan agree in all before it.
    """
    model, margins = oracle.model, oracle.margins
    tight = oracle.minimise(goals, moved(oracle, limits, plan, -1))
    if tight and tight.unbounded:
        return "has an optimum, but the problem is unbounded"
    if not (loose := oracle.minimise(goals, moved(oracle, limits, plan, 1), gapped=False)):
        return None
    plans, keys = (plan, (tight or loose).plan), model.keys(plan)
    level, later, noise = (margins.objectives(share, *plans) for share in (OPTIMALITY, RESOLUTION, OPTIMALITY / 10**4))
    rounding = np.array([margins.rounding(objective, *plans) for objective in model.objectives])
    for place, (weights, k) in enumerate(itertools.product(goals, range(model.size))):
        if place == len(loose.values) or loose.values[place] == -np.inf:
            break
        value, summing = keys[:, k] @ weights, rounding @ weights if np.count_nonzero(weights) > 1 else 0
        if place == 0 and not limits and value < loose.values[0] - later @ weights - summing:
            return f"has the level {float(value)!r}, below the least possible, {float(loose.values[0])!r}"
        if not tight:
            break
        best = tight.values[place]
        # After a near tie, the optimum without the gap can be the higher of the two, and is right all the same.
        if value - max(best, loose.values[place]) > (later if place else level) @ weights + summing:
            where = f"index {k} of the signed sum with weights {shown(weights)}"
            return f"has {float(value)!r} at {where}; {shown(tight.plan)} has {float(best)!r}"
        if (
            max(abs(value - best), abs(best - loose.values[place])) > noise @ weights
            or value < best - rounding @ weights
        ):
            break
    return None


def worse_somewhere(oracle, better, plan):
    margins = oracle.margins
    rooms, noises = (margins.objectives(share, better, plan) for share in (OPTIMALITY, 0))
    differences = oracle.model.keys(better) - oracle.model.keys(plan)
    for objective, difference, room, noise in zip(oracle.model.objectives, differences, rooms, noises, strict=True):
        if excess := lexicographic_excess(
            difference, room, min(noise, margins.strictness(objective, plan, constants=False))
        ):
            return f"is worse in {objective.name} by {float(excess):.3g}"
    return None


def dominated(oracle, plan):
    better = oracle.clearly_better(_snapped(plan))
    return better and f"is dominated by {shown(better)}"


def _snapped(plan):
    """Simple fractions in place of their floats, whose rounding could make a plan better than any can be."""

    def snap(value):
        simple = mpq(Fraction(int(value.numerator), int(value.denominator)).limit_denominator(10**5))
        return simple if abs(simple - value) <= abs(value) / 10**15 else value

    return {name: np.array([snap(v) for v in values]) for name, values in plan.items()}


def _determinant(rows):
    minors = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return sum((-1) ** k * rows[0][k] * _determinant(minor) for k, minor in enumerate(minors)) if rows else 1


def _facet_normals(levels):
    """Of all that blends of these points dominate, by trying every plane through points and along axes."""
    count, normals = len(levels[0]), set()
    axes = [tuple(int(r == k) for r in range(count)) for k in range(count)]
    for place, first in enumerate(levels):
        edges = [tuple(b - a for a, b in zip(first, other, strict=True)) for other in levels]
        for rows in itertools.combinations(edges[place + 1 :] + axes, count - 1):
            normal = [(-1) ** k * _determinant([row[:k] + row[k + 1 :] for row in rows]) for k in range(count)]
            if total := sum(normal):
                normal = tuple(part / mpq(total) for part in normal)
                if all(np.dot(edge, normal) >= 0 for edge in edges + axes):
                    normals.add(normal)
    return sorted(normals)


def incomplete(oracle, plans, corners, segments=()):
    """With `corners` the plans stand for the surface between them, and otherwise only for themselves.

    Each of `segments`, a pair of signed levels, stands for the box around it, if no plan there lies below it.
    """
    model = oracle.model
    levels = sorted({tuple(model.keys(plan)[:, 0]) for plan in plans})
    resolution = oracle.margins.objectives(RESOLUTION, *plans)
    if corners:
        optima = ((oracle.minimise([w], indices=1), w) for w in _facet_normals(levels))
        beyond = (o for o, w in optima if o and o.values[0] < min(np.array(levels) @ w) - resolution @ w)
        missing = next((optimum.plan for optimum in beyond), None)
    else:
        missing = oracle.uncovered(levels + [(a[0], b[1]) for a, b in segments], resolution)
        for a, b in segments:
            w, top = (a[1] - b[1], b[0] - a[0]), (b[0], a[1]) - 2 * resolution
            best = oracle.minimise([w], [Limit((1, 0), (top[0],)), Limit((0, 1), (top[1],))], indices=1)
            if best and best.values[0] < (a - resolution) @ w:
                missing = best.plan
    return missing and f"misses the levels {shown(model.keys(missing)[:, 0] * model.signs)} of {shown(missing)}"

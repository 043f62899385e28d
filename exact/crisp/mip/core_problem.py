"""Solving a binary program with few rows by listing the plans near its relaxation (the core of Balas and Zemel, 1980).

For any row prices, a feasible plan costs at least their Lagrangian bound plus the reduced costs of the columns in which
it differs from the plan behind that bound. So only the few plans whose reduced costs fit a budget can be best. HiGHS
suggests the prices, and the proof does not depend on their being right.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import load, new_highs
from lexfront.exact.crisp.mip.enumeration import best_among
from lexfront.exact.crisp.mip.polish import Part
from lexfront.exact.crisp.stages import Stages

_MOST_ROWS = 8
_MOST_PLANS = 150_000, 1_500_000
"""Listing more takes longer than HiGHS's branch and bound: on a narrow program, and on the widest."""
_BITS, _MOST_WORDS = 52, 4
"""A plan's changes are the bits of a few floats."""
_FIRST_CORE, _LEAST_SHARE, _GROWTH = 12, 1 / 256, 1.4
"""The first budget lets so many columns change, and is at least this share of the greatest. It grows by this factor."""
_WIDE = 128
"""Past this width, the least share falls and the most plans rise, both with its square."""
_CELLS, _MOST_CELLS = 200_000, 50_000_000
"""Plans are written out in blocks of this size, unless those that tie for the least cost are larger than that."""
_MARGIN = 1e-8
"""Relative to the size of the terms: far above their rounding error, and what a plan may break a row by."""


@dataclass(frozen=True, eq=False)
class _Bound:
    """No feasible plan costs less than `value`, plus the `penalties` of the columns where it differs from `plan`."""

    value: float
    plan: Floats
    penalties: Floats


@dataclass(frozen=True, eq=False)
class _Near:
    """Plans that differ from `plan` in some columns of `core`, the cheapest first."""

    plan: Floats
    core: Ints
    words: Ints
    """A row for each, with a bit for each of those columns."""
    costs: Floats

    def written_out(self, rows: slice) -> Floats:
        places, words = np.arange(len(self.core)), self.words[rows]
        plans = np.tile(self.plan, (len(words), 1))
        plans[:, self.core] = np.abs(plans[:, self.core] - (words[:, places // _BITS] >> places % _BITS & 1))
        return plans


def best_in_core(part: Part, stages: Stages, clock: Clock) -> list[Floats] | None:
    """The free columns of the lexicographically least plan, or an empty list if there is none. None if undecided."""
    program = part.program
    rows, width = program.matrix.shape
    binary = program.integer & (program.lower == 0) & (program.upper == 1)
    if not binary.all() or not 0 < rows <= _MOST_ROWS:
        return None
    matrix, cost = program.matrix.toarray(), stages.cost(0, part.free)
    room = _MARGIN * np.abs(matrix).sum(axis=1) + part.error + tolerances.ROUNDING
    limits = program.row_lower - room, program.row_upper + room
    highs = new_highs(presolve="off")
    if not load(highs, replace(program, integer=~binary), cost):
        return None
    least, opposite = (_bound(highs, matrix, limits, sign * cost) for sign in (1, -1))
    if least is None or opposite is None:
        return None
    noise = _MARGIN * stages.sizes(0, part.free).sum()
    enough = max(min(-opposite.value - least.value, (1 + _MARGIN) * least.penalties.sum()), 0.0)
    budget = max(np.sort(least.penalties)[:_FIRST_CORE][-1], _LEAST_SHARE * min(_WIDE / width, 1) ** 2 * enough)
    while not clock.expired and (near := _within(least, min(budget, enough), cost, matrix, limits)) is not None:
        if (near.costs <= near.costs[:1] + noise).sum() * width > _MOST_CELLS:
            break
        best = _best_of(near, part, stages, noise)
        if best is not None:
            enough = min(enough, cost @ best + noise - least.value)
        if budget >= enough:
            return [] if best is None else [best]
        budget *= _GROWTH
    return None


def _best_of(near: _Near, part: Part, stages: Stages, noise: float) -> Floats | None:
    """The lexicographically least of the plans, if any is feasible. The dear ones are never written out."""
    best, enough, height = np.empty((0, len(near.plan))), np.inf, 1 + _CELLS // len(near.plan)
    for start in range(0, len(near.costs), height):
        if near.costs[start] > enough:
            break
        rows = slice(start, start + height)
        if (plan := best_among(part, stages, np.vstack([best, near.written_out(rows)]))) is not None:
            best, enough = plan[None], float(stages.cost(0, part.free) @ plan) + noise
    return best[0] if len(best) else None


def _bound(highs: Any, matrix: Floats, limits: tuple[Floats, Floats], cost: Floats) -> _Bound | None:
    highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
    highs.run()
    solution = highs.getSolution()
    prices = np.array(solution.row_dual)
    if not solution.dual_valid or not np.isfinite(prices).all():
        return None
    sides = np.where(prices > 0, *limits)
    prices, sides = (np.where(np.isfinite(sides), values, 0.0) for values in (prices, sides))
    reduced = cost - prices @ matrix
    plan = (reduced < 0).astype(float)
    size = np.abs(cost).sum() + np.abs(prices) @ (np.abs(sides) + np.abs(matrix).sum(axis=1))
    return _Bound(float(prices @ sides + reduced @ plan - _MARGIN * size), plan, np.abs(reduced))


def _within(bound: _Bound, budget: float, cost: Floats, matrix: Floats, limits: tuple[Floats, Floats]) -> _Near | None:
    """Every plan within the limits whose penalties fit the budget. None if there are too many to list."""
    core = np.flatnonzero(bound.penalties <= budget)
    if (words := 1 + len(core) // _BITS) > _MOST_WORDS:
        return None
    core = core[np.argsort(-bound.penalties[core], kind="stable")]
    places, rows = np.arange(len(core)), np.vstack([cost, matrix])
    bits = 2.0 ** (places % _BITS) * (places // _BITS == np.arange(words)[:, None])
    steps = np.vstack([bound.penalties[core], bits, rows[:, core] * (1 - 2 * bound.plan[core])]).T
    most = int(np.clip(_MOST_PLANS[0] * (len(cost) / _WIDE) ** 2, *_MOST_PLANS))
    states, count = np.empty((most, steps.shape[1])), 1
    states[0] = np.append(np.zeros(1 + words), rows @ bound.plan)
    for step in steps:
        fitting = np.flatnonzero(states[:count, 0] <= budget - step[0])
        if count + len(fitting) > most:
            return None
        np.add(states.take(fitting, axis=0), step, out=states[count : count + len(fitting)])
        count += len(fitting)
    kept = np.ones(count, bool)
    for activity, lower, upper in zip(states[:count, 2 + words :].T, *limits, strict=True):
        kept &= (lower <= activity) & (activity <= upper)
    listed = states[:count][kept]
    listed = listed[np.argsort(listed[:, 1 + words], kind="stable")]
    return _Near(bound.plan, core, listed[:, 1 : 1 + words].astype(np.int64), listed[:, 1 + words])

"""Searching for a plan that dominates a given one (Definition 9), or for the proof that there is none.

A dominating plan has no level above the given plan's. Among such plans, the one with the least weighted sum settles
most cases. If it equals the given plan, nothing dominates that; if it is better and nowhere worse, it does.

Otherwise it ties in some objective's level and loses at a later index. That decides nothing, and the search branches:
either that level is strictly better, whatever follows it, or the next index is bounded as well.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.back_ends.highs.disjunction_search import TO_THE_MARGIN
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.offsets import plain_sums, shared_in
from lexfront.exact.solving.plans import Plan, continuous_in, varying_in, with_noise
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Solved, Status, Task

_STEEPEST = 20
"""A user's rounding in one objective may be traded for this many times as much in another, and not count as a gain."""
_LOOSENINGS = (0.0, 1e-12, 1e-10, tolerances.FEASIBILITY)
"""A plan that breaks a row by a hair can be better than any true one. Bounds are loosened by these shares in turn."""
_STEEPEST_HAIR = 1000
_PLAIN = 1e-3
"""No rounding explains a gain of this share."""
_MOST_SOLVES = 500


class Finding(NamedTuple):
    dominated: bool | None
    better: Solved | None = None
    note: str | None = None


@dataclass(frozen=True, eq=False)
class _Case:
    """Each objective's indices are bounded up to its `depth`. Where `margin` is not zero, the last one strictly."""

    depth: Ints
    margin: Floats


class Dominators:
    """The search for one plan of a centred problem. `tolerance` is how far each number of the plan may be off."""

    def __init__(self, problem: Problem, plan: Plan, tolerance: float, solve: Callable[[Task], Outcome]) -> None:
        self._problem, self._plan, self._solver = problem, plan, solve
        forms, scale = problem.objectives.forms, problem.ranking.sizes
        self._rates = _varying_rates(problem)
        objectives, noise = with_noise(problem, plan, self._rates)
        self._keys, self._count = problem.keys(objectives), len(noise)
        finest = np.minimum(forms.least_coefficients, 1) * min(1.0, np.abs(plan.values).max(initial=0) or 1.0)
        self._varying = np.outer(np.maximum(varying_in(problem, plan, self._rates), finest), scale)
        self._noise = np.outer(noise, scale)
        self._rounding = np.outer(forms.leverage(continuous_in(problem, plan)), scale) * tolerance
        self._resolution = tolerances.GAIN * self._varying + 4 * self._noise
        self._gain = self._resolution + _STEEPEST * self._rounding
        """The least gain that counts."""
        self._slack = self._rounding * (np.arange(len(scale)) > 0)
        weights = 1 / np.maximum(np.abs(objectives).max(axis=1), problem.objectives.units)
        self._weights = weights / weights[0]
        self._solves, self._doubt, self._caveat = 0, "", ""
        self._weighed = False

    def search(self) -> Finding:
        root = _Case(np.zeros(self._count, dtype=np.int64), np.zeros(self._count))
        outcome, gain = self._solve(root), self._gain
        for share in _LOOSENINGS:
            slack = self._rounding + share * self._varying
            if outcome.status is Status.INFEASIBLE and slack[:, 0].any():
                self._slack, self._gain = slack, np.maximum(gain, _STEEPEST_HAIR * share * self._varying)
                outcome = self._solve(root)
        if (finding := self._explore(root, outcome)) is not None:
            return finding
        if self._doubt:
            return Finding(None, note=f"no better plan was found, but the search was cut short: {self._doubt}")
        return Finding(False, note=self._caveat or None)

    def _explore(self, case: _Case, outcome: Outcome) -> Finding | None:
        """A dominating plan within the case, given the case's optimum."""
        point, last = outcome.point, self._keys.shape[1] - 1
        open_ended = (case.margin == 0) & (case.depth < last)
        if outcome.status is Status.UNBOUNDED:
            if not open_ended.any():
                return Finding(True, note="the objectives can be improved without limit")
            return self._branch(case, int(open_ended.argmax()))
        if point is None:
            if outcome.status is not Status.INFEASIBLE:
                self._doubt = outcome.message or "a limit was reached"
            return None
        changes = self._problem.keys(point.objectives) - self._keys
        its_noise = with_noise(self._problem, point.plan, self._rates)[1]
        noise = self._noise + np.outer(its_noise, self._problem.ranking.sizes)
        amplified = np.minimum(outcome.error / self._weights[:, None], tolerances.RESOLUTION * self._varying)
        gain = np.maximum(self._gain, np.maximum(noise, amplified))
        if point.note == TO_THE_MARGIN:
            gain = np.maximum(gain, tolerances.MARGIN_EFFECT * self._varying)
        strict = (np.arange(last + 1) == case.depth[:, None]) & (case.margin > 0)[:, None] & (changes < -gain / 2)
        better, worse = _compared(strict | (changes < -gain), changes > noise + self._slack, case.depth)
        resolved = changes < -self._resolution - self._rounding - noise - amplified
        everywhere = resolved[:, 0].all() and point.note != TO_THE_MARGIN
        if everywhere or (better.any() and not worse.any()):
            if not self._weighed and (changes >= -_PLAIN * self._varying).all():
                self._weigh_rounding(case, point)
                return self._explore(case, outcome)
            return Finding(True, point, point.note and f"the better plan is not proven Pareto optimal: {point.note}")
        if point.note == TO_THE_MARGIN and (changes >= -gain)[:, 0].all():
            self._caveat = TO_THE_MARGIN
            return None
        if point.note not in (None, TO_THE_MARGIN):
            self._doubt = point.note or ""
        if (np.abs(changes) <= gain).all():
            return None
        if not (worse & open_ended).any():
            self._doubt = self._doubt or "rounding error hides whether a difference is a gain"
            return None
        return self._branch(case, int((worse & open_ended).argmax()))

    def _weigh_rounding(self, case: _Case, point: Solved) -> None:
        """A small gain may have been traded for the rounding of a huge objective. See what as much again would buy."""
        self._weighed, slack = True, self._slack
        self._slack = slack + tolerances.PRECISION * np.abs(self._keys).max(axis=1, keepdims=True)
        if (looser := self._solve(case).point) is not None:
            bought = np.abs(self._problem.keys(looser.objectives - point.objectives))
            self._resolution = np.maximum(self._resolution, np.minimum(bought, _PLAIN * self._varying))
            self._gain = np.maximum(self._gain, self._resolution)
        self._slack = slack

    def _branch(self, case: _Case, r: int) -> Finding | None:
        """First the plans that gain in this objective's last bounded index, by much if they can; then the others."""
        if self._solves >= _MOST_SOLVES:
            self._doubt = "too many ranking indices tie"
            return None
        own, index = np.arange(self._count) == r, case.depth[r]
        least, alone = self._gain[r, index], self._solve(case, own * 1.0)
        most = max(self._varying[r, index], np.abs(self._keys[r]).max(), least)
        if alone.point is not None and alone.point.proven:
            most = self._keys[r, index] - self._problem.keys(alone.point.objectives)[r, index]
        # On a convex set, the mean of the plans that are best in each objective has this share of each gain.
        share = most / (self._count + 1)
        margins = sorted({max(share, least), max(np.sqrt(max(share, 0) * least), least), least}, reverse=True)
        cases = [_Case(case.depth, case.margin + own * margin) for margin in margins if most > least]
        for narrower in [*cases, _Case(case.depth + own, case.margin)]:
            if (finding := self._explore(narrower, self._solve(narrower))) is not None:
                return finding
        return None

    def _solve(self, case: _Case, weights: Floats | None = None) -> Outcome:
        index, depth = np.arange(self._keys.shape[1]), case.depth[:, None]
        strict = (index == depth) & (case.margin[:, None] > 0)
        ceilings = np.where(strict, self._keys - case.margin[:, None], self._keys + self._slack)
        ceilings[index > depth] = np.inf
        # In whole numbers a gain can be too small a part of the weighted sum to be seen there.
        ties = () if self._problem.continuous or weights is not None else tuple(range(self._count - 1))
        weights = self._weights if weights is None else weights
        main, sign = int((weights > 0).argmax()), self._problem.objectives.sign
        asked = replace(Scalarisation.on_levels(main, weights, ceilings[:, 0], sign), ties=ties)
        self._solves += 1
        return self._solver(Task(asked, None, (self._plan,), None, ceilings))


def _varying_rates(problem: Problem) -> Floats:
    """`Problem.varying`, less any cost that the terms of an inequality share in proportion to their coefficients."""
    forms, rates = problem.objectives.forms, problem.varying.copy()
    for row in plain_sums(problem, problem.crisp_terms):
        for r, places, shared, amounts in shared_in(forms, forms.coefficient, problem.constraints.left, row):
            rest = np.abs(forms.coefficient[places] - shared * amounts).max(axis=1)
            np.minimum.at(rates[r], forms.variable[places], rest)
    return rates


def _compared(gains: Bools, losses: Bools, depth: Ints) -> tuple[Bools, Bools]:
    """Which objectives are better, and which worse: the first index that differs decides. Bounded ones cannot lose."""
    losses = losses & (np.arange(losses.shape[1]) > depth[:, None])
    rows, first = np.arange(len(depth)), (gains | losses).argmax(axis=1)
    return gains[rows, first], losses[rows, first]

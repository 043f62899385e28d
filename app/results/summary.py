"""A run in plain sentences: what it found, why it stopped, how good that is, and what to try next.

It is made from the result alone, so a stored result reads as it did when it was computed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from lexfront.exact.errors import counted, listed
from lexfront.exact.fronts.single import ZERO_WEIGHT
from lexfront.exact.solving.tasks import Verdict
from lexfront.results.result import FILTERED, THINNED, Result

Spelling = Callable[[str, object], str]
"""How the reader would give an option this value. With None, its name alone."""

MISHAPS = {
    "time_limit": "A time limit cut the search short.",
    "interrupted": "The search was stopped by Ctrl-C.",
    "infeasible": "No plan meets all the constraints and bounds.",
    "unbounded": "An objective can be improved without limit.",
    "failed": "A failure kept the search from finishing.",
}
"""The statuses that read the same for every command."""
REMEDIES = {
    "infeasible": "Check the data, or ease a constraint or bound.",
    "unbounded": "Look for a missing constraint, or an objective that is minimised or maximised by mistake.",
    "failed": "The notes say what failed. If the data mix very large and very small numbers, try other units.",
}
_PARETO_OPTIMAL = "Pareto optimal: no plan is better in one objective without being worse in another."
_FEASIBLE = {
    False: f"The plan is feasible and {_PARETO_OPTIMAL}",
    True: "The plan is feasible, but dominated: another plan is as good in every objective, and better in one.",
    None: "The plan is feasible. Whether it is Pareto optimal is undecided: the solver could not tell.",
}
"""By whether it is dominated."""


def as_flag(name: str, value: object) -> str:
    return f"--{name.replace('_', '-')}" + ("" if value is None else f" {value}")


def as_keyword(name: str, value: object) -> str:
    return name if value is None else f"{name}={value!r}"


def summary_of(result: Result, spell: Spelling = as_flag) -> str:
    """The summary as one paragraph."""
    return " ".join(summary_lines(result, spell))


def summary_lines(result: Result, spell: Spelling = as_flag) -> list[str]:
    """What was found and why the run stopped; how good it is; what to try next. Empty parts are left out."""
    method = result.settings.get("method")
    single = method is None and len(result.points) <= 1
    run = (_OnePlan if single else _Compromises if isinstance(method, list | tuple) else _Front)(result, spell)
    quality = run.quality() if result.points and result.status != "unbounded" else ""
    return list(filter(None, [f"{run.found()} {run.ending()}".strip(), quality.strip(), run.advice()]))


def audit_summary(verdict: Verdict) -> str:
    """What `check` found of one plan."""
    if broken := [violation.constraint for violation in verdict.violations]:
        return f"The plan is infeasible: it breaks {counted(len(broken), 'rule')} ({listed(broken, 3)})."
    return _FEASIBLE[verdict.dominated] + f" Note: {verdict.note}." * bool(verdict.note)


@dataclass(frozen=True)
class _OnePlan:
    """The words for `solve`, and those that the other commands share with it."""

    result: Result
    spell: Spelling

    def found(self) -> str:
        count = len(self.result.points)
        if self._noted(FILTERED):
            return f"Kept {counted(count, 'plan')} within the limits given, from a search{self._effort('of')}."
        return f"Found {counted(count, 'plan') if count else 'no plan'}{self._effort('with')}."

    def ending(self) -> str:
        return MISHAPS.get(self.result.status, "")

    def quality(self) -> str:
        solved = self.result.points[0].solved
        if not solved.proven:
            return "It is feasible, but not proven optimal: a better plan may exist."
        if self._noted(ZERO_WEIGHT):
            return "It is proven optimal for the weights given."
        return f"It is proven {_PARETO_OPTIMAL}"

    def advice(self) -> str:
        result = self.result
        if result.status == "time_limit":
            limits = [self.spell(name, None) for name in ("time_limit", "solve_time_limit") if self._given(name)]
            return f"To get further, raise {listed(limits)}." if limits else ""
        if result.status in REMEDIES:
            return REMEDIES[result.status]
        if result.status == "interrupted":
            return "To get further, let it run for longer."
        if self._unproven and self._given("mip_gap"):
            return f"For a proof, leave out {self.spell('mip_gap', None)}."
        return ""

    @property
    def _unproven(self) -> int:
        return sum(not entry.solved.proven for entry in self.result.points)

    def _effort(self, preposition: str) -> str:
        stats = self.result.stats
        if "solves" not in stats or "seconds" not in stats:
            return ""
        return f" {preposition} {counted(int(stats['solves']), 'solve')} in {stats['seconds']:.1f} s"

    def _given(self, setting: str) -> float:
        """The setting's number, or 0."""
        value = self.result.settings.get(setting)
        return value if isinstance(value, int | float) else 0

    def _noted(self, beginning: str) -> bool:
        return any(note.startswith(beginning) for note in self.result.notes)


class _Compromises(_OnePlan):
    def quality(self) -> str:
        points = self.result.points
        dominated = sum(bool(entry.audited and entry.audited.dominated) for entry in points)
        counts = {
            "proven Pareto optimal": len(points) - self._unproven,
            "dominated (another plan is as good in every objective, and better in one)": dominated,
            "not proven Pareto optimal": self._unproven - dominated,
        }
        return listed([f"{_share(n, len(points))} {words}" for words, n in counts.items() if n]) + "."

    def advice(self) -> str:
        if any(entry.audited and entry.audited.better for entry in self.result.points):
            return f"Prefer the better plan that the audit gives. {super().advice()}".strip()
        return super().advice()


class _Front(_OnePlan):
    def found(self) -> str:
        count = len(self.result.points)
        if self._noted(FILTERED) or self._thinned_from:
            return f"Kept {count:,} of the points found{self._effort('with')}."
        return f"Found {counted(count, 'point') if count else 'no point'}{self._effort('with')}."

    def ending(self) -> str:
        result = self.result
        if result.status in MISHAPS:
            return MISHAPS[result.status]
        if self._finished:
            if self._unproven:
                return "The search ran to its end."
            verb = "was" if self._noted(FILTERED) or self._thinned_from else "is"
            return f"The search ran to its end, and the front {verb} complete{self._within}."
        if self._accurate:
            return "The search reached the accuracy that was asked for; the front may have more points."
        if self._spent:
            return "The search used all the solves it was allowed, so the front may have more points."
        return "The search ended without proving the front complete, so it may have more points."

    def quality(self) -> str:
        count, unproven = len(self.result.points), self._unproven
        if unproven:
            proof = f"{_share(unproven, count)} feasible, but not proven Pareto optimal."
        else:
            proof = f"{_share(count, count)} proven Pareto optimal."
        return f"{proof} {self._coverage()}"

    def advice(self) -> str:
        result = self.result
        if result.status == "interrupted":
            return f"A run with {self.spell('checkpoint', None)} can be resumed where it stopped."
        if result.status == "budget" and self._thinned_from:
            return f"For a closer cover, keep more with {self.spell('points', None)}."
        if result.status != "budget":
            return super().advice()
        if self._accurate:
            return f"For a closer cover, lower {self.spell('max_error', None)}."
        if self._spent:
            return f"To search further, try {self.spell('solves', 2 * int(self._given('solves')))}."
        if not (remedy := super().advice()) and result.settings.get("method") in ("grid", "sobol"):
            return f"To search further, try {self.spell('method', 'hybrid')}."
        return remedy

    def _coverage(self) -> str:
        """The error bound, rounded up. One of a whole range or more is true, but tells nothing."""
        bound = self.result.error_bound
        if self.result.status == "complete" or bound == 0:
            return ""
        if bound is None or bound > 0.99:
            return "Too little is proven to say how well the whole front is covered."
        digit = 10.0 ** math.floor(math.log10(100 * bound) - 1)
        return (
            f"Whatever plan you could choose{self._within}, a listed point is worse by at most "
            f"{math.ceil(100 * bound / digit) * digit:g}% of each objective's range."
        )

    @property
    def _thinned_from(self) -> str | None:
        """Which front, in the words of its note, was the first to be thinned."""
        return next((found[1] for note in self.result.notes if (found := THINNED.search(note))), None)

    @property
    def _finished(self) -> bool:
        return self.result.status == "complete" or self._thinned_from == "complete front"

    @property
    def _accurate(self) -> bool:
        bound, wanted = self.result.error_bound, self._given("max_error")
        return bound is not None and wanted > 0 and bound <= wanted

    @property
    def _spent(self) -> bool:
        return 0 < self._given("solves") <= self.result.stats.get("solves", 0)

    @property
    def _within(self) -> str:
        return " within the level bounds" * bool(self.result.settings.get("level_bounds"))


def _share(some: int, count: int) -> str:
    """The subject and verb of a sentence on `some` of `count` things just named."""
    if some == count:
        return "It is" if count == 1 else "All are"
    return f"{some:,} of them {'is' if some == 1 else 'are'}"

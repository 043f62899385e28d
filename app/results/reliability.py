"""What a stress test found, as plain values and in words."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lexfront.exact.errors import counted
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import FuzzyNumber
from lexfront.results.tally import KEPT_DRAWS, Spread, Tally, wilson_interval
from lexfront.scenarios.networks.recognition import Network
from lexfront.scenarios.operating.committed import operated_network

_CUT_SHORT = {"time_limit": "A time limit cut the test short.", "interrupted": "The test was stopped by Ctrl-C."}


@dataclass(frozen=True, eq=False)
class Reliability:
    """How one plan fared. Shares and means are over the `draws` that have an answer, and None if none has."""

    name: str
    source: str
    """The file or front that the plan came from."""
    point: int | None
    """Its number there, from 1, if there are several."""
    promised: Mapping[str, FuzzyNumber]
    """The plan's fuzzy objectives."""
    draws: int
    undecided: Mapping[str, int]
    """The further draws, which have no answer, by cause."""
    served: float | None
    """The share of draws in which nothing is short or broken."""
    served_error: float | None
    """Its standard error."""
    served_interval: tuple[float, float] | None
    """Its 95% interval, widened to allow for any undecided draws going either way."""
    fails: Mapping[str, float]
    """The share of draws in which each demand is short or each constraint broken, the greatest first."""
    shortage: float | None
    unmet: Mapping[str, float]
    off_plan: float | None
    """The mean amount on routes that the plan never uses."""
    on_plan: float | None
    """The share of draws that use no such route."""
    detours: Mapping[str, float]
    """The share of draws that use each such route."""
    objectives: Mapping[str, Spread]

    def __repr__(self) -> str:
        draws = counted(self.draws, "draw")
        return f"<Reliability of {self.name}: served in full in {percent(self.served)} of {draws}>"


def reliability_of(
    tally: Tally, name: str, source: str, point: int | None, promised: Mapping[str, FuzzyNumber]
) -> Reliability:
    count, unknown = tally.answered, tally.failures.total()

    def mean(total: float) -> float | None:
        return total / count if count else None

    def means(totals: Mapping[str, float]) -> dict[str, float]:
        return {key: total / count for key, total in sorted(totals.items(), key=lambda item: (-item[1], item[0]))}

    served, error, interval = mean(tally.served), None, None
    if served is not None:
        error = math.sqrt(served * (1 - served) / count)
        low, high = (wilson_interval(hits, count + unknown) for hits in (tally.served, tally.served + unknown))
        interval = (low[0], high[1])
    return Reliability(
        name,
        source,
        point,
        promised,
        draws=count,
        undecided=dict(tally.failures),
        served=served,
        served_error=error,
        served_interval=interval,
        fails=means(tally.fails),
        shortage=mean(sum(tally.unmet.values())),
        unmet=means(tally.unmet),
        off_plan=mean(tally.off_plan),
        on_plan=mean(tally.on_plan),
        detours=means(tally.detours),
        objectives=dict(zip(promised, tally.spreads(), strict=False)),
    )


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """Several plans on the same draws: the values of the public `Stress`, which adds the ways to write them."""

    problem: Problem
    plans: tuple[Reliability, ...]
    draws: int
    """How many were made for every plan."""
    status: str
    """complete, time_limit, interrupted, or failed if some plan has no answer in any draw."""
    settings: Mapping[str, Any]
    remarks: tuple[str, ...] = ()

    @cached_property
    def network(self) -> Network | None:
        return operated_network(self.problem)

    @property
    def has_routes(self) -> bool:
        return self.network is not None

    @property
    def summary(self) -> str:
        """In plain sentences: what was tried, why that stopped, how the plans fared, and what to try next."""
        plans, asked = counted(len(self.plans), "plan"), counted(self.settings["draws"], "random draw")
        if self.status in _CUT_SHORT:
            tried = f"Tried {plans} on {self.draws:,} of the {asked} asked for. {_CUT_SHORT[self.status]}"
        else:
            tried = f"Tried {plans} on {'the same ' * (len(self.plans) > 1)}{asked}."
        advice = "For more draws, raise the time limit." * (self.status == "time_limit")
        return " ".join(filter(None, [tried, _how_well(self.plans), advice]))

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self.remarks)
        if causes := sum((Counter(plan.undecided) for plan in self.plans), Counter()):
            hit = [plan for plan in self.plans if plan.undecided]
            whose = hit[0].name if len(hit) == 1 else f"{len(hit):,} plans, in all,"
            notes.append(
                f"for {whose} there is no answer in {counted(causes.total(), 'draw')} (most often: "
                f"{causes.most_common(1)[0][0]}); such draws are neither served nor short, and widen the interval"
            )
        if self.draws > KEPT_DRAWS:
            notes.append(f"percentiles and histograms are of the first {KEPT_DRAWS:,} draws")
        return tuple(notes)

    @property
    def assumptions(self) -> tuple[str, ...]:
        correlation = self.settings["correlation"]
        together = {
            0: "Every number is drawn on its own; --correlation lets them be low or high together.",
            1: "All numbers are low or high together, supplies as well as demands and rates.",
        }.get(correlation, f"All numbers, supplies too, share a common factor, with correlation {correlation:g}.")
        lines = [
            "A fuzzy number is no distribution. The draws assume one: within its range, and with its accuracy level as "
            "the mean.",
            together,
            "What the plan commits stays, and the rest is chosen anew once a draw is known.",
        ]
        if self.network is not None and self.network.design.periods:
            lines.append("All periods of a draw are known at the start, so a real operation may do worse.")
        if any(plan.shortage for plan in self.plans):
            lines.append("Routes and rates decide who goes short. Unmet demand costs nothing unless it has a rate.")
        return tuple(lines)

    def table(self) -> list[list[str]]:
        """A header, and a row for each plan, for people."""
        names, undecided = self.problem.objectives.names, any(plan.undecided for plan in self.plans)
        header = ["plan", "served", "95% interval", *["no answer"] * undecided]
        rows = [[*header, *["shortage", "off plan"] * self.has_routes, *(f"mean {name}" for name in names)]]
        for plan in self.plans:
            rows.append(
                [
                    plan.name,
                    percent(plan.served),
                    "–".join(map(percent, plan.served_interval or ())).replace("%–", "–"),
                    *[f"{sum(plan.undecided.values()):,}"] * undecided,
                    *[rounded(plan.shortage), rounded(plan.off_plan)] * self.has_routes,
                    *(rounded(plan.objectives[name].mean if plan.draws else None) for name in names),
                ]
            )
        return rows


def _how_well(plans: Sequence[Reliability]) -> str:
    if not (shares := [plan.served for plan in plans if plan.served is not None]):
        return ""
    worst, best = percent(min(shares)), percent(max(shares))
    draws = "the draws with an answer" if any(plan.undecided for plan in plans) else "the draws"
    if len(plans) == 1:
        low, high = map(percent, plans[0].served_interval or ())
        return f"It served in full in {best} of {draws} (95% interval: {low} to {high})."
    if worst == best:
        return f"They served in full in {best} of {draws}."
    return f"The best served in full in {best} of {draws}, and the worst in {worst}."


def percent(share: float | None) -> str:
    """A share to one decimal. Only none and all read as 0% and 100%."""
    if share is None:
        return "unknown"
    return "<0.1%" if 0 < share < 0.0005 else ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def rounded(value: float | None) -> str:
    """A sampled figure, with no more digits than it deserves."""
    return "" if value is None else f"{value:,.0f}" if abs(value) >= 999.5 else f"{value + 0.0:.4g}"

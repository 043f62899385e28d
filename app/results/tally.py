"""The statistics of one plan over the draws, in memory that does not grow with them."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lexfront.exact.arrays import Floats

KEPT_DRAWS = 100_000
"""Percentiles and histograms come from at most this many draws, the first. Everything else comes from all."""
_BINS = 30
_Z = 1.959964
"""The normal quantile of a 95% interval."""


@dataclass(frozen=True)
class Sample:
    """What the statistics need of one plan's shipments in one draw."""

    objectives: tuple[float, ...] = ()
    unmet: Mapping[str, float] = field(default_factory=dict)
    broken: tuple[str, ...] = ()
    off_plan: Mapping[str, float] = field(default_factory=dict)
    failure: str | None = None
    """Why there are no shipments, if there are none."""


@dataclass(frozen=True)
class Spread:
    """One objective over the draws."""

    mean: float
    p5: float
    p50: float
    p95: float
    least: float
    most: float
    histogram: tuple[float, ...]
    """The share of draws in each of equal bins from `least` to `most`."""


class Tally:
    """Sums over a plan's draws. They must be added in order, so that rounding is the same on any workers."""

    def __init__(self, objectives: int) -> None:
        self.answered = self.served = self.on_plan = 0
        self.failures: Counter[str] = Counter()
        """The draws with no answer, by cause. They are in no other figure."""
        self.fails: Counter[str] = Counter()
        self.detours: Counter[str] = Counter()
        self.unmet: defaultdict[str, float] = defaultdict(float)
        self.off_plan = 0.0
        self._sums, self._least, self._most = (np.full(objectives, start) for start in (0.0, np.inf, -np.inf))
        self._kept = array("d")

    def add(self, sample: Sample) -> None:
        if sample.failure is not None:
            self.failures[sample.failure] += 1
            return
        self.answered += 1
        self.served += not (sample.unmet or sample.broken)
        self.on_plan += not sample.off_plan
        self.fails.update({*sample.unmet, *sample.broken})
        self.detours.update(sample.off_plan.keys())
        for demand, amount in sample.unmet.items():
            self.unmet[demand] += amount
        self.off_plan += sum(sample.off_plan.values())
        values = np.array(sample.objectives)
        self._sums += values
        np.minimum(self._least, values, out=self._least)
        np.maximum(self._most, values, out=self._most)
        if self.answered <= KEPT_DRAWS:
            self._kept.extend(sample.objectives)

    def spreads(self) -> list[Spread]:
        """For each objective; or none, if no draw has an answer."""
        if not self.answered:
            return []
        columns = np.array(self._kept).reshape(-1, len(self._sums)).T
        return list(map(_spread, columns, self._sums / self.answered, self._least, self._most))


def _spread(values: Floats, mean: float, least: float, most: float) -> Spread:
    bins = ((values - least) / (most - least or 1) * _BINS).astype(int).clip(max=_BINS - 1)
    p5, p50, p95 = np.percentile(values, (5, 50, 95)).tolist()
    shares = np.bincount(bins, minlength=_BINS) / len(values)
    return Spread(float(np.clip(mean, least, most)), p5, p50, p95, float(least), float(most), tuple(shares.tolist()))


def wilson_interval(hits: int, count: int) -> tuple[float, float]:
    """The 95% interval of a chance that came true in `hits` of `count` draws. It has width at 0% and 100% too."""
    middle = (hits + _Z**2 / 2) / (count + _Z**2)
    half = _Z * math.sqrt(hits * (count - hits) / count + _Z**2 / 4) / (count + _Z**2)
    return (middle - half if hits else 0.0), (middle + half if hits < count else 1.0)

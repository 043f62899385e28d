"""The result of a run: its points, and ways to look at them and to choose among them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.notation import real
from lexfront.exact.problem import Problem
from lexfront.exact.settings import require_positive
from lexfront.frames import data_frame
from lexfront.points import Point, solved_of
from lexfront.text import counted, html_table

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

    from lexfront.problems import PathLike

ENDINGS = {
    "complete": "nothing is left to do",
    "budget": "the front may have more points",
    "time_limit": "stopped at the time limit",
    "interrupted": "stopped by Ctrl-C",
    "infeasible": "no plan is feasible",
    "unbounded": "an objective can be improved without limit",
    "failed": "the solver failed",
}
"""Each status, in words."""


@dataclass(frozen=True, eq=False, repr=False)
class Front(Sequence[Point]):
    """A sequence of points, from best to worst in the first objective, and how the run that found them ended."""

    problem: Problem
    points: tuple[Point, ...]
    status: str
    """`complete`, `budget`, `time_limit`, `interrupted`, `infeasible`, `unbounded` or `failed`."""
    notes: tuple[str, ...] = ()
    stats: Mapping[str, float] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.points)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | Sequence[Point]:
        return self.points[index]

    @cached_property
    def parameters(self) -> Floats:
        """The objectives' ascending parameters: (point, objective, parameter)."""
        size = (len(self), len(self.problem.objectives.names), self.problem.shape.size)
        return np.array([solved_of(point).objectives for point in self.points], dtype=float).reshape(size)

    @property
    def levels(self) -> Floats:
        """The objectives' levels: (point, objective)."""
        return self.problem.ranking.level(self.parameters)

    def within(self, limits: Mapping[str, float]) -> "Front":
        """The points whose levels are no worse than `limits`."""
        objectives, kept = self.problem.objectives, np.ones(len(self), dtype=bool)
        for name, limit in limits.items():
            with located(f"the limit on {shown(name)}"):
                r, limit = objectives.position(name), real(limit)
            kept &= objectives.sign[r] * (self.levels[:, r] - limit) <= tolerances.ROUNDING * abs(limit)
        if kept.all():
            return self
        return replace(
            self,
            points=tuple(point for point, keep in zip(self.points, kept, strict=True) if keep),
            notes=(*self.notes, f"only the points within the limits {dict(limits)} are kept"),
        )

    def choose(self, weights: Mapping[str, float] | None = None, limits: Mapping[str, float] | None = None) -> Point:
        """One point within `limits`, judged by regret: 0 at an objective's best level on the front and 1 at its worst.

        With `weights`, the least weighted sum of regrets. Without, the balanced compromise: the least largest regret.
        """
        if not isinstance(weights or {}, Mapping) or not isinstance(limits or {}, Mapping):
            raise InputError("weights and limits map the names of objectives to numbers")
        allowed = self.within(limits or {}).points
        if not allowed:
            raise InputError("no point is within the limits" if len(self) else f"there is no point: {self.status}")
        levels = self.levels * self.problem.objectives.sign
        spread = np.ptp(levels, axis=0)
        spread[spread <= tolerances.ROUNDING * np.abs(levels).max(axis=0)] = np.inf
        regrets = (levels - levels.min(axis=0)) / spread
        scores = regrets.max(axis=1)
        if weights is not None:
            vector = np.zeros(levels.shape[1])
            for name, weight in weights.items():
                require_positive(f"the weight of {shown(name)}", weight, zero=True)
                vector[self.problem.objectives.position(name)] = weight
            scores = regrets @ vector
        kept, order = set(allowed), map(int, np.lexsort((regrets.sum(axis=1), scores)))
        return next(self.points[i] for i in order if self.points[i] in kept)

    def to_frame(self, *, plans: bool = False) -> "pandas.DataFrame":
        """The objectives, a row per point; or with `plans`, a row per point and nonzero variable."""
        from lexfront.spreadsheets import objective_rows, plan_rows

        return data_frame(plan_rows(self) if plans else objective_rows(self))

    def plot(self, *, uncertainty: bool = True) -> "Figure":
        """A Matplotlib figure of the front: one panel for each pair of objectives."""
        from lexfront.reports.figures import front_figure

        return front_figure(self, uncertainty)

    def save(self, path: "PathLike") -> None:
        """Write the result file; or by the path's suffix a .csv or .xlsx export, or the .html report."""
        from lexfront.result_file import write_front
        from lexfront.spreadsheets import export_csv, export_workbook

        writers: dict[str, Callable[[Front, Path], None]]
        writers = {".csv": export_csv, ".xlsx": export_workbook, ".html": Front.report}
        writers.get(Path(path).suffix.lower(), write_front)(self, Path(path))

    def report(self, path: "PathLike", marks: Iterable[Point] = ()) -> None:
        """Write a self-contained HTML page. `marks` are further points to show, such as compromises."""
        from lexfront.reports.pages import write_front_page

        write_front_page(self, list(marks), Path(path))

    def __repr__(self) -> str:
        return f"<Front of {self.problem.name or 'a model'}: {summary(self)}>"

    def _repr_html_(self) -> str:
        rows = {i: [*point.objectives.values(), "yes" if point.proven else "no"] for i, point in enumerate(self.points)}
        lines = "".join(f"<p>{escape(line)}</p>" for line in (repr(self)[1:-1], *self.notes))
        return lines + html_table(["", *self.problem.objectives.names, "proven"], rows, 15) * bool(rows)


def summary(front: Front) -> str:
    """How many points the run found, and how it ended."""
    doubts = Counter("dominated" if p.audit and p.audit.dominated else "not proven" for p in front if not p.proven)
    parts = [counted(len(front), "point"), *(f"({count:,} {doubt})" for doubt, count in doubts.items())]
    if "solves" in front.stats:
        parts.append(f"from {counted(int(front.stats['solves']), 'solve')} in {front.stats['seconds']:.1f} s")
    return f"{' '.join(parts)}; {front.status}: {ENDINGS[front.status]}"

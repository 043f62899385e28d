"""A result as users see it: a sequence of points, with ways to look at them and to choose among them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from html import escape
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from lexfront.api.beside import fronts_beside
from lexfront.api.points import Audit, Point, entry_of
from lexfront.api.problems import PathLike
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Edge
from lexfront.outputs.data_frames import data_frame
from lexfront.outputs.pages import write_front_page
from lexfront.outputs.result_file import write_result
from lexfront.outputs.sheets import export_csv, export_workbook, objective_rows, plan_rows
from lexfront.results.choosing import least_regret, within_limits
from lexfront.results.keeping import thinned
from lexfront.results.result import FILTERED, Result
from lexfront.results.summary import as_keyword, summary_of
from lexfront.results.wording import html_table

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_ROWS_IN_A_NOTEBOOK = 15


class Segment(NamedTuple):
    """Two plans whose every blend is Pareto optimal in levels, but for an open end, which is dominated."""

    ends: tuple[Point, Point]
    open: tuple[bool, bool]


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
    error_bound: float | None = None
    """For every plan, some point is worse by at most this share of each objective's range. None if nothing
    is proven."""
    rays: tuple[Mapping[str, float], ...] = ()
    """The directions in which an unbounded front goes on, as levels by name."""
    segments: tuple[Segment, ...] = ()
    """The straight pieces of a complete two-objective front."""

    def __len__(self) -> int:
        return len(self.points)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | Sequence[Point]:
        return self.points[index]

    @property
    def parameters(self) -> Floats:
        """The objectives' ascending parameters: (point, objective, parameter)."""
        return self._result.parameters

    @property
    def levels(self) -> Floats:
        """The objectives' levels: (point, objective)."""
        return self._result.levels

    def within(self, limits: Mapping[str, float]) -> "Front":
        """The points whose levels are no worse than `limits`."""
        if (kept := within_limits(self._result, limits)).all():
            return self
        note = f"{FILTERED} {dict(limits)} are kept"
        points = tuple(compress(self.points, kept))
        return replace(self, points=points, notes=(*self.notes, note), error_bound=None, rays=(), segments=())

    def thin(self, points: int) -> "Front":
        """At most so many points, chosen to cover the front best, with the best in each objective.

        `error_bound` speaks of those kept, and a front that has lost points is no longer `complete`.
        """
        result = thinned(self._result, points)
        return self if result is self._result else front_of(result)

    def choose(self, weights: Mapping[str, float] | None = None, limits: Mapping[str, float] | None = None) -> Point:
        """One point within `limits`, judged by regret: 0 at an objective's best level on the front and 1 at its worst.

        With `weights`, the least weighted sum of regrets. Without, the balanced compromise: the least largest regret.
        """
        if not isinstance(weights or {}, Mapping) or not isinstance(limits or {}, Mapping):
            raise InputError("weights and limits map the names of objectives to numbers")
        return self.points[least_regret(self._result, weights, limits)]

    def to_frame(self, *, plans: bool = False) -> "pandas.DataFrame":
        """The objectives, a row per point; or with `plans`, a row per point and nonzero variable."""
        return data_frame((plan_rows if plans else objective_rows)(self._result))

    def plot(self, *, uncertainty: bool = True, surface: bool | None = None) -> "Figure":
        """A Matplotlib figure of the front: one panel for each pair of objectives.

        A continuous front with three objectives gets a further panel for its `surface`: by default, only if it is
        exact.
        """
        from lexfront.outputs.figures import front_figure

        return front_figure(self._result, uncertainty, surface)

    def save(self, path: PathLike) -> None:
        """Write the result file; or by the path's suffix a .csv or .xlsx export, or the .html report."""
        writers = {".csv": export_csv, ".xlsx": export_workbook, ".html": write_front_page}
        write: Any = writers.get(Path(path).suffix.lower(), write_result)
        write(self._result, Path(path))

    def report(
        self,
        path: PathLike,
        marks: Iterable[Point] = (),
        *,
        points: int | None = None,
        with_: "Front | PathLike | Iterable[Front | PathLike]" = (),
    ) -> None:
        """Write a self-contained HTML page. `marks` are further points to show, such as compromises.

        `points` is the most of each front's own to keep, as in `thin`. `with_` is a front with the same objectives, as
        of a changed network, to draw beside this one; or its result file, or several of these.
        """
        given = [with_] if isinstance(with_, Front | str) or not isinstance(with_, Iterable) else with_
        others = fronts_beside(self.problem, [one._result if isinstance(one, Front) else one for one in given])
        write_front_page(
            thinned(self._result, points),
            Path(path),
            [(mark.problem, entry_of(mark)) for mark in marks],
            [(name, thinned(other, points)) for name, other in others],
        )

    def __repr__(self) -> str:
        return f"<Front of {self.problem.name or 'a model'}: {summary_of(self._result, as_keyword)}>"

    def _repr_html_(self) -> str:
        shown, header = self.points[:_ROWS_IN_A_NOTEBOOK], ["", *self.problem.objectives.names, "proven"]
        rows = {i: [*point.objectives.values(), "yes" if point.proven else "no"] for i, point in enumerate(shown)}
        lines = "".join(f"<p>{escape(line)}</p>" for line in (repr(self)[1:-1], *self.notes))
        return lines + html_table(header, dict.fromkeys(range(len(self))) | rows, _ROWS_IN_A_NOTEBOOK) * bool(rows)

    @cached_property
    def _result(self) -> Result:
        edges = tuple(Edge((entry_of(a).solved, entry_of(b).solved), ends) for (a, b), ends in self.segments)
        return Result(entries=tuple(map(entry_of, self.points)), edges=edges, **_shared(self))


def front_of(result: Result) -> Front:
    problem = result.problem
    points = (
        Point(problem, e.solved, e.label, Audit(problem, e.verdict) if e.verdict else None) for e in result.entries
    )
    segments = (Segment((Point(problem, e.ends[0]), Point(problem, e.ends[1])), e.open) for e in result.edges)
    return Front(points=tuple(points), segments=tuple(segments), **_shared(result))


def _shared(source: Front | Result) -> dict[str, Any]:
    return {part.name: getattr(source, part.name) for part in fields(Front) if part.name not in ("points", "segments")}


def result_of(front: Front) -> Result:
    """The plain value behind a front. It is no part of the public interface."""
    return front._result


def read_front(path: PathLike) -> Front:
    """The front in a result file."""
    from lexfront.outputs.result_reading import read_result

    return front_of(read_result(Path(path)))

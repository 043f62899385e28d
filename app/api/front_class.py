"""A result as users see it: a sequence of points, with ways to look at them and to choose among them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from html import escape
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from lexfront.api.beside import fronts_beside
from lexfront.api.points import Audit, Point
from lexfront.api.problems import PathLike
from lexfront.exact.errors import InputError
from lexfront.outputs.data_frames import data_frame
from lexfront.outputs.pages import write_front_page
from lexfront.outputs.result_file import write_result
from lexfront.outputs.sheets import export_csv, export_workbook, objective_rows, plan_rows
from lexfront.results.choosing import least_regret, within_limits
from lexfront.results.keeping import thinned
from lexfront.results.result import FILTERED, Entry, Result, Segment
from lexfront.results.summary import as_keyword, summary_of
from lexfront.results.wording import html_table

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_ROWS_IN_A_NOTEBOOK = 15


@dataclass(frozen=True, eq=False, repr=False)
class Front(Result, Sequence[Point]):
    """A sequence of points, from best to worst in the first objective, and how the run that found them ended."""

    points: tuple[Point, ...]
    segments: tuple[Segment[Point], ...] = ()

    def __len__(self) -> int:
        return len(self.points)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | Sequence[Point]:
        return self.points[index]

    def within(self, limits: Mapping[str, float]) -> "Front":
        """The points whose levels are no worse than `limits`."""
        if (kept := within_limits(self, limits)).all():
            return self
        note = f"{FILTERED} {dict(limits)} are kept"
        points = tuple(compress(self.points, kept))
        return replace(self, points=points, notes=(*self.notes, note), error_bound=None, rays=(), segments=())

    def thin(self, points: int) -> "Front":
        """At most so many points, chosen to cover the front best, with the best in each objective.

        `error_bound` speaks of those kept, and a front that has lost points is no longer `complete`.
        """
        return thinned(self, points)

    def choose(self, weights: Mapping[str, float] | None = None, limits: Mapping[str, float] | None = None) -> Point:
        """One point within `limits`, judged by regret: 0 at an objective's best level on the front and 1 at its worst.

        With `weights`, the least weighted sum of regrets. Without, the balanced compromise: the least largest regret.
        """
        if not isinstance(weights or {}, Mapping) or not isinstance(limits or {}, Mapping):
            raise InputError("weights and limits map the names of objectives to numbers")
        return self.points[least_regret(self, weights, limits)]

    def to_frame(self, *, plans: bool = False) -> "pandas.DataFrame":
        """The objectives, a row per point; or with `plans`, a row per point and nonzero variable."""
        return data_frame((plan_rows if plans else objective_rows)(self))

    def plot(self, *, uncertainty: bool = True, surface: bool | None = None) -> "Figure":
        """A Matplotlib figure of the front: one panel for each pair of objectives.

        A continuous front with three objectives gets a further panel for its `surface`: by default, only if it is
        exact.
        """
        from lexfront.outputs.figures import front_figure

        return front_figure(self, uncertainty, surface)

    def save(self, path: PathLike) -> None:
        """Write the result file; or by the path's suffix a .csv or .xlsx export, or the .html report."""
        writers = {".csv": export_csv, ".xlsx": export_workbook, ".html": write_front_page}
        write: Any = writers.get(Path(path).suffix.lower(), write_result)
        write(self, Path(path))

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
        others = [(name, thinned(other, points)) for name, other in fronts_beside(self.problem, given)]
        write_front_page(thinned(self, points), Path(path), list(marks), others)

    def __repr__(self) -> str:
        return f"<Front of {self.problem.name or 'a model'}: {summary_of(self, as_keyword)}>"

    def _repr_html_(self) -> str:
        shown, header = self.points[:_ROWS_IN_A_NOTEBOOK], ["", *self.problem.objectives.names, "proven"]
        rows = {i: [*point.objectives.values(), "yes" if point.proven else "no"] for i, point in enumerate(shown)}
        lines = "".join(f"<p>{escape(line)}</p>" for line in (repr(self)[1:-1], *self.notes))
        return lines + html_table(header, dict.fromkeys(range(len(self))) | rows, _ROWS_IN_A_NOTEBOOK) * bool(rows)


def front_of(stored: Result) -> Front:
    """A result that was read from a file, as users see it."""

    def point(entry: Entry) -> Point:
        audit = Audit(entry.problem, entry.audited) if entry.audited else None
        return Point(entry.problem, entry.solved, entry.label, audit)

    values = {part.name: getattr(stored, part.name) for part in fields(stored)}
    values["points"] = tuple(map(point, stored.points))
    values["segments"] = tuple(Segment((point(first), point(last)), ends) for (first, last), ends in stored.segments)
    return Front(**values)


def read_front(path: PathLike) -> Front:
    """The front in a result file."""
    from lexfront.outputs.result_reading import read_result

    return front_of(read_result(Path(path)))

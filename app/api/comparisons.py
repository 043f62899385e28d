"""Comparing the hybrid with the grid and with Sobol sampling."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack, cast

from lexfront.api.front_class import Front
from lexfront.api.problems import PathLike, ProblemLike, load
from lexfront.api.requests import either_spelling
from lexfront.api.rivals import read_rivals
from lexfront.api.runs import described, front_from, versions
from lexfront.exact.clock import Clock
from lexfront.exact.errors import counted
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings, SettingsKeywords, require_count, require_positive
from lexfront.hybrid.comparing.contest import hold_contest
from lexfront.hybrid.comparing.scores import MEASURES, scores
from lexfront.hybrid.options import Options
from lexfront.outputs.data_frames import data_frame
from lexfront.outputs.pages import write_comparison_page
from lexfront.results.comparison import FORMAT, VERSION, comparison_lines, table_for_people
from lexfront.results.summary import as_keyword
from lexfront.results.wording import html_table
from lexfront.scenarios.files.writing import write_json
from lexfront.scenarios.tables.csv_writing import write_csv
from lexfront.scenarios.tables.workbook import write_workbook

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """How well each method covers the front."""

    problem: Problem
    status: str
    """`complete`, or how the run ended that cut the comparison short."""
    methods: Mapping[str, Mapping[str, Any]]
    """For each method, and each front from elsewhere: the median of each measure, `dominated_by`, the hypervolume
    `curve`, `errors`, and its `runs`."""
    fronts: Mapping[str, list[Front]]
    reference: Mapping[str, Any]
    """Its `description`, whether it is `complete`, its number of `points` and its `hypervolume`."""
    settings: Mapping[str, Any]
    notes: tuple[str, ...] = ()

    def to_frame(self) -> "pandas.DataFrame":
        """The medians, a row per method."""
        return data_frame(self._rows())

    def plot(self) -> "Figure":
        """A Matplotlib figure of hypervolume against solves, and of any true errors and proven bounds."""
        from lexfront.outputs.figures import comparison_figure

        return comparison_figure(self.methods, self.reference["hypervolume"])

    def save(self, path: PathLike) -> None:
        """Write JSON; or by the path's suffix the medians as .csv or .xlsx, or the .html report."""
        target, suffix = Path(path), Path(path).suffix.lower()
        if suffix == ".csv":
            write_csv(target, self._rows())
        elif suffix == ".xlsx":
            write_workbook(target, {"comparison": self._rows()})
        elif suffix == ".html":
            self.report(target)
        else:
            write_json(target, self._document)

    def report(self, path: PathLike) -> None:
        """Write a self-contained HTML page."""
        write_comparison_page(self._document, Path(path))

    def __repr__(self) -> str:
        lines = comparison_lines(self.status, self.methods, self.settings, self.reference, as_keyword)
        return f"<Comparison: {' '.join(lines)}>"

    def _repr_html_(self) -> str:
        header, *rows = table_for_people(self.methods)
        return f"<p>{escape(repr(self)[1:-1])}</p>" + html_table(header, {row[0]: row[1:] for row in rows})

    @property
    def _document(self) -> dict[str, Any]:
        objectives = self.problem.objectives
        return {
            "format": FORMAT,
            "version": VERSION,
            "status": self.status,
            "notes": list(self.notes),
            "name": self.problem.name,
            "objectives": {
                n: "min" if s > 0 else "max" for n, s in zip(objectives.names, objectives.sign, strict=True)
            },
            "settings": dict(self.settings),
            "versions": dict(versions()),
            "reference": dict(self.reference),
            "methods": dict(self.methods),
        }

    def _rows(self) -> list[list[object]]:
        rows: list[list[object]] = [["method", *MEASURES, *(f"dominated by {other}" for other in self.methods)]]
        for method, figures in self.methods.items():
            beaten = map(figures["dominated_by"].get, self.methods)
            rows.append([method, *(figures[name] for name in MEASURES), *beaten])
        return rows


def compare(
    problem: ProblemLike,
    *,
    solves: int | None = None,
    time_limit: float | None = None,
    level_bounds: Mapping[str, float] | None = None,
    level_bound: Mapping[str, float] | None = None,
    reference_time: float | None = None,
    with_: PathLike | Iterable[PathLike] = (),
    encoding: str | None = None,
    seeds: int = 3,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Comparison:
    """Run the three methods at equal `solves` (default 200), or at equal `time_limit`, over `seeds` seeds from `seed`.

    `level_bounds` (or `level_bound`) keeps to the part of the front within these levels. `reference_time` is the
    seconds that listing the exact front may take; by default about as long as the runs, or 20.
    `progress` is called with the name of each run as it starts. Ctrl-C returns the runs that had finished.

    `with_` names further fronts to score: result files, or tables with a column for each objective. `encoding` is that
    of such a CSV file, if it is not Unicode.
    """
    with_ = cast(dict[str, Any], settings).pop("with", with_)
    seeds = require_count("seeds", seeds)
    within, chosen = either_spelling(level_bounds, level_bound), Settings(**settings)
    options = Options(solves=solves, seed=seed, jobs=jobs, time_limit=time_limit, level_bounds=within)
    patience = None if reference_time is None else require_positive("reference_time", reference_time)
    loaded, seed, time_limit = load(problem), options.seed, options.time_limit
    outsiders = read_rivals(loaded, with_ or (), encoding)
    contest = hold_contest(loaded, chosen, options, seeds, progress or (lambda _: None), patience, outsiders)
    methods, notes = scores(contest), []
    if contest.stopped and contest.status == "infeasible":
        notes = list(front_from(contest.stopped, {}, Clock()).notes)
    notes += [
        f"{name}: {len(levels):,} of its {counted(len(outsiders[name]), 'point')} count, being distinct, undominated "
        "and within any bounds; they are judged by their levels, and their plans are not checked"
        for name, levels in contest.outsiders.items()
    ]
    fronts = {
        method: [
            front_from(run, described(replace(options, method=method, seed=seed + k)), Clock())
            for k, run in enumerate(runs)
        ]
        for method, runs in contest.runs.items()
    }
    reference = {
        "description": contest.description,
        "complete": contest.whole is not None,
        "points": len(contest.reference.points) if methods else 0,
        "hypervolume": contest.yardstick.whole if methods else 0.0,
    }
    used = {"solves": options.ceiling, "time_limit": time_limit, "seeds": seeds, "seed": seed, **asdict(chosen)}
    if within:
        used["level_bounds"] = described(options)["level_bounds"]
    return Comparison(loaded, contest.status, methods, fronts, reference, used, tuple(notes))

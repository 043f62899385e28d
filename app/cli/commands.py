"""The commands and their options. What each does is the function of the same name in `actions`.

They stand apart so that --help and a mistyped flag are answered before any solver is loaded.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

from lexfront.cli import flags as o
from lexfront.cli.help_pages import CommandHelp, OverviewHelp
from lexfront.version import __version__

app = Typer(
    cls=OverviewHelp,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def command(*groups: Callable[..., None]) -> Callable[[Callable[..., None]], None]:
    """Declare a command. It has its own options, and then those of each shared group."""

    def declare(own: Callable[..., None]) -> None:
        def run(**arguments: Any) -> None:
            from lexfront.cli import actions, inputs

            raise Exit(getattr(actions, own.__name__)(inputs.Given(arguments)))

        options = [option for part in (own, *groups) for option in inspect.signature(part).parameters.values()]
        run.__annotations__ = {option.name: option.annotation for option in options}
        run.__dict__["__signature__"] = inspect.Signature(options)
        app.command(own.__name__, cls=CommandHelp, help=own.__doc__)(run)

    return declare


def _version(wanted: bool) -> None:
    if wanted:
        print(f"lexfront {__version__}")
        raise Exit


@app.callback()
def overview(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Pareto fronts of linear and mixed-integer problems with intuitionistic fuzzy data.

    Exit status: 0 a result, 1 infeasible, unbounded or dominated, 2 bad input, 3 solver failure, 130 interrupted.
    """


@command(o.outputs, o.reading, o.limits, o.solver, o.constants)
def front(
    problem: o.ProblemName,
    method: Annotated[str, Option(metavar="NAME", help="hybrid, grid, sobol or complete.")] = "hybrid",
    solves: o.Solves = None,
    level_bound: o.LevelBound = None,
    max_error: Annotated[
        str | None, Option(metavar="E", help="Go on until the proven error is at most this share: 0.02 or 2%.")
    ] = None,
    points: o.Points = None,
    local_search: Annotated[
        bool | None,
        Option(
            "--local-search/--no-local-search",
            help="Also search among the plans of an integer problem. The hybrid does by default under a time limit.",
            show_default=False,
        ),
    ] = None,
    seed: o.Seed = 0,
    jobs: o.Jobs = None,
    time_limit: o.TimeLimit = None,
    checkpoint: Annotated[
        Path | None, Option(metavar="FILE", help="Save as the run goes; resume if it exists.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
) -> None:
    """Find the Pareto front: the best trade-offs between the objectives."""


@command(o.bounds, o.outputs, o.reading, o.limits, o.solver, o.constants)
def solve(
    problem: o.ProblemName,
    priority: o.Priority = None,
    concede: o.Concede = None,
    jobs: o.Jobs = None,
    time_limit: o.TimeLimit = None,
) -> None:
    """Find one Pareto optimal plan, within bounds on the objectives."""


@command(o.outputs, o.reading, o.limits, o.solver, o.constants)
def compare(
    problem: o.ProblemName,
    solves: Annotated[int | None, Option(metavar="N", help="Solves for each run; 200 by default.")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Compare at equal time instead.")] = None,
    level_bound: o.LevelBound = None,
    reference_time: Annotated[
        float | None, Option(metavar="SECONDS", help="How long listing the exact front may take.")
    ] = None,
    with_: Annotated[
        list[Path] | None,
        Option(
            "--with", metavar="FILE", help="Also score this result file, or table with a column for each objective."
        ),
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="Runs of each seeded method.")] = 3,
    seed: Annotated[int, Option(metavar="N", help="The first seed.")] = 0,
    jobs: o.Jobs = None,
) -> None:
    """Compare how well the hybrid, the grid and Sobol sampling cover the front."""


@command(o.reading, o.limits)
def check(
    problem: o.ProblemName,
    plan: o.Plan,
    point: Annotated[int | None, Option(metavar="N", help="Check only this one of the file's plans.")] = None,
    tolerance: Annotated[float, Option(metavar="T", help="How far each number of the plan may be off.")] = 0.0,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the audit as JSON.")] = None,
) -> None:
    """Audit a plan: is it feasible, and is it Pareto optimal?"""


@command(o.reading)
def dispatch(
    problem: o.ProblemName,
    plan: o.Plan,
    actual: Annotated[
        Path | None,
        Option(metavar="TABLES", help="The tables and rows that are known, with plain numbers. The rest are likely."),
    ] = None,
    point: Annotated[int | None, Option(metavar="N", help="Which of the file's plans.")] = None,
    any_route: o.AnyRoute = False,
    time_limit: o.TimeLimit = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the shipments: .json, .xlsx or .csv.")] = None,
) -> None:
    """Turn a plan into plain shipments, for data that are now known."""


@command(o.reading, o.limits)
def compromise(
    problem: o.ProblemName,
    method: Annotated[
        list[str] | None, Option(metavar="NAME", help="zimmermann, angelov or goal; by default all.")
    ] = None,
    goal: Annotated[list[str] | None, Option(metavar="NAME=LEVEL", help="A goal; by default the best level.")] = None,
    hesitation: Annotated[
        float, Option(metavar="T", help="The share of a range that Angelov's method never rejects.")
    ] = 0.1,
    out: o.Out = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Write a report of the plans on the front.")
    ] = None,
    solves: Annotated[int | None, Option(metavar="N", help="Solves for the report's front; 200 by default.")] = None,
    jobs: o.Jobs = None,
) -> None:
    """Solve by the compromise methods that use levels alone, and audit their plans."""


@command(o.outputs, o.reading)
def stress(
    problem: o.ProblemName,
    plans: Annotated[
        list[Path], Argument(metavar="PLAN...", help="Plan or result files, or tables; several are set side by side.")
    ],
    point: Annotated[
        int | None, Option(metavar="N", help="Only this plan of a front; by default up to 50, well spread.")
    ] = None,
    with_: Annotated[list[Path] | None, Option("--with", metavar="PLAN", help="A further PLAN.")] = None,
    draws: Annotated[int, Option(metavar="N", help="How many random sets of data.")] = 1000,
    correlation: Annotated[
        float, Option(metavar="R", help="From 0 (every number on its own) to 1 (all low or all high together).")
    ] = 0.0,
    any_route: o.AnyRoute = False,
    seed: o.Seed = 0,
    jobs: o.Jobs = None,
    time_limit: o.TimeLimit = None,
    solve_time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="The limit for one plan in one draw.")
    ] = None,
) -> None:
    """Try plans on random data: how often do they fall short, where, and at what cost?"""


@command()
def generate(
    sources: Annotated[int, Option(metavar="M", help="The number of sources.")],
    destinations: Annotated[int, Option(metavar="N", help="The number of destinations.")],
    out: Annotated[Path, Option(metavar="PATH", help="A .json model, an .xlsx workbook, or a folder for CSV tables.")],
    conveyances: Annotated[int, Option(metavar="K", help="The number of conveyances, for a solid problem.")] = 0,
    depots: Annotated[int, Option(metavar="N", help="The number of depots, through which everything passes.")] = 0,
    products: Annotated[int, Option(metavar="N", help="The number of products, which share the routes.")] = 0,
    objectives: Annotated[int, Option(metavar="P", help="The number of objectives.")] = 2,
    fixed_charge: Annotated[bool, Option("--fixed-charge", help="Charge for each route that is used.")] = False,
    geographic: Annotated[bool, Option("--geographic", help="Let rates follow distances on a map.")] = False,
    sites: Annotated[bool, Option("--sites", help="Give sources fixed costs and ample capacity.")] = False,
    periods: Annotated[int, Option(metavar="N", help="The number of periods, with stock between them.")] = 0,
    seed: o.Seed = 0,
    shape: Annotated[str, Option(metavar="NAME", help=o.SHAPES)] = "tifn",
) -> None:
    """Write a random, feasible transportation scenario, also as a template to edit."""


@command(o.reading)
def convert(
    problem: o.ProblemName,
    out: Annotated[Path, Option(metavar="PATH", help="A .json model; for a network also an .xlsx file or a folder.")],
) -> None:
    """Write the problem, as read with its flags, as a JSON model or as tables."""


@command()
def report(
    result: Annotated[Path, Argument(metavar="FRONT.json", help="What solve, front or compare wrote with --out.")],
    out: Annotated[Path, Option(metavar="FILE.html", help="The page; or a .csv, .xlsx or .json file.")],
    mark: Annotated[list[Path] | None, Option(metavar="RESULT.json", help="Also show this result's points.")] = None,
    with_: Annotated[
        list[Path] | None,
        Option("--with", metavar="RESULT.json", help="Draw this front too, and compare a plan of each."),
    ] = None,
    points: o.Points = None,
) -> None:
    """Make a report page from a result file."""


@command(o.bounds, o.reading, o.constants)
def export(
    problem: o.ProblemName,
    out: Annotated[Path, Option(metavar="FILE", help="An .lp or .mps file.")],
    strict_gap: o.StrictGap = None,
) -> None:
    """Write the first stage of what solve optimises, for another solver."""

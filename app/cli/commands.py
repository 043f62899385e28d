"""The commands and their options. What they do is in `actions`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

from lexfront import __version__
from lexfront.cli import options as o

app = Typer(
    add_completion=False, pretty_exceptions_enable=False, context_settings={"help_option_names": ["-h", "--help"]}
)


def _run(action: str, arguments: dict[str, Any]) -> None:
    from lexfront.cli import actions

    raise Exit(getattr(actions, action)(arguments))


def _version(wanted: bool) -> None:
    if wanted:
        print(f"lexfront {__version__}")
        raise Exit


@app.callback()
def overview(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Pareto fronts of linear and mixed-integer problems with intuitionistic fuzzy data. Try: lexfront front demo

    Exit status: 0 a result, 1 infeasible, unbounded or dominated, 2 bad input, 3 solver failure, 130 interrupted.
    """


@app.command()
def front(
    problem: o.ProblemName,
    method: Annotated[str, Option(metavar="NAME", help="hybrid, grid, sobol or complete.")] = "hybrid",
    solves: o.Solves = None,
    seed: o.Seed = 0,
    jobs: o.Jobs = None,
    time_limit: o.TimeLimit = None,
    checkpoint: Annotated[
        Path | None, Option(metavar="FILE", help="Save as the run goes; resume if it exists.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
    out: o.Out = None,
    report: o.Report = None,
    maximize: o.Maximize = None,
    order: o.Order = None,
    ranking: o.Ranking = None,
    shape: o.Shape = None,
    encoding: o.Encoding = None,
    formulation: o.Formulation = None,
    solver: o.Solver = "highs",
    solve_time_limit: o.SolveTimeLimit = None,
    mip_gap: o.MipGap = 0.0,
    strict_gap: o.StrictGap = None,
    big_l: o.BigL = None,
    big_m: o.BigM = None,
) -> None:
    """Compute the Pareto front."""
    _run("front", locals())


@app.command()
def solve(
    problem: o.ProblemName,
    objective: o.Objective = None,
    bound: o.Bounds = None,
    level_bound: o.LevelBounds = None,
    weight: o.Weights = None,
    priority: o.Priority = None,
    concede: o.Concede = None,
    time_limit: o.TimeLimit = None,
    out: o.Out = None,
    report: o.Report = None,
    maximize: o.Maximize = None,
    order: o.Order = None,
    ranking: o.Ranking = None,
    shape: o.Shape = None,
    encoding: o.Encoding = None,
    formulation: o.Formulation = None,
    solver: o.Solver = "highs",
    solve_time_limit: o.SolveTimeLimit = None,
    mip_gap: o.MipGap = 0.0,
    strict_gap: o.StrictGap = None,
    big_l: o.BigL = None,
    big_m: o.BigM = None,
) -> None:
    """Find one Pareto optimal plan, within bounds on the objectives."""
    _run("solve", locals())


@app.command()
def compare(
    problem: o.ProblemName,
    solves: Annotated[int | None, Option(metavar="N", help="Solves for each run; 200 by default.")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Compare at equal time instead.")] = None,
    seeds: Annotated[int, Option(metavar="N", help="Runs of each seeded method.")] = 3,
    seed: Annotated[int, Option(metavar="N", help="The first seed.")] = 0,
    jobs: o.Jobs = None,
    out: o.Out = None,
    report: o.Report = None,
    maximize: o.Maximize = None,
    order: o.Order = None,
    ranking: o.Ranking = None,
    shape: o.Shape = None,
    encoding: o.Encoding = None,
    formulation: o.Formulation = None,
    solver: o.Solver = "highs",
    solve_time_limit: o.SolveTimeLimit = None,
    mip_gap: o.MipGap = 0.0,
    strict_gap: o.StrictGap = None,
    big_l: o.BigL = None,
    big_m: o.BigM = None,
) -> None:
    """Compare how well the hybrid, the grid and Sobol sampling cover the front."""
    _run("compare", locals())


@app.command()
def check(
    problem: o.ProblemName,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A .json plan or result file, or a .csv or .xlsx table.")],
    tolerance: Annotated[float, Option(metavar="T", help="How far each number of the plan may be off.")] = 0.0,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the audit as JSON.")] = None,
    maximize: o.Maximize = None,
    order: o.Order = None,
    ranking: o.Ranking = None,
    shape: o.Shape = None,
    encoding: o.Encoding = None,
    solve_time_limit: o.SolveTimeLimit = None,
    strict_gap: o.StrictGap = None,
) -> None:
    """Audit a plan: is it feasible, and is it Pareto optimal?"""
    _run("check", locals())


@app.command()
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
    maximize: o.Maximize = None,
    order: o.Order = None,
    ranking: o.Ranking = None,
    shape: o.Shape = None,
    encoding: o.Encoding = None,
    solve_time_limit: o.SolveTimeLimit = None,
    strict_gap: o.StrictGap = None,
) -> None:
    """Solve by the compromise methods that use levels alone, and audit their plans."""
    _run("compromise", locals())


@app.command()
def generate(
    sources: Annotated[int, Option(metavar="M", help="The number of sources.")],
    destinations: Annotated[int, Option(metavar="N", help="The number of destinations.")],
    out: Annotated[Path, Option(metavar="PATH", help="A .json model, an .xlsx workbook, or a folder for CSV tables.")],
    conveyances: Annotated[int, Option(metavar="K", help="The number of conveyances, for a solid problem.")] = 0,
    objectives: Annotated[int, Option(metavar="P", help="The number of objectives.")] = 2,
    fixed_charge: Annotated[bool, Option("--fixed-charge", help="Charge for each route that is used.")] = False,
    seed: o.Seed = 0,
    shape: Annotated[str, Option(metavar="NAME", help="tifn, triangular, trapezoidal or trapezoidal-ifn.")] = "tifn",
) -> None:
    """Write a random, feasible transportation scenario, also as a template to edit."""
    _run("generate", locals())


@app.command()
def report(
    result: Annotated[Path, Argument(metavar="FRONT.json", help="What solve, front or compare wrote with --out.")],
    out: Annotated[Path, Option(metavar="FILE.html", help="The page; or a .csv or .xlsx export.")],
    mark: Annotated[list[Path] | None, Option(metavar="RESULT.json", help="Also show this result's points.")] = None,
) -> None:
    """Make a report page from a result file."""
    _run("report", locals())


@app.command()
def export(
    problem: o.ProblemName,
    out: Annotated[Path, Option(metavar="FILE", help="An .lp or .mps file.")],
    objective: o.Objective = None,
    bound: o.Bounds = None,
    level_bound: o.LevelBounds = None,
    weight: o.Weights = None,
    maximize: o.Maximize = None,
    order: o.Order = None,
    ranking: o.Ranking = None,
    shape: o.Shape = None,
    encoding: o.Encoding = None,
    strict_gap: o.StrictGap = None,
    big_l: o.BigL = None,
    big_m: o.BigM = None,
) -> None:
    """Write the first stage of a scalarised problem for another solver."""
    _run("export", locals())

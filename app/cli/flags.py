"""The arguments and options that several commands share. A group of them is the signature of a function."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

SHAPES = (
    "One of tifn, triangular, trapezoidal, trapezoidal-ifn, lr-ifn, pythagorean, fermatean, interval-valued and "
    "interval-valued-ifn. Reference functions follow a colon: lr-ifn:power2."
)
HEADINGS = {
    "Arguments": [],
    "What to do": [],
    "When to stop": ["--solves", "--time-limit", "--max-error", "--reference-time", "--solve-time-limit", "--mip-gap"],
    "What to write": ["--out", "--report", "--points", "--checkpoint"],
    "Which objectives count": ["--objectives", "--maximize", "--objective-row", "--sum", "--per-km"],
    "Rules of a network": ["--exact-demand", "--shortage", "--whole-units", "--max-open", "--single-source"],
    "Uncertain numbers": ["--shape", "--spread", "--likely", "--cautious", "--order", "--ranking"],
    "Reading tables": ["--column", "--sheet", "--encoding"],
    "Solver": ["--back-end", "--formulation", "--solver", "--strict-gap", "--big-l", "--big-m"],
    "Running": ["--seed", "--jobs", "--scheduler", "--help"],
}
"""The headings of --help, in order, with their flags."""

ProblemName = Annotated[
    str,
    Argument(
        metavar="PROBLEM",
        show_default=False,
        help="A .json, .mop, .mps, .lp or .vlp model, a folder of CSV tables, a workbook, or a built-in name: "
        "demo, mills, pasta, mahajan-gupta, ghosh, aneja-nair, tied-levels.",
    ),
]
Plan = Annotated[Path, Argument(metavar="PLAN", help="A .json plan or result file, or a .csv or .xlsx table.")]
AnyRoute = Annotated[bool, Option("--any-route", help="Do not prefer the routes that the plan uses.")]
Out = Annotated[Path | None, Option(metavar="FILE", help="Write the result: .json, or a .csv or .xlsx export.")]

Priority = Annotated[
    list[str] | None, Option(metavar="A,B", help="Optimise A, then B among A's optima, then the rest; with no weights.")
]
Concede = Annotated[
    list[str] | None,
    Option(metavar="NAME=AMOUNT", help="With --priority: give up 5, or 2%, of this level for the later objectives."),
]

LevelBound = Annotated[
    list[str] | None, Option(metavar="NAME=LEVEL", help="The worst level of this objective that is of interest.")
]

Solves = Annotated[
    int | None,
    Option(metavar="N", help="The most solves: 200 by default, and none with --time-limit, --max-error or complete."),
]
Points = Annotated[
    int | None, Option(metavar="N", help="Keep at most N points, chosen to cover the front best, with each extreme.")
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same result.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Workers; by default one per core, up to 8.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with what has been found.")]


StrictGap = Annotated[
    float | None, Option(metavar="GAP", help="The margin of a strict inequality; about 1e-4 by default.")
]


def bounds(
    objective: Annotated[
        str | None, Option(metavar="NAME", help="The objective to optimise; by default the first, or the shortage.")
    ] = None,
    bound: Annotated[
        list[str] | None,
        Option(metavar="NAME=NUMBER", help="The worst fuzzy value that this objective may have (the paper's ε)."),
    ] = None,
    level_bound: LevelBound = None,
    weight: Annotated[
        list[str] | None, Option(metavar="NAME=WEIGHT", help="The weight (λ) of another objective; by default 0.01.")
    ] = None,
) -> None:
    """Problem (9)."""


def outputs(
    out: Out = None,
    report: Annotated[Path | None, Option(metavar="FILE.html", help="Write a report page that works offline.")] = None,
) -> None:
    """Where the result goes."""


def reading(
    maximize: Annotated[list[str] | None, Option(metavar="NAME", help="Maximise this objective.")] = None,
    objective_row: Annotated[
        list[str] | None, Option(metavar="NAME", help="This constraint is a further objective instead.")
    ] = None,
    order: Annotated[
        str | None, Option(metavar="NAME", help="How all inequalities compare: componentwise or lexicographic.")
    ] = None,
    ranking: Annotated[str | None, Option(metavar="NAME", help="accuracy, ghosh, or a matrix as JSON rows.")] = None,
    shape: Annotated[
        str | None, Option(metavar="NAME", help=f"The numbers in tables, or of --spread. {SHAPES}")
    ] = None,
    objectives: Annotated[
        list[str] | None, Option(metavar="A,B", help="Only these objectives, or columns of tables, count.")
    ] = None,
    column: Annotated[
        list[str] | None, Option(metavar="ROLE=HEADING", help="A heading that is not recognised: source=Werk.")
    ] = None,
    sheet: Annotated[
        list[str] | None, Option(metavar="ROLE=NAME", help="A sheet or file that is not recognised: routes=Strecken.")
    ] = None,
    sum: Annotated[
        list[str] | None, Option(metavar="NAME=A,B", help="One objective that is the sum of these columns.")
    ] = None,
    per_km: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=RATE",
            help="Add the rate times the great-circle distance to each route; with no routes, make them.",
        ),
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The code page of CSV files that are not Unicode, such as cp1250.")
    ] = None,
    exact_demand: Annotated[bool, Option("--exact-demand", help="Meet each demand exactly, with no surplus.")] = False,
    shortage: Annotated[
        bool, Option("--shortage", help="Let demand go unmet; the total is a further objective, and solve's first.")
    ] = False,
    whole_units: Annotated[bool, Option("--whole-units", help="Ship whole numbers only.")] = False,
    max_open: Annotated[
        list[str] | None, Option(metavar="SITES=N", help="Open at most N sources, or depots: depots=2.")
    ] = None,
    single_source: Annotated[
        bool, Option("--single-source", help="Bring each product to a destination by one route.")
    ] = False,
    likely: Annotated[bool, Option("--likely", help="Take every number at its likely value.")] = False,
    cautious: Annotated[
        bool,
        Option(
            "--cautious", help="Take supplies and capacities at their lowest, so that a plan holds when demand is high."
        ),
    ] = False,
    spread: Annotated[
        list[str] | None,
        Option(metavar="NAME=LOW%,HIGH%", help="Make this objective or right side fuzzy; * matches any text."),
    ] = None,
) -> None:
    """The keywords of `load`."""


def limits(
    back_end: Annotated[
        str | None, Option(metavar="NAME", help="highs or flow; by default flow for large networks.")
    ] = None,
    solve_time_limit: Annotated[float | None, Option(metavar="SECONDS", help="The limit for one solve.")] = None,
    strict_gap: StrictGap = None,
) -> None:
    """The settings of any solver."""


def solver(
    formulation: Annotated[str | None, Option(metavar="NAME", help="fast (the default) or paper.")] = None,
    solver: Annotated[
        str, Option(metavar="NAME", help="highs; for the paper formulation also cbc or any PuLP solver.")
    ] = "highs",
    mip_gap: Annotated[
        float, Option(metavar="GAP", help="The relative gap at which a mixed-integer solve may stop.")
    ] = 0.0,
) -> None:
    """The choice of solver."""


def constants(
    big_l: Annotated[float | None, Option(metavar="L", help="The paper's L; derived by default.")] = None,
    big_m: Annotated[float | None, Option(metavar="M", help="The paper's m; derived by default.")] = None,
) -> None:
    """Those of the paper formulation."""

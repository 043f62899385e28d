"""Getting problems in and out."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from lexfront.exact.errors import InputError, shown
from lexfront.exact.modelling.model import Model
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.spreads import Spread, require_possible_equalities, with_spreads
from lexfront.exact.numbers.fuzzy import NumberLike, is_lexicographic
from lexfront.exact.numbers.ranking import RankingLike
from lexfront.exact.numbers.shapes import shape_named
from lexfront.scenarios.files.writing import keep_copy, write_json
from lexfront.scenarios.formats.objective_rows import with_objective_rows
from lexfront.scenarios.formats.problem_document import problem_document
from lexfront.scenarios.formats.solver_models import is_solver_model
from lexfront.scenarios.formats.stated_objectives import with_chosen_objectives
from lexfront.scenarios.loading import PUBLISHED, adjusted, find_problem, holds_tables
from lexfront.scenarios.networks.cases import in_case
from lexfront.scenarios.networks.derived_limits import with_sound_limits
from lexfront.scenarios.networks.generator import generate_scenario
from lexfront.scenarios.networks.mixed_case import warn_of_mixed_case
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.senses import warn_of_senses
from lexfront.scenarios.networks.transport import Scenario
from lexfront.scenarios.networks.variants import varied
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.csv_writing import write_folder
from lexfront.scenarios.tables.frames import holds_frames, scenario_of_frames
from lexfront.scenarios.tables.scenario import tables_of
from lexfront.scenarios.tables.transcribing import transcribed
from lexfront.scenarios.tables.workbook import write_workbook

PathLike: TypeAlias = str | os.PathLike[str]
ProblemLike: TypeAlias = Problem | Model | PathLike


@transcribed
def load(
    problem: ProblemLike | Mapping[str, Any],
    *,
    maximize: str | Sequence[str] = (),
    order: str | None = None,
    ranking: "RankingLike | None" = None,
    shape: str | None = None,
    encoding: str | None = None,
    objectives: str | Sequence[str] = (),
    column: Mapping[str, str | Sequence[str]] | None = None,
    sheet: Mapping[str, str | Sequence[str]] | None = None,
    sum: Mapping[str, str | Sequence[str]] | None = None,
    per_km: "Mapping[str, NumberLike] | None" = None,
    exact_demand: bool = False,
    shortage: bool = False,
    whole_units: bool = False,
    max_open: Mapping[str, int] | None = None,
    single_source: bool = False,
    likely: bool = False,
    cautious: bool = False,
    objective_row: str | Sequence[str] = (),
    spread: Mapping[str, Spread] | None = None,
) -> Problem:
    """A problem from a built-in name, a model file (JSON, MOP, MPS, LP, VLP), CSV tables, a workbook, or a `Model`.

    Tables may also be pandas frames, in a mapping with the keys "routes", "supply" and "demand". `objectives` names the
    objectives, of tables or a model; `column` and `sheet` map roles to headings and to names that are not recognised.
    `sum` adds columns up, as in {"cost": ["freight", "handling"]}, and `per_km` adds a rate times a route's length.

    `maximize` names objectives to maximise, `order` sets how all inequalities compare, and `ranking` replaces the
    ranking. `shape` is the shape of the numbers in tables, and `encoding` that of CSV files that are not Unicode.
    In a network, `exact_demand` forbids delivering more than is asked for, `shortage` lets demand go unmet and makes
    the total unmet a further objective, and `whole_units` makes every parameter of every flow whole.
    `max_open`, such as {"depots": 2}, limits the open sources or depots; `single_source` gives each demand one route.
    `likely` puts every number at its likely value, and `cautious` every supply or other limit at its tightest.

    `objective_row` names constraints that are further objectives instead.
    `spread` makes an objective's coefficients or a constraint's right side fuzzy: {"cost": "5%,20%", "demand*": 0.1}.
    """
    named = [objectives] if isinstance(objectives, str) else objectives or ()
    choices = Choices(named, column or {}, sheet or {}, sum or {}, per_km or {})
    tabular = not isinstance(problem, Model | Problem) and not str(problem).lower().endswith(".json")
    tabular = tabular and not (isinstance(problem, str | os.PathLike) and is_solver_model(Path(problem)))
    chosen = choices.objectives
    # A problem was warned of when it was read, and an article's example is there to reproduce the article.
    fresh = bool(spread) or not (isinstance(problem, Problem) or (isinstance(problem, str) and problem in PUBLISHED))
    if cautious and order is not None and is_lexicographic(order):
        raise InputError("--cautious makes every limit hold in every parameter, which --order lexicographic does not")
    if isinstance(problem, Model | Problem):
        choices.require_none("this problem")
        problem = problem.build() if isinstance(problem, Model) else problem
    elif isinstance(problem, Mapping) and holds_frames(problem):
        problem = scenario_of_frames(problem, shape_named(shape or "tifn"), None, choices).problem()
        chosen = ()
    elif isinstance(problem, str | os.PathLike):
        source = problem if isinstance(problem, str) else Path(problem)
        problem, chosen = find_problem(source, shape, encoding, choices), () if holds_tables(source) else chosen
    else:
        raise InputError(f"expected a model, a path or the name of a built-in problem, not {shown(problem)}")
    problem = with_objective_rows(problem, [objective_row] if isinstance(objective_row, str) else objective_row or ())
    problem = with_chosen_objectives(problem, chosen)
    if spread:
        network = network_of(problem)
        problem = with_spreads(problem, spread, network.roles if network else ())
    problem = varied(problem, exact_demand, shortage, whole_units, max_open, single_source)
    if spread and not likely:
        require_possible_equalities(problem)
    problem = adjusted(problem, [maximize] if isinstance(maximize, str) else maximize, order, ranking)
    problem = with_sound_limits(in_case(problem, likely, cautious))
    if fresh:
        warn_of_mixed_case(problem)
    if tabular:
        warn_of_senses(problem)
    return problem


def save(problem: ProblemLike, path: PathLike) -> None:
    """Write the problem as a JSON model file."""
    if Path(path).suffix.lower() in (".xlsx", ".csv"):
        raise InputError(f"{path}: a problem is saved as a .json model file")
    write_json(Path(path), problem_document(load(problem)))


def generate(
    sources: int,
    destinations: int,
    *,
    conveyances: int = 0,
    depots: int = 0,
    products: int = 0,
    objectives: int = 2,
    fixed_charge: bool = False,
    geographic: bool = False,
    sites: bool = False,
    periods: int = 0,
    seed: int = 0,
    shape: str = "tifn",
    out: PathLike | None = None,
) -> Problem:
    """A random, feasible transportation problem. `out` also writes it: as .json, as .xlsx, or as a folder of CSV.

    With `geographic`, rates follow the distances between places in a square, and the data have two decimals. With
    `depots`, everything passes through one of them. `products` share the routes and their rates. With `sites`,
    sources have fixed costs and ample capacity. With `periods`, demand has a season, and destinations may hold stock.
    """
    scenario = generate_scenario(
        sources,
        destinations,
        conveyances,
        objectives,
        fixed_charge,
        seed,
        shape,
        geographic,
        depots,
        products,
        sites,
        periods,
    )
    problem = scenario.problem()
    if out is None:
        return problem
    path = Path(out)
    if path.suffix.lower() == ".json":
        save(problem, path)
    else:
        write_tables(scenario, path)
    return problem


def write_tables(scenario: Scenario, path: Path) -> None:
    """Write a workbook or a folder of CSV files, and keep a copy of what they replace."""
    tables = tables_of(scenario)
    if path.suffix.lower() == ".xlsx":
        keep_copy(path)
        write_workbook(path, tables)
    elif path.suffix.lower() in (".csv", ".xls") and not path.is_dir():
        raise InputError(f"{path}: a scenario has several tables; name a folder, an .xlsx or a .json file")
    elif stale := [t for t in ("capacity", "depots", "stock") if t not in tables and (path / f"{t}.csv").exists()]:
        raise InputError(f"{path}: holds the {stale[0]}.csv of another scenario; choose another folder")
    else:
        for name in tables:
            keep_copy(path / f"{name}.csv")
        write_folder(path, tables)

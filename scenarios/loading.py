"""Finding a problem by its name or path, and applying the options that change it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import is_lexicographic
from lexfront.exact.numbers.ranking import RankingLike, ranking_for
from lexfront.exact.numbers.shapes import shape_named
from lexfront.scenarios.formats.solver_models import is_solver_model, read_solver_model
from lexfront.scenarios.networks.generator import generate_scenario
from lexfront.scenarios.networks.recognition import route_limits
from lexfront.scenarios.tables.books import BOOK_SUFFIXES
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.scenario_reading import read_scenario
from lexfront.scenarios.tables.shelf import TABLE_SUFFIXES

_BUILT_IN_TABLES = ("mills", "pasta")
PUBLISHED = ("mahajan-gupta", "ghosh", "aneja-nair")
BUILT_IN = ("demo", *_BUILT_IN_TABLES, *PUBLISHED, "tied-levels")
_DATA = Path(__file__).parent / "data"


def find_problem(source: str | Path, shape: str | None, encoding: str | None, choices: Choices) -> Problem:
    """A built-in problem, a model file, a folder of CSV tables or a workbook. ``./demo`` is a path, ``demo`` is not."""
    path, suffix = Path(source), Path(source).suffix.lower()
    if source == "demo":
        problem = replace(generate_scenario(12, 12, objectives=3, seed=1, shape=shape or "tifn").problem(), name="demo")
    elif source in _BUILT_IN_TABLES:
        return read_scenario(_DATA / source, shape_named(shape or "tifn"), None, choices).problem()
    elif source in BUILT_IN:
        problem = _read_model(_DATA / f"{source}.json")
    elif not os.path.exists(path) or source == "":
        if suffix or len(path.parts) > 1:
            raise InputError(f"{path}: no such file or folder")
        cause = unknown("built-in problem", str(source), BUILT_IN)
        raise InputError(f"there is no file or folder {shown(str(source))}, and it is an {cause}")
    elif holds_tables(source):
        return read_scenario(path, shape_named(shape or "tifn"), encoding, choices).problem()
    elif is_solver_model(path):
        problem = read_solver_model(path, shape_named(shape or "tifn"), encoding, choices.objectives)
    else:
        problem = _read_model(path)
    choices.require_none(str(source))
    if shape is not None and shape_named(shape) is not problem.shape:
        raise InputError(
            f"{source} declares the shape {problem.shape.name}; only tables and other solvers' files take one"
        )
    return problem


def holds_tables(source: str | Path) -> bool:
    """Whether the problem is read from tables, whose reader itself chooses the objectives."""
    if source in BUILT_IN:
        return source in _BUILT_IN_TABLES
    suffix = Path(source).suffix.lower()
    return Path(source).is_dir() or (suffix in (*BOOK_SUFFIXES, *TABLE_SUFFIXES) and suffix != ".txt")


def _read_model(path: Path) -> Problem:
    from lexfront.scenarios.formats.problem_file import read_problem  # Tables do without pydantic, which loads slowly.

    return read_problem(path)


def adjusted(problem: Problem, maximize: Sequence[str], order: str | None, ranking: "RankingLike | None") -> Problem:
    """The problem with some objectives maximised, all its inequalities in one order, or another ranking."""
    if maximize:
        sign = problem.objectives.sign.copy()
        sign[[problem.objectives.position(name) for name in maximize]] = -1
        problem = replace(problem, objectives=replace(problem.objectives, sign=sign))
    if order is not None:
        lexicographic = (problem.constraints.relation != 0) & is_lexicographic(order) & ~route_limits(problem)
        problem = replace(problem, constraints=replace(problem.constraints, lexicographic=lexicographic))
    return problem if ranking is None else replace(problem, ranking=ranking_for(ranking, problem.shape))

"""Reading the fronts from elsewhere that a comparison also scores."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lexfront.api.beside import require_same_goals
from lexfront.api.problems import PathLike
from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.plans import Plan
from lexfront.hybrid.comparing.contest import RIVALS
from lexfront.results.result import Result
from lexfront.scenarios.tables.books import BOOK_SUFFIXES
from lexfront.scenarios.tables.levels import read_level_table
from lexfront.scenarios.tables.shelf import TABLE_SUFFIXES

_RECOMPUTED = 100
"""So many plans of a result file are put into the problem's objectives, to see that they are the same."""


def read_rivals(problem: Problem, paths: PathLike | Iterable[PathLike], encoding: str | None) -> dict[str, Floats]:
    """Each file's levels, under its name; or under its whole path, where that is needed to tell it from another."""
    given = [paths] if isinstance(paths, str) or not isinstance(paths, Iterable) else list(paths)
    if odd := [path for path in given if not isinstance(path, str | os.PathLike)]:
        raise InputError(f"a front to compare with is the path of a file, not {shown(odd[0])}")
    files = list(dict.fromkeys(map(Path, given)))
    taken = [*RIVALS, *(file.name for file in files)]
    names = [file.name if taken.count(file.name) == 1 else os.path.join(file.parent, file.name) for file in files]
    return {name: _read(problem, file, encoding) for name, file in zip(names, files, strict=True)}


def _read(problem: Problem, path: Path, encoding: str | None) -> Floats:
    from lexfront.outputs.result_reading import read_result

    if path.suffix.lower() in (*TABLE_SUFFIXES, *BOOK_SUFFIXES):
        return read_level_table(problem, path, encoding)
    result = read_result(path)
    with located(str(path)):
        require_same_goals(problem, result)
        order = [result.problem.objectives.names.index(name) for name in problem.objectives.names]
        _require_same_values(problem, result, levels := result.levels[:, order])
    return levels


def _require_same_values(problem: Problem, result: Result, levels: Floats) -> None:
    """Two problems often give their objectives the same names."""
    stored, position = result.problem, problem.variables.position
    if stored.shape is not problem.shape or set(stored.variables.names) != position.keys():
        raise InputError("its objectives do not match: they are those of a problem with other variables or numbers")
    places = np.array([position[name] for name in stored.variables.names])
    for point in range(0, len(levels), 1 + len(levels) // _RECOMPUTED):
        theirs = result.points[point].solved.plan
        plan = Plan.sparse(places[theirs.variables], theirs.values)
        values, sizes = problem.objectives.forms.evaluate(plan.variables, plan.values)
        own = problem.ranking.level(values)
        if (wrong := np.abs(own - levels[point]) > tolerances.RESOLUTION * (sizes + np.abs(own))).any():
            r = int(wrong.argmax())
            raise InputError(
                f"its objectives do not match: point {point + 1} has {shown(problem.objectives.names[r])} at "
                f"{levels[point, r]:.10g}, and in this problem its plan has {own[r]:.10g}"
            )

"""The further fronts that a report draws beside its own."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.results.result import Result


def fronts_beside(problem: Problem, given: Iterable[object]) -> list[tuple[str, Result]]:
    """Each result, or the one in each file, under a name that tells it from the others and from the problem."""
    from lexfront.outputs.result_reading import read_result

    named: dict[str, Result] = {}
    for count, one in enumerate(given, 2):
        if isinstance(one, Result):
            result, place, names = one, "the front to compare with", [one.problem.name]
        elif isinstance(one, str | os.PathLike):
            result, place = read_result(Path(one)), str(one)
            names = [result.problem.name, Path(one).stem, place]
        else:
            raise InputError(f"a front to compare with is a Front or the path of a result file, not {shown(one)}")
        with located(place):
            _require_comparable(problem, result)
        free = (name for name in names if name and name != problem.name and name not in named)
        named[next(free, f"{result.problem.name or 'front'} ({count})")] = result
    return list(named.items())


def _goals(problem: Problem) -> list[str]:
    """The objectives with their senses, in the order of their names."""
    pairs = sorted(zip(problem.objectives.names, problem.objectives.sign, strict=True))
    return [f"{'min' if sign > 0 else 'max'} {shown(name)}" for name, sign in pairs]


def require_same_goals(problem: Problem, result: Result) -> None:
    if not result.points:
        raise InputError("holds no point")
    if _goals(result.problem) != _goals(problem):
        theirs, ours = (", ".join(_goals(each)) for each in (result.problem, problem))
        raise InputError(f"its objectives do not match: they are {theirs}, and the problem's are {ours}")


def _require_comparable(problem: Problem, result: Result) -> None:
    require_same_goals(problem, result)
    other = result.problem
    if other.shape != problem.shape:
        raise InputError(f"its numbers have the shape {other.shape.name}, and the first front's {problem.shape.name}")
    if not np.allclose(other.ranking.matrix[0], problem.ranking.matrix[0]):
        raise InputError("it was computed with another ranking, so its levels do not compare with the first front's")

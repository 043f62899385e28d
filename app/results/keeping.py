"""A result with only some of its points."""

from dataclasses import replace
from typing import TypeVar

from lexfront.exact.arrays import Ints
from lexfront.exact.errors import InputError
from lexfront.exact.fronts.thinning import bound_for, covering
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import require_count
from lexfront.results.result import Result

R = TypeVar("R", bound=Result)


def require_points(problem: Problem, points: int | None) -> int | None:
    """The most points to keep, if they leave room for the best in each objective."""
    if points is None:
        return None
    most, count = require_count("points", points), len(problem.objectives.names)
    if most < count:
        raise InputError(f"points must be at least {count}, to keep the best in each objective, not {most}")
    return most


def covering_places(result: Result, most: int) -> Ints:
    """The places of at most `most` points that stand for all."""
    return covering(result.problem.keys(result.parameters), most)


def thinned(result: R, points: int | None) -> R:
    """The result with at most so many points."""
    most = require_points(result.problem, points)
    return result if most is None or most >= len(result.points) else only(result, covering_places(result, most))


def only(result: R, kept: Ints) -> R:
    """The result with these points alone. It is then not complete, and its error bound speaks of them."""
    complete, levels = result.status == "complete", result.levels * result.problem.objectives.sign
    whose = "the complete front" if complete else "the front found"
    note = f"{len(kept):,} of the {len(levels):,} points of {whose} are kept, chosen to cover it"
    return replace(
        result,
        points=tuple(result.points[place] for place in kept.tolist()),
        status="budget" if complete else result.status,
        notes=(*result.notes, note),
        error_bound=None if result.error_bound is None else bound_for(levels, kept, result.error_bound),
        segments=(),
    )

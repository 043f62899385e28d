"""Giving a problem the transcript of its reading."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import ParamSpec

from lexfront.exact.modelling.problem import Problem
from lexfront.exact.transcript import Transcript, listening

_Arguments = ParamSpec("_Arguments")


def transcribed(read: Callable[_Arguments, Problem]) -> Callable[_Arguments, Problem]:
    """Make a reader add what it says to the `transcript` of the problem that it returns."""

    @wraps(read)
    def reader(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> Problem:
        with listening() as (lines, warnings):
            problem = read(*arguments, **keywords)
        if not lines and not warnings:
            return problem
        before = problem.transcript
        whole = Transcript(
            (*before.lines, *lines), tuple(dict.fromkeys((*before.warnings, *warnings))), before.switches
        )
        return replace(problem, transcript=whole)

    return reader

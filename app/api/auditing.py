"""Checking a plan from anywhere."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Unpack

from lexfront.api.points import Audit, Point
from lexfront.api.problems import PathLike, ProblemLike, load
from lexfront.exact.analysis.audit import Auditor
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError
from lexfront.exact.linear.instance import Instance
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike
from lexfront.exact.settings import Settings, SettingsKeywords, require_positive
from lexfront.exact.solving.offsets import centred
from lexfront.hybrid.solvers import solver_for
from lexfront.scenarios.formats.plan_file import plan_from, read_plans
from lexfront.scenarios.networks.implied import completed


def check(
    problem: ProblemLike,
    plan: Point | Mapping[str, NumberLike] | PathLike,
    *,
    tolerance: float = 0.0,
    point: int | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Audit:
    """Audit a point, a mapping of variables to values, a plan file or a table.

    `tolerance` is how far each number of the plan may be off, such as 0.001 for a plan cut to three decimals.
    `point` picks one of the plans in a file, counting from 1.
    """
    tolerance = require_positive("tolerance", tolerance, zero=True)
    loaded = load(problem)
    if isinstance(plan, str | os.PathLike):
        plans = read_plans(loaded, Path(plan), point=point)
        if len(plans) > 1:
            raise InputError(
                f"{plan}: holds {len(plans)} plans; pick a point, or check each point of read_front() in turn"
            )
    elif point is not None:
        raise InputError("point picks one of the plans in a file, and this is no file")
    elif isinstance(plan, Sequence):
        raise InputError("check takes one plan; check each point of a front in turn")
    else:
        plans = [completed(loaded, plan_from(loaded, plan.variables if isinstance(plan, Point) else plan))]
    return Audit(loaded, auditor_for(loaded, Settings(**settings), tolerance).audit(plans[0], Clock()))


def auditor_for(problem: Problem, settings: Settings, tolerance: float) -> Auditor:
    return Auditor(problem, Instance(centred(problem), settings), solver_for, tolerance)

"""The plans that `dispatch` and `stress` are given, each with its trade-off."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from lexfront.api.points import Point
from lexfront.api.problems import PathLike
from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, counted, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike
from lexfront.exact.settings import require_count
from lexfront.exact.size_limits import LARGEST_NUMBER
from lexfront.exact.solving.plans import Plan
from lexfront.outputs.point_document import origin_document
from lexfront.scenarios.files.listings import Listing, read_listing
from lexfront.scenarios.formats.plan_file import plan_from, read_plans
from lexfront.scenarios.networks.implied import completed
from lexfront.scenarios.operating.trade_offs import ChosenPlan, trade_off_of
from lexfront.scenarios.tables.books import BOOK_SUFFIXES
from lexfront.scenarios.tables.shelf import TABLE_SUFFIXES

PlanLike: TypeAlias = Point | Mapping[str, NumberLike] | PathLike | Sequence[Point]


def chosen_plans(
    problem: Problem, plan: PlanLike, point: int | None = None, encoding: str | None = None
) -> list[ChosenPlan]:
    """The plans of a file or a front, or only the one with the number `point`; or a point or a mapping by itself."""
    if isinstance(plan, str | os.PathLike):
        plans, origins = read_plans(problem, Path(plan), encoding, point), _origins(Path(plan))
        numbered = enumerate(plans, point or 1)
        return [_chosen(problem, own, origins[n - 1] if origins else {}, n) for n, own in numbered]
    if not isinstance(plan, Sequence):
        if point is not None:
            raise InputError("point picks one of the plans in a file or a front, and this is neither")
        return [_given(problem, plan, 1)]
    if not len(plan):
        raise InputError("the front holds no plan")
    if point is not None and require_count("point", point) > len(plan):
        raise InputError(f"there is no point {point:,}: the front holds {counted(len(plan), 'plan')}")
    return [_given(problem, plan[n - 1], n) for n in ([point] if point else range(1, len(plan) + 1))]


def _given(problem: Problem, plan: object, number: int) -> ChosenPlan:
    origin = origin_document(plan) | {"levels": plan.levels} if isinstance(plan, Point) else {}
    if not isinstance(values := plan.variables if isinstance(plan, Point) else plan, Mapping):
        raise InputError(f"expected a point, a front, a mapping of variables to values or a path, not {shown(plan)}")
    return _chosen(problem, completed(problem, plan_from(problem, values)), origin, number)


def _origins(path: Path) -> Sequence[Any]:
    """The entry of each plan in a file that `read_plans` has accepted. A table has none."""
    if path.suffix.lower() in (*TABLE_SUFFIXES, *BOOK_SUFFIXES) or not path.is_file():
        return []
    document = read_listing(path, "points")
    return points if isinstance(points := document.get("points"), list | Listing) else [document]


def _chosen(problem: Problem, plan: Plan, origin: Mapping[str, Any], number: int) -> ChosenPlan:
    """Priorities come first, then the rates of exchange at the point, then weights that no ε has overruled."""
    names, main, others = problem.objectives.names, origin.get("objective"), origin.get("lambda")
    asked = _weights(names, {main: 1.0, **others}) if isinstance(main, str) and isinstance(others, dict) else None
    if isinstance(order := origin.get("priority"), list) and order and all(name in names for name in order):
        trade_off = trade_off_of(problem, plan, asked, [names.index(name) for name in order])
    elif (trade := _weights(names, origin.get("trade"))) is not None:
        trade_off = trade_off_of(problem, plan, trade)
    else:
        trade_off = trade_off_of(problem, plan, None if _held_back(problem, origin) else asked)
    return ChosenPlan(plan, trade_off, number)


def _held_back(problem: Problem, origin: Mapping[str, Any]) -> bool:
    """Whether an ε may bind. If none does, the weights alone chose the plan among those with its commitments."""
    try:
        for name, bound in origin.get("epsilon", {}).items():
            level = problem.ranking.level(np.array(bound, dtype=float)) if np.ndim(bound) else bound
            if math.isclose(level, origin["levels"][name], rel_tol=tolerances.MARGIN_EFFECT):
                return True
    except (AttributeError, KeyError, TypeError, ValueError):  # A plan written by hand may hold anything here.
        return True
    return False


def _weights(names: Sequence[str], given: object) -> Floats | None:
    """The weight of each objective; None unless these are weights of the problem's own."""
    if not isinstance(given, dict) or not all(isinstance(weight, int | float) for weight in given.values()):
        return None
    if not all(0 <= weight <= LARGEST_NUMBER for weight in given.values()):
        return None
    weights = np.array([given.get(name, 0.0) for name in names], dtype=float)
    return weights if weights.any() else None

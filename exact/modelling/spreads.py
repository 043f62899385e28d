"""Making crisp data fuzzy, by a share of each number's size to either side."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.errors import InputError, listed, located, shown, unknown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.decimals import nearest_decimals
from lexfront.exact.numbers.notation import real, triangle_corners
from lexfront.exact.size_limits import LARGEST_NUMBER
from lexfront.exact.transcript import warn

Spread: TypeAlias = str | float | Sequence[str | float]
"""One share for both sides, or the lower and the upper: "10%", "5%,20%", 0.1 or (0.05, 0.2)."""

_PERCENT = re.compile(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*%\s*")


def with_spreads(problem: Problem, spreads: Mapping[str, Spread], roles: Sequence[str] = ()) -> Problem:
    """The problem with the named objectives' coefficients and constraints' right sides made triangles.

    In a network, a name may also be one of the constraints' `roles`. A name in full overrides patterns and roles, and
    of those the later overrides the earlier.
    """
    if not isinstance(spreads, Mapping) or not all(isinstance(name, str) for name in spreads):
        raise InputError(f"spread maps names to shares, as in {{'cost': '5%,20%'}}, not {shown(spreads)}")
    objectives, constraints = problem.objectives, problem.constraints
    names = (*objectives.names, *constraints.names)
    position = {name: len(objectives.names) + row for row, name in enumerate(constraints.names)}
    right, role = constraints.right, np.array(roles or [""] * len(constraints.names), dtype=str)
    # A site's amount is the factor of its binary, and a count of sites or routes is no datum.
    factors = np.isin(role, ("supply", "throughput", "site minimum", "load"))[right.row]
    factors &= problem.variables.integer[right.variable] & ~right.constant[right.row].any(axis=1)
    numbers = np.vstack([objectives.forms.coefficient, right.constant])
    numbers[objectives.forms.row.size + right.row[factors]] = right.coefficient[factors]
    owner = np.append(objectives.forms.row, np.arange(len(objectives.names), len(names)))
    fuzzy = totals(owner, numbers[:, -1] - numbers[:, 0], len(names)) > 0
    sizes = totals(owner, np.abs(numbers[:, 0]), len(names))
    shares = np.zeros((len(names), 2))
    for name in sorted(spreads, key=lambda name: "*" not in name and name not in roles):
        with located(f"--spread {name}"):
            rows = _matches(problem, name, position, roles)
            shares[rows] = _shares(spreads[name])
            if already := [shown(names[row]) for row in rows[fuzzy[rows]]]:
                raise InputError(f"the data of {listed(already)} are fuzzy already; only plain numbers take a spread")
        if not sizes[rows].any():
            warn(f"--spread {name} changes nothing: a share of zero is zero")
    changed: Bools = (shares.max(axis=1)[owner] > 0) & (numbers[:, 0] != 0)
    changed[objectives.forms.row.size :] &= ~np.isin(role, ("max open", "single source"))
    if not changed.any():
        return problem
    numbers[changed] = _triangles(numbers[changed, 0], shares[owner[changed]])[:, triangle_corners(problem.shape)]
    coefficient, constant = np.split(numbers, [objectives.forms.row.size])
    terms = right.coefficient.copy()
    terms[factors], constant[right.row[factors]] = constant[right.row[factors]], 0
    return replace(
        problem.uncertain(),
        objectives=replace(objectives, forms=replace(objectives.forms, coefficient=coefficient)),
        constraints=replace(constraints, right=replace(right, coefficient=terms, constant=constant)),
    )


def require_possible_equalities(problem: Problem) -> None:
    """Refuse equalities between a crisp sum and a fuzzy number."""
    constraints = problem.constraints
    left, right = constraints.left.constant, constraints.right.constant
    fuzzy = np.ptp(right - left, axis=1) > tolerances.PRECISION * np.abs(left).max(axis=1)
    if (rows := np.flatnonzero((constraints.relation == 0) & problem.crisp_terms & fuzzy)).size:
        what = f"{'equality' if rows.size == 1 else 'equalities'} {listed([shown(constraints.names[i]) for i in rows])}"
        raise InputError(
            f"--spread makes the {what} unsatisfiable: a sum of crisp variables cannot equal a fuzzy number. "
            "Leave such a constraint out of the spread, or make it an inequality"
        )


def without_strictness(problem: Problem, rows: Iterable[int]) -> tuple[Problem, list[str]]:
    """The problem in which a crisp sum may reach the level of these rows' fuzzy limits, and the rows that this eases.

    In the lexicographic order a tie in the level goes to the next index, where 100 is more than (90, 100, 110).
    """
    constraints, ranking = problem.constraints, problem.ranking
    right, eased, scale = constraints.right.constant.copy(), [], ranking.matrix[0].sum()
    for i in rows:
        if scale and constraints.lexicographic[i] and problem.crisp_terms[i]:
            left = constraints.left.constant[i]
            tie = left + ranking.level(right[i] - left) / scale
            if np.ptp(right[i] - left) and constraints.relation[i] * ranking.compare(tie, right[i]) > 0:
                right[i] = tie
                eased.append(constraints.names[i])
    return replace(problem, constraints=replace(constraints, right=replace(constraints.right, constant=right))), eased


def _matches(problem: Problem, name: str, constraints: Mapping[str, int], roles: Sequence[str]) -> Ints:
    """The places that a name stands for, among the objectives and then the constraints."""
    objectives = problem.objectives
    found = [objectives.position(name)] if name in objectives.names else []
    if name in constraints:
        found.append(constraints[name])
    if not found and "*" in name:
        parts = name.split("*")
        found = [place for place, own in enumerate((*objectives.names, *constraints)) if _fits(own, parts)]
    elif not found:
        found = [place for place, role in enumerate(roles, len(objectives.names)) if role == name]
        with suppress(InputError):
            found = found or [objectives.position(name)]
    if not found:
        raise InputError(unknown("objective or constraint", name, (*objectives.names, *constraints)))
    return np.array(found, dtype=np.int64)


def _fits(text: str, parts: Sequence[str]) -> bool:
    """Whether the text is these parts, with anything between them."""
    start = len(parts[0])
    for part in parts[1:-1]:
        if (start := text.find(part, start)) < 0:
            return False
        start += len(part)
    return text.startswith(parts[0]) and text[start:].endswith(parts[-1])


def _shares(spread: Spread) -> list[float]:
    sides = spread.split(",") if isinstance(spread, str) else spread if isinstance(spread, Sequence) else [spread]
    if len(sides) not in (1, 2):
        raise InputError(f"{shown(spread)} is not one share or two, such as 10% or 5%,20%")
    return [_share(side) for side in sides]


def _share(side: str | float) -> float:
    if isinstance(side, str):
        if match := _PERCENT.fullmatch(side):
            return real(float(match[1])) / 100
        if side.strip() == "0":
            return 0.0
        raise InputError(f"{shown(side)} is not a percentage of zero or more; write 10% or 5%,20%")
    if not 0 <= real(side) <= 1:
        raise InputError(f"{shown(side)} is not a share from 0 to 1; write a percentage as text, such as '10%'")
    return float(side)


def _triangles(values: Floats, shares: Floats) -> Floats:
    """Each value between its two ends, which are the decimals that a person would have written."""
    steps = np.abs(values)[:, None] * shares
    ends = nearest_decimals(values[:, None] + steps * (-1, 1), np.abs(values)[:, None] + steps)
    if np.abs(ends).max() > LARGEST_NUMBER:
        raise InputError(f"--spread gives a number of size above {LARGEST_NUMBER:g}")
    low, high = np.where(steps > 0, ends, values[:, None]).T
    return np.column_stack([np.minimum(low, values), values, np.maximum(high, values)])

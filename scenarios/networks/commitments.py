"""Explaining a network that could carry its demand, but for the choice of sites or of single sources."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lexfront.exact.clock import Clock
from lexfront.exact.errors import counted, listed
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.recognition import Network

HasPlan = Callable[[Problem], bool | None]
"""None if that could not be settled."""

_RULES = ("site minimum", "single source", "max open")
_MOST_TRIED = 50
"""Among more sites or destinations than this, the culprits are not sought one by one."""


def blocking_rules(problem: Problem, network: Network, has_plan: HasPlan, clock: Clock) -> list[str]:
    """The rules that leave no plan together, although there is one without them. Empty if they are not the cause."""

    def under(rows: Sequence[int]) -> bool | None:
        return None if clock.expired else has_plan(_keeping(problem, network, rows))

    def narrowed(groups: Sequence[Sequence[int]], kept: list[int]) -> list[int]:
        for group in map(set, groups):
            if under(rest := [row for row in kept if row not in group]) is False:
                kept = rest
        return kept

    if not (rows := network.rows_of(*_RULES).tolist()) or not under([]):
        return []
    rows = narrowed([own for role in _RULES if (own := network.rows_of(role).tolist())], rows)
    places: dict[tuple[str, str], list[int]] = {}
    for row in rows:
        places.setdefault((network.roles[row], network.about(problem, row)[0]), []).append(row)
    rows = narrowed(list(places.values()), rows) if len(places) <= _MOST_TRIED else rows
    rows = narrowed([[row] for row in rows], rows) if len(rows) <= _MOST_TRIED else rows
    if not rows:
        return []
    rules = [_rule(problem, network, role, own) for role in _RULES if (own := _among(network, role, rows))]
    lines = [f"The network could meet its demand, but not with {', together with '.join(rules)}."]
    counts = _among(network, "max open", rows)
    return lines + (_enough_sites(problem, network, counts[0], has_plan, clock) if len(counts) == 1 else [])


def _keeping(problem: Problem, network: Network, rules: Sequence[int]) -> Problem:
    kept = ~network.in_role(*_RULES)
    kept[list(rules)] = True
    return problem.only(np.flatnonzero(kept))


def _among(network: Network, role: str, rows: Sequence[int]) -> list[int]:
    return [row for row in rows if network.roles[row] == role]


def _rule(problem: Problem, network: Network, role: str, rows: list[int]) -> str:
    subjects = [network.subject(problem, row) for row in rows]
    if role == "site minimum":
        return f"the minimum that an open site must move, at {listed(subjects)}"
    if role == "single source":
        return f"just one route for {listed(subjects)} (--single-source)"
    most = problem.constraints.right.constant[rows, 0].astype(int).tolist()
    return " and ".join(
        f"at most {counted(count, 'open ' + sort.removesuffix('s'))} (--max-open {sort}={count})"
        for sort, count in zip(subjects, most, strict=True)
    )


def _enough_sites(problem: Problem, network: Network, row: int, has_plan: HasPlan, clock: Clock) -> list[str]:
    """The least count that has a plan, if there is one and time allows."""
    constraints = problem.constraints
    for count in range(int(constraints.right.constant[row, 0]) + 1, int((constraints.left.row == row).sum()) + 1):
        amounts = constraints.right.constant.copy()
        amounts[row] = count
        eased = replace(problem, constraints=replace(constraints, right=replace(constraints.right, constant=amounts)))
        if clock.expired or (found := has_plan(eased.only(np.arange(len(amounts))))) is None:
            break
        if found:
            return [f"With --max-open {network.subject(problem, row)}={count} there is a plan."]
    return []

"""Explaining an infeasible network in a planner's terms."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows, assemble
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.errors import listed
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.notation import format_real
from lexfront.exact.solving.tasks import Status
from lexfront.scenarios.networks.cases import CAUTIOUS
from lexfront.scenarios.networks.recognition import Network

_ADVICE = "With --shortage, demand may go unmet, and the total unmet becomes an objective to trade against the others."
_CAUSES = ("supply", "capacity", "throughput", "storage", "maximum", "minimum", "demand")


@dataclass(frozen=True, eq=False)
class _Limits:
    """The network's constraints and then its routes' and stocks' bounds, as rows, with every site open.

    The first three arrays hold their entries.
    """

    row: Ints
    variable: Ints
    sign: Floats
    amounts: Floats
    relation: Ints
    roles: NDArray[np.str_]
    subjects: list[str]
    stocked: Bools
    """Whether opening stock has been taken off the amount."""


@dataclass(frozen=True, eq=False)
class _Cut:
    """Rows in one role that cannot be met, the limits that hold them back, and the lack."""

    role: str
    wanted: Ints
    causes: Ints
    lack: float


def shortfalls(problem: Problem, network: Network, clock: Clock) -> list[str]:
    """Which demands or routes' minimums cannot be met within which limits, taking one parameter at a time.

    Empty if each parameter could be met on its own, and only the ascending order of the flows' parameters cannot.
    """
    limits = _limits_of(problem, network)
    lines = _explained(problem, limits, limits.amounts, "", clock)
    whole = problem.variables.integer[network.variables].all() and not problem.constraints.lexicographic.any()
    if lines or not whole or network.design.stock.labels:  # Stock need not be whole.
        return lines
    exact = (limits.roles == "demand") & (limits.relation == 0) & (limits.amounts % 1).any(axis=1)
    exact[network.unmet(problem)[0]] = False
    if exact.any():
        names = listed([limits.subjects[row] for row in np.flatnonzero(exact)])
        return [f"The demand of {names} is not whole, so whole units cannot meet it exactly.", _ADVICE]
    rounded = np.where(limits.relation[:, None] < 0, np.ceil(limits.amounts), np.floor(limits.amounts))
    return _explained(problem, limits, rounded, "whole units", clock)


def _limits_of(problem: Problem, network: Network) -> _Limits:
    constraints, variables, flows = problem.constraints, problem.variables, network.variables
    left, right, height = constraints.left, constraints.right, len(constraints.names)
    least, most = flows[variables.lower[flows, -1] > 0], flows[np.isfinite(variables.upper[flows, 0])]
    held = network.design.stock.variables
    held, sites = held[np.isfinite(variables.upper[held, 0])], np.isin(right.variable, network.design.sites.variables)
    bounded, amounts = np.concatenate([least, most, held]), network.amounts(problem) - left.constant
    names = [variables.names[v] for v in np.append(least, most).tolist()]
    names += [variables.names[v].removeprefix("stock ") for v in held.tolist()]
    return _Limits(
        np.concatenate([left.row, right.row[~sites], height + np.arange(bounded.size)]),
        np.concatenate([left.variable, right.variable[~sites], bounded]),
        np.repeat([1.0, -1.0, 1.0], [left.row.size, int((~sites).sum()), bounded.size]),
        np.vstack([amounts, variables.lower[least], variables.upper[bounded[least.size :]]]),
        np.append(constraints.relation, np.repeat([-1, 1], [least.size, most.size + held.size])),
        np.array([*network.roles, *["minimum"] * least.size, *["maximum"] * most.size, *["storage"] * held.size]),
        [network.subject(problem, row) for row in range(height)] + names,
        np.pad(left.constant.any(axis=1), (0, bounded.size)),
    )


def _explained(problem: Problem, limits: _Limits, amounts: Floats, setting: str, clock: Clock) -> list[str]:
    cases: Iterable[tuple[str, Floats]] = zip((f"parameter {k}" for k in problem.shape.labels), amounts.T, strict=True)
    if problem.constraints.lexicographic.any():
        if (problem.ranking.matrix[0] < 0).any():
            return []
        cases = [("level", problem.ranking.level(amounts))]
    elif not np.ptp(amounts, axis=1).any():
        cases = [("", amounts[:, 0])]
    elif CAUTIOUS in problem.transcript.switches:
        cases = [("the case of high demand and low supply", amounts[:, -1])]
    found: dict[tuple[str | int, ...], list[tuple[str, str]]] = {}
    for label, case in cases:
        for role in ("minimum", "demand"):
            if (cut := _bottleneck(limits, case, role, clock)) is not None:
                found.setdefault((role, *cut.wanted, *cut.causes), []).append((label, _sentence(limits, case, cut)))
                break
    lines = []
    for (label, sentence), *others in found.values():
        where = " and ".join(filter(None, (setting, label)))
        line = f"In {where}, {sentence}" if where else sentence[0].upper() + sentence[1:]
        if others:
            line += f" They also fall short in {listed([other.removeprefix('parameter ') for other, _ in others])}."
        lines.append(line)
    return lines + [_ADVICE] * any(key[0] == "demand" for key in found)


def _bottleneck(limits: _Limits, amounts: Floats, role: str, clock: Clock) -> _Cut | None:
    """Meet as much as possible of the rows in this role. Minimums come first, and so are tried without the demands."""

    def among(*roles: str) -> Bools:
        return np.isin(limits.roles, roles)

    if not (wanting := np.flatnonzero(among(role) & (limits.relation <= 0))).size:
        return None
    floored = among("balance", "minimum", role) & (limits.relation <= 0)
    capped = among("balance", *_CAUSES) & ~among(role) & (limits.relation >= 0)
    width, unit = int(limits.variable.max(initial=0)) + 1, typical(amounts)
    rows, columns = np.append(limits.row, wanting), np.append(limits.variable, width + np.arange(wanting.size))
    signs = np.append(limits.sign, np.ones(wanting.size))
    matrix = assemble(rows, columns, signs, (len(amounts), width + wanting.size))
    elastic = Rows(matrix, np.where(floored, amounts / unit, -np.inf), np.where(capped, amounts / unit, np.inf))
    cost = np.pad(np.ones(wanting.size), (width, 0))
    solution = Simplex().solve(Program.of(elastic, 0 * cost, np.full(cost.size, np.inf)), Costs([cost]), clock)
    if solution.status is not Status.SOLVED or solution.duals is None or solution.bound <= tolerances.FEASIBILITY:
        return None
    drawn = limits.variable[solution.duals[limits.row] * limits.sign > tolerances.FACE]
    binding = np.flatnonzero((np.abs(solution.duals) > tolerances.FACE) & among(*_CAUSES) & ~among(role))
    causes = np.intersect1d(binding, limits.row[np.isin(limits.variable, drawn)])
    return _Cut(role, wanting[solution.duals[wanting] > tolerances.FACE], causes, solution.bound * unit)


def _sentence(limits: _Limits, amounts: Floats, cut: _Cut) -> str:
    def named(rows: Ints, role: str) -> str:
        return f"the {role} of {listed([limits.subjects[row] for row in rows])}"

    need = amounts[cut.wanted].sum()
    wanted = f"{named(cut.wanted, cut.role)} is {format_real(need, 9)}{' in all' * (cut.wanted.size > 1)}"
    wanted += " beyond the opening stock" * bool(limits.stocked[cut.wanted].any())
    if not cut.causes.size:
        if cut.role == "minimum":
            return f"{wanted}, but at a depot on the way no route leads in from a supply, or out to a demand."
        return f"{wanted}, but no route leads there{' from a supply' * bool(np.isin(cut.wanted, limits.row).any())}."
    causes = [named(rows, role) for role in _CAUSES if (rows := cut.causes[limits.roles[cut.causes] == role]).size]
    most, verb = format_real(round(need - cut.lack, 9), 9), "arrive" if cut.role == "demand" else "be carried"
    return f"{wanted}, but with {' and '.join(causes)} at most {most} can {verb}: {format_real(cut.lack, 6)} short."

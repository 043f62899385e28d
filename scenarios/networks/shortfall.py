"""Explaining an infeasible network in a planner's terms."""

from collections.abc import Iterable

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows, assemble
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.errors import listed
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.notation import format_real
from lexfront.exact.solving.tasks import Status
from lexfront.scenarios.networks.recognition import Network


def shortfalls(problem: Problem, network: Network, clock: Clock) -> list[str]:
    """Which demands cannot be met by which supplies or capacities, taking one parameter at a time.

    Empty if each parameter could be met on its own, and only the ascending order of the flows' parameters cannot.
    """
    constraints, amounts = problem.constraints, problem.constraints.right.constant
    cases: Iterable[tuple[str, Floats]] = zip((f"parameter {k}" for k in problem.shape.labels), amounts.T, strict=True)
    if constraints.lexicographic.any():
        if (problem.ranking.matrix[0] < 0).any():
            return []
        cases = [("level", problem.ranking.level(amounts))]
    elif not np.ptp(amounts, axis=1).any():
        cases = [("", amounts[:, 0])]
    found: dict[tuple[int, ...], list[tuple[str, str]]] = {}
    for label, case in cases:
        if (cut := _bottleneck(problem, network, case, clock)) is not None:
            rows = tuple(np.concatenate(cut[:2]))
            found.setdefault(rows, []).append((label, _sentence(problem, network, case, *cut)))
    lines = []
    for (label, sentence), *others in found.values():
        line = f"In {label}, {sentence}" if label else sentence[0].upper() + sentence[1:]
        if others:
            line += f" They also fall short in {listed([other.removeprefix('parameter ') for other, _ in others])}."
        lines.append(line)
    return lines


def _bottleneck(problem: Problem, network: Network, amounts: Floats, clock: Clock) -> tuple[Ints, Ints, float] | None:
    """Ship as much as possible. If demand is left over: the demands, the limits that hold them back, and the lack."""
    left, routes, height = problem.constraints.left, len(problem.variables.names), len(amounts)
    supplying, wanting = np.isin(np.arange(height), network.rows_of("supply", "capacity")), network.rows_of("demand")
    wanting = wanting[problem.constraints.relation[wanting] <= 0]
    rows = np.concatenate([left.row, wanting])
    columns = np.concatenate([left.variable, routes + np.arange(wanting.size)])
    matrix = assemble(rows, columns, np.ones(rows.size), (height, routes + wanting.size))
    unit = typical(amounts)
    lower = np.where(np.isin(np.arange(height), wanting), amounts / unit, -np.inf)
    limits = Rows(matrix, lower, np.where(supplying, amounts / unit, np.inf))
    cost = np.pad(np.ones(wanting.size), (routes, 0))
    solution = Simplex().solve(Program.of(limits, 0 * cost, np.full(cost.size, np.inf)), Costs([cost]), clock)
    if solution.status is not Status.SOLVED or solution.duals is None or solution.bound <= tolerances.FEASIBILITY:
        return None
    demands = np.flatnonzero(solution.duals > tolerances.FACE)
    reaching = left.row[np.isin(left.variable, left.variable[np.isin(left.row, demands)])]
    return demands, np.intersect1d(np.flatnonzero(solution.duals < -tolerances.FACE), reaching), solution.bound * unit


def _sentence(problem: Problem, network: Network, amounts: Floats, demands: Ints, limits: Ints, lack: float) -> str:
    def named(rows: Ints, role: str) -> str:
        return f"the {role} of {listed([problem.constraints.names[i].removesuffix(f' ({role})') for i in rows])}"

    need, supplies = amounts[demands].sum(), np.isin(limits, network.rows_of("supply"))
    wanted = f"{named(demands, 'demand')} is {format_real(need, 9)}{' in all' * (demands.size > 1)}"
    if not limits.size:
        return f"{wanted}, but no route leads there."
    causes = [
        named(rows, role) for rows, role in ((limits[supplies], "supply"), (limits[~supplies], "capacity")) if rows.size
    ]
    most = format_real(round(need - lack, 9), 9)
    return f"{wanted}, but with {' and '.join(causes)} at most {most} can arrive: {format_real(lack, 6)} short."

"""The sheets of an export that help to choose a plan and to defend it."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from lexfront.exact.arrays import Floats, totals
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import multiply
from lexfront.exact.numbers.likely_values import likely
from lexfront.exact.solving.plans import Plan
from lexfront.outputs.allowances import allowances_of
from lexfront.outputs.layouts import labelled, layout_of
from lexfront.results.choosing import least_regret
from lexfront.results.result import Result, used_variables
from lexfront.scenarios.files.progress import announce
from lexfront.scenarios.networks.cases import at_tightest
from lexfront.scenarios.networks.recognition import network_of

Rows = Iterator[Sequence[object]]


def balanced_place(result: Result) -> int | None:
    """The place of the balanced compromise, on a front that has a middle."""
    return least_regret(result) if len(result.points) > 2 and result.points[0].label is None else None


def choice_rows(result: Result) -> Rows:
    """The points to look at first: the balanced compromise, and the best in each objective."""
    objectives, levels = result.problem.objectives, result.levels
    yield ["choice", "point", *objectives.names]
    if (place := balanced_place(result)) is not None:
        yield ["balanced compromise", place + 1, *levels[place].tolist()]
    for r, name in enumerate(objectives.names if result.points else ()):
        place = int((levels[:, r] * objectives.sign[r]).argmin())
        yield [f"best {name}", place + 1, *levels[place].tolist()]


def usage_rows(result: Result, places: Sequence[int]) -> Rows:
    """A row per point and allowance, in the likely case, and the least spare with the limits at their tightest."""
    problem, network, variables = result.problem, network_of(result.problem), used_variables(result)
    allowances = allowances_of(problem, network, variables)
    tightest = allowances_of(at_tightest(problem, network), network, variables)
    yield ["point", "kind", "name", "limit", "used", "spare", "used %", "least spare"]
    for place, entry in ((place + 1, result.points[place]) for place in places):
        announce("writing usage", place / len(result.points))
        parts = allowances.at(entry.solved.plan)
        used, limit, spare = (likely(part, problem.shape) for part in parts)
        least = tightest.at(entry.solved.plan)[2].min(axis=1)
        columns = (column.tolist() for column in (limit, used, spare, _share(used, limit), least))
        for row in zip(allowances.kinds, allowances.names, *columns, strict=True):
            yield [place, *row]


def share_rows(result: Result, places: Sequence[int]) -> Rows:
    """A row per point and route in use: what it adds to each objective's level, with its fixed charge."""
    problem, names, layout = result.problem, result.problem.objectives.names, layout_of(result.problem)
    routes, bearers = (layout.routes, layout.bearers(used_variables(result))) if layout else ({}, {})
    columns = layout.network.columns if layout else ("variable",)
    yield ["point", *columns, *(title for name in names for title in (f"{name} level", f"{name} %"))]
    for place, entry in ((place + 1, result.points[place]) for place in places):
        levels = problem.ranking.level(entry.solved.objectives)
        announce("writing shares", place / len(result.points))
        owners, table = entry.solved.plan.variables, _contributions(problem, entry.solved.plan, bearers)
        cells = np.stack([table, _share(table, levels)], axis=2).reshape(owners.size, 2 * len(names))
        for variable, row in zip(owners.tolist(), cells.tolist(), strict=True):
            if variable in routes:
                yield [place, *routes[variable], *row]
            elif layout is None or any(row[::2]):
                yield [place, problem.variables.names[variable], *[None] * (len(columns) - 1), *row]


def trade_rows(result: Result) -> Rows:
    """A row per point and ordered pair of objectives whose rate of trade is known."""
    names = result.problem.objectives.names
    yield ["point", "giving up one unit of", "buys at most", "of"]
    for place, entry in enumerate(result.points, 1):
        if (normal := entry.solved.normal) is not None:
            for a, b in permutations(range(len(names)), 2):
                if normal[b] > 0:
                    yield [place, names[a], float(normal[a] / normal[b]), names[b]]


def option_rows(result: Result) -> Rows:
    """The options that `check` must be given again, with tables, to judge these plans as the run did."""
    problem, objectives = result.problem, result.problem.objectives
    yield ["option", "value"]
    yield ["--shape", problem.shape.name]
    yield ["--ranking", problem.ranking.name or str(problem.ranking.matrix.tolist())]
    yield ["--order", "lexicographic" if problem.constraints.lexicographic.any() else "componentwise"]
    yield from ([switch, True] for switch in problem.transcript.switches)
    for name, sign in zip(objectives.names, objectives.sign, strict=True):
        if sign < 0:
            yield ["--maximize", name]
    if (network := network_of(problem)) is not None:
        flags = {
            "--exact-demand": (problem.constraints.relation[network.rows_of("demand")] == 0).any(),
            "--shortage": network.unmet(problem)[0].size and "shortage" in objectives.names,
            "--single-source": network.design.choices.variables.size,
            "--whole-units": problem.variables.integer[network.variables].all(),
        }
        yield from ([flag, True] for flag, given in flags.items() if given)
        sites, (left, right) = labelled(network.design.sites), (problem.constraints.left, problem.constraints.right)
        for row in network.rows_of("max open").tolist():
            for kind in {sites[variable][1] for variable in left.variable[left.terms(row)].tolist()}:
                yield ["--max-open", f"{kind}s={right.constant[row, 0]:.0f}"]


def _contributions(problem: Problem, plan: Plan, bearers: dict[int, list[int]]) -> Floats:
    """What each of the plan's variables adds to each level. Flows that share a charge bear it in proportion."""
    forms, count = problem.objectives.forms, len(problem.objectives.names)
    terms, places = forms.terms_in(plan.variables)
    added = problem.ranking.level(multiply(forms.coefficient[terms], plan.values[places]))
    table = totals(places * count + forms.row[terms], added, plan.variables.size * count).reshape(-1, count)
    position, sizes = {v: i for i, v in enumerate(plan.variables.tolist())}, plan.values.sum(axis=1)
    for indicator in sorted(bearers.keys() & position.keys()):
        if flows := [position[flow] for flow in bearers[indicator] if flow in position]:
            table[flows] += np.outer(sizes[flows] / sizes[flows].sum(), table[position[indicator]])
            table[position[indicator]] = 0
    return table


def _share(part: Floats, whole: Floats) -> Floats:
    """NaN, which is an empty cell, where the whole is zero."""
    return np.asarray(part / np.where(whole == 0, np.nan, whole))

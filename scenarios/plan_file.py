"""Reading plans: values by variable name, or a table of flows."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lexfront.exact.errors import InputError, InputWarning, located, shown, unknown
from lexfront.exact.files.reading import read_json
from lexfront.exact.fuzzy import parameters_of
from lexfront.exact.notation import Parameters
from lexfront.exact.plans import Plan
from lexfront.exact.problem import Problem
from lexfront.scenarios.network import network_of
from lexfront.scenarios.problem_file import problem_from
from lexfront.scenarios.tables.cells import folded
from lexfront.scenarios.tables.sheets import TABLE_SUFFIXES, read_sheet
from lexfront.scenarios.tables.table import Faults, Table


def plan_from(problem: Problem, values: Any) -> Plan:
    """The plan with these values. A variable that is left out is zero."""
    if not isinstance(values, Mapping):
        raise InputError(f"'variables' should be an object of names and numbers, not {shown(values)}")
    position, rows = problem.variables.position, {}
    faults: list[str] = []
    for name, value in values.items():
        try:
            if name not in position:
                raise InputError(unknown("variable", name, position if len(faults) < 5 else ()))
            with located(f"variable {shown(name)}"):
                rows[position[name]] = parameters_of(value, problem.shape)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return _plan(problem, rows)


def read_plans(problem: Problem, path: Path, encoding: str | None = None) -> list[Plan]:
    """The plan of a plan file or of a table of flows, or all the plans of a result file."""
    if path.suffix.lower() in (*TABLE_SUFFIXES, ".xlsx"):
        return _from_flows(problem, path, encoding)
    document = read_json(path)
    with located(str(path)):
        if isinstance(document, dict) and isinstance(points := document.get("points"), list):
            if not points:
                raise InputError("the result holds no plan")
            if "problem" in document:
                _compare_options(problem, problem_from(document["problem"]), path)
            return [_from_entry(problem, point, f"point {number}") for number, point in enumerate(points, 1)]
        return [_from_entry(problem, document, "the plan")]


def _compare_options(problem: Problem, stored: Problem, path: Path) -> None:
    """A result that was computed under other options would look dominated or infeasible for no visible reason."""
    if stored.shape is not problem.shape:
        raise InputError(f"its plans are of the shape {stored.shape.name}; give tables that --shape")
    pairs = {
        "--maximize": (stored.objectives.sign, problem.objectives.sign),
        "--ranking": (stored.ranking.matrix, problem.ranking.matrix),
        "--order": (stored.constraints.lexicographic, problem.constraints.lexicographic),
    }
    if differing := [option for option, pair in pairs.items() if not np.array_equal(*pair)]:
        message = f"{path} was computed with another {' and '.join(differing)} than it is now checked with"
        warnings.warn(message, InputWarning, stacklevel=2)


def _from_entry(problem: Problem, entry: Any, place: str) -> Plan:
    with located(place):
        if not isinstance(entry, dict) or "variables" not in entry:
            raise InputError("the key 'variables' is missing")
        return plan_from(problem, entry["variables"])


def _from_flows(problem: Problem, path: Path, encoding: str | None) -> list[Plan]:
    """One plan, or one for each value in a `point` column, as in an exported workbook."""
    if (network := network_of(problem)) is None:
        raise InputError(f"{path}: a table of flows needs a transportation problem; give this plan as JSON")
    faults = Faults()
    table = Table(read_sheet(path, ("flows", "plans"), encoding), network.columns, faults)
    amount = table.column("flow") if table.column("amount") is None else table.column("amount")
    if amount is None:
        raise InputError(f"{table.place}: the column 'amount' is missing")
    routes = {tuple(map(folded, route)): int(v) for route, v in zip(network.routes, network.variables, strict=True)}
    columns, point = [table.required(name) for name in network.columns], table.column("point")
    plans: dict[str, dict[int, Parameters]] = {}
    for row in table.rows:
        route = tuple(table.name(row, column) for column in columns)
        flows = plans.setdefault("" if point is None else table.name(row, point), {})
        if (variable := routes.get(tuple(map(folded, route)))) is None:
            for k, column in enumerate(columns):
                if folded(route[k]) not in {known[k] for known in routes}:
                    table.fault(row, column, unknown(network.columns[k], route[k], {r[k] for r in network.routes}))
                    break
            else:
                if any(table.number(row, amount, problem.shape)):
                    table.fault(row, None, f"the problem has no route from {shown(route[0])} to {shown(route[1])}")
        elif variable in flows:
            table.fault(row, None, "this route is listed twice")
        else:
            flows[variable] = table.number(row, amount, problem.shape)
    faults.raise_any()
    return [_plan(problem, flows) for flows in plans.values() or [{}]]


def _plan(problem: Problem, rows: Mapping[int, Parameters]) -> Plan:
    values = np.array(list(rows.values()), dtype=float).reshape(-1, problem.shape.size)
    return Plan.sparse(np.array(list(rows), dtype=np.int64), values)

"""Plans in tables: a row per route, a row per variable, or a row per point as in the .csv export of a front."""

from collections.abc import Callable
from pathlib import Path

from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.solving.plans import Plan
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.networks.implied import UNMET, unmet_rows, with_implied
from lexfront.scenarios.networks.recognition import Network, network_of
from lexfront.scenarios.tables.cells import folded, name_of
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.headers import roles_in
from lexfront.scenarios.tables.periods import matching
from lexfront.scenarios.tables.plan_layouts import Known, plan_table
from lexfront.scenarios.tables.quantities import Quantity, quantity_at
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.shelf import read_sheet
from lexfront.scenarios.tables.table import HEADER, REMARKS, Faults, Table
from lexfront.scenarios.tables.words import PLANS

_EXPORTED = ("point", "proven", "gap")
_LINKS = {"product": "for", "period": "in period"}

Values = dict[int, Parameters]
Finder = Callable[[int, Parameters], int | None]
"""The variable that a row with this amount is about. None if there is none; any fault is then recorded."""


def read_plan_table(problem: Problem, path: Path, encoding: str | None) -> list[Plan]:
    """One plan, or one for each value in a `point` column."""
    sheet, faults = read_sheet(path, (("flows", "plans"), PLANS), encoding), Faults()
    heads = [set(map(folded, cells)) for cells in sheet.head()]
    words = set().union(*heads)
    if exported := [place for place, titles in enumerate(heads) if titles.issuperset(_EXPORTED)]:
        plans = _by_point(problem, sheet.only(slice(exported[0], None)), faults)
    elif (network := network_of(problem)) is not None and ("source" in words or "variable" not in words):
        layers = zip(network.columns, zip(*network.routes, strict=True), strict=True)
        known = {role: {folded(name): name for name in dict.fromkeys(names)} for role, names in layers}
        table = plan_table(sheet, known, faults)
        plans = _by_row(problem, table, _route_finder(table, network, known, unmet_rows(problem, network)))
        faults.raise_any()
        return [with_implied(problem, network, Plan.of(values, problem.shape.size)) for values in plans]
    else:
        if "variable" not in words and not roles_in(sheet, "values", Choices()):
            raise InputError(f"{sheet.place}: the problem is no network, so its plan needs a column 'variable'")
        table = plan_table(sheet, {"variable": {folded(name): name for name in _positions(problem)}}, faults)
        plans = _by_row(problem, table, _variable_finder(table, problem))
    faults.raise_any()
    return [Plan.of(values, problem.shape.size) for values in plans]


def _by_row(problem: Problem, table: Table, find: Finder) -> list[Values]:
    amount = quantity_at(table, table.required("amount"))
    if set(problem.shape.labels) <= set(table.titles.values()):  # An export repeats each amount as its parameters.
        amount = Quantity(amount.title, {"likely": table.required("amount")})
    numbers = amount.numbers(table, problem.shape)
    point = table.column("point")
    plans: dict[str, Values] = {}
    for row in paced("reading plans", table.rows):
        values = plans.setdefault("" if point is None else table.name(row, point), {})
        number = tuple(numbers[row].tolist())
        if (variable := find(row, number)) in values:
            table.fault(row, None, f"{shown(problem.variables.names[variable])} is listed twice")
        elif variable is not None:
            values[variable] = number
    table.warn_of_unused(problem.shape.labels)
    return list(plans.values()) or [{}]


def _route_finder(table: Table, network: Network, places: Known, unmet: dict[int, tuple[str, ...]]) -> Finder:
    others: dict[str, dict[str, int]] = {}
    for variable, cells in unmet.items():
        others.setdefault(cells[0], {})[folded(cells[1])] = variable
    routes = {tuple(map(folded, route)): int(v) for route, v in zip(network.routes, network.variables, strict=True)}
    columns = {role: column for role in network.columns if (column := table.column(role)) is not None}
    start, end = columns["source"], columns["destination"]
    spellings = list(map(name_of, table.distinct(columns["period"])[0])) if "period" in columns else []
    periods = matching(list(places["period"].values()), spellings) if spellings else {}

    def name_in(row: int, role: str) -> str:
        name = table.name(row, columns[role]) if role in columns else next(iter(places[role].values()))
        return periods.get(name, name) if role == "period" else name

    def find(row: int, amount: Parameters) -> int | None:
        if others and (listed := others.get(kind := folded(table.name(row, start)))):
            if (name := table.name(row, end)) and folded(name) not in listed:
                names = [cells[1] for cells in unmet.values() if cells[0] == kind]
                table.fault(row, end, unknown("demand" if kind == UNMET else "stock", name, names))
            return listed.get(folded(name))
        route = [name_in(row, role) for role in places]
        for name, (kind, known) in zip(route, places.items(), strict=True):
            if folded(name) not in known:
                if name:
                    table.fault(row, columns[kind], unknown(kind, name, known.values()))
                return None
        if (variable := routes.get(tuple(map(folded, route)))) is None and any(amount):
            rest = "".join(
                f" {_LINKS[role]} {shown(name)}" for role, name in zip(places, route, strict=True) if role in _LINKS
            )
            table.fault(row, None, f"the problem has no route from {shown(route[0])} to {shown(route[1])}{rest}")
        return variable

    return find


def _variable_finder(table: Table, problem: Problem) -> Finder:
    column, position = table.required("variable"), _positions(problem)

    def find(row: int, _: Parameters) -> int | None:
        if (name := table.name(row, column)) and name not in position:
            table.fault(row, column, unknown("variable", name, position))
        return position.get(name)

    return find


def _positions(problem: Problem) -> dict[str, int]:
    """Each variable under its name as a cell reads. One that is written just so wins over one that only reads so."""
    position = problem.variables.position
    return {name_of(name): place for name, place in position.items()} | position


def _by_point(problem: Problem, sheet: Sheet, faults: Faults) -> list[Values]:
    """The plans of a .csv export whose first row is its header."""
    # Names of variables may differ in letter case alone, or repeat another title.
    table, position = Table(sheet, (), faults, unique=False), _positions(problem)
    titles = table.titles
    objectives, labels = problem.objectives.names, problem.shape.labels
    parameters = (f"{name} {label}" for name in objectives for label in labels)
    before = [folded(name_of(title)) for title in (*_EXPORTED, *objectives, *parameters)]
    before += ["method", "dominated"] * ({"method", "dominated"} <= set(titles.values()))
    columns: dict[int, int] = {}
    for column, title in titles.items():
        if folded(title) in before:
            before.remove(folded(title))
        elif title in position:
            if columns.setdefault(position[title], column) != column:
                table.fault(HEADER, column, "two columns have this name")
        elif folded(title) not in REMARKS:
            table.fault(HEADER, column, unknown("variable", title, position))
    if not table.rows:
        raise InputError(f"{sheet.place}: the result holds no plan")
    return [
        {v: table.number(row, column, problem.shape) for v, column in columns.items()}
        for row in paced("reading plans", table.rows, 1)
    ]

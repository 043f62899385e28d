"""A front as tables: for .csv and .xlsx exports, and for data frames."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from lexfront.exact.notation import format_numbers
from lexfront.points import solved_of, used_variables
from lexfront.results import Front
from lexfront.scenarios.network import network_of
from lexfront.scenarios.tables.writing import write_csv, write_workbook

Rows = Iterator[Sequence[object]]


def objective_rows(front: Front) -> Rows:
    """A row per point: each objective's level under its own name, then its parameters."""
    names, labels = front.problem.objectives.names, front.problem.shape.labels
    methods = ["method", "dominated"] * any(point.audit for point in front)
    yield ["point", *methods, *names, *(f"{name} {label}" for name in names for label in labels), "proven", "gap"]
    for place, (point, levels, parameters) in enumerate(zip(front, front.levels, front.parameters, strict=True), 1):
        verdict = [point.label, point.audit and point.audit.dominated][: len(methods)]
        yield [place, *verdict, *levels.tolist(), *parameters.ravel().tolist(), point.proven, point.gap]


def plan_rows(front: Front) -> Rows:
    """A row per point and nonzero variable. A network has a row per route in use, and no indicators."""
    problem, network = front.problem, network_of(front.problem)
    described: dict[int, tuple[str, ...]] = {}
    if network is not None:
        described = dict(zip(network.variables.tolist(), network.routes, strict=True))
    yield ["point", *(network.columns if network else ["variable"]), "amount", *problem.shape.labels]
    for place, point in enumerate(front, 1):
        plan = solved_of(point).plan
        amounts = format_numbers(plan.values, problem.shape)
        for variable, amount, row in zip(plan.variables.tolist(), amounts, plan.values.tolist(), strict=True):
            if network is None or variable in described:
                yield [place, *described.get(variable, [problem.variables.names[variable]]), amount, *row]


def export_workbook(front: Front, path: Path) -> None:
    """The sheets `objectives`, `plans` and `about`."""
    about = [
        ("item", "value"),
        ("problem", front.problem.name),
        ("status", front.status),
        *(("note", note) for note in front.notes),
        *front.stats.items(),
        *((name, str(value)) for name, value in {**front.settings, **front.versions}.items() if value is not None),
    ]
    write_workbook(path, {"objectives": objective_rows(front), "plans": plan_rows(front), "about": about})


def export_csv(front: Front, path: Path) -> None:
    """A row per point: its objectives, then a column for each variable that any plan uses."""
    problem, plans, used = front.problem, [solved_of(point).plan for point in front], used_variables(front)
    header, *rows = objective_rows(front)
    body = ([*row, *format_numbers(plan.at(used), problem.shape)] for row, plan in zip(rows, plans, strict=True))
    write_csv(path, [[*header, *(problem.variables.names[v] for v in used)], *body])

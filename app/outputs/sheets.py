"""A front as tables: for .csv and .xlsx exports, and for data frames."""

from pathlib import Path

import numpy as np

from lexfront.exact.files.progress import announce
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.outputs.deciding_sheets import Rows, choice_rows, option_rows, share_rows, trade_rows, usage_rows
from lexfront.results.result import Result
from lexfront.scenarios.networks.implied import unmet_rows
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.tables.workbook import write_workbook
from lexfront.scenarios.tables.writing import write_csv


def objective_rows(result: Result) -> Rows:
    """A row per point: each objective's level under its own name, then its parameters."""
    names, labels = result.problem.objectives.names, result.problem.shape.labels
    methods = ["method", "dominated"] * any(entry.verdict for entry in result.entries)
    yield ["point", *methods, *names, *(f"{name} {label}" for name in names for label in labels), "proven", "gap"]
    for place, (entry, levels, parameters) in enumerate(
        zip(result.entries, result.levels, result.parameters, strict=True), 1
    ):
        verdict = [entry.label, entry.verdict and entry.verdict.dominated][: len(methods)]
        yield [place, *verdict, *levels.tolist(), *parameters.ravel().tolist(), entry.solved.proven, entry.solved.gap]


def plan_rows(result: Result) -> Rows:
    """A row per point and nonzero variable. A network has a row per route in use, and no indicators."""
    problem, network = result.problem, network_of(result.problem)
    described: dict[int, tuple[str, ...]] = {}
    if network is not None:
        described = dict(zip(network.variables.tolist(), network.routes, strict=True)) | unmet_rows(problem, network)
    yield ["point", *(network.columns if network else ["variable"]), "amount", *problem.shape.labels]
    for place, entry in enumerate(result.entries, 1):
        announce("writing plans", place / len(result.entries))
        plan = entry.solved.plan
        amounts = format_numbers(plan.values, problem.shape)
        for variable, amount, row in zip(plan.variables.tolist(), amounts, plan.values.tolist(), strict=True):
            if network is None or variable in described:
                yield [place, *(described[variable] if network else [problem.variables.names[variable]]), amount, *row]


def export_workbook(result: Result, path: Path) -> None:
    """The sheets `objectives`, `plans` and `about`, then those for deciding."""
    about = [
        ("item", "value"),
        ("problem", result.problem.name),
        ("status", result.status),
        *(("note", note) for note in result.notes),
        *(("warning", warning) for warning in result.problem.transcript.warnings),
        *(("reading", line) for line in result.problem.transcript.lines),
        *result.stats.items(),
        *((name, str(value)) for name, value in {**result.settings, **result.versions}.items() if value is not None),
    ]
    tables = {"objectives": objective_rows(result), "plans": plan_rows(result), "about": about}
    deciding = {
        "choices": choice_rows,
        "usage": usage_rows,
        "shares": share_rows,
        "trade": trade_rows,
        "options": option_rows,
    }
    write_workbook(path, tables | {name: rows(result) for name, rows in deciding.items()}, for_reading=True)


def export_csv(result: Result, path: Path) -> None:
    """A row per point: its objectives, then a column for each variable that any plan uses."""
    write_csv(path, _point_rows(result))


def _point_rows(result: Result) -> Rows:
    problem, used = result.problem, result.used_variables
    header, *rows = objective_rows(result)
    yield [*header, *(problem.variables.names[v] for v in used)]
    for done, (row, entry) in enumerate(zip(rows, result.entries, strict=True)):
        announce("writing plans", done / len(rows))
        plan, cells = entry.solved.plan, np.full(used.size, 0, dtype=object)
        cells[np.searchsorted(used, plan.variables)] = np.array(
            format_numbers(plan.values, problem.shape), dtype=object
        )
        yield [*row, *cells.tolist()]

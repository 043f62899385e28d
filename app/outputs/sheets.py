"""A front as tables: for .csv and .xlsx exports, and for data frames."""

import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputWarning
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.outputs.deciding_sheets import (
    Rows,
    balanced_place,
    choice_rows,
    option_rows,
    share_rows,
    trade_rows,
    usage_rows,
)
from lexfront.outputs.design_sheets import design_sheets
from lexfront.outputs.plan_text import written
from lexfront.results.keeping import covering_places
from lexfront.results.result import Result, used_variables
from lexfront.scenarios.networks.implied import unmet_rows
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.tables.csv_writing import csv_line, write_csv_lines
from lexfront.scenarios.tables.workbook import SHEET_ROWS, write_workbook

_DETAILED = 1000
"""The points that get usage and shares, where those of all would fill a sheet."""


def objective_rows(result: Result) -> Rows:
    """A row per point: each objective's level under its own name, then its parameters."""
    names, labels = result.problem.objectives.names, result.problem.shape.labels
    methods = ["method", "dominated"] * any(entry.audited for entry in result.points)
    yield ["point", *methods, *names, *(f"{name} {label}" for name in names for label in labels), "proven", "gap"]
    for place, (entry, levels) in enumerate(zip(result.points, result.levels.tolist(), strict=True), 1):
        solved = entry.solved
        verdict = [entry.label, entry.audited and entry.audited.dominated][: len(methods)]
        yield [place, *verdict, *levels, *solved.objectives.ravel().tolist(), solved.proven, solved.gap]


def plan_rows(result: Result) -> Rows:
    """A row per point and nonzero variable. A network has a row per route in use, and no indicators."""
    problem, network = result.problem, network_of(result.problem)
    described: dict[int, tuple[str, ...]] = {}
    if network is not None:
        described = dict(zip(network.variables.tolist(), network.routes, strict=True)) | unmet_rows(problem, network)
    yield ["point", *(network.columns if network else ["variable"]), "amount", *problem.shape.labels]

    def cells(variables: Ints, values: Floats) -> list[list[object]]:
        names, amounts = problem.variables.names, format_numbers(values, problem.shape)
        return [
            [*(described[v] if network else [names[v]]), amount, *row] if network is None or v in described else []
            for v, amount, row in zip(variables.tolist(), amounts, values.tolist(), strict=True)
        ]

    for place, rows in enumerate(written([entry.solved.plan for entry in result.points], cells), 1):
        yield from ([place, *row] for row in rows if row)


def export_workbook(result: Result, path: Path) -> None:
    """The sheets `objectives`, `plans` and `about`, then those for deciding."""
    places, remarks = _within_sheets(result)
    about = [
        ("item", "value"),
        ("problem", result.problem.name),
        ("status", result.status),
        *(("note", note) for note in (*result.notes, *remarks)),
        *(("warning", warning) for warning in result.problem.transcript.warnings),
        *(("reading", line) for line in result.problem.transcript.lines),
        *result.stats.items(),
        *((name, str(value)) for name, value in {**result.settings, **result.versions}.items() if value is not None),
    ]
    tables = {"objectives": objective_rows(result), "plans": plan_rows(result), "about": about}
    deciding = {
        "choices": choice_rows(result),
        **design_sheets(result, places),
        "usage": usage_rows(result, places),
        "shares": share_rows(result, places),
        "trade": trade_rows(result),
        "options": option_rows(result),
    }
    for remark in remarks:
        warnings.warn(f"{path}: {remark}", InputWarning, stacklevel=2)
    write_workbook(path, tables | deciding, for_reading=True)


def _within_sheets(result: Result) -> tuple[list[int], list[str]]:
    """The points whose usage and shares are written, and what a reader must know of a very large workbook."""
    count, entries, remarks = len(result.points), sum(e.solved.plan.variables.size for e in result.points), []
    if entries >= SHEET_ROWS:
        remarks.append(
            f"the plans have {entries:,} values and a sheet has {SHEET_ROWS:,} rows, so what does not fit goes on in "
            "'plans 2' and so on; --points N gives a smaller workbook, in less time"
        )
    if count <= _DETAILED or entries + count * len(result.problem.constraints.names) < SHEET_ROWS:
        return list(range(count)), remarks
    places = sorted({*covering_places(result, _DETAILED).tolist(), balanced_place(result) or 0})
    remarks.append(
        f"the sheets 'usage' and 'shares' hold {len(places):,} of the {count:,} points, chosen to cover the front"
        + ", as do any on sites, periods, stock, vehicles and unmet demand" * (result.problem.routing is not None)
    )
    return places, remarks


def export_csv(result: Result, path: Path) -> None:
    """A row per point: its objectives, then a column for each variable that any plan uses."""
    write_csv_lines(path, _point_lines(result))


def _point_lines(result: Result) -> Iterator[str]:
    """Most of a front's cells are 0, so they are written in runs."""
    problem, used, rows = result.problem, used_variables(result), objective_rows(result)
    yield csv_line([*next(rows), *(problem.variables.names[v] for v in used)])
    plans = [entry.solved.plan for entry in result.points]
    cells = written(plans, lambda _, values: ["," + csv_line([cell]) for cell in format_numbers(values, problem.shape)])
    column, zeros = np.zeros(len(problem.variables.names), dtype=np.int64), cache(",0".__mul__)
    column[used] = np.arange(used.size)
    for row, plan, texts in zip(rows, plans, cells, strict=True):
        places = np.concatenate([[-1], column[plan.variables], [used.size]])
        parts = [csv_line(row)] * (2 * len(texts) + 2)
        parts[1::2], parts[2::2] = map(zeros, (places[1:] - places[:-1] - 1).tolist()), texts
        yield "".join(parts)

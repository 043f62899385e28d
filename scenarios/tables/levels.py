"""A front from another tool: a table with a row for each point and a column for each objective."""

from pathlib import Path

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.tables.cells import folded, name_of
from lexfront.scenarios.tables.shelf import read_sheet
from lexfront.scenarios.tables.surplus import drop_front_totals
from lexfront.scenarios.tables.table import Faults, Table


def read_level_table(problem: Problem, path: Path, encoding: str | None = None) -> Floats:
    """The levels by (point, objective). A plain number is a level, and a fuzzy one is the objective's value."""
    names, faults = problem.objectives.names, Faults()
    sheet = read_sheet(path, (("objectives",), ("front", "points")), encoding)
    table = Table(sheet, [folded(name_of(name)) for name in names], faults, unique=False)
    places = [_column(table, name_of(name)) for name in names]
    drop_front_totals(table, [column for column in table.titles if column < min(places)])
    if not table.rows:
        raise InputError(f"{table.place}: holds no point")
    columns = [table.numbers(place, problem.shape) for place in places]
    faults.raise_any()
    return np.column_stack(
        [np.where(own[:, 0] == own[:, -1], own[:, 0], problem.ranking.level(own)) for own in columns]
    )


def _column(table: Table, name: str) -> int:
    """The column with the objective's name. Letter case matters only between two that differ in nothing else."""
    alike = [column for column, title in table.titles.items() if folded(title) == folded(name)]
    found = [column for column in alike if table.titles[column] == name] or alike
    if len(found) > 1:
        raise InputError(f"{table.place}: two columns are named {shown(name)}")
    return found[0]

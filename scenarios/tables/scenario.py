"""A scenario as the tables that describe it."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.files.progress import blocks
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.networks.transport import COLUMNS, ROLES, Scenario


def tables_of(scenario: Scenario) -> dict[str, Iterable[Sequence[object]]]:
    """The scenario's tables, each a header and its rows."""
    tables: dict[str, Iterable[Sequence[object]]] = {"routes": _route_rows(scenario)}
    for role, table in scenario.tables.items():
        amounts = _cells(table.amounts, scenario.shape)
        columns = {ROLES.get(role, "depot"): table.places, "product": table.products, "amount": amounts}
        kept = {title: cells for title, cells in columns.items() if cells is not None}
        tables[role] = [tuple(kept), *zip(*kept.values(), strict=True)]
    return tables


def _cells(numbers: Floats, shape: Shape) -> Sequence[object]:
    """The numbers as they are written. A blank stands for NaN, which is no limit."""
    if (limited := ~np.isnan(numbers[:, 0])).all():
        return format_numbers(numbers, shape)
    cells = np.full(limited.size, None, dtype=object)
    cells[limited] = np.array(format_numbers(numbers[limited], shape), dtype=object)
    return list(cells)


def _route_rows(scenario: Scenario) -> Iterator[Sequence[object]]:
    columns = {
        title: numbers[name]
        for name in scenario.objectives
        for title, numbers in ((name, scenario.per_unit), (f"{name} (fixed)", scenario.fixed))
        if name in numbers
    }
    limits = {"minimum": scenario.minimum, "maximum": scenario.maximum}
    columns |= {title: numbers for title, numbers in limits.items() if numbers is not None}
    labels = {title: scenario.routes[title] for title in COLUMNS if title in scenario.routes}
    yield [*labels, *columns]
    for rows in blocks("writing routes", labels["source"].codes.size):
        names = (column.at(rows) for column in labels.values())
        yield from zip(*names, *(_cells(c[rows], scenario.shape) for c in columns.values()), strict=True)

"""A scenario as the tables that describe it."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lexfront.exact.files.progress import blocks
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.scenarios.networks.transport import COLUMNS, ROLES, Scenario


def tables_of(scenario: Scenario) -> dict[str, Iterable[Sequence[object]]]:
    """The scenario's tables, each a header and its rows."""
    tables: dict[str, Iterable[Sequence[object]]] = {"routes": _route_rows(scenario)}
    for role, table in scenario.tables.items():
        limited = ~np.isnan(table.amounts[:, 0])
        amounts = np.full(limited.size, None, dtype=object)
        amounts[limited] = np.array(format_numbers(table.amounts[limited], scenario.shape), dtype=object)
        columns = {ROLES.get(role, "depot"): table.places, "product": table.products, "amount": amounts.tolist()}
        kept = {title: cells for title, cells in columns.items() if cells is not None}
        tables[role] = [tuple(kept), *zip(*kept.values(), strict=True)]
    return tables


def _route_rows(scenario: Scenario) -> Iterator[Sequence[object]]:
    columns = {
        title: numbers[name]
        for name in scenario.objectives
        for title, numbers in ((name, scenario.per_unit), (f"{name} (fixed)", scenario.fixed))
        if name in numbers
    }
    labels = {title: scenario.routes[title] for title in COLUMNS if title in scenario.routes}
    yield [*labels, *columns]
    for rows in blocks("writing routes", labels["source"].codes.size):
        names = (column.at(rows) for column in labels.values())
        yield from zip(*names, *(format_numbers(c[rows], scenario.shape) for c in columns.values()), strict=True)

"""A scenario as the tables that describe it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.numbers.bulk import format_numbers
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.files.progress import blocks
from lexfront.scenarios.networks.transport import COLUMNS, ROLES, Scenario
from lexfront.scenarios.tables.sheet import Rows


def tables_of(scenario: Scenario) -> dict[str, Rows]:
    """The scenario's tables, each a header and its rows."""
    tables: dict[str, Rows] = {"routes": _route_rows(scenario)}
    tables |= {role: _amount_rows(scenario, role) for role in scenario.tables}
    if (stock := scenario.stock) is not None:
        numbers = {"opening": stock.opening, "maximum": stock.maximum}
        numbers |= {f"holding {name}": rates for name, rates in stock.rates.items()}
        tables["stock"] = _rows({"place": stock.places, "product": stock.products}, numbers, scenario.shape)
    return tables


def _amount_rows(scenario: Scenario, role: str) -> list[Sequence[object]]:
    table = scenario.tables[role]
    numbers = {"amount": table.amounts} | ({} if table.minimum is None else {"minimum": table.minimum})
    numbers |= {"shortage " * (role == "demand") + name: rates for name, rates in table.rates.items()}
    numbers |= {f"{name} (fixed)": costs for name, costs in table.fixed.items()}
    labels = {ROLES.get(role, "depot"): table.places, "product": table.products, "period": table.periods}
    rows = _rows(labels, numbers, scenario.shape)
    if role == "capacity" or not any(place in scenario.coordinates for place in table.places):
        return rows
    places = [("latitude", "longitude"), *(scenario.coordinates.get(place, (None, None)) for place in table.places)]
    return [(*row, *place) for row, place in zip(rows, places, strict=True)]


def _rows(
    labels: Mapping[str, Sequence[str] | None], numbers: Mapping[str, Floats], shape: Shape
) -> list[Sequence[object]]:
    columns: dict[str, Sequence[object]] = {title: cells for title, cells in labels.items() if cells is not None}
    columns |= {title: _cells(column, shape) for title, column in numbers.items()}
    return [tuple(columns), *zip(*columns.values(), strict=True)]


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
    columns |= scenario.route_limits
    labels = {title: scenario.routes[title] for title in COLUMNS if title in scenario.routes}
    yield [*labels, *columns]
    for rows in blocks("writing routes", labels["source"].codes.size):
        names = (column.at(rows) for column in labels.values())
        yield from zip(*names, *(_cells(c[rows], scenario.shape) for c in columns.values()), strict=True)

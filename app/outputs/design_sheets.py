"""The sheets of an export that show a network's design: its sites, periods, stock, vehicles and unmet demand."""

from collections.abc import Sequence

from lexfront.exact.numbers.bulk import format_numbers
from lexfront.exact.numbers.likely_values import likely
from lexfront.outputs.deciding_sheets import Rows
from lexfront.outputs.layouts import PLACE_COLUMNS, VEHICLE_COLUMNS, Labels, Layout, layout_of
from lexfront.results.result import Result


def design_sheets(result: Result, places: Sequence[int]) -> dict[str, Rows]:
    """Only the sheets that the network has something for."""
    if not places or (layout := layout_of(result.problem)) is None:
        return {}
    sheets, design = {}, layout.network.design
    if design.sites.labels:
        sheets["sites"] = _site_rows(result, layout, places)
    if design.periods:
        sheets["periods"] = _period_rows(result, layout, places)
    for name, labels, columns in (
        ("stock", layout.stock, PLACE_COLUMNS),
        ("vehicles", layout.vehicles, VEHICLE_COLUMNS),
        ("unmet", layout.unmet, PLACE_COLUMNS),
    ):
        if labels:
            sheets[name] = _amount_rows(result, labels, columns, places)
    return sheets


def _site_rows(result: Result, layout: Layout, places: Sequence[int]) -> Rows:
    yield ["point", "site", "kind", "open", "sends"]
    for place in places:
        plan = result.points[place].solved.plan
        sent, present = layout.sent(plan), {None, *plan.variables.tolist()}
        yield from ([place + 1, name, kind, binary in present, sent[name]] for name, kind, binary in layout.sites)


def _period_rows(result: Result, layout: Layout, places: Sequence[int]) -> Rows:
    for place in places:
        totals = layout.by_period(result.points[place].solved.plan)
        if place == places[0]:
            yield ["point", "period", *totals]
        yield from ([place + 1, *row] for row in zip(layout.network.design.periods, *totals.values(), strict=True))


def _amount_rows(result: Result, labels: Labels, columns: Sequence[str], places: Sequence[int]) -> Rows:
    shape, filled = result.problem.shape, [c for c in range(len(columns)) if any(cells[c] for cells in labels.values())]
    yield ["point", *(columns[c] for c in filled), "amount", "likely"]
    for place in places:
        plan = result.points[place].solved.plan
        if own := [i for i, variable in enumerate(plan.variables.tolist()) if variable in labels]:
            amounts = format_numbers(plan.values[own], shape), likely(plan.values[own], shape).tolist()
            for variable, *amount in zip(plan.variables[own].tolist(), *amounts, strict=True):
                yield [place + 1, *(labels[variable][c] for c in filled), *amount]

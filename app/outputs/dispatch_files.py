"""The files that `dispatch` writes."""

from collections.abc import Sequence
from pathlib import Path

from lexfront.exact.errors import InputError
from lexfront.outputs.layouts import PLACE_COLUMNS, VEHICLE_COLUMNS, Layout
from lexfront.results.dispatched import Dispatched
from lexfront.scenarios.files.writing import write_json
from lexfront.scenarios.networks.contents import ROLES, route_name
from lexfront.scenarios.networks.implied import HELD, UNMET
from lexfront.scenarios.tables.csv_writing import write_csv
from lexfront.scenarios.tables.workbook import write_workbook

FORMAT, VERSION = "lexfront-dispatch", 1
BROKEN = "(broken)"
_KEYS = ("proven", "objectives", "shortage", "unmet", "off_plan", "broken", "variables")
Rows = list[Sequence[object]]


def require_dispatch_file(path: Path) -> None:
    if path.suffix.lower() in (".html", ".xls"):
        raise InputError(f"{path}: shipments are written as .json, .xlsx or .csv")


def write_dispatch(dispatched: Dispatched, path: Path) -> None:
    require_dispatch_file(path)
    if path.suffix.lower() == ".csv":
        write_csv(path, one_table(dispatched))
    elif path.suffix.lower() == ".xlsx":
        notes = [["note"], *([note] for note in dispatched.notes)]
        write_workbook(path, {**dispatch_tables(dispatched), "notes": notes}, for_reading=True)
    else:
        head = {key: getattr(dispatched, key) for key in _KEYS}
        outside = [outlier._asdict() for outlier in dispatched.outside]
        write_json(path, {"format": FORMAT, "version": VERSION, **head, "outside": outside, "notes": dispatched.notes})


def dispatch_tables(dispatched: Dispatched) -> dict[str, Rows]:
    """Each with its header. A network's begin with "shipments", and another model's with "variables"."""
    values, names = dispatched.variables, dispatched.problem.variables.names
    tables: dict[str, Rows]
    if dispatched.network is None:
        tables = {"variables": [("variable", "value"), *values.items()]}
    else:
        layout = Layout(dispatched.problem, dispatched.network)
        tables = {
            "shipments": _shipments(dispatched, layout),
            "short": [("demand", "short by"), *dispatched.unmet.items()],
            "off plan": [("route off the plan", "amount"), *dispatched.off_plan.items()],
        }
        for title, header, labels in (
            ("stock", (*PLACE_COLUMNS, "stock at the end"), layout.stock),
            ("vehicles", (*VEHICLE_COLUMNS, "vehicles"), layout.vehicles),
        ):
            if rows := [(*label, values[names[v]]) for v, label in labels.items() if names[v] in values]:
                filled = [k for k in range(len(header)) if any(row[k] for row in rows)]
                tables[title] = [[row[k] for k in filled] for row in (header, *rows)]
    tables["broken"] = [("constraint", "broken by"), *dispatched.broken.items()]
    return tables | {"objectives": [("objective", "value"), *dispatched.objectives.items()]}


def one_table(dispatched: Dispatched) -> Rows:
    """The shipments or variables, and under them what is held, short or broken."""
    problem, values, unmet = dispatched.problem, dispatched.variables, dispatched.unmet
    if (network := dispatched.network) is None:
        broken = ((f"{BROKEN} {name}", amount) for name, amount in dispatched.broken.items())
        return [("variable", "value"), *values.items(), *broken]
    layout, names = Layout(problem, network), problem.variables.names
    demands = {network.subject(problem, row): row for row in network.rows_of("demand").tolist()}
    further = [
        *((HELD, label, values[names[v]], "held") for v, label in layout.stock.items() if names[v] in values),
        *((UNMET, network.about(problem, demands[name]), amount, "short") for name, amount in unmet.items()),
        *((BROKEN, (name, "", ""), amount, "broken") for name, amount in dispatched.broken.items()),
    ]
    rows = _shipments(dispatched, layout)
    for source, subject, amount, note in further:
        cells = dict(zip(("destination", "product", "period"), subject, strict=True))
        cells |= {"source": source, "note": note}
        rows.append([amount if title == "amount" else cells.get(str(title)) for title in rows[0]])
    return rows


def _shipments(dispatched: Dispatched, layout: Layout) -> Rows:
    """Vehicles that products share stand with the first of them."""
    values, names, columns = dispatched.variables, dispatched.problem.variables.names, layout.network.columns
    fleet = {v: values.get(names[v], 0) for v in layout.vehicles}
    carriers = {flow: v for v in fleet for flow in layout.carried.get(v, ())}
    rows: Rows = [(*columns, "amount", *["vehicles"] * bool(layout.vehicles), "note")]
    for flow, route in layout.routes.items():
        if (amount := values.get(names[flow])) is not None:
            cells = dict(zip(columns, route, strict=True))
            vehicles = fleet.pop(carriers.get(flow, -1), None)
            off_plan = route_name(*(cells[c] for c in ROLES.values() if c in cells)) in dispatched.off_plan
            rows.append((*route, amount, *[vehicles] * bool(layout.vehicles), "off plan" * off_plan))
    return rows

"""Building a transportation problem from Python mappings, under the same rules as tables in files."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike, parameters_of
from lexfront.exact.numbers.notation import format_number
from lexfront.exact.numbers.shapes import Shape, shape_named
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.networks.cases import in_case
from lexfront.scenarios.networks.contents import ROUTE_LIMITS
from lexfront.scenarios.networks.mixed_case import warn_of_mixed_case
from lexfront.scenarios.networks.transport import COLUMNS
from lexfront.scenarios.networks.variants import varied
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.frames import holds_frames, is_frame, scenario_of_frames
from lexfront.scenarios.tables.scenario_reading import scenario_from
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.transcribing import transcribed
from lexfront.scenarios.tables.words import KEYS

Rows: TypeAlias = Mapping[Any, Any]
"""By place, or (place, product): an amount, a mapping of columns, or a list of such mappings."""


@transcribed
def transportation(
    supply: Rows,
    demand: Rows,
    routes: Mapping[tuple[str, ...], Mapping[str, NumberLike]] | None,
    capacity: Rows | None = None,
    *,
    depots: Rows | None = None,
    stock: Rows | None = None,
    keys: Sequence[str] | None = None,
    sum: Mapping[str, str | Sequence[str]] | None = None,
    per_km: Mapping[str, NumberLike] | None = None,
    exact_demand: bool = False,
    shortage: bool = False,
    whole_units: bool = False,
    max_open: Mapping[str, int] | None = None,
    single_source: bool = False,
    likely: bool = False,
    cautious: bool = False,
    name: str | None = None,
    shape: str = "tifn",
) -> Problem:
    """A transportation problem whose objectives are minimised and whose limits are compared componentwise.

    `routes` maps (source, destination) or (source, destination, conveyance) to that route's amounts: "cost" per unit,
    "cost (fixed)" for using it at all, and so on. A route that is left out is forbidden. "minimum" and "maximum"
    limit its flow. `keys` gives other meanings to the keys, such as ("source", "destination", "product").

    With several products, the keys of `supply` and `demand` are (place, product). A place between routes that is in
    neither is a depot, and `depots` may limit what passes through it. The other keywords are those of `load`.

    In place of an amount, a place may have the columns of its table, as in {"amount": 20, "fixed cost": 100}, or a list
    of such rows, each with its "period". `stock` is like that too. `sum` and `per_km` are those of `load`;
    with `per_km`, `routes` may be None.

    `routes` may instead be a pandas frame laid out like the table, and the others then frames or Series too.
    """
    family = shape_named(shape)
    if name:
        require_name("model", name)
    choices = Choices(sums=sum or {}, per_km=per_km or {})
    tables = {"supply": supply, "demand": demand, "capacity": capacity, "depots": depots, "stock": stock}
    framed = any(is_frame(table) for table in tables.values() if getattr(table, "ndim", 1) > 1)
    if holds_frames({"routes": routes}) or (routes is None and framed):
        scenario = scenario_of_frames({"routes": routes, **tables}, family, name, choices)
    elif framed:
        raise InputError("routes: must be a pandas frame too, if another table is one")
    elif routes is None and not per_km:
        raise InputError("routes: are missing; give them, or coordinates and per_km")
    else:
        sheets = {} if routes is None else {"routes": _routes_sheet(routes, keys, family)}
        sheets |= {role: _places_sheet(role, rows, family) for role, rows in tables.items() if rows is not None}
        scenario = scenario_from(sheets, family, name, choices)
    problem = varied(scenario.problem(), exact_demand, shortage, whole_units, max_open, single_source)
    warn_of_mixed_case(problem := in_case(problem, likely, cautious))
    return problem


def _cell(place: str, value: Any, shape: Shape, optional: bool) -> object:
    if value is None and optional:
        return None
    if value is None:
        raise InputError(f"{place}: is missing; write 0 for none")
    with located(place):
        parameters = parameters_of(value, shape)
    return parameters[0] if parameters[0] == parameters[-1] else format_number(parameters, shape)


def _routes_sheet(
    routes: Mapping[tuple[str, ...], Mapping[str, NumberLike]], keys: Sequence[str] | None, shape: Shape
) -> Sheet:
    columns = _columns(routes, keys)
    titles = list(dict.fromkeys(title for amounts in routes.values() for title in amounts))
    rows = [
        [
            *route,
            *(_cell(f"route {shown(route)}, {shown(t)}", amounts.get(t), shape, t in ROUTE_LIMITS) for t in titles),
        ]
        for route, amounts in paced("reading routes", routes.items())
    ]
    return Sheet.headed("routes", [*columns, *titles], rows, first=1)


def _places_sheet(role: str, entries: Rows, shape: Shape) -> Sheet:
    header = [KEYS[role], *["product"] * _by_product(role, entries)]
    alone = "maximum" if role == "stock" else "amount"
    given = [(key, row) for key, entry in entries.items() for row in _rows(entry, alone)]
    titles = list(dict.fromkeys([*[alone] * (role != "stock"), *(title for _, row in given for title in row)]))

    def cell(key: object, title: str, value: object) -> object:
        if title == "period":
            return value
        place = f"{role} of {shown(key)}" + f", {shown(title)}" * (title != alone)
        return _cell(place, value, shape, optional=title != "amount" or role == "depots")

    rows = [
        [*(key if isinstance(key, tuple) else [key]), *(cell(key, title, row.get(title)) for title in titles)]
        for key, row in given
    ]
    return Sheet.headed(role, [*header, *titles], rows, first=1)


def _rows(entry: object, alone: str) -> Sequence[Mapping[str, object]]:
    """A place's rows, each by column. A lone number is in the column `alone`."""
    if isinstance(entry, list) and entry and all(isinstance(row, Mapping) for row in entry):
        return entry
    return [entry if isinstance(entry, Mapping) else {alone: entry}]


def _columns(routes: Mapping[tuple[str, ...], object], keys: Sequence[str] | None) -> Sequence[str]:
    """What each part of a route's key stands for."""
    widths = {len(route) if isinstance(route, tuple) else 0 for route in routes}
    if keys is None:
        if widths not in ({2}, {3}, {4}):
            raise InputError(
                "routes: the keys must all be (source, destination), or all (source, destination, conveyance), "
                "or all (source, destination, conveyance, product)"
            )
        return COLUMNS[: widths.pop()]
    if not {*COLUMNS[:2]} <= set(keys) <= set(COLUMNS) or len(set(keys)) < len(keys):
        raise InputError(
            f"keys: expected 'source', 'destination' and perhaps 'conveyance', 'product' or 'period', not {shown(keys)}"
        )
    if widths != {len(keys)}:
        raise InputError(f"routes: the keys must all be ({', '.join(keys)})")
    return keys


def _by_product(role: str, amounts: Mapping[Any, object]) -> bool:
    widths = {len(key) if isinstance(key, tuple) else 1 for key, _ in amounts.items()}
    if widths == {2} and role in ("supply", "demand", "stock"):
        return True
    if widths - {1}:
        other = (
            ", or all (place, product)" if role in ("supply", "demand", "stock") else "; products share these limits"
        )
        raise InputError(f"{role}: the keys must all be names{other}")
    return False

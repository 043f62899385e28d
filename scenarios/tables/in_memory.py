"""Building a transportation problem from Python mappings, under the same rules as tables in files."""

from collections.abc import Mapping, Sequence
from typing import Any

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike, parameters_of
from lexfront.exact.numbers.notation import format_number
from lexfront.exact.numbers.shapes import shape_named
from lexfront.scenarios.networks.transport import COLUMNS, ROLES
from lexfront.scenarios.networks.variants import varied
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.frames import is_frame, scenario_of_frames
from lexfront.scenarios.tables.pacing import paced
from lexfront.scenarios.tables.reading import scenario_from
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.transcribing import transcribed

_LIMITS = ("minimum", "maximum")


@transcribed
def transportation(
    supply: Mapping[str, NumberLike] | Mapping[tuple[str, str], NumberLike],
    demand: Mapping[str, NumberLike] | Mapping[tuple[str, str], NumberLike],
    routes: Mapping[tuple[str, ...], Mapping[str, NumberLike]],
    capacity: Mapping[str, NumberLike] | None = None,
    *,
    depots: "Mapping[str, NumberLike | None] | None" = None,
    keys: Sequence[str] | None = None,
    exact_demand: bool = False,
    shortage: bool = False,
    whole_units: bool = False,
    name: str | None = None,
    shape: str = "tifn",
) -> Problem:
    """A transportation problem whose objectives are minimised and whose limits are compared componentwise.

    `routes` maps (source, destination) or (source, destination, conveyance) to that route's amounts: "cost" per unit,
    "cost (fixed)" for using it at all, and so on. A route that is left out is forbidden. "minimum" and "maximum"
    limit its flow. `keys` gives other meanings to the keys, such as ("source", "destination", "product").

    With several products, the keys of `supply` and `demand` are (place, product). A place between routes that is in
    neither is a depot, and `depots` may limit what passes through it. The three switches are those of `load`.

    `routes` may instead be a pandas frame laid out like the table, and the others then frames or Series too.
    """
    family = shape_named(shape)
    if name:
        require_name("model", name)
    tables: dict[str, Mapping[Any, Any] | None] = {
        "supply": supply,
        "demand": demand,
        "capacity": capacity,
        "depots": depots,
    }
    if is_frame(routes):
        scenario = scenario_of_frames({"routes": routes, **tables}, family, name, Choices())
        return varied(scenario.problem(), exact_demand, shortage, whole_units)
    if any(is_frame(table) for table in tables.values() if getattr(table, "ndim", 1) > 1):
        raise InputError("routes: must be a pandas frame too, if another table is one")

    def cell(place: str, value: "NumberLike | None", optional: bool = False) -> object:
        if value is None and optional:
            return None
        if value is None:
            raise InputError(f"{place}: is missing; write 0 for none")
        with located(place):
            parameters = parameters_of(value, family)
        return parameters[0] if parameters[0] == parameters[-1] else format_number(parameters, family)

    def sheet(role: str, header: Sequence[object], rows: list[list[object]]) -> Sheet:
        return Sheet.of(role, [[header], rows], first=0)

    columns = _columns(routes, keys)
    titles = list(dict.fromkeys(title for amounts in routes.values() for title in amounts))
    rows = [
        [*route, *(cell(f"route {shown(route)}, {shown(t)}", amounts.get(t), t in _LIMITS) for t in titles)]
        for route, amounts in paced("reading routes", routes.items())
    ]
    sheets = {"routes": sheet("routes", [*columns, *titles], rows)}
    for role, amounts in tables.items():
        if amounts is not None:
            header = [ROLES.get(role, "depot"), *["product"] * _by_product(role, amounts), "amount"]
            rows = [
                [*(key if isinstance(key, tuple) else [key]), cell(f"{role} of {shown(key)}", amount, role == "depots")]
                for key, amount in amounts.items()
            ]
            sheets[role] = sheet(role, header, rows)
    return varied(scenario_from(sheets, family, name).problem(), exact_demand, shortage, whole_units)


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
            f"keys: expected 'source', 'destination' and perhaps 'conveyance' or 'product', not {shown(keys)}"
        )
    if widths != {len(keys)}:
        raise InputError(f"routes: the keys must all be ({', '.join(keys)})")
    return keys


def _by_product(role: str, amounts: Mapping[Any, object]) -> bool:
    widths = {len(key) if isinstance(key, tuple) else 1 for key, _ in amounts.items()}
    if widths == {2} and role in ("supply", "demand"):
        return True
    if widths - {1}:
        other = ", or all (place, product)" if role in ("supply", "demand") else "; products share these limits"
        raise InputError(f"{role}: the keys must all be names{other}")
    return False

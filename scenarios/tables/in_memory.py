"""Building a transportation problem from Python mappings, under the same rules as tables in files."""

from collections.abc import Mapping, Sequence

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import NumberLike, parameters_of
from lexfront.exact.numbers.notation import format_number
from lexfront.exact.numbers.shapes import shape_named
from lexfront.scenarios.networks.transport import ROLES
from lexfront.scenarios.tables.scenario import scenario_from
from lexfront.scenarios.tables.sheet import Sheet


def transportation(
    supply: Mapping[str, NumberLike],
    demand: Mapping[str, NumberLike],
    routes: Mapping[tuple[str, ...], Mapping[str, NumberLike]],
    capacity: Mapping[str, NumberLike] | None = None,
    *,
    name: str | None = None,
    shape: str = "tifn",
) -> Problem:
    """A transportation problem whose objectives are minimised and whose limits are compared componentwise.

    `routes` maps (source, destination) or (source, destination, conveyance) to that route's amounts: "cost" per unit,
    "cost (fixed)" for using it at all, and so on. A route that is left out is forbidden.
    """
    family = shape_named(shape)
    if name:
        require_name("model", name)

    def cell(place: str, value: "NumberLike | None") -> object:
        if value is None:
            raise InputError(f"{place}: is missing; write 0 for none")
        with located(place):
            parameters = parameters_of(value, family)
        return parameters[0] if parameters[0] == parameters[-1] else format_number(parameters, family)

    def sheet(role: str, header: Sequence[object], rows: list[list[object]]) -> Sheet:
        return Sheet.of(role, [[header], rows], first=0)

    widths = {len(route) if isinstance(route, tuple) else 0 for route in routes}
    if widths not in ({2}, {3}):
        raise InputError("routes: the keys must all be (source, destination), or all (source, destination, conveyance)")
    titles = list(dict.fromkeys(title for amounts in routes.values() for title in amounts))
    rows = [
        [*route, *(cell(f"route {shown(route)}, {shown(title)}", amounts.get(title)) for title in titles)]
        for route, amounts in routes.items()
    ]
    sheets = {"routes": sheet("routes", [*list(ROLES.values())[: widths.pop()], *titles], rows)}
    for role, amounts in zip(ROLES, (supply, demand, capacity), strict=True):
        if amounts is not None:
            rows = [[place, cell(f"{role} of {shown(place)}", amount)] for place, amount in amounts.items()]
            sheets[role] = sheet(role, [ROLES[role], "amount"], rows)
    return scenario_from(sheets, family, name).problem()

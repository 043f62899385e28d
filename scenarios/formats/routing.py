"""The `network` entry of a model file: which variables are flows, and what each constraint stands for."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lexfront.exact.arrays import factorised
from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.files.json_text import Encoded, quoted
from lexfront.exact.files.progress import blocks
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.problem import Kind, Problem, Routing
from lexfront.scenarios.networks.transport import COLUMNS

_ROLES = ("supply", "demand", "capacity", "balance", "throughput", "minimum", "maximum", "total")
_OTHER = "other"


def routing_entry(problem: Problem) -> dict[str, Any] | None:
    """The entry, for `write_json`; None if the problem needs none."""
    if (routing := problem.routing) is None:
        return None
    texts = [np.array(list(map(quoted, names)), dtype=object) for names in routing.names]

    def batch(block: slice) -> Iterator[str]:
        columns = (names[codes].tolist() for names, codes in zip(texts, routing.codes[block].T, strict=True))
        for variable, *cells in zip(routing.variables[block].tolist(), *columns, strict=True):
            yield f"{quoted(problem.variables.names[variable])}: [{', '.join(cells)}]"

    roles = zip(problem.constraints.names, routing.roles, strict=True)
    return {
        "columns": list(routing.columns),
        "flows": Encoded("{}", map(batch, blocks("writing routes", routing.variables.size))),
        "roles": {name: role for name, role in roles if role != _OTHER},
    }


def routing_from(
    problem: Problem, columns: Sequence[str], flows: Mapping[str, Sequence[str]], roles: Mapping[str, str]
) -> Routing:
    """The routing that an entry gives to this problem. A constraint that it does not name is no part of the network."""
    if list(columns) != [column for column in COLUMNS if column in columns or column in COLUMNS[:2]]:
        raise InputError("'columns' should be source, destination and then, if there are any, conveyance and product")
    if not flows:
        raise InputError("'flows' is empty")
    position = problem.variables.position
    for name, cells in flows.items():
        if name not in position:
            raise InputError(f"flows: {unknown('variable', name, position)}")
        if len(cells) != len(columns):
            raise InputError(f"flows: {shown(name)} needs a name for each of the {len(columns)} columns")
    if len(set(map(tuple, flows.values()))) < len(flows):
        raise InputError("flows: two variables have the same route")
    variables = np.array([position[name] for name in flows], dtype=np.int64)
    if (wrong := (problem.variables.kind == Kind.INDICATOR) | (problem.variables.lower[:, 0] < 0))[variables].any():
        name = problem.variables.names[variables[wrong[variables]][0]]
        raise InputError(f"flows: {shown(name)} is an indicator or can be negative, so it is no flow")
    names, codes = zip(*map(factorised, zip(*flows.values(), strict=True)), strict=True)
    for column, distinct in zip(columns, names, strict=True):
        for name in distinct:
            require_name(column, name)
    return Routing(variables, tuple(columns), tuple(map(tuple, names)), np.column_stack(codes), _roles(problem, roles))


def _roles(problem: Problem, roles: Mapping[str, str]) -> tuple[str, ...]:
    constraints = problem.constraints
    plain = np.asarray(~constraints.left.constant.any(axis=1))
    for side in (constraints.left, constraints.right):
        plain[side.row[(side.coefficient != 1).any(axis=1)]] = False
    is_plain = dict(zip(constraints.names, plain.tolist(), strict=True))
    for name, role in roles.items():
        if name not in is_plain:
            raise InputError(f"roles: {unknown('constraint', name, constraints.names)}")
        if role not in _ROLES:
            raise InputError(f"roles, {shown(name)}: {unknown('role', role, _ROLES)}")
        if not is_plain[name]:
            raise InputError(f"roles: the constraint {shown(name)} is no plain sum of flows; leave it out here")
    return tuple(roles.get(name, _OTHER) for name in constraints.names)

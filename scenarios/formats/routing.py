"""The `network` entry of a model file: which variables are flows, and what each constraint stands for."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.network_labels import Design, Part, Routing
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.files.json_text import Encoded, quoted
from lexfront.scenarios.files.progress import blocks
from lexfront.scenarios.networks.labels import Labels
from lexfront.scenarios.networks.recognition import DERIVED, EVERY_ROLE, routing_of
from lexfront.scenarios.networks.transport import COLUMNS

_PARTS = {"sites": 2, "stock": 3, "vehicles": 4, "choices": 4}
"""The variables besides flows, and how many names say what each stands for."""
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
    } | _design_entries(problem, routing.design)


def _design_entries(problem: Problem, design: Design) -> dict[str, Any]:
    entries: dict[str, Any] = {"periods": list(design.periods)}
    for key in _PARTS:
        part: Part = getattr(design, key)
        pairs = zip(part.variables.tolist(), part.labels, strict=True)
        entries[key] = {problem.variables.names[variable]: list(label) for variable, label in pairs}
    known = design.subjects
    entries["subjects"] = {name: list(known[name]) for name in problem.constraints.names if name in known}
    entries["coordinates"] = {place: list(map(float, pair)) for place, pair in design.coordinates.items()}
    return {key: entry for key, entry in entries.items() if entry}


def routing_from(
    problem: Problem,
    columns: Sequence[str],
    flows: Mapping[str, Sequence[str]],
    roles: Mapping[str, str],
    **design: Any,
) -> Routing:
    """The routing that an entry gives to this problem. A constraint that it does not name is no part of the network."""
    if list(columns) != [column for column in COLUMNS if column in columns or column in COLUMNS[:2]]:
        raise InputError("'columns' should be source, destination and then any of conveyance, product and period")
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
    labels = dict(zip(columns, map(Labels.of, zip(*flows.values(), strict=True)), strict=True))
    for column, own in labels.items():
        for name in own.names:
            require_name(column, name)
    if "period" in labels and (strange := set(labels["period"].names) - set(design.get("periods", ()))):
        raise InputError(f"flows: the period {shown(min(strange))} is not in 'periods'")
    return routing_of(variables, labels, _roles(problem, roles), _design(problem, design))


def _design(problem: Problem, entries: Mapping[str, Any]) -> Design:
    def rows(key: str, width: int, what: str = "", known: Collection[str] = ()) -> dict[str, Any]:
        for name, cells in entries.get(key, {}).items():
            if what and name not in known:
                raise InputError(f"{key}: {unknown(what, name, known)}")
            if len(cells) != width:
                raise InputError(f"{key}: {shown(name)} needs a list of {width}")
        return {name: tuple(cells) for name, cells in entries.get(key, {}).items()}

    position, parts = problem.variables.position, []
    for key, width in _PARTS.items():
        labels = rows(key, width, "variable", position)
        parts.append(Part(np.array([position[name] for name in labels], dtype=np.int64), tuple(labels.values())))
    sites, stock, vehicles, choices = parts
    if any(label[1] not in ("source", "depot") for label in sites.labels):
        raise InputError("sites: each has its place, and then 'source' or 'depot'")
    periods = tuple(dict.fromkeys(entries.get("periods", ())))
    subjects = rows("subjects", 3, "constraint", dict.fromkeys(problem.constraints.names))
    dated = (*stock.labels, *vehicles.labels, *subjects.values())
    if strange := {label[-1] for label in dated} - {"", *periods}:
        raise InputError(f"the period {shown(min(strange))} is not in 'periods'")
    coordinates = rows("coordinates", 2)
    for place, (latitude, longitude) in coordinates.items():
        if not (abs(latitude) <= 90 and abs(longitude) <= 360):
            raise InputError(f"coordinates: those of {shown(place)} are no latitude and longitude")
    return Design(periods, sites, stock, vehicles, choices, subjects, coordinates)


def _roles(problem: Problem, roles: Mapping[str, str]) -> tuple[str, ...]:
    constraints = problem.constraints
    left, right, given = constraints.left, constraints.right, [roles.get(name) for name in constraints.names]
    plain = np.asarray(~left.constant.any(axis=1) | np.array([role in ("demand", "balance") for role in given], bool))
    plain[left.row[(left.coefficient != 1).any(axis=1)]] = False
    counting = problem.variables.integer[right.variable]
    plain[right.row[(right.coefficient != 1).any(axis=1) & ~counting]] = False
    # A derived limit is written anew, so it must be on one binary.
    binaries = np.bincount(right.row, problem.variables.kind[right.variable] == Kind.BINARY, len(given))
    switched = (binaries == 1) & (np.bincount(right.row, minlength=len(given)) == 1)
    plain &= switched | np.array([role not in DERIVED for role in given], bool)
    is_plain = dict(zip(constraints.names, plain.tolist(), strict=True))
    for name, role in roles.items():
        if name not in is_plain:
            raise InputError(f"roles: {unknown('constraint', name, constraints.names)}")
        if role not in EVERY_ROLE:
            raise InputError(f"roles, {shown(name)}: {unknown('role', role, EVERY_ROLE)}")
        if not is_plain[name]:
            raise InputError(f"roles: the constraint {shown(name)} is no plain sum of flows; leave it out here")
    return tuple(roles.get(name, _OTHER) for name in constraints.names)

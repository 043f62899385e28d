"""Reading the JSON model file."""

from dataclasses import replace
from itertools import groupby, islice, repeat
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal, NotRequired

import numpy as np
from pydantic import ConfigDict, TypeAdapter, with_config
from typing_extensions import TypedDict

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, located, shown, unknown
from lexfront.exact.modelling.constraints import RELATIONS, Constraints
from lexfront.exact.modelling.declarations import Declarations, fuzzy_lower_bound, require_name
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.objectives import Objectives
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.bulk import parse_regular
from lexfront.exact.numbers.notation import parse_number
from lexfront.exact.numbers.ranking import ranking_for
from lexfront.exact.numbers.shapes import shape_named
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.files.documents import require_format, validated
from lexfront.scenarios.files.progress import blocks
from lexfront.scenarios.files.reading import read_json
from lexfront.scenarios.formats.preferences import preferences_from
from lexfront.scenarios.formats.problem_document import FORMAT, VERSION
from lexfront.scenarios.formats.routing import routing_from
from lexfront.scenarios.networks.consistency import require_consistent
from lexfront.scenarios.networks.recognition import network_of

_closed = with_config(ConfigDict(extra="forbid"))
_KINDS = {kind.name.lower(): kind for kind in Kind}
_MOST_STRANGERS = 5
"""No more unknown variables of one sum are named."""


@_closed
class _Variable(TypedDict):
    type: Literal["fuzzy", "continuous", "integer", "binary", "indicator"]
    free: NotRequired[bool]
    whole: NotRequired[bool]
    certain: NotRequired[bool]
    of: NotRequired[str]
    lower: NotRequired[Any]
    upper: NotRequired[Any]


@_closed
class _Objective(TypedDict):
    name: str
    sense: Literal["min", "max"]
    terms: Any
    constant: NotRequired[Any]
    priority: NotRequired[Any]
    weight: NotRequired[Any]
    concede: NotRequired[Any]


@_closed
class _Constraint(TypedDict):
    name: str
    terms: Any
    constant: NotRequired[Any]
    relation: Literal["<=", "=", ">="]
    rhs: NotRequired[Any]
    rhs_terms: NotRequired[Any]
    order: NotRequired[Literal["lexicographic", "componentwise"]]


@_closed
class _Network(TypedDict):
    columns: list[str]
    flows: dict[str, list[str]]
    roles: dict[str, str]
    periods: NotRequired[list[str]]
    sites: NotRequired[dict[str, list[str]]]
    stock: NotRequired[dict[str, list[str]]]
    vehicles: NotRequired[dict[str, list[str]]]
    choices: NotRequired[dict[str, list[str]]]
    subjects: NotRequired[dict[str, list[str]]]
    coordinates: NotRequired[dict[str, list[float]]]


@_closed
class _Document(TypedDict):
    format: str
    version: int
    name: NotRequired[str | None]
    shape: NotRequired[str]
    ranking: NotRequired[Any]
    variables: dict[str, _Variable]
    objectives: list[_Objective]
    constraints: NotRequired[list[_Constraint]]
    network: NotRequired[_Network]


_ADAPTER = TypeAdapter(_Document)
_KEYS = sorted(
    {key for part in (_Variable, _Objective, _Constraint, _Network, _Document) for key in part.__annotations__}
)


def read_problem(path: Path) -> Problem:
    """The problem in a model file."""
    document = read_json(path)
    with located(str(path)):
        problem = problem_from(document)
        # Columns, flows and roles alone have always been taken as they are, and so is the problem in a result.
        if len(document.get("network", ())) > len(_Network.__required_keys__) and (network := network_of(problem)):
            with located("network"):
                require_consistent(problem, network)
        return problem


def problem_from(raw: Any) -> Problem:
    """The problem that a parsed model file describes."""
    require_format(raw, FORMAT, VERSION)
    if isinstance(raw.get("variables"), dict):
        within_limit("variables", len(raw["variables"]))
    document = validated(_ADAPTER, raw, _KEYS)
    shape = shape_named(document.get("shape", "tifn"))
    with located("ranking"):
        ranking = ranking_for(document.get("ranking", "accuracy"), shape)
    objectives, constraints = document["objectives"], document.get("constraints", [])
    within_limit("objectives", len(objectives))
    within_limit("constraints", len(constraints))
    if (name := document.get("name") or None) is not None:
        require_name("model", name)
    reader = _Reader(Declarations(shape))
    reader.declare(document["variables"])
    for what, entries in (("objective", objectives), ("constraint", constraints)):
        for entry in entries:
            require_name(what, entry["name"])
    goals = reader.forms("objective", objectives, "terms", "constant")
    left = reader.forms("constraint", constraints, "terms", "constant")
    right = reader.forms("constraint", constraints, "rhs_terms", "rhs")
    if reader.faults:
        raise InputError(*reader.faults)
    relation = np.array([RELATIONS[constraint["relation"]] for constraint in constraints], dtype=np.int64)
    ranked = np.array([constraint.get("order") != "componentwise" for constraint in constraints], dtype=bool)
    problem = Problem(
        name,
        shape,
        ranking,
        reader.declared.variables(),
        Objectives(
            tuple(objective["name"] for objective in objectives),
            np.array([1.0 if objective["sense"] == "min" else -1.0 for objective in objectives]),
            goals,
            preferences=preferences_from(objectives),
        ),
        Constraints(
            tuple(constraint["name"] for constraint in constraints),
            left,
            right,
            relation,
            ranked & (relation != 0),
        ),
    )
    if "network" not in document:
        return problem
    with located("network"):
        return replace(problem, routing=routing_from(problem, **document["network"]))


class _Reader:
    """Turns the parts of a document into arrays, and collects every fault on the way."""

    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        self.faults: list[str] = []

    def declare(self, variables: dict[str, _Variable]) -> None:
        for name, variable in variables.items():
            kind, free = _KINDS[variable["type"]], variable.get("free", False)
            lower = variable.get("lower", None if free else 0)
            try:
                if kind is Kind.FUZZY and len(variable) > 1:
                    lower = fuzzy_lower_bound(lower, free, self.declared.shape)
                place = self.declared.add(name, kind, lower, variable.get("upper"), variable.get("of"))
                if variable.get("whole"):
                    self.declared.mark(place, "whole")
                if variable.get("certain"):
                    self.declared.mark(place, "certain")
            except InputError as error:
                self.faults.append(f"variable {shown(name)}: {error}")
                self.declared.position[name] = 0

    def forms(self, what: str, entries: list[Any], terms_key: str, constant_key: str) -> Forms:
        """The entries' terms and constants under these keys."""
        faults: list[tuple[int, str]] = []

        def fault(row: int, cause: str) -> None:
            faults.append((row, f"{what} {shown(entries[row]['name'])}, {cause}"))

        names, values, counts = list[str](), list[object](), np.zeros(len(entries), np.int64)
        for row, terms in enumerate(entry.get(terms_key, {}) for entry in entries):
            if not isinstance(terms, dict) and not (isinstance(terms, list) and all(map(_is_pair, terms))):
                fault(row, f"{terms_key}: should be an object of variable names and numbers, not {shown(terms)}")
            elif terms:
                keys, numbers = (terms, terms.values()) if isinstance(terms, dict) else zip(*terms, strict=True)
                names += keys
                values += numbers
                counts[row] = len(terms)
        rows, position = np.repeat(np.arange(len(entries)), counts), self.declared.position
        variables = np.fromiter(map(position.get, names, repeat(-1)), np.int64, len(names))
        for row, strangers in groupby(np.flatnonzero(variables < 0).tolist(), rows.__getitem__):
            for term in islice(strangers, _MOST_STRANGERS):
                fault(row, f"{terms_key}: {unknown('variable', names[term], position)}")
        coefficients, errors = self._numbers(what, values)
        for term, error in errors.items():
            fault(rows[term], f"{terms_key}, {shown(names[term])}: {error}")
        constants, errors = self._numbers(what, [entry.get(constant_key, 0) for entry in entries])
        for row, error in errors.items():
            fault(row, f"{shown(constant_key)}: {error}")
        self.faults += [text for _, text in sorted(faults, key=itemgetter(0))]
        return Forms(rows, variables, coefficients, constants)

    def _numbers(self, what: str, values: list[object]) -> tuple[Floats, dict[int, str]]:
        """The parameters of each value, and what is wrong with those that are no numbers."""
        table, errors = np.empty((len(values), self.declared.shape.size)), {}
        for block in blocks(f"reading {what}s", len(values)):
            table[block] = parse_regular(values[block], self.declared.shape)
        for place in np.flatnonzero(np.isnan(table[:, 0])).tolist():
            try:
                table[place] = parse_number(values[place], self.declared.shape)
            except InputError as error:
                errors[place] = str(error)
        return table, errors


def _is_pair(term: object) -> bool:
    return isinstance(term, list) and len(term) == 2 and isinstance(term[0], str)

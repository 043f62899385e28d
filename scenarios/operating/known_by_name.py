"""Known data of any model: a model file with plain numbers, or any part of one; or right sides by constraint."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from lexfront.exact.errors import InputError, located, shown, unknown
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import parameters_of
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.slots import Slots, limit_slots, parameters_in_slots
from lexfront.scenarios.operating.known import Known, Outlier, outside_range
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import Faults, Table

NOT_PLAIN = "this is a fuzzy number, and known data are plain numbers"
_PARTS = ("variables", "objectives", "constraints")
_NO_DATA = {
    "model": ("format", "version", "name", "shape", "ranking", "network"),
    "variable": ("type", "free", "whole", "certain", "of"),
    "objective": ("name", "sense", "priority", "weight", "concede"),
    "constraint": ("name", "relation", "order"),
}
"""The keys of a model file that hold no numbers of the problem. They are passed over."""


def known_by_name(problem: Problem, given: object) -> Known:
    """Raises one error with every fault found."""
    if not isinstance(given, Mapping):
        raise InputError(f"known data are an object of names and numbers, not {shown(given)}")
    reader = _Reader(problem)
    if any(isinstance(given.get(part), Mapping | list) for part in _PARTS):
        reader.model(given)
    else:
        for name, value in given.items():
            with reader.collecting():
                reader.right_side(name, value)
    return reader.known()


def known_right_sides(problem: Problem, sheet: Sheet) -> Known:
    """From a table with the columns "constraint" and "rhs"."""
    reader = _Reader(problem)
    table = Table(sheet, ("constraint", "rhs"), reader.faults)
    names, values = table.required("constraint"), table.required("rhs")
    for row in (row for row in table.rows if table.text(row, values)):
        name, number = table.name(row, names), table.number(row, values, problem.shape)
        if number[0] < number[-1]:
            table.fault(row, values, NOT_PLAIN)
        elif name:
            with reader.collecting(), located(table.where(row, names)):
                reader.right_side(name, number[0])
    table.warn_of_unused()
    return reader.known()


class _Reader:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._slots, self.faults = problem, Slots.of(problem), Faults()
        self._rows = {name: row for row, name in enumerate(problem.constraints.names)}
        self._limits = limit_slots(problem, network_of(problem))
        self._given: dict[int, tuple[str, float]] = {}

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.add(*error.faults)

    def known(self) -> Known:
        self.faults.raise_any()
        slots, names = np.array(list(self._given), np.int64), [name for name, _ in self._given.values()]
        values = np.array([value for _, value in self._given.values()], dtype=float)
        stated = parameters_in_slots(self._problem)[slots]
        outside = [
            Outlier(names[k], float(values[k]), *stated[k, [0, -1]].tolist())
            for k in outside_range(values, stated).tolist()
            if np.isfinite(stated[k]).all()
        ]
        return Known(slots, values, slots.size, outside)

    def right_side(self, name: str, value: object) -> None:
        slot = self._limits[_place("constraint", name, self._rows)]
        self._set(int(slot), f"the right side of {shown(name)}", self._plain(f"constraint {shown(name)}", value))

    def model(self, document: Mapping[str, Any]) -> None:
        _require_keys(document, "model", _PARTS)
        for part, read in zip(_PARTS, (self._variable, self._objective, self._constraint), strict=True):
            for name, entry in _entries(part, document.get(part, {})):
                with self.collecting():
                    read(name, entry)

    def _variable(self, name: str, entry: Mapping[str, Any]) -> None:
        variable = _place("variable", name, self._problem.variables.position)
        with located(f"variable {shown(name)}"):
            _require_keys(entry, "variable", ("lower", "upper"))
            for key, slots in (("lower", self._slots.lower), ("upper", self._slots.upper)):
                if entry.get(key) is not None:
                    self._set(slots.start + variable, f"the {key} bound of {shown(name)}", self._plain(key, entry[key]))

    def _objective(self, name: str, entry: Mapping[str, Any]) -> None:
        r = self._problem.objectives.position(name)
        with located(f"objective {shown(name)}"):
            _require_keys(entry, "objective", ("terms", "constant"))
            if "constant" in entry:
                constant = self._plain("constant", entry["constant"])
                self._set(self._slots.bases.start + r, f"the constant of {shown(name)}", constant)
            for variable, numbers in self._terms(entry.get("terms", {})).items():
                slot = int(self._slots.cost(r, np.array([variable]))[0])
                self._set(slot, self._coefficient(variable, name), sum(numbers))

    def _constraint(self, name: str, entry: Mapping[str, Any]) -> None:
        row, slots, constraints = _place("constraint", name, self._rows), self._slots, self._problem.constraints
        with located(f"constraint {shown(name)}"):
            _require_keys(entry, "constraint", ("terms", "constant", "rhs_terms", "rhs"))
            for key, words, own in (
                ("constant", "constant", slots.left_constants),
                ("rhs", "right side", slots.right_constants),
            ):
                if key in entry:
                    self._set(own.start + row, f"the {words} of {shown(name)}", self._plain(key, entry[key]))
            self._side(constraints.left, row, slots.left_terms.start, entry.get("terms", {}))
            self._side(constraints.right, row, slots.right_terms.start, entry.get("rhs_terms", {}))

    def _side(self, forms: Forms, row: int, start: int, terms: object) -> None:
        places: dict[int, list[int]] = {}
        for term, variable in enumerate(forms.variable[forms.terms(row)].tolist(), forms.terms(row).start):
            places.setdefault(variable, []).append(start + int(term))
        for variable, numbers in self._terms(terms).items():
            if len(own := places.get(variable, [])) != len(numbers) and (own or any(numbers)):
                name = shown(self._problem.variables.names[variable])
                raise InputError(f"that side has {len(own)} terms in {name}, and {len(numbers)} are given")
            for slot, number in zip(own, numbers, strict=False):
                self._set(slot, self._coefficient(variable, self._problem.constraints.names[row]), number)

    def _terms(self, terms: object) -> dict[int, list[float]]:
        pairs = list(terms.items()) if isinstance(terms, Mapping) else terms
        if not isinstance(pairs, list) or not all(isinstance(p, list | tuple) and len(p) == 2 for p in pairs):
            raise InputError(f"terms map variables to numbers, and this is {shown(terms)}")
        found: dict[int, list[float]] = {}
        for name, value in pairs:
            variable = _place("variable", name, self._problem.variables.position)
            found.setdefault(variable, []).append(self._plain(f"variable {shown(name)}", value))
        return found

    def _coefficient(self, variable: int, owner: str) -> str:
        return f"the coefficient of {shown(self._problem.variables.names[variable])} in {shown(owner)}"

    def _plain(self, place: str, value: Any) -> float:
        with located(place):
            parameters = parameters_of(value, self._problem.shape)
            if parameters[0] < parameters[-1]:
                raise InputError(NOT_PLAIN)
        return parameters[0]

    def _set(self, slot: int, name: str, value: float) -> None:
        if slot in self._given:
            raise InputError(f"{name} is given twice")
        self._given[slot] = name, value


def _place(what: str, name: object, position: Mapping[str, int]) -> int:
    if not isinstance(name, str) or name not in position:
        raise InputError(unknown(what, name, position))
    return position[name]


def _entries(part: str, given: object) -> list[tuple[str, Mapping[str, Any]]]:
    """Each entry with its name, from an object by name or from a list of entries that have one."""
    if isinstance(given, Mapping) and all(isinstance(entry, Mapping) for entry in given.values()):
        return list(given.items())
    if isinstance(given, list) and all(isinstance(entry, Mapping) and "name" in entry for entry in given):
        return [(entry["name"], entry) for entry in given]
    raise InputError(f"{shown(part)} should be a list of objects that have a 'name', or an object of them by name")


def _require_keys(entry: Mapping[str, Any], what: str, data: tuple[str, ...]) -> None:
    for key in entry:
        if key not in (*data, *_NO_DATA[what]):
            raise InputError(unknown("key", key, data))

"""A crisp model as the MPS, LP and VLP readers collect it, and the problem that it becomes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeVar

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, listed, located, shown
from lexfront.exact.modelling.constraints import Constraints
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.objectives import Objectives, Preference
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind, Variables
from lexfront.exact.numbers.ranking import ranking_for
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import LARGEST_NUMBER, within_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.formats.objective_rows import RANGE_ENDS
from lexfront.scenarios.formats.source import Source, Writer

_INFINITE = 1e20
"""Solvers write 1e20, 1e30 or 1e100 for "no limit"."""
_NO_TOLERANCE = 1e-6
"""Gurobi writes this absolute tolerance when the user has set none."""
_ITEMS_PER_ANNOUNCEMENT = 20_000
_Item = TypeVar("_Item")


def limit(text: str) -> float:
    """A bound or a right side, which may be infinite."""
    try:
        value = float(text)
    except ValueError:
        try:
            value = float(text.lower().replace("d", "e"))  # Fortran's exponent
        except ValueError:
            value = math.nan
    if abs(value) <= LARGEST_NUMBER and "_" not in text:
        return value
    if math.isnan(value) or "_" in text:
        raise InputError(f"{shown(text)} is not a number")
    if abs(value) < _INFINITE:
        raise InputError(f"{shown(text)} is above the limit of {LARGEST_NUMBER:g}; for no bound, write 1e30")
    return math.copysign(math.inf, value)


def number(text: str) -> float:
    """A coefficient or a constant."""
    if math.isinf(value := limit(text)):
        raise InputError(f"{shown(text)} is above the limit of {LARGEST_NUMBER:g}")
    return value


def unsupported(what: str) -> InputError:
    return InputError(f"{what} are not supported")


@dataclass(slots=True)
class Column:
    place: int
    line: int
    """Where its bounds were last set."""
    lower: float = 0.0
    upper: float = math.inf
    integer: bool = False
    binary: bool = False
    """Whether its bounds, whenever they are given, hold only within 0 and 1."""
    semi: bool = False
    """Whether it may also be zero, outside its bounds."""


@dataclass(slots=True)
class Row:
    """An objective or a constraint."""

    line: int
    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    lower: float = -math.inf
    upper: float = math.inf
    attributes: dict[str, float] = field(default_factory=dict)
    """An objective's priority, weight, abstol and reltol."""


class Draft:
    """What has been read so far."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.sign = 1.0
        self.columns: dict[str, Column] = {}
        self.objectives: dict[str, Row] = {}
        self.constraints: dict[str, Row] = {}
        self.assumptions: list[str] = []
        self._terms = 0

    def column(self, name: str) -> Column:
        """The column of this name, which is made at its first mention."""
        if (column := self.columns.get(name)) is None:
            require_name("variable", name)
            within_limit("variables", len(self.columns) + 1)
            column = self.columns[name] = Column(len(self.columns), self.source.line)
        return column

    def add(self, what: str, name: str, row: Row) -> Row:
        """Add an "objective" or a "constraint"."""
        rows = self.objectives if what == "objective" else self.constraints
        require_name(what, name)
        if name in rows:
            raise InputError(f"two {what}s are named {shown(name)}")
        within_limit("constraints", len(rows) + 1)  # Objectives are counted once they have been chosen among.
        rows[name] = row
        return row

    def add_term(self, row: Row, column: Column, value: float) -> None:
        self._terms += 1
        within_limit("terms", self._terms)
        row.terms[column.place] = row.terms.get(column.place, 0.0) + value

    def paced(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """The items, with an announcement now and then."""
        for count, item in enumerate(items, 1):
            if count % _ITEMS_PER_ANNOUNCEMENT == 0:
                self.source.announce()
            yield item

    def problem(self, name: str, shape: Shape) -> Problem:
        """The finished model. Its assumptions are warned of once nothing can be refused any more."""
        for own, column in self.paced(list(self.columns.items())):
            if column.binary:
                column.lower, column.upper = max(column.lower, 0.0), min(column.upper, 1.0)
            if column.semi or not _can_hold(column.lower, column.upper):
                with located(f"line {column.line}: variable {shown(own)}"):
                    if not _can_hold(column.lower, column.upper):
                        raise InputError(f"no value is at least {column.lower:g} and at most {column.upper:g}")
                    self._switch(own, column)
        sides = list(self._sides())
        relation = np.array([side[2] for side in sides], dtype=np.int64)
        constraints = Constraints(
            tuple(side[0] for side in sides),
            _forms([side[1] for side in sides], [0.0] * len(sides), shape),
            Forms.constants(_crisp([side[3] for side in sides], shape)),
            relation,
            relation != 0,
        )
        ranking = ranking_for("accuracy", shape)
        problem = Problem(name, shape, ranking, self._variables(shape), self._objectives(shape), constraints)
        for assumption in self.assumptions:
            warn(f"{name}: {assumption}")
        return problem

    def _switch(self, name: str, column: Column) -> None:
        """Model a semi-continuous variable x as lower·on ≤ x ≤ upper·on, with a binary."""
        low, high = column.lower, column.upper
        if low <= 0 <= high:
            return
        if math.isinf(high - low):
            raise InputError("it is semi-continuous, and so needs finite bounds")
        if f"{name} (on)" in self.columns:
            raise InputError(f"the name of its switch, {shown(f'{name} (on)')}, is taken")
        on = self.column(f"{name} (on)")
        on.upper, on.integer, column.lower, column.upper = 1.0, True, min(low, 0.0), max(high, 0.0)
        self.add("constraint", f"{name} (least if on)", Row(column.line, {column.place: 1, on.place: -low}, lower=0))
        self.add("constraint", f"{name} (most if on)", Row(column.line, {column.place: 1, on.place: -high}, upper=0))

    def _sides(self) -> Iterator[tuple[str, Row, int, float]]:
        """Each constraint's name, terms, relation and right side."""
        free = []
        for name, row in self.paced(self.constraints.items()):
            low, high = row.lower - row.constant, row.upper - row.constant
            if not _can_hold(low, high):
                raise InputError(f"line {row.line}: constraint {shown(name)}: nothing is from {low:g} to {high:g}")
            ends = [(relation, end) for relation, end in ((-1, low), (1, high)) if math.isfinite(end)]
            if low == high:
                yield name, row, 0, low
            elif len(ends) == 2:
                yield from ((name + suffix, row, *end) for suffix, end in zip(RANGE_ENDS, ends, strict=True))
            elif ends:
                yield name, row, *ends[0]
            else:
                free.append(shown(name))
        if free:
            self.assumptions.append(f"rows with no finite limit are left out: {listed(free)}")

    def _variables(self, shape: Shape) -> Variables:
        columns = self.columns.values()
        kinds = [
            Kind.CONTINUOUS if not c.integer else Kind.BINARY if (c.lower, c.upper) == (0, 1) else Kind.INTEGER
            for c in self.paced(columns)
        ]
        lower, upper = _crisp([c.lower for c in columns], shape), _crisp([c.upper for c in columns], shape)
        return Variables(tuple(self.columns), np.array(kinds, dtype=np.int64), lower, upper, np.full(len(kinds), -1))

    def _objectives(self, shape: Shape) -> Objectives:
        rows = list(self.objectives.values())
        sign = np.array([-self.sign if row.attributes.get("weight", 1) < 0 else self.sign for row in rows])
        stated = self.objectives if any(row.attributes for row in rows) else {}
        preferences = {name: self._preference(name, row) for name, row in stated.items()}
        conceding = any(preference.concede for preference in preferences.values())
        if conceding and self.source.writer is not Writer.CPLEX and not any(c.integer for c in self.columns.values()):
            self.assumptions.append(
                "AbsTol and RelTol are taken as what an objective may lose, as CPLEX takes them; "
                "without integers, Gurobi applies AbsTol to reduced costs and ignores RelTol"
            )
        forms = _forms(rows, [row.constant for row in rows], shape)
        return Objectives(tuple(self.objectives), sign, forms, preferences=preferences)

    def _preference(self, name: str, row: Row) -> Preference:
        weight = row.attributes.get("weight", 1.0)
        amount, share = row.attributes.get("abstol", 0.0), row.attributes.get("reltol", 0.0)
        if min(amount, share) < 0:
            raise InputError(f"line {row.line}: objective {shown(name)} has a negative tolerance")
        amount = amount / (abs(weight) or 1) if amount > _NO_TOLERANCE else 0.0
        percentage = f"{100 * share:.12g}%"
        concede = (amount, percentage) if amount and share else percentage if share else amount
        return Preference(row.attributes.get("priority", 0.0), abs(weight), concede, weight < 0)


def _can_hold(lower: float, upper: float) -> bool:
    return lower <= upper and lower < math.inf and upper > -math.inf


def _crisp(values: Sequence[float], shape: Shape) -> Floats:
    return np.repeat(np.array(values, dtype=float)[:, None] + 0.0, shape.size, axis=1)


def _forms(rows: Sequence[Row], constants: Sequence[float], shape: Shape) -> Forms:
    owners = np.repeat(np.arange(len(rows)), np.array([len(row.terms) for row in rows], dtype=np.int64))
    variables = np.fromiter(chain.from_iterable(row.terms for row in rows), np.int64)
    values = _crisp(list(chain.from_iterable(row.terms.values() for row in rows)), shape)
    used = values[:, 0] != 0
    return Forms(owners[used], variables[used], values[used], _crisp(constants, shape))

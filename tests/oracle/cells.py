"""A model cut into linear cells: one for each choice of integers, of indicators and of signs."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from .simplex import Polyhedron, shifted, zeros


@dataclass(frozen=True, eq=False)
class Piece:
    """A range of one variable in which all its products are linear. Its parameters are forms in the columns."""

    values: dict
    """The parameters of the variable, and of its indicators."""
    at_most_zero: list
    positive: list
    """Pairs of the variable's name and a form that must be strictly positive."""
    negatives: int = 0
    """How many parameters are at most zero."""


@dataclass(frozen=True, eq=False)
class Cell:
    region: Polyhedron
    keys: np.ndarray
    """A form for each objective and ranking index."""
    strict: list
    """Pairs of a row and its forms, of which the first that is not zero must be negative."""
    positive: list
    values: dict

    @cached_property
    def floors(self):
        """No plan of the cell has a lower level, in each objective."""
        return [self.region.lexmin(key[:1])[0][0] for key in self.keys]

    def plan(self, vertex):
        return {name: forms @ vertex for name, forms in self.values.items()}


def cells_of(model):
    counts = {name: _columns(model, v) for name, v in model.variables.items() if not v.of}
    width, expressions = 1 + sum(counts.values()), model.objectives + model.rows
    choices = [
        [(piece, _terms(model, expressions, piece, width)) for piece in _pieces(model, name, start, width)]
        for name, start in zip(counts, itertools.accumulate(counts.values(), initial=1), strict=False)
    ]
    constants = shifted(zeros(len(expressions), model.size, width), np.array([e.constant for e in expressions]))
    orthant = Polyhedron.orthant(width - 1)
    cells = (
        _cell(model, orthant, [piece for piece, _ in choice], sum((terms for _, terms in choice), constants))
        for choice in itertools.product(*choices)
    )
    return [cell for cell in cells if cell]


def _cell(model, region, pieces, forms):
    count, strict = len(model.objectives), []
    steps = [(Polyhedron.where, form) for piece in pieces for form in piece.at_most_zero]
    for row, block in zip(model.rows, forms[count:], strict=True):
        if row.kind == "lexicographic":
            strict.append((row, model.ranking @ block))
            steps.append((Polyhedron.where, strict[-1][1][0]))
        else:
            distinct = {tuple(form): form for form in block}.values()
            steps += [(Polyhedron.where_zero if row.kind == "=" else Polyhedron.where, form) for form in distinct]
    for restrict, form in steps:
        if (region := restrict(region, form)) is None:
            return None
    values = {name: value for piece in pieces for name, value in piece.values.items()}
    return Cell(region, model.ranking @ forms[:count], strict, [p for piece in pieces for p in piece.positive], values)


def _columns(model, variable):
    """The steps from the lower bound to each parameter, and one step down if there is no lower bound."""
    if not variable.continuous:
        return 0
    return (model.size if variable.kind == "fuzzy" else 1) + (variable.lower is None)


def _pieces(model, name, start, width):
    variable, size = model.variables[name], model.size
    indicators = [other for other, v in model.variables.items() if v.of == name]

    def values(forms, off):
        on = shifted(zeros(size, width), np.array([mpq(int(k >= off)) for k in range(size)]))
        return {name: forms, **dict.fromkeys(indicators, on)}

    if not variable.continuous:
        for whole in range(int(variable.lower), int(variable.upper) + 1):
            off = size * (whole <= 0)
            yield Piece(values(shifted(zeros(size, width), whole), off), [], [], off)
        return
    steps = size if variable.kind == "fuzzy" else 1
    forms = shifted(zeros(size, width), variable.lower or 0)
    for k in range(steps):
        forms[k:, start + k] = mpq(1)
    if variable.lower is None:
        forms[:, start + steps] = mpq(-1)
    cap = [] if variable.upper is None else [shifted(forms[-1], -variable.upper)]
    coefficients = [c for e in model.objectives + model.rows for _, c, other in e.terms if other == name]
    signed = (variable.lower is None or variable.lower < 0) and any(c[0] != c[-1] for c in coefficients)
    if not signed and not indicators:
        yield Piece({name: forms}, cap, [])
        return
    for off in range(size + 1) if steps > 1 else (0, size):
        below, above = list(forms[:off][-1:]), list(forms[off:][:1])
        positive = [(name, form) for form in above if indicators]
        yield Piece(values(forms, off), cap + below + [-form for form in above], positive, off)


def _terms(model, expressions, piece, width):
    total = zeros(len(expressions), model.size, width)
    for block, expression in zip(total, expressions, strict=True):
        for sign, coefficient, name in expression.terms:
            if name in piece.values:
                block += sign * _product(
                    coefficient, piece.values[name], 0 if model.variables[name].of else piece.negatives
                )
    return total


def _product(coefficient, forms, negatives):
    """The product's parameters as forms, given how many of the variable's parameters are at most zero."""
    size, result = len(forms), forms.copy()
    for low in range((size + 1) // 2):
        high = size - 1 - low
        a, b, x, y = coefficient[low], coefficient[high], forms[low], forms[high]
        x_negative, y_negative = low < negatives, high < negatives
        if a >= 0:
            ends = (b if x_negative else a) * x, (a if y_negative else b) * y
        elif b <= 0:
            ends = (b if y_negative else a) * y, (a if x_negative else b) * x
        elif x_negative == y_negative:
            ends = (b * x, a * x) if x_negative else (a * y, b * y)
        else:
            raise ValueError("a product of two intervals that both straddle zero is not linear in a cell")
        result[low], result[high] = ends
    return result

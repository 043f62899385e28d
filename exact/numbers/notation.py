"""Reading and writing fuzzy numbers in the paper's notation."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from lexfront.exact.errors import InputError, shown
from lexfront.exact.numbers import spread_notation
from lexfront.exact.numbers.shapes import SHAPES, TIFN_SHAPE, Shape
from lexfront.exact.size_limits import LARGEST_NUMBER

Parameters = tuple[float, ...]
Groups = tuple[tuple[int, ...], ...]

_DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Form(NamedTuple):
    """One way to write a number in brackets."""

    counts: tuple[int, ...]
    """How many values each group has."""
    places: Sequence[int]
    """Where each parameter is written."""
    repeats: Sequence[tuple[int, int]] = ()
    """The pairs of places that must agree."""
    template: str = ""
    in_spreads: bool = False
    """Whether the values at `places` are a peak and its spreads instead."""


@cache
def forms_of(shape: Shape) -> list[Form]:
    """In full; as a TIFN, if one may stand for the number; and as any simpler number."""
    forms = [_in_full(shape)]
    if shape.from_tifn:
        tifn = _in_full(TIFN_SHAPE)
        forms.append(tifn._replace(places=[tifn.places[k] for k in shape.from_tifn]))
    return forms + [Form((count,), places) for count, places in shape.shorthands.items()]


def _in_full(shape: Shape) -> Form:
    if shape.in_spreads:
        return Form(tuple(map(len, spread_notation.GROUPS)), range(shape.size), (), spread_notation.NOTATION, True)
    order = [k for group in shape.notation for k in group]
    places = [order.index(k) for k in range(shape.size)]
    repeats = [(places[k], place) for place, k in enumerate(order) if places[k] != place]
    return Form(tuple(map(len, shape.notation)), places, repeats, _written(shape.labels, shape.notation))


def parse_number(value: object, shape: Shape) -> Parameters:
    """The ascending parameters of text in the paper's notation, a plain number, or a list of the parameters."""
    if isinstance(value, str):
        parameters = _from_text(value, shape)
    elif isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        if len(value) != shape.size:
            labels = ", ".join(shape.labels)
            raise InputError(f"{shown(value)} has {len(value)} parameters; a list needs {shape.size}: [{labels}]")
        parameters = [real(item) for item in value]
    else:
        return (real(value),) * shape.size
    if parameters != sorted(parameters):
        raise InputError(f"{shown(value)} is out of order; it needs {' ≤ '.join(shape.labels)}")
    return real(parameters[0]), *parameters[1:-1], real(parameters[-1])


def triangle_corners(shape: Shape) -> list[int]:
    """For each parameter, the value that it takes of a triangle's three."""
    with suppress(InputError):
        if set(corners := parse_number("(0, 1, 2)", shape)) == {0, 1, 2}:
            return [int(corner) for corner in corners]
    raise InputError(f"a {shape.name} number cannot be made from the three values of a triangle")


def format_number(parameters: Iterable[float], shape: Shape, digits: int | None = None) -> str:
    """The number in the paper's notation, or plain if it is crisp. Without `digits` it reads back exactly."""
    texts = [format_real(value, digits) for value in parameters]
    if len(set(texts)) == 1:
        return texts[0]
    if not shape.in_spreads:
        return _written(texts, shape.notation)
    texts = spread_notation.spreads_of(texts)
    texts = texts if digits is None else [format_real(float(text), digits) for text in texts]
    return _written(texts, spread_notation.GROUPS)


def format_real(value: float, digits: int | None = None) -> str:
    """A real number to `digits` significant digits, or exactly; whole digits are never dropped."""
    value = float(value) + 0.0
    if digits is None:
        return repr(value).removesuffix(".0")
    return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def _written(texts: Sequence[str], groups: Groups) -> str:
    return "(" + "; ".join(", ".join(texts[k] for k in group) for group in groups) + ")"


def real(value: object) -> float:
    """The value, if it is a plain, finite number."""
    number: Any = value
    if type(value) not in (float, int) and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{shown(value)} is not a number")
    if not abs(number) <= LARGEST_NUMBER:
        raise InputError(f"{shown(value)} is not a finite number of size at most {LARGEST_NUMBER:g}")
    return float(number)


@cache
def _pattern(counts: tuple[int, ...]) -> re.Pattern[str]:
    number = rf"\s*({_DECIMAL.pattern})\s*"
    return re.compile(r"\(" + ";".join(",".join([number] * count) for count in counts) + r"\)")


def _from_text(text: str, shape: Shape) -> list[float]:
    plain = text.replace("−", "-").strip()
    if _DECIMAL.fullmatch(plain):
        return [float(plain)] * shape.size
    for form in forms_of(shape):
        if match := _pattern(form.counts).fullmatch(plain):
            return (_from_spreads if form.in_spreads else _from_groups)(text, match.groups(), form)
    for meant in SHAPES.values():
        if _pattern(_in_full(meant).counts).fullmatch(plain):
            advice = f"set the model's shape, or for tables --shape {meant.name}"
            raise InputError(f"{shown(text)} is a {meant.name} number, where a {shape.name} number is needed; {advice}")
    raise InputError(f"{shown(text)} is not a number; write a plain number or {_in_full(shape).template}")


def _from_groups(text: str, numerals: Sequence[str], form: Form) -> list[float]:
    values = list(map(float, numerals))
    if any(values[one] != values[other] for one, other in form.repeats):
        raise InputError(f"{shown(text)} has two modal values; it needs {form.template}")
    return [values[place] for place in form.places]


def _from_spreads(text: str, numerals: Sequence[str], form: Form) -> list[float]:
    peak, left, right, outer_left, outer_right = map(float, numerals)
    if not (0 <= left <= outer_left and 0 <= right <= outer_right):
        raise InputError(f"{shown(text)} has spreads out of order; {form.template} needs 0 ≤ l ≤ l′ and 0 ≤ r ≤ r′")
    real(peak)
    return spread_notation.ends_of(numerals)

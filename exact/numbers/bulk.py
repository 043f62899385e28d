"""Reading and writing many numbers at once, by handing their digits to orjson.

Reading covers only the regular forms and raises nothing. `parse_number` remains the judge of all others, and the one
source of error messages.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import orjson

from lexfront.exact.arrays import Floats, Ints, factorised
from lexfront.exact.numbers import spread_notation
from lexfront.exact.numbers.notation import Form, Groups, format_number, forms_of
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import LARGEST_NUMBER

K = TypeVar("K", bound=Hashable)

_NUMERALS = b"0123456789.+-eE"
_TO_JSON = bytes.maketrans(b"();\n", b"  ,,")
_LONG_NUMERAL = re.compile(r"[0-9.]{17}|[0-9]{16}")
"""One with more digits than a double is sure to keep."""


def parse_regular(values: Sequence[object], shape: Shape) -> Floats:
    """What `parse_number` gives for each value, or a row of NaN where that must be asked."""
    table = np.full((len(values), shape.size), np.nan)
    for kind, places, group in _groups(list(map(type, values)), values):
        if kind in _READERS:
            with suppress(OverflowError):
                table[places] = _READERS[kind](group, shape)
    sound = (table[:, 0] >= -LARGEST_NUMBER) & (table[:, -1] <= LARGEST_NUMBER)
    for k in range(1, shape.size):
        sound &= table[:, k - 1] <= table[:, k]
    table[~sound] = np.nan
    return table


def _groups(keys: list[K], values: Sequence[Any]) -> Iterator[tuple[K, Ints | slice, Sequence[Any]]]:
    """Each distinct key, with the places and the values that have it."""
    if keys and keys.count(keys[0]) == len(keys):
        yield keys[0], slice(None), values
    elif keys:
        distinct, codes = factorised(keys)
        parts = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        for key, places in zip(distinct, parts, strict=True):
            yield key, places, [values[place] for place in places.tolist()]


def _from_reals(reals: Sequence[float], _: Shape) -> Floats:
    return np.array(reals, dtype=float)[:, None]


def _from_lists(lists: Sequence[list[object]], shape: Shape) -> Floats:
    items = list(chain.from_iterable(lists))
    if set(map(len, lists)) == {shape.size} and set(map(type, items)) <= {int, float}:
        return np.array(items, dtype=float).reshape(-1, shape.size)
    return np.full((len(lists), 1), np.nan)


def _from_texts(texts: Sequence[str], shape: Shape) -> Floats:
    """Texts with the same skeleton, which is what remains without the numerals, are read together."""
    table, lines = np.full((len(texts), shape.size), np.nan), _lines(texts)
    skeletons = lines.translate(None, _NUMERALS).split(b"\n")
    if len(skeletons) > len(texts):
        return _from_texts([text.replace("\n", "?") for text in texts], shape)
    for skeleton, places, group in _groups(skeletons, texts):
        if (form := _forms(shape).get(skeleton)) is None:
            continue
        values = _from_lines(lines if group is texts else _lines(group), len(group), skeleton, form)
        if form.in_spreads and values is not None:
            values[[_LONG_NUMERAL.search(text) is not None for text in group]] = np.nan
            values = spread_notation.short_ends(values)
        table[places] = np.nan if values is None else values
    return table


def _lines(texts: Sequence[str]) -> bytes:
    return "\n".join(texts).encode("ascii", "replace")


def _from_lines(lines: bytes, count: int, skeleton: bytes, form: Form) -> Floats | None:
    """The values in `count` lines with this skeleton. None if a numeral is misplaced or is not one of JSON's."""
    if skeleton:
        enclosed = lines.startswith(b"(") and lines.endswith(b")") and lines.count(b")\n(") == count - 1
        if not enclosed or lines.count(b", ") != count * skeleton.count(b", "):
            return None
    try:
        reals = orjson.loads(b"[%b]" % lines.translate(_TO_JSON))
    except orjson.JSONDecodeError:
        return None
    if not reals:
        return None
    written = np.fromiter(reals, float, len(reals)).reshape(count, -1)
    for one, other in form.repeats:
        written[written[:, one] != written[:, other]] = np.nan
    return written[:, form.places]


@cache
def _forms(shape: Shape) -> dict[bytes, Form]:
    """By their regular skeletons. That of a plain number is empty."""
    return {b"": Form((), [0] * shape.size)} | {
        b"(%b)" % semicolon.join(comma * (count - 1) for count in form.counts): form
        for form in forms_of(shape)
        for comma in (b", ", b",")
        for semicolon in (b"; ", b";")
    }


_READERS: dict[type, Callable[[Any, Shape], Floats]] = {
    str: _from_texts,
    list: _from_lists,
    int: _from_reals,
    float: _from_reals,
}


def format_numbers(table: Floats, shape: Shape) -> list[str | float]:
    """Each row of parameters as a file holds it: a plain number if it is crisp, else exact text."""
    fuzzy, first = table[:, 0] != table[:, -1], table[:, 0]
    whole = ~fuzzy & (first == first.round()) & (np.abs(first) <= LARGEST_NUMBER)
    cells = np.empty(len(table), dtype=object)
    cells[fuzzy] = _notations(table[fuzzy], shape)
    cells[whole] = first[whole].astype(np.int64)
    cells[~fuzzy & ~whole] = first[~fuzzy & ~whole]
    numbers: list[str | float] = cells.tolist()
    return numbers


def _notations(table: Floats, shape: Shape) -> list[str]:
    if not shape.in_spreads:
        return _grouped(table, shape.notation)
    written = spread_notation.short_spreads(table)
    texts = _grouped(written, spread_notation.GROUPS)
    for row in np.flatnonzero(np.isnan(written).any(axis=1)).tolist():
        texts[row] = format_number(table[row], shape)
    return texts


def _grouped(table: Floats, groups: Groups) -> list[str]:
    if not len(table):
        return []
    reals = _dumped(table[:, list(chain.from_iterable(groups))].ravel())[1:-1] + b","
    text = np.frombuffer(bytearray(reals.replace(b".0,", b",")), np.uint8)
    marks = b";".join(b"," * (len(group) - 1) for group in groups) + b"\n"
    text[text == ord(",")] = np.frombuffer(marks * len(table), np.uint8)
    lines = text[:-1].tobytes().replace(b",", b", ").replace(b";", b"; ").replace(b"\n", b")\n(")
    return f"({lines.decode()})".split("\n")


def format_lists(table: Floats) -> list[str]:
    """Each row as JSON writes a list's content, without the brackets."""
    return _dumped(table)[2:-2].decode().split("],[") if len(table) else []


def _dumped(reals: Floats) -> bytes:
    return orjson.dumps(np.ascontiguousarray(reals + 0.0), option=orjson.OPT_SERIALIZE_NUMPY)

"""JSON text in pieces, so that a large document is never whole in memory."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

encoded = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
quoted = json.encoder.encode_basestring

_LINED_LEVELS = 2
"""The entries of the document, and of its own lists and objects, each get a line. Deeper ones share theirs."""
_PLAIN = frozenset({str, int, float, bool, list, type(None)})


@dataclass(frozen=True)
class Encoded:
    """An object or a list whose entries are JSON text already, and come in batches that are not empty."""

    brackets: str
    batches: Iterable[Iterable[str]]


def pieces(value: Any, depth: int = 0) -> Iterator[str]:
    """The value as JSON. It may hold `Encoded` parts, and iterators in place of lists."""
    lined = depth < _LINED_LEVELS
    indent = "\n" + "  " * (depth + 1) if lined else ""
    separator = f",{indent or ' '}"
    entries: Iterable[tuple[str, Iterable[str]]]
    if isinstance(value, Encoded):
        brackets, entries = value.brackets, ((separator.join(batch), ()) for batch in value.batches)
    elif isinstance(value, dict) and (lined or not _PLAIN.issuperset(map(type, value.values()))):
        brackets, entries = "{}", ((f"{quoted(key)}: ", pieces(item, depth + 1)) for key, item in value.items())
    elif isinstance(value, Iterator) or (lined and isinstance(value, list)):
        brackets, entries = "[]", (("", pieces(item, depth + 1)) for item in value)
    else:
        yield encoded(value)
        return
    empty = True
    for start, rest in entries:
        yield (brackets[0] + indent if empty else separator) + start
        yield from rest
        empty = False
    yield brackets if empty else indent[:-2] + brackets[1]

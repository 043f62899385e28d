"""Reading the VLP files of Bensolve and Inner. Their variables are named x1, x2, …, rows r1, … and objectives z1, …."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from lexfront.exact.errors import InputError, shown
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.formats.draft import Column, Draft, Row, limit, number, unsupported

_PROGRAM = "p vlp min ROWS COLUMNS NONZEROS OBJECTIVES NONZEROS"
_LIMITS_TAKEN = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}
_Item = TypeVar("_Item")
_MOST_UNMENTIONED = 10_000
"""Columns that only the first line counts are kept up to this number, so that memory follows the file's length."""


class _Numbered(Generic[_Item]):
    """The rows, columns or objectives that the first line counts. Each is made when a line mentions it."""

    def __init__(self, what: str, count: int, make: Callable[[int], _Item]) -> None:
        self.what, self.count, self._make = what, count, make
        self.made: dict[int, _Item] = {}

    def at(self, place: int) -> _Item:
        if place not in self.made:
            self.made[place] = self._make(place)
        return self.made[place]

    def named(self, text: str) -> _Item:
        if not 1 <= (place := _count(text)) <= self.count:
            raise InputError(f"there is no {self.what} {text}; the line 'p' counts {self.count:,}, from 1")
        return self.at(place - 1)


def read_vlp(draft: Draft) -> None:
    """Fill the draft from its source, a VLP file."""
    source = draft.source
    statements = (words for line in source if not (words := line.lower().split())[0].startswith("c"))
    height, width, entries, count, costs = _program(next(statements, []), draft)
    columns = _Numbered("column", width, lambda place: Column(place, source.line, upper=0.0))
    rows = _Numbered("row", height, lambda _: Row(source.line))
    objectives = _Numbered("objective", count, lambda _: Row(source.line))
    owners = {"a": rows, "o": objectives}
    limited: set[tuple[str, int]] = set()
    for kind, *words in statements:
        if kind in owners and len(words) == 3:
            row, column = owners[kind].named(words[0]), columns.named(words[1])
            if column.place in row.terms:
                raise InputError(f"{owners[kind].what} {words[0]} has two entries in column {words[1]}")
            draft.add_term(row, column, number(words[2]))
        elif kind in ("i", "j") and len(words) > 1 and _LIMITS_TAKEN.get(words[1]) == len(words) - 2:
            item = rows.named(words[0]) if kind == "i" else columns.named(words[0])
            if (kind, int(words[0])) in limited:
                raise InputError(f"the limits of {kind} {words[0]} are given twice")
            limited.add((kind, int(words[0])))
            _set_limits(item, words[1], [limit(word) for word in words[2:]])
            item.line = source.line
        elif kind == "k":
            raise unsupported("ordering cones (k)")
        elif kind in ("e", "end"):
            break
        else:
            raise InputError(f"{shown(' '.join([kind, *words]))} is not a line of a VLP file")
    else:
        raise InputError("the file ends without the line 'e'; it may be cut short")
    if next(statements, None):
        raise InputError("there is more after the line 'e'")
    for owner, promised in ((rows, entries), (objectives, costs)):
        # Inner ignores these counts, and its files often give 0.
        if promised and promised != (found := sum(len(row.terms) for row in owner.made.values())):
            cause = f"the line 'p' promises {promised:,} entries in {owner.what}s, but there are {found:,}"
            draft.assumptions.append(cause)
    draft.constraints = {f"r{i + 1}": rows.made[i] for i in draft.paced(sorted(rows.made))}
    draft.objectives = {f"z{r + 1}": objectives.at(r) for r in range(count)}
    _declare(columns, draft)


def _declare(columns: _Numbered[Column], draft: Draft) -> None:
    """Put the columns into the draft in the order of their numbers."""
    if columns.count and not columns.made:
        columns.at(0)  # A model needs a variable.
    if (unmentioned := columns.count - len(columns.made)) <= _MOST_UNMENTIONED:
        draft.columns = {f"x{j + 1}": columns.at(j) for j in draft.paced(range(columns.count))}
        return
    draft.assumptions.append(f"{unmentioned:,} columns that no line mentions are fixed at 0, and left out")
    places = {j: place for place, j in enumerate(sorted(columns.made))}
    draft.columns = {f"x{j + 1}": replace(columns.made[j], place=place) for j, place in draft.paced(places.items())}
    for row in draft.paced((*draft.constraints.values(), *draft.objectives.values())):
        row.terms = {places[j]: value for j, value in row.terms.items()}


def _program(words: list[str], draft: Draft) -> tuple[int, int, int, int, int]:
    """Set the sense, and return the first line's five counts."""
    if cone := next((word for word in words if word in ("cone", "dualcone")), None):
        raise unsupported(f"ordering cones ({cone})")
    if len(words) != 8 or words[:2] != ["p", "vlp"] or words[2] not in ("min", "max"):
        raise InputError(f"a VLP file begins with '{_PROGRAM}'")
    rows, columns, entries, objectives, costs = map(_count, words[3:])
    for what, count in (("constraints", rows), ("variables", columns), ("objectives", objectives)):
        within_limit(what, count)
    draft.sign = 1.0 if words[2] == "min" else -1.0
    return rows, columns, entries, objectives, costs


def _set_limits(item: Row | Column, kind: str, values: list[float]) -> None:
    item.lower = values[0] if kind in "lds" else -math.inf
    item.upper = values[-1] if kind in "uds" else math.inf


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{shown(text)} is not a count")
    return int(text)

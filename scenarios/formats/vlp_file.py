"""Reading the VLP files of Bensolve and Inner. Their variables are named x1, x2, …, rows r1, … and objectives z1, …."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

from lexfront.exact.errors import InputError, shown
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.formats.draft import Column, Draft, Row, limit, number, unsupported

_PROGRAM = "p vlp min ROWS COLUMNS NONZEROS OBJECTIVES NONZEROS"
_LIMITS_TAKEN = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}
_Item = TypeVar("_Item")


def read_vlp(lines: Iterable[str], draft: Draft) -> None:
    """Fill the draft from the lines of a VLP file."""
    statements = (words for line in lines if (words := line.lower().split()) and not words[0].startswith("c"))
    promised = _program(next(statements, []), draft)
    columns, rows = list(draft.columns.values()), list(draft.constraints.values())
    owners = {"a": ("row", rows), "o": ("objective", list(draft.objectives.values()))}
    limited: set[tuple[str, int]] = set()
    for kind, *words in statements:
        if kind in owners and len(words) == 3:
            row, column = _item(*owners[kind], words[0]), _item("column", columns, words[1])
            if column.place in row.terms:
                raise InputError(f"{owners[kind][0]} {words[0]} has two entries in column {words[1]}")
            draft.add_term(row, column, number(words[2]))
        elif kind in ("i", "j") and len(words) > 1 and _LIMITS_TAKEN.get(words[1]) == len(words) - 2:
            item = _item("row", rows, words[0]) if kind == "i" else _item("column", columns, words[0])
            if (kind, int(words[0])) in limited:
                raise InputError(f"the limits of {kind} {words[0]} are given twice")
            limited.add((kind, int(words[0])))
            _set_limits(item, words[1], [limit(word) for word in words[2:]])
            item.line = draft.line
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
    for (what, listed), count in zip(owners.values(), promised, strict=True):
        # Inner ignores these counts, and its files often give 0.
        if count and count != (found := sum(len(row.terms) for row in listed)):
            draft.assumptions.append(f"the line 'p' promises {count:,} entries in {what}s, but there are {found:,}")


def _program(words: list[str], draft: Draft) -> tuple[int, int]:
    """Declare all that the first line counts. Returns how many entries it promises in rows and in objectives."""
    if cone := next((word for word in words if word in ("cone", "dualcone")), None):
        raise unsupported(f"ordering cones ({cone})")
    if len(words) != 8 or words[:2] != ["p", "vlp"] or words[2] not in ("min", "max"):
        raise InputError(f"a VLP file begins with '{_PROGRAM}'")
    rows, columns, entries, objectives, costs = map(_count, words[3:])
    for what, count in (("constraints", rows), ("variables", columns), ("objectives", objectives)):
        within_limit(what, count)
    draft.sign = 1.0 if words[2] == "min" else -1.0
    draft.columns = {f"x{j + 1}": Column(j, draft.line, upper=0.0) for j in range(columns)}
    draft.constraints = {f"r{i + 1}": Row(draft.line) for i in range(rows)}
    draft.objectives = {f"z{r + 1}": Row(draft.line) for r in range(objectives)}
    return entries, costs


def _set_limits(item: Row | Column, kind: str, values: list[float]) -> None:
    item.lower = values[0] if kind in "lds" else -math.inf
    item.upper = values[-1] if kind in "uds" else math.inf


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{shown(text)} is not a count")
    return int(text)


def _item(what: str, items: Sequence[_Item], text: str) -> _Item:
    if not 1 <= _count(text) <= len(items):
        raise InputError(f"there is no {what} {text}; the line 'p' counts {len(items):,}, from 1")
    return items[int(text) - 1]

"""pandas frames as sheets. pandas itself is never imported."""

from collections.abc import Mapping
from typing import Any

from lexfront.exact.errors import InputError, listed, shown, unknown
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.networks.transport import Scenario
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.pacing import paced
from lexfront.scenarios.tables.reading import scenario_from
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.words import KEYS, TABLES


def is_frame(value: object) -> bool:
    """Whether this is a DataFrame or a Series."""
    return hasattr(value, "reset_index") and hasattr(value, "isna")


def scenario_of_frames(frames: Mapping[str, Any], shape: Shape, name: str | None, choices: Choices) -> Scenario:
    """The scenario in frames that are laid out like the tables. Amounts may also be a Series or a mapping."""
    for table in frames:
        if table not in TABLES:
            raise InputError(unknown("table", table, TABLES))
    if missing := [shown(table) for table in ("routes", "supply", "demand") if frames.get(table) is None]:
        raise InputError(f"the tables need {listed(missing)} too")
    sheets = {}
    for table in TABLES:
        if is_frame(frame := frames.get(table)):
            sheets[table] = _sheet_of(frame, table, KEYS.get(table, "source"))
        elif isinstance(frame, Mapping) and table in KEYS:
            rows = [[place, _cell(amount)] for place, amount in frame.items()]
            sheets[table] = Sheet.of(table, [[[KEYS[table], "amount"]], rows], first=-1)
        elif frame is not None:
            raise InputError(f"{table}: expected a pandas frame, not {shown(frame)}")
    return scenario_from(sheets, shape, name, choices)


def _cell(value: object) -> object:
    """Fuzzy numbers and tuples are written out, as they would be in a file."""
    if isinstance(value, tuple):
        return f"({', '.join(map(str, value))})"
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _sheet_of(frame: Any, place: str, key: str) -> Sheet:
    """The frame, with its rows numbered from 0. An index that has names or holds text is a column, by default `key`."""
    if frame.ndim == 1:
        frame = frame.rename("amount").to_frame()
    named = any(name is not None for name in frame.index.names)
    if not named and key not in frame.columns and frame.index.nlevels == 1 and frame.index.dtype.kind not in "iuf":
        frame, named = frame.rename_axis(key), True
    if named and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    header = [" ".join(map(str, title)) if isinstance(title, tuple) else title for title in frame.columns]
    return Sheet.of(place, [[header], [list(map(_cell, row)) for row in paced(f"reading {place}", rows)]], first=-1)

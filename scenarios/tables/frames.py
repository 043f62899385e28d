"""pandas frames as sheets. pandas itself is never imported."""

from collections.abc import Mapping
from typing import Any

from lexfront.exact.errors import InputError, all_shown, shown, unknown
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.networks.transport import Scenario
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.scenario_reading import scenario_from
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.words import KEYS, LEGS, TABLES


def is_frame(value: object) -> bool:
    """Whether this is a DataFrame or a Series."""
    return hasattr(value, "reset_index") and hasattr(value, "isna")


def holds_frames(tables: Mapping[str, Any]) -> bool:
    several = tables.get("routes")
    return any(map(is_frame, (*tables.values(), *(several if isinstance(several, list | tuple) else ()))))


def scenario_of_frames(frames: Mapping[str, Any], shape: Shape, name: str | None, choices: Choices) -> Scenario:
    """The scenario in frames that are laid out like the tables. Amounts may also be a Series or a mapping."""
    for table in frames:
        if table not in TABLES and table not in LEGS:
            raise InputError(unknown("table", table, TABLES))
    legs = _legs(frames)
    sheets = {f"routes {n}": sheet_of_frame(frame, place, "source") for n, (place, frame) in enumerate(legs.items())}
    for table, key in KEYS.items():
        if is_frame(frame := frames.get(table)):
            sheets[table] = sheet_of_frame(frame, table, key)
        elif isinstance(frame, Mapping) and table != "stock":
            sheets[table] = Sheet.headed(table, [key, "amount"], ([n, cell_of(cell)] for n, cell in frame.items()))
        elif frame is not None:
            raise InputError(f"{table}: expected a pandas frame, not {shown(frame)}")
    amounts = [table for table in ("supply", "demand") if table in sheets]
    if "places" in sheets and amounts:
        raise InputError(f"'places' stands for supply and demand, so leave out {all_shown(amounts)}")
    missing = ["routes"] * (not legs and not choices.per_km)
    missing += [table for table in ("supply", "demand") if table not in sheets and "places" not in sheets]
    if missing:
        raise InputError(f"the tables need {all_shown(missing)} too")
    return scenario_from(sheets, shape, name, choices)


def _legs(frames: Mapping[str, Any]) -> dict[str, Any]:
    """The frames of routes, by the names that messages give them. "routes" may be a list of frames."""
    legs = {name: frame for name, frame in frames.items() if name in ("routes", *LEGS) and frame is not None}
    if isinstance(several := legs.get("routes"), list | tuple) and all(map(is_frame, several)):
        del legs["routes"]
        legs |= {f"routes[{number}]": frame for number, frame in enumerate(several)}
    for name, frame in legs.items():
        if not is_frame(frame):
            raise InputError(f"{name}: expected a pandas frame, not {shown(frame)}")
    return legs


def cell_of(value: object) -> object:
    """Fuzzy numbers and tuples are written out, as they would be in a file."""
    if isinstance(value, tuple):
        return f"({', '.join(map(str, value))})"
    return value if value is None or isinstance(value, str | int | float) else str(value)


def sheet_of_frame(frame: Any, place: str, key: str) -> Sheet:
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
    return Sheet.headed(place, header, (list(map(cell_of, row)) for row in paced(f"reading {place}", rows)))

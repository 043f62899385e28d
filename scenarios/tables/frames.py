"""pandas frames as sheets. pandas itself is never imported."""

from typing import Any

from lexfront.scenarios.tables.sheet import Sheet


def is_frame(value: object) -> bool:
    """Whether this is a DataFrame or a Series."""
    return hasattr(value, "reset_index") and hasattr(value, "isna")


def sheet_of(frame: Any, place: str, key: str) -> Sheet:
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
    return Sheet.of(place, [[header], rows], first=-1)

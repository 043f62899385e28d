"""The value of a period's name: a date in one of the usual spellings, a number, or else the name itself."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from lexfront.scenarios.tables.cells import folded

Moment = datetime | float | str
ORDERS = ("dmy", "mdy", "ymd")
"""How a date such as 01/02/03 may be meant."""

_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:end]: n for n, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, None)}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? (?=.*[0-9]{4})")
_TIME = re.compile(r",?[ t]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.0+)?)? ?([ap]m)?(?: ?z| utc|\+00:?00)?$")
_WEEK = re.compile(r"([0-9]{4})[- ]?w([0-9]{1,2})")
_SEPARATOR = re.compile(r"(?:(?<=[0-9])(?:st|nd|rd|th))?[-/., 年月]+")
_SHORT, _YEAR = re.compile(r"[0-9]{1,2}"), re.compile(r"(?:19|2[01])[0-9]{2}")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?")


def is_date(text: str) -> bool:
    """Whether the text is written like a date, even an impossible one."""
    return _fields(_TIME.sub("", folded(text)), ORDERS[0]) is not None


def moment_of(text: str, order: str) -> Moment | None:
    """None for a date that there is not, if read in this order."""
    text = folded(text)
    day, time = _TIME.sub("", text), _TIME.search(text)
    try:
        if week := _WEEK.fullmatch(text):
            return datetime.fromisocalendar(int(week[1]), int(week[2]), 1)
    except ValueError:
        return text
    if (fields := _fields(day, order)) is None:
        return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else text
    try:
        start = datetime(*fields)
    except ValueError:
        return None
    if time is None:
        return start
    hours = int(time[1]) % 12 + 12 * (time[4] == "pm") if time[4] else int(time[1])
    return start + timedelta(hours=hours, minutes=int(time[2]), seconds=int(time[3] or 0))


def spelled(text: str, orders: Sequence[str]) -> str:
    """A day that is beyond doubt as 2025-01-31, and any other period as it is written."""
    moment, *others = {moment_of(text, order) for order in orders}
    if others or not isinstance(moment, datetime) or len(_parts(_TIME.sub("", folded(text)))) < 3:
        return text
    return str(moment) if moment.time() != datetime.min.time() else date.isoformat(moment)


def _parts(text: str) -> list[str]:
    return _SEPARATOR.split(_WEEKDAY.sub("", text).rstrip(".日月"))


def _fields(text: str, order: str) -> tuple[int, int, int] | None:
    """The year, month and day. A month stands for its first day."""
    parts = _parts(text)
    named = [_MONTH[part] for part in parts if part in _MONTH]
    years = [int(part) for part in parts if _YEAR.fullmatch(part)]
    short = [int(part) for part in parts if _SHORT.fullmatch(part)]
    if len(named) + len(years) + len(short) != len(parts) or len(named) > 1 or len(years) > 1:
        return None
    if len(parts) == 2:
        month = (named or short or [0])[0]
        return (years[0], month, 1) if years and 1 <= month <= 12 else None
    if len(parts) != 3:
        return None
    if named:  # As in 31-Jan-25.
        return (years[0] if years else 2000 + short[1]), named[0], short[0]
    if _YEAR.fullmatch(parts[0]):
        return years[0], short[0], short[1]
    if order == "ymd" and not years and "-" in text:
        return 2000 + short[0], short[1], short[2]
    month, day = short[:2] if order == "mdy" and "." not in text else short[1::-1]
    return (years[0] if years else 2000 + short[2]), month, day

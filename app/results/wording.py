"""Values as text for people, in terminals and notebooks."""

from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from html import escape
from typing import Any

from lexfront.exact import tolerances
from lexfront.exact.numbers.fuzzy import FuzzyNumber
from lexfront.exact.numbers.notation import format_number, format_real

DIGITS = 7
"""Significant digits in text for people. Files hold full precision."""
_SHORT = 12


def level_text(level: float, sign: float) -> str:
    """A level that can be given back as a bound: in full if it is a short decimal, else rounded towards the worse."""
    short = f"{level:.{_SHORT}g}"
    if abs(float(short) - level) <= tolerances.PRECISION * abs(level):
        return format_real(level, _SHORT)
    places = max(DIGITS - 1 - Decimal(level).adjusted(), 2)
    return (
        f"{Decimal(level).quantize(Decimal(10) ** -places, ROUND_CEILING if sign > 0 else ROUND_FLOOR, Context(99)):f}"
    )


def for_people(value: Any) -> str:
    """A value as short text."""
    if isinstance(value, FuzzyNumber):
        return format_number(value.parameters, value.shape, DIGITS)
    return format_real(value, DIGITS) if isinstance(value, float) else "" if value is None else str(value)


def html_table(header: list[str], rows: Mapping[Any, Any], most: int = 40) -> str:
    """A table for notebooks. Each row is a key, and a value or a list of values."""
    lines = ["<tr>" + "".join(f"<th>{escape(title)}</th>" for title in header) + "</tr>"]
    for key, values in list(rows.items())[:most]:
        cells = [key, *values] if isinstance(values, list) else [key, values]
        lines.append("<tr>" + "".join(f"<td>{escape(for_people(cell))}</td>" for cell in cells) + "</tr>")
    if len(rows) > most:
        lines.append(f'<tr><td colspan="{len(header)}">… and {len(rows) - most:,} more</td></tr>')
    return f"<table>{''.join(lines)}</table>"

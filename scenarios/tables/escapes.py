"""A workbook stores a character that XML cannot hold as _xHHHH_."""

import re

_UNSTORABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ESCAPE = re.compile(r"_x(FFF[EF])_", re.IGNORECASE)
"""Those that python-calamine leaves as they are."""


def escaped(text: str) -> str:
    """The text as a workbook stores it."""
    return _UNSTORABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescaped(cell: object) -> object:
    """A stored cell as a spreadsheet program shows it."""
    if isinstance(cell, str) and "_x" in cell:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), cell)
    return cell

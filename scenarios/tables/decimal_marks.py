"""Whether "1.200" and "1,200" have a thousands mark or a decimal mark, as far as the tables show it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

LOOKS_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([ ',.’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]+))?")
DECIMAL = re.compile(r"[-+]?[0-9]*([.,])[0-9]+(?:[eE][-+]?[0-9]+)?")
CURRENCY = re.compile(
    r"(?:US|R|A|C)?\$|[€£¥₹₩₺₽]|EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|zł|Kč|kr\.?|Rs\.?"
)
_PRICED = re.compile(rf"([-+]?)(?:{CURRENCY.pattern}) ?(.+)|(.+?) ?(?:{CURRENCY.pattern})")
_POINTED = re.compile(r"[0-9]*\.[0-9]+")
_SURE_THOUSANDS, _POINT_IN_FUZZY, _FINAL_ZERO = "sure thousands", "point in fuzzy", "final zero"
"""Signs: a thousands mark is sure; a fuzzy number has a decimal point; a number such as 1.200 ends in a zero, which
decimals seldom do."""


@dataclass(frozen=True)
class Marks:
    """How a table's doubtful numbers are read."""

    decimal: str | None = "."
    """The decimal mark of "1.200", or None if that is refused. "1,200" is read only if the mark is `shown`."""
    shown: bool = False
    doubt_fuzzy: bool = False
    """Whether "(1.100, 1.200, 1.300)" is refused."""


def without_currency(text: str) -> str:
    match = _PRICED.fullmatch(text)
    return text if not match else match[3] or match[1] + match[2]


def looks_grouped_inside(text: str) -> bool:
    """Whether a fuzzy number has points, all of which could mark thousands."""
    pointed = _POINTED.findall(text)
    return bool(pointed) and all(map(LOOKS_GROUPED.fullmatch, pointed))


def evidence(cells: Iterable[object]) -> set[str]:
    """The decimal marks that the text cells are sure to use, and the other signs that they show."""
    found = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        text = without_currency(" ".join(cell.split()))
        if text.startswith("("):
            if _POINT_IN_FUZZY not in found and "." in text and not looks_grouped_inside(text):
                found.add(_POINT_IN_FUZZY)
        elif LOOKS_GROUPED.fullmatch(text):
            found.update([_FINAL_ZERO] if text.endswith("0") else [])
        elif match := DECIMAL.fullmatch(text):
            found.add(match[1])
        elif (match := GROUPED.fullmatch(text)) and match[2] in ".,":
            found |= {_SURE_THOUSANDS, "," if match[2] == "." else "."}
        elif match and match[3]:
            found.add(match[3])
    return found


def marks_from(own: set[str], everywhere: set[str], delimiter: str | None) -> Marks:
    """The convention of a table. Tables may come from different hands, so another's decimals alone decide nothing."""
    sure = everywhere & {".", ","}
    suspect = "," in sure or (not sure and delimiter == ";")
    doubt_fuzzy = suspect and _POINT_IN_FUZZY not in everywhere
    if len(sure) == 1 and (sure <= own or _SURE_THOUSANDS in everywhere):
        return Marks(sure.pop(), True, doubt_fuzzy)
    padded = not sure and delimiter != "," and _FINAL_ZERO in own and _POINT_IN_FUZZY not in everywhere
    return Marks(None if suspect or padded else ".", False, doubt_fuzzy)

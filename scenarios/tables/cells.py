"""The text and the numbers in cells."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, factorised
from lexfront.exact.errors import InputError, shown
from lexfront.exact.numbers.bulk import parse_regular
from lexfront.exact.numbers.notation import Parameters, format_real, forms_of, parse_number
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.tables.decimal_marks import (
    DECIMAL,
    GROUPED,
    LOOKS_GROUPED,
    Marks,
    looks_grouped_inside,
    without_currency,
)

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_MINUSES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), "-")
_NUMERIC = re.compile(r"[-+−(]* ?[.,]?[0-9](?![0-9]*[-/:][0-9]|[0-9]?\.[0-9]{1,2}\.[0-9])|#[A-Z/0]+[!?]|#N/A")
_DIGITS_ALIKE = bytes.maketrans(b"123456789", b"0" * 9)
_CLOSED = {"", "-", "--", "–", "—", "−", "m"}
UNCOMPUTED = "#UNCOMPUTED!"
"""Stands for a formula that has no saved value."""
NOT_COMPUTED = (
    "the formula has no saved value, as it was not computed; "
    "open the workbook in a spreadsheet program, recalculate and save it"
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Repeated(str):
    """The text of a merged cell, in a further cell that it covers."""


def column_letters(column: int) -> str:
    """A spreadsheet's name for the column, which counts from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: bytes) -> int:
    """The column that a spreadsheet names so, from 0."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def text_of(cell: object) -> str:
    """The cell as text, with runs of any kind of space made one and accents composed."""
    text = "" if cell is None else format_real(cell) if isinstance(cell, float) else str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE).translate(_FULL_WIDTH))
    return " ".join(text.split())


def name_of(cell: object) -> str:
    """The cell as a name, without the apostrophe that keeps a spreadsheet from reading it as a formula."""
    text = text_of(cell)
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def folded(name: str) -> str:
    """The form in which names are compared."""
    return name.casefold()


def distinct_cells(cells: Sequence[object]) -> tuple[list[object], Ints]:
    """The distinct cells, and each cell's place among them."""
    distinct, codes = factorised(cells)
    if all(cell is None or isinstance(cell, str) for cell in distinct):
        return distinct, codes
    return factorised([cell if isinstance(cell, str) else text_of(cell) for cell in cells])  # True equals 1.


def is_numeric(text: str) -> bool:
    """Whether the text is meant as a number, even if it is a faulty one. A date is not."""
    return bool(_NUMERIC.match(without_currency(text)))


def is_closed(cell: object) -> bool:
    """Whether the cell is blank, a dash or M."""
    return folded(text_of(cell)) in _CLOSED


def number_of(cell: object, shape: Shape, marks: Callable[[], Marks]) -> Parameters:
    """The number in the cell. `marks` is asked only about one that could have a thousands mark."""
    if isinstance(cell, int | float):
        return parse_number(cell, shape)
    if cell is not None and not isinstance(cell, str):
        raise InputError(f"{cell} is a date or a time; format the cell as a number or as text, and type it again")
    text = name_of(cell)
    if not text:
        raise InputError("the cell is empty; write a number, or 0 for none")
    if text == UNCOMPUTED:
        raise InputError(NOT_COMPUTED)
    text = without_currency(text if text.isascii() else text.translate(_MINUSES))
    return _fuzzy(text, shape, marks) if text.startswith("(") else parse_number(_with_point(text, marks), shape)


def _with_point(text: str, marks: Callable[[], Marks]) -> str:
    """A plain number with a decimal point and no thousands marks."""
    if (match := LOOKS_GROUPED.fullmatch(text)) and marks().shown:
        return text.replace(match[1], "." if match[1] == marks().decimal else "")
    if match and match[1] != marks().decimal:
        whole, decimal = text.replace(match[1], ""), text.rstrip("0") if text.endswith("0") else text + "0"
        raise InputError(
            f"{shown(text)} is ambiguous: {shown(match[1])} could mark thousands or decimals; "
            f"write {whole} or {decimal.rstrip(',.')}"
        )
    if DECIMAL.fullmatch(text):
        return text.replace(",", ".")
    return f"{match[1].replace(match[2], '')}.{match[4] or 0}" if (match := GROUPED.fullmatch(text)) else text


def regular_numbers(cells: Sequence[object], shape: Shape, marks: Callable[[], Marks]) -> Floats:
    """What `number_of` gives for each cell, or a row of NaN where that must be asked."""
    table = parse_regular(cells, shape)

    def texts(chosen: Bools) -> dict[int, str]:
        return {row: cell for row in np.flatnonzero(chosen).tolist() if isinstance(cell := cells[row], str)}

    commas = {
        row: text.replace(",", ".")
        for row, text in texts(np.isnan(table[:, 0])).items()
        if DECIMAL.fullmatch(text) and not LOOKS_GROUPED.fullmatch(text)
    }
    if commas:
        table[list(commas)] = parse_regular(list(commas.values()), shape)
    written = [cell for cell in cells if isinstance(cell, str)]
    if b"0.000" in "\n".join(written).encode("ascii", "replace").translate(_DIGITS_ALIKE):
        doubtful = [row for row, text in texts(~np.isnan(table[:, 0])).items() if looks_grouped_inside(text)]
        if doubtful and (marks().decimal != "." or marks().doubt_fuzzy):
            table[doubtful] = np.nan
    return table


def _fuzzy(text: str, shape: Shape, marks: Callable[[], Marks]) -> Parameters:
    if looks_grouped_inside(text) and marks().doubt_fuzzy:
        raise InputError(
            f"{shown(text)} is ambiguous: in these tables '.' could mark thousands; "
            "leave thousands marks out, or write decimals with more or fewer than three digits"
        )
    tight = re.search(r"[0-9],[0-9]", text)
    # In "(1,2, 3)" or "(1,200, 1,500, 1,800)" the commas do two jobs, even if the count of values comes out right.
    if not (tight and re.search(r", |,0[0-9]", text)):
        try:
            return parse_number(text, shape)
        except InputError:
            count = text.count(",") + text.count(";") + 1
            if not tight or any(sum(form.counts) == count for form in forms_of(shape)):
                raise
    raise InputError(
        f"{shown(text)} is ambiguous: inside a fuzzy number commas separate the parameters, so decimal commas and "
        "thousands marks cannot be used; write decimals with a point, and a space after every comma"
    )

"""The words of an LP file: headings, labels, names, numbers, signs and relations."""

import re
from collections.abc import Iterable, Iterator

from lexfront.exact.errors import InputError
from lexfront.scenarios.formats.draft import unsupported

_HEADINGS = {
    "minimize": r"min(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "maximize": r"max(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "constraints": r"subject\s+to(?:\s*:)?|such\s+that|s\.t\.|st\.?|lazy\s+constraints|user\s+cuts",
    "general_constraints": r"general\s+constraints?|gen(?:eral)?\s*constrs?|gencons|g\.c\.",
    "bounds": r"bounds?",
    "integers": r"gen(?:erals?)?|integers?",
    "binaries": r"bin(?:ary|aries)?",
    "semis": r"semi(?:s|-continuous)?",
    "special_ordered_sets": r"sos[12]?",
    "piecewise_linear_functions": r"pwl(?:obj)?",
    "scenarios": r"scenario",
    "end": r"end",
}
_HEADING = re.compile(
    rf"\s*+(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _HEADINGS.items())})(?!\S)(?!\s*+(?:[:<>=]|free\b))",
    re.IGNORECASE,
)
_NAME = r"[^\s\d.,;+\-*^<>=:\[\]](?:[^\s+\-*^<>=:\[\]]++|\[[^\s\[\]]*+\])*+"
_TOKEN = re.compile(
    rf"""^\s*+(?P<first_label>[^\s:]++)\s*+:
    | (?P<number>(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?|inf(?:inity)?(?![^\s+\-<>=]))
    | (?P<arrow><?->) | (?P<sign>[+-]) | (?P<relation>[<>]=?|=[<>=]?)
    | (?P<label>{_NAME})\s*+:
    | (?P<attribute>priority|weight|abstol|reltol)(?=\s*+=)
    | (?P<name>{_NAME}) | (?P<quadratic>[\[^*]) | (?P<other>\S)""",
    re.IGNORECASE | re.VERBOSE,
)

Token = tuple[str, str, int]
"""Its kind, its text and its line."""


def tokens(lines: Iterable[str]) -> Iterator[Token]:
    """The file's tokens. A heading's text is its key in `_HEADINGS`."""
    names: set[str] = set()
    section, place = "", 0
    for place, whole in enumerate(lines, 1):
        line, start = whole.partition("\\")[0], 0
        if (heading := _HEADING.match(line)) and not (section and _is_name(heading, names)):
            section, start = str(heading.lastgroup), heading.end()
            yield "heading", section, place
        if section not in ("minimize", "maximize", "constraints", "bounds", "integers", "binaries", "semis", "end", ""):
            if line[start:].strip():
                raise unsupported(section.replace("_", " "))
            continue
        for match in _TOKEN.finditer(line, start):
            kind = str(match.lastgroup)
            text = match[kind]
            if kind == "attribute" and section not in ("minimize", "maximize"):
                kind = "name"
            if kind == "name":
                names.add(text)
            elif kind in ("quadratic", "arrow") and section:
                raise unsupported("quadratic terms" if kind == "quadratic" else "indicator constraints")
            yield kind.removeprefix("first_"), text, place
    if section != "end":
        raise InputError("the file ends without End; it may be cut short")
    yield "nothing", "", place


def _is_name(heading: re.Match[str], names: set[str]) -> bool:
    """Whether an indented word such as "bin" is a variable: one that is known, or that has more on its line."""
    word, line = heading[0].strip(), heading.string
    return line[0].isspace() and word.isalnum() and (word in names or bool(line[heading.end() :].strip()))

"""The words of an LP file: headings, labels, names, numbers, signs and relations."""

import re
from collections.abc import Container, Iterator

from lexfront.exact.errors import InputError
from lexfront.scenarios.formats.draft import Draft, unsupported
from lexfront.scenarios.formats.source import Source, Writer

_HEADINGS = {
    "minimize": r"min(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "maximize": r"max(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "constraints": r"subject\s+to(?:\s*:)?|such\s+that|s\.t\.|st\.?|lazy\s+constraints(?:\s+[123]\s*$)?|user\s+cuts",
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
NAME = r"[^\s\d.,;+\-*^<>=:\[\]](?:[^\s+\-*^<>=:\[\]]++|\[[^\s\[\]]*+\]|->(?=\w))*+"
NUMBER = r"(?:\d++\.?+\d*+|\.\d++)(?:e[+-]?\d++)?+"
_INFINITY_FIRST = rf"inf(?:inity)?(?=\s*+[<>=]++[\s+\-]*+(?!inf(?:inity)?\s*+$)(?:{NUMBER}\s*+)?+{NAME})"
"""As in -inf <= x. Elsewhere the word is a name, which the parser also takes for a limit where one is due."""
TOKEN = re.compile(
    rf"""^\s*+(?P<first_label>[^\s:]++)\s*+:
    | (?P<number>{NUMBER}|{_INFINITY_FIRST})
    | (?P<arrow><?->) | (?P<sign>[+-]) | (?P<relation>[<>]=?|=[<>=]?)
    | (?P<label>{NAME})\s*+:
    | (?P<attribute>priority|weight|abstol|reltol)(?=\s*+=)
    | (?P<name>{NAME}) | (?P<quadratic>[\[^*]) | (?P<other>\S)""",
    re.IGNORECASE | re.VERBOSE,
)
_WORD, _SPACED_COMMENT = re.compile(r"[^\s:]+"), re.compile(r"(?<!\S)\\")
SUMS, DECLARATIONS = ("minimize", "maximize", "constraints"), ("bounds", "integers", "binaries", "semis")
_READ = ("", *SUMS, *DECLARATIONS)
_PULP_HEADINGS = ("Bounds", "Generals", "Binaries", "End")
_TOKENS_PER_ANNOUNCEMENT = 50_000

Token = tuple[str, str, int]
"""Its kind, its text and its line."""


def statements(source: Source, names: Container[str]) -> Iterator[tuple[str, bool, str]]:
    """Each line's section, whether it begins there, and its text without the heading and comment.

    A section is its key in `_HEADINGS`. `names` holds the variables so far, which the caller keeps up to date.
    """
    section, verbatim = "", source.writer in (Writer.GUROBI, Writer.SCIP)
    for line in source:
        if "\\" in line:
            line = (_SPACED_COMMENT.split(line, 1) if verbatim else line.split("\\", 1))[0]
        if (heading := _HEADING.match(line)) and not (section and _is_name(heading, section, names, source.writer)):
            section = str(heading.lastgroup)
            yield section, True, line[heading.end() :]
        else:
            yield section, False, line


def tokens(draft: Draft, whole: set[str]) -> Iterator[Token]:
    """The file's tokens, with each of the `whole` words as one name. A heading's text is its section."""
    source, names, section, count = draft.source, set[str](), "", 0
    lines = statements(source, names)
    for section, begins, line in lines:
        place = source.line
        if begins:
            yield "heading", section, place
        if section == "end":
            _pass_the_rest(draft, line, lines)
            yield "nothing", "", place
            return
        if section not in _READ and line.strip():
            raise unsupported(section.replace("_", " "))
        masked = _WORD.sub(lambda word: "_" * len(word[0]) if word[0] in whole else word[0], line) if whole else line
        for match in TOKEN.finditer(masked):
            kind = str(match.lastgroup)
            text = line[match.start(kind) : match.end(kind)]
            if kind == "attribute" and section not in ("minimize", "maximize"):
                kind = "name"
            if kind == "name":
                names.add(text)
            elif kind in ("quadratic", "arrow") and section:
                raise unsupported("quadratic terms" if kind == "quadratic" else "indicator constraints")
            if (count := count + 1) % _TOKENS_PER_ANNOUNCEMENT == 0:  # One line may hold the whole model.
                source.announce()
            yield kind.removeprefix("first_"), text, place
    raise InputError("the file ends without End; it may be cut short")


def _pass_the_rest(draft: Draft, rest_of_line: str, lines: Iterator[tuple[str, bool, str]]) -> None:
    """Remarks may follow End. A further section shows that the word was meant as something else."""
    first = draft.source.line if rest_of_line.strip() else None
    for _, begins, line in lines:
        if begins:
            raise InputError("a section follows End; indent a variable that is named so")
        first = first or (draft.source.line if line.strip() else None)
    if first:
        draft.assumptions.append(f"line {first}: the text after End is passed over")


def _is_name(heading: re.Match[str], section: str, names: Container[str], writer: Writer | None) -> bool:
    """Whether a word such as "bin" is a variable: an indented one that is known, or that has more on its line."""
    word, line = heading[0].strip(), heading.string
    if not line[0].isspace():  # Only PuLP lists variables without indenting them.
        return writer is Writer.PULP and word in names and word not in _PULP_HEADINGS
    if writer is Writer.SCIP or (writer is Writer.GUROBI and section in ("minimize", "maximize")):
        return " " not in word
    return word in names or (word.isalnum() and bool(line[heading.end() :].strip()))

"""Which words of an LP file are one name, although CPLEX's rules would split them.

Gurobi, SCIP and others put a space between terms and write names as they are, so their `make-1` or `2nd` is a
variable. To CPLEX, and in most files written by hand, these are a difference and a product.
"""

import re
from collections.abc import Iterator

from lexfront.exact.errors import InputError, shown
from lexfront.scenarios.formats.draft import Draft
from lexfront.scenarios.formats.lp_tokens import DECLARATIONS, NAME, NUMBER, SUMS, TOKEN, statements
from lexfront.scenarios.formats.source import Source, Writer

_PLAIN = re.compile(
    rf"{NAME} | [+-]?(?:{NUMBER}|inf(?:inity)?) | [\W_]+ | (?:priority|weight|abstol|reltol)=\S*",
    re.IGNORECASE | re.VERBOSE,
)
_WITH_LIMIT = re.compile(rf"[<>=][+-]?(?:{NUMBER}|inf(?:inity)?)$|^{NUMBER}[<>=]|:", re.IGNORECASE)
_HYPHENATED = re.compile(rf"{NAME}(?:-[^\s+\-*^<>=:]++)++")
_FIRST_LABEL = re.compile(r"\s*+[^\s:]++\s*+:")


def whole_names(draft: Draft) -> set[str]:
    """The words to take whole. One that the file leaves in doubt is refused."""
    source = draft.source
    in_sums, declared = set[str](), set[str]()
    for section, own in _words(source):
        (in_sums if section in SUMS else declared).update(own)
    words = in_sums | declared
    odd = {word for word in draft.paced(words) if not _PLAIN.fullmatch(word)}
    if not odd:
        return odd
    parts, known = {word: _names(word) for word in draft.paced(odd)}, words - odd
    by_pulp = source.writer is Writer.PULP and not any("+" in word or "-" in word for word in odd)
    if by_pulp or source.writer in (Writer.GUROBI, Writer.SCIP, Writer.OR_TOOLS, Writer.LINOPY):
        whole = {word for word in odd if not _WITH_LIMIT.search(word)}
        # Somebody may have added "x+y" to the writer's file.
        doubtful = {word for word in whole - declared if parts[word] <= known and not _ends_in_number(word)}
    else:
        hyphenated = set(filter(_HYPHENATED.fullmatch, odd))
        spaced, known = odd == hyphenated, known.union(*(parts[word] for word in odd - hyphenated))
        # A difference is of variables that also occur elsewhere: all of them, if every other sign has its spaces.
        strange = {word for word in hyphenated if not (parts[word] <= known if spaced else parts[word] & known)}
        whole = hyphenated & declared & in_sums
        if whole and spaced:  # One such name shows the dialect.
            whole, doubtful = whole | strange, hyphenated - strange - whole
        else:
            doubtful = strange - whole
        if spaced and (constants := sorted(filter(_ends_in_number, hyphenated - whole))):
            draft.assumptions.append(f"{shown(constants[0])} is taken as a difference; Gurobi would read one name")
    if doubtful:
        raise _doubt(source, doubtful)
    return whole


def _words(source: Source) -> Iterator[tuple[str, list[str]]]:
    """Each line's section and its words after any label, as far as the parser can go."""
    seen: set[str] = set()
    for section, _, line in statements(source, seen):
        words = (line[label.end() :] if (label := _FIRST_LABEL.match(line)) else line).split()
        if words and section not in (*SUMS, *DECLARATIONS):
            return
        seen.update(words)
        yield section, words


def _names(word: str) -> set[str]:
    """The variables in the word, by CPLEX's rules."""
    return {match[0] for match in TOKEN.finditer(word) if match.lastgroup == "name"}


def _ends_in_number(word: str) -> bool:
    return [match.lastgroup for match in TOKEN.finditer(word)][-1] == "number"


def _doubt(source: Source, doubtful: set[str]) -> InputError:
    """The refusal of the first of these words. The source is left at its line."""
    word = next(word for _, words in _words(source) for word in words if word in doubtful)
    apart = " ".join(match[0] for match in TOKEN.finditer(word))
    return InputError(
        f"{shown(word)} is one name to Gurobi, but {shown(apart)} to CPLEX; "
        "write it with those spaces, or list it under Bounds if it is a name"
    )

"""Reading MPS files, free or fixed, in which every N row is an objective: PolySCIP's, CPLEX's and Gurobi's."""

import math
import re
from collections.abc import Iterable, Iterator

from lexfront.exact.errors import InputError, listed, shown, unknown
from lexfront.scenarios.formats.draft import Draft, Row, limit, number, unsupported
from lexfront.scenarios.formats.source import Writer

_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear functions"),
    "GENCONS": "general constraints",
    "INDICATORS": "indicator constraints",
    "CSECTION": "cones",
    "SCENARIOS": "scenarios",
}
_WITH_WORDS = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "LAZYCONS", "QSECTION", "QCMATRIX", "CSECTION"}
"""The sections whose heading may go on."""
_SECTIONS = {*_WITH_WORDS, *_REFUSED, "ROWS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SENSES = {"MIN": 1.0, "MINIMIZE": 1.0, "MINIMISE": 1.0, "MAX": -1.0, "MAXIMIZE": -1.0, "MAXIMISE": -1.0}
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_BOUNDS = ("UP", "LO", "FX", "LI", "UI", "SC", "SI", "FR", "MI", "PL", "BV")
_WITHOUT_VALUE = _BOUNDS[-4:]
_WORD = re.compile(r"\S+")
_LAST_FIELD = re.compile(r"[+-]?[\d.]+(?:[de][+-]?\d+)?|'INT(?:ORG|END)'", re.IGNORECASE)
_BY_PULP_4 = re.compile(r"\.\d{12}e(\d+|-\d)$")
"""Under the same comment, PuLP 4 negates a maximised objective and PuLP 3 does not. Only their exponents differ."""


def read_mps(draft: Draft) -> None:
    """Fill the draft from its source, an MPS file."""
    reader, section, by_comment, negated = _Reader(draft), "", False, False
    lines = iter(draft.source)
    for line in lines:
        if not section and line.upper().startswith("*SENSE:"):  # PuLP states the sense only in this comment.
            reader.sense(line[7:].split())
            by_comment = draft.sign < 0
        if "$" in line or "*" in line:
            line = reader.uncommented(section, line)
        if not (words := line.split()):
            continue
        if _is_heading(section, line, words):
            section, words = words[0].upper(), words[1:]
            if section == "ENDATA":
                break
            if not words or section in ("NAME", "LAZYCONS"):
                continue
        by_comment &= not section.startswith("OBJSENS")
        negated = negated or (by_comment and section in ("COLUMNS", "RHS") and bool(_BY_PULP_4.search(words[-1])))
        reader.read(section, line, words)
    else:
        raise InputError("the file ends without ENDATA; it may be cut short")
    reader.finish()
    _pass_the_rest(lines, draft)
    for objective in draft.objectives.values() if negated else ():
        objective.terms = {place: -value for place, value in objective.terms.items()}


def _is_heading(section: str, line: str, words: list[str]) -> bool:
    if (first := words[0].upper()) not in _SECTIONS:
        return False
    if len(words) == 1 or (first == "NAME" and not section):
        return True
    return first in _WITH_WORDS and not line[0].isspace() and (section != "COLUMNS" or len(words) < 3)


def _pass_the_rest(lines: Iterable[str], draft: Draft) -> None:
    """Remarks may follow ENDATA, but no more of a model: some programs put the quadratic terms there."""
    first = None
    for line in lines:
        if (word := line.split()[0]) in _SECTIONS - {"NAME", "ENDATA"} and _is_heading("", line, line.split()):
            raise unsupported(f"{_REFUSED[word]} ({word})" if word in _REFUSED else f"sections after ENDATA ({word})")
        first = first or (None if word[0] == "*" else draft.source.line)
    if first:
        draft.assumptions.append(f"line {first}: the text after ENDATA is passed over")


def _fixed_fields(line: str) -> list[str] | None:
    """The fields by their positions, if nothing stands between them."""
    fields = [line[start:end].strip() for start, end in _FIXED_FIELDS]
    return list(filter(None, fields)) if " ".join(fields).split() == line.split() else None


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.rows: dict[str, tuple[str, Row]] = {}
        self.values: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}
        self.bounded: set[str] = set()
        self.bounded_below: set[str] = set()
        self.unused: list[str] = []
        self.main: str | None = None
        self.integers = self.fixed = False

    def uncommented(self, section: str, line: str) -> str:
        """The line up to its comment. Names too may begin with * or $, as Xpress's *RHS* does."""
        if line[0] == "*":
            return ""
        words = line.split()
        for place, word in enumerate(_WORD.finditer(line)):
            if word[0][0] == "$" and not self._may_be_name(section, words, place):
                line, words = line[: word.start()], words[:place]
                break
        return "" if words and words[0][0] == "*" and not self._may_be_name(section, words, 0) else line

    def _may_be_name(self, section: str, words: list[str], place: int) -> bool:
        word = words[place]
        if section == "BOUNDS":
            unused = place == 2 and words[1] not in self.draft.columns
            return place == 1 or (place == 2 and word in self.draft.columns) or unused
        if section not in ("COLUMNS", *self.values):
            return place == 1
        if place or word in self.rows:
            return word in self.rows
        entry = len(words) > 2 and words[1] in self.rows and bool(_LAST_FIELD.fullmatch(words[2]))
        return entry or (len(word) > 1 and len(words) > 2 and bool(_LAST_FIELD.fullmatch(words[-1])))

    def read(self, section: str, line: str, words: list[str]) -> None:
        if section in _REFUSED:
            raise unsupported(f"{_REFUSED[section]} ({section})")
        if self.fixed or self._has_spaced_name(section, line, words):
            words = _fixed_fields(line) or words
        if section == "COLUMNS" and len(words) > 1:
            self.entries(words)
        elif section in ("ROWS", "LAZYCONS", "USERCUTS") and len(words) > 1:
            self.row(words)
        elif section in self.values and len(words) > 1:
            self.right_sides(section, words)
        elif section == "BOUNDS" and len(words) > 1:
            self.bound(words)
        elif section in ("OBJSENSE", "OBJSENS"):
            self.sense(words)
        elif section == "OBJNAME" and self.main is None:
            self.main = " ".join(words)
        else:
            raise InputError(f"{shown(line.strip())} is neither a section of an MPS file nor a whole line of one")

    def _has_spaced_name(self, section: str, line: str, words: list[str]) -> bool:
        """Only the fixed format allows spaces in names. The first such name decides for the rest of the file."""
        if section == "ROWS" and len(words) > 2:
            self.fixed = len(_fixed_fields(line) or ()) == 2
        elif section == "COLUMNS" and (len(words) % 2 == 0 or (len(words) > 1 and words[1] not in self.rows)):
            self.fixed = len(_fixed_fields(line) or ()) in (3, 5) and " " in line[4:12].strip()
        return self.fixed

    def sense(self, words: list[str]) -> None:
        if (sense := " ".join(words).upper()) not in _SENSES:
            raise InputError(f"the sense is MIN or MAX, not {shown(sense)}")
        self.draft.sign = _SENSES[sense]

    def row(self, words: list[str]) -> None:
        kind, name = words[0].upper(), words[1]
        if kind not in ("N", "L", "G", "E") or len(words) not in ((2, 6) if kind == "N" else (2,)):
            raise InputError("a row is N, L, G or E and a name; an N row may add priority, weight and two tolerances")
        if name in self.rows:
            raise InputError(f"two rows are named {shown(name)}")
        attributes = dict(zip(("priority", "weight", "abstol", "reltol"), map(number, words[2:]), strict=False))
        row = Row(self.draft.source.line, attributes=attributes)
        self.rows[name] = kind, self.draft.add("objective" if kind == "N" else "constraint", name, row)

    def entries(self, words: list[str]) -> None:
        if words[1] not in self.rows and "MARKER" in (marks := [word.strip("'\"").upper() for word in words[1:]]):
            if marks[-1] not in ("INTORG", "INTEND"):
                raise unsupported("special ordered sets" if "SOS" in marks[-1] else f"markers {shown(marks[-1])}")
            self.integers = marks[-1] == "INTORG"
            return
        column = self.draft.column(words[0])
        column.integer |= self.integers
        for name, row, value in self._pairs(words[1:]):
            if column.place in row.terms:
                raise InputError(f"column {shown(words[0])} has two entries in row {shown(name)}")
            self.draft.add_term(row, column, number(value))

    def right_sides(self, section: str, words: list[str]) -> None:
        if len(words) % 2:
            self._require_one_set(section, words.pop(0))
        for name, row, value in self._pairs(words):
            objective = self.rows[name][0] == "N"
            if name in self.values[section]:
                raise InputError(f"row {shown(name)} has two entries in {section}")
            if objective and section == "RANGES":
                raise InputError(f"the objective {shown(name)} cannot have a range")
            self.values[section][name], row.line = (number if objective else limit)(value), self.draft.source.line

    def bound(self, words: list[str]) -> None:
        kind, columns = words.pop(0).upper(), self.draft.columns
        if kind not in _BOUNDS:
            raise InputError(unknown("type of bound", kind, _BOUNDS))
        optional = kind in _WITHOUT_VALUE or kind == "SC"
        if len(words) == 3 or (len(words) == 2 and optional and (words[1] in columns or words[0] not in columns)):
            self._require_one_set("BOUNDS", words.pop(0))
        if len(words) > 2 or (len(words) < 2 and not optional):
            raise InputError("a bound is a type, the name of its set, a column and a number")
        name, value = words[0], limit(words[1]) if len(words) > 1 else math.inf
        if name not in columns:
            self._declare_unused(name)
        column = columns[name]
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf}.get(kind)
        if lower is not None:
            column.lower = lower
            self.bounded_below.add(name)
        if kind not in ("LO", "LI", "MI", "BV"):
            column.upper = {"FR": math.inf, "PL": math.inf}.get(kind, value)
        column.integer |= kind in ("LI", "UI", "BV", "SI")
        column.binary |= kind == "BV"
        column.semi |= kind in ("SC", "SI")
        column.line = self.draft.source.line
        self.bounded.add(name)

    def _declare_unused(self, name: str) -> None:
        """OR-Tools lists a column with no entries only among the bounds. Elsewhere it may be a slip of the pen."""
        draft = self.draft
        if draft.source.writer is not Writer.OR_TOOLS:
            self.unused.append(shown(name))
            if len(self.unused) == 1:
                doubt = unknown("column", name, draft.columns)
                draft.assumptions.append(f"line {draft.source.line}: a bound has no effect: {doubt}")
        draft.column(name)

    def finish(self) -> None:
        draft = self.draft
        for name, (kind, row) in draft.paced(self.rows.items()):
            side, width = self.values["RHS"].get(name, 0.0), self.values["RANGES"].get(name)
            if kind == "N":
                row.constant = -side
                continue
            reach = abs(width) if width is not None else 0.0 if kind == "E" else math.inf
            if kind == "L" or (kind == "E" and (width or 0) < 0):
                row.lower, row.upper = side - reach if reach < math.inf else -math.inf, side
            else:
                row.lower, row.upper = side, side + reach if reach < math.inf else math.inf
        if self.main is not None:
            if self.main not in draft.objectives:
                raise InputError(f"OBJNAME: {unknown('objective', self.main, draft.objectives)}")
            draft.objectives = {self.main: draft.objectives[self.main]} | draft.objectives
        if len(self.unused) > 1:
            draft.assumptions.append(f"more columns occur only in BOUNDS: {listed(self.unused[1:], 3)}")
        self._default_bounds()

    def _default_bounds(self) -> None:
        """Two customs of the format, on which solvers differ."""
        binary, negative = [], []
        for name, column in self.draft.paced(self.draft.columns.items()):
            if column.integer and name not in self.bounded:
                column.upper = 1.0
                binary.append(name)
            elif column.upper < 0 and name not in self.bounded_below:
                column.lower = -math.inf
                negative.append(name)
        if binary:
            self.draft.assumptions.append(f"integer columns with no bounds are taken as binary: {listed(binary, 3)}")
        if negative:
            cause = "columns with only a negative upper bound have no lower bound"
            self.draft.assumptions.append(f"{cause}: {listed(negative, 3)}")

    def _pairs(self, words: list[str]) -> Iterator[tuple[str, Row, str]]:
        if len(words) % 2:
            raise InputError(f"expected pairs of a row and a number, not {shown(' '.join(words))}")
        for name, value in zip(words[::2], words[1::2], strict=True):
            if name not in self.rows:
                raise InputError(unknown("row", name, self.rows))
            yield name, self.rows[name][1], value

    def _require_one_set(self, section: str, name: str) -> None:
        if self.sets.setdefault(section, name) != name:
            raise unsupported(f"several sets of {section} ({shown(self.sets[section])} and {shown(name)})")

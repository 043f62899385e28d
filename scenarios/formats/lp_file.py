"""Reading LP files in the dialects of CPLEX and Gurobi, with one objective or several."""

import math
from collections import Counter

from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.formats.draft import Column, Draft, Row, limit, number
from lexfront.scenarios.formats.lp_names import whole_names
from lexfront.scenarios.formats.lp_tokens import tokens
from lexfront.scenarios.formats.source import Writer

_SIGNS = {"minimize": 1.0, "maximize": -1.0}
_NO_CONSTANTS = (Writer.GUROBI, Writer.PULP)
"""These write no constant on the left of a row, but do write a variable that is named by a number."""


def read_lp(draft: Draft) -> None:
    """Fill the draft from its source, an LP file."""
    _Parser(draft).file()


def _restrict(limited: Row | Column, relation: int, value: float) -> None:
    if relation >= 0:
        limited.upper = value
    if relation <= 0:
        limited.lower = value


class _Parser:
    """Recursive descent, which sees one token ahead: `kind`, `text` and `line`."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.tokens = draft, tokens(draft, whole_names(draft))
        self.kind, self.text, self.line = next(self.tokens)
        self.last_line = self.line
        self.unnamed: list[tuple[int, Row]] = []
        self.only_above: dict[str, bool] = {}
        self.repeats: Counter[str] = Counter()

    def file(self) -> None:
        if self.kind != "heading" or self.text not in _SIGNS:
            raise self.expected("Minimize or Maximize, as in the LP format of CPLEX and Gurobi")
        self.draft.sign = _SIGNS[self.take()]
        self.objectives()
        while (section := self.take()) != "end":
            if section in _SIGNS:
                self.draft.source.line = self.last_line
                raise InputError("a second objective section; list all objectives under 'Minimize multi-objectives'")
            while self.kind != "heading":
                if section == "constraints":
                    self.constraint()
                elif section == "bounds":
                    self.bound()
                else:
                    self.declaration(section)
        self.finish()

    def objectives(self) -> None:
        while self.kind != "heading" or not self.draft.objectives:
            if self.draft.objectives and self.kind != "label":
                raise self.expected("+, -, the next objective or Subject To")
            row = Row(self.line)
            self.draft.add("objective", self.take() if self.kind == "label" else "objective", row)
            while self.kind == "attribute":
                if (key := self.take().lower()) in row.attributes:
                    raise InputError(f"the {key} is given twice")
                self.relation()
                row.attributes[key] = self.sign() * number(self.take("number"))
            self.sum(row)
            if not math.isfinite(row.constant):
                raise InputError("an objective's constant must be finite")

    def constraint(self) -> None:
        row = Row(self.line)
        if self.kind == "label":
            self.draft.add("constraint", self.own_name(self.take()), row)
        else:
            self.unnamed.append((len(self.draft.constraints) + len(self.unnamed) + 1, row))
            within_limit("constraints", self.unnamed[-1][0])
        begun = self.sum(row)
        relation = self.relation()
        if row.constant and self.draft.source.writer in _NO_CONSTANTS and (row.terms or self.kind != "name"):
            raise InputError("a number alone on the left may be a variable's name; rename it, or move it to the right")
        if row.terms or not begun:
            _restrict(row, relation, self.value())
        else:  # The limit comes first, as in 2 <= x + y <= 5.
            _restrict(row, -relation, row.constant)
            row.constant = 0.0
            if not self.sum(row):
                raise self.expected("a number or a variable")
            self.second_limit(row, relation)
        if self.line == self.last_line and self.kind != "label":
            raise self.expected("a new line after the number on the right")

    def own_name(self, label: str) -> str:
        """A row's name. No label has a space, so a numbered one is never taken."""
        if label not in self.draft.constraints:
            return label
        self.repeats[label] += 1
        return f"{label} ({self.repeats[label] + 1})"

    def bound(self) -> None:
        if self.kind == "name":
            name, column = self.text, self.variable()
            if self.kind == "name" and self.text.lower() == "free":
                self.take()
                column.lower, column.upper = -math.inf, math.inf
                self.only_above[name] = False
            else:
                _restrict(column, relation := self.relation(), self.value())
                self.only_above[name] = relation > 0 and self.only_above.get(name, True)
        else:
            value, relation, name, column = self.value(), self.relation(), self.text, self.variable()
            self.only_above[name] = False
            _restrict(column, -relation, value)
            self.second_limit(column, relation)
        column.line = self.last_line

    def second_limit(self, limited: Row | Column, relation: int) -> None:
        if self.kind == "relation":
            if self.relation() != relation or not relation:
                raise InputError("two limits need <= twice or >= twice")
            _restrict(limited, relation, self.value())

    def declaration(self, section: str) -> None:
        if self.kind == "name" and self.text not in self.draft.columns and self.draft.source.writer is not Writer.SCIP:
            # A misspelt or foreign heading would otherwise pass for a variable.
            self.draft.assumptions.append(f"line {self.line}: {shown(self.text)} is taken as a variable, but is unused")
        column = self.variable()
        if section == "semis":
            column.semi, column.line = True, self.last_line
        else:
            column.integer = True
        column.binary |= section == "binaries"

    def finish(self) -> None:
        if len(objectives := self.draft.objectives.values()) > 1:
            for row in objectives:
                row.attributes.setdefault("weight", 1.0)
        if self.draft.source.writer is Writer.OR_TOOLS:
            self.open_below([name for name, only in self.only_above.items() if only])
        if self.repeats:
            names, second = listed([shown(name) for name in self.repeats], 3), f"{next(iter(self.repeats))} (2)"
            self.draft.assumptions.append(f"rows share the name {names}; later ones are numbered, as {shown(second)}")
        for place, row in self.draft.paced(self.unnamed):
            name = f"c{place}"
            while name in self.draft.constraints:
                name += "_"
            self.draft.add("constraint", name, row)

    def open_below(self, names: list[str]) -> None:
        """OR-Tools states every finite lower bound, even 0, and leaves out an infinite one."""
        for name in names:
            self.draft.columns[name].lower = -math.inf
        if names:
            cause = "variables with only an upper bound have no lower bound, as OR-Tools means it; other solvers take 0"
            self.draft.assumptions.append(f"{cause}: {listed(names, 3)}")

    def sum(self, row: Row) -> bool:
        """Add terms and constants to the row for as long as signs join them, and say whether there were any."""
        begun = False
        while self.kind == "sign" or (not begun and self.kind in ("number", "name")):
            begun, factor = True, self.sign()
            if self.kind == "number":
                text = self.take()
                if self.kind != "name":
                    row.constant += factor * limit(text)
                    continue
                factor *= number(text)
            self.draft.add_term(row, self.variable(), factor)
        return begun

    def variable(self) -> Column:
        return self.draft.column(self.take("name"))

    def value(self) -> float:
        sign, infinite = self.sign(), self.kind == "name" and self.text.lower() in ("inf", "infinity")
        return sign * limit(self.take(None if infinite else "number"))

    def sign(self) -> float:
        sign = 1.0
        while self.kind == "sign":
            sign *= -1 if self.take() == "-" else 1
        return sign

    def relation(self) -> int:
        text = self.take("relation")
        return ("<" in text) - (">" in text)

    def take(self, kind: str | None = None) -> str:
        """Pass the token, which must be of this kind, and return its text."""
        if kind and kind != self.kind:
            raise self.expected({"name": "a variable", "number": "a number", "relation": "+, -, <=, >= or ="}[kind])
        text, self.last_line = self.text, self.line
        self.draft.source.line = self.line  # A fault in the next token is here, or on a line that is yet to be read.
        self.kind, self.text, self.line = next(self.tokens)
        self.draft.source.line = self.last_line
        return text

    def expected(self, what: str) -> InputError:
        self.draft.source.line = self.line
        return InputError(f"expected {what}, not {'a new section' if self.kind == 'heading' else shown(self.text)}")

"""Reading LP files in the dialects of CPLEX and Gurobi, with one objective or several."""

import math
from collections.abc import Iterable

from lexfront.exact.errors import InputError, shown
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.formats.draft import Column, Draft, Row, limit, number
from lexfront.scenarios.formats.lp_tokens import tokens

_SIGNS = {"minimize": 1.0, "maximize": -1.0}


def read_lp(lines: Iterable[str], draft: Draft) -> None:
    """Fill the draft from the lines of an LP file."""
    _Parser(lines, draft).file()


def _restrict(limited: Row | Column, relation: int, value: float) -> None:
    if relation >= 0:
        limited.upper = value
    if relation <= 0:
        limited.lower = value


class _Parser:
    """Recursive descent, which sees one token ahead: `kind`, `text` and `line`."""

    def __init__(self, lines: Iterable[str], draft: Draft) -> None:
        self.draft, self.tokens = draft, tokens(lines)
        self.kind, self.text, self.line = next(self.tokens)
        self.last_line = self.line
        self.unnamed: list[tuple[int, Row]] = []
        self.binaries: list[Column] = []

    def file(self) -> None:
        if self.kind != "heading" or self.text not in _SIGNS:
            raise self.expected("Minimize or Maximize, as in the LP format of CPLEX and Gurobi")
        self.draft.sign = _SIGNS[self.take()]
        self.objectives()
        while (section := self.take()) != "end":
            if section in _SIGNS:
                self.draft.line = self.last_line
                raise InputError("a second objective section; list all objectives under 'Minimize multi-objectives'")
            while self.kind != "heading":
                if section == "constraints":
                    self.constraint()
                elif section == "bounds":
                    self.bound()
                else:
                    self.declaration(section)
        if self.kind != "nothing":
            raise self.expected("nothing after End")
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
            self.draft.add("constraint", self.take(), row)
        else:
            self.unnamed.append((len(self.draft.constraints) + len(self.unnamed) + 1, row))
            within_limit("constraints", self.unnamed[-1][0])
        begun = self.sum(row)
        relation = self.relation()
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

    def bound(self) -> None:
        if self.kind == "name":
            column = self.variable()
            if self.kind == "name" and self.text.lower() == "free":
                self.take()
                column.lower, column.upper = -math.inf, math.inf
            else:
                _restrict(column, self.relation(), self.value())
        else:
            value, relation, column = self.value(), self.relation(), self.variable()
            _restrict(column, -relation, value)
            self.second_limit(column, relation)
        column.line = self.last_line

    def second_limit(self, limited: Row | Column, relation: int) -> None:
        if self.kind == "relation":
            if self.relation() != relation or not relation:
                raise InputError("two limits need <= twice or >= twice")
            _restrict(limited, relation, self.value())

    def declaration(self, section: str) -> None:
        if self.kind == "name" and self.text not in self.draft.columns:
            # A misspelt or foreign heading would otherwise pass for a variable.
            self.draft.assumptions.append(f"line {self.line}: {shown(self.text)} is taken as a variable, but is unused")
        column = self.variable()
        if section == "semis":
            column.semi, column.line = True, self.last_line
        else:
            column.integer = True
        if section == "binaries":
            self.binaries.append(column)

    def finish(self) -> None:
        for column in self.binaries:
            column.lower, column.upper = max(column.lower, 0.0), min(column.upper, 1.0)
        for place, row in self.unnamed:
            name = f"c{place}"
            while name in self.draft.constraints:
                name += "_"
            self.draft.add("constraint", name, row)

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
        return self.sign() * limit(self.take("number"))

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
        self.draft.line = self.line  # A fault in the next token is here, or on a line that is yet to be read.
        self.kind, self.text, self.line = next(self.tokens)
        self.draft.line = self.last_line
        return text

    def expected(self, what: str) -> InputError:
        self.draft.line = self.line
        return InputError(f"expected {what}, not {'a new section' if self.kind == 'heading' else shown(self.text)}")

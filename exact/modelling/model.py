"""Building a problem in Python."""

import numpy as np

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.constraints import RELATIONS, Constraints
from lexfront.exact.modelling.declarations import Declarations, fuzzy_lower_bound, require_name
from lexfront.exact.modelling.expressions import Comparison, Expression, Operand, Variable
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.objectives import Objectives
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.fuzzy import NumberLike, is_lexicographic
from lexfront.exact.numbers.ranking import RankingLike, ranking_for
from lexfront.exact.numbers.shapes import shape_named


class Model:
    """A problem under construction. Add variables, objectives and constraints, then pass it to `solve` or `front`."""

    def __init__(self, name: str | None = None, *, shape: str = "tifn", ranking: RankingLike = "accuracy") -> None:
        if name:
            require_name("model", name)
        self.name = name
        self.shape = shape_named(shape)
        self.ranking = ranking_for(ranking, self.shape)
        self._declared = Declarations(self.shape)
        self._objectives: dict[str, tuple[float, Expression]] = {}
        self._constraints: dict[str, tuple[Comparison, bool]] = {}

    def fuzzy(
        self,
        name: str,
        *,
        lower: "NumberLike | None" = None,
        upper: "NumberLike | None" = None,
        free: bool = False,
        whole: bool = False,
    ) -> Variable:
        """A fuzzy variable, non-negative unless `free`. Bounds and `whole` hold parameter by parameter."""
        variable = self._variable(name, Kind.FUZZY, fuzzy_lower_bound(lower, free, self.shape), upper)
        if whole:
            self._declared.mark(self._declared.position[name], "whole")
        return variable

    def continuous(self, name: str, *, lower: float | None = 0, upper: float | None = None) -> Variable:
        """A crisp real variable. None is no bound."""
        return self._variable(name, Kind.CONTINUOUS, lower, upper)

    def integer(self, name: str, *, lower: float | None = 0, upper: float | None = None) -> Variable:
        """A crisp whole-number variable. None is no bound."""
        return self._variable(name, Kind.INTEGER, lower, upper)

    def binary(self, name: str) -> Variable:
        """A crisp variable that is 0 or 1."""
        return self._variable(name, Kind.BINARY, 0, 1)

    def indicator(self, name: str, of: Variable) -> Variable:
        """A variable whose parameters are 1 exactly where those of `of` are positive, and 0 elsewhere."""
        if not isinstance(of, Variable) or of.model is not self._declared:
            raise InputError(f"indicator {shown(name)} must follow a variable of this model")
        return self._variable(name, Kind.INDICATOR, 0, 1, of.name)

    def minimize(self, name: str, expression: Operand) -> None:
        """Add an objective to minimise."""
        self._objective(name, 1.0, expression)

    def maximize(self, name: str, expression: Operand) -> None:
        """Add an objective to maximise."""
        self._objective(name, -1.0, expression)

    def constrain(self, comparison: Comparison, name: str | None = None, *, order: str = "lexicographic") -> None:
        """Add ``left <= right``, ``left >= right`` or ``left == right``; `order` is how an inequality compares."""
        if not isinstance(comparison, Comparison) or comparison.left.model is not self._declared:
            raise InputError("a constraint compares expressions of this model's variables, as in x + y <= 10")
        number = len(self._constraints) + 1
        while name is None and f"c{number}" in self._constraints:
            number += 1
        name = f"c{number}" if name is None else name
        require_name("constraint", name)
        if name in self._constraints:
            raise InputError(f"two constraints are named {shown(name)}")
        self._constraints[name] = comparison, is_lexicographic(order) and comparison.relation != "="

    def non_negative(self, position: int) -> bool:
        """Whether the variable at `position` cannot be negative."""
        return self._declared.non_negative(position)

    def build(self) -> Problem:
        """The model as it stands, as an immutable problem."""
        objectives, constraints = self._objectives.values(), self._constraints.values()
        return Problem(
            self.name,
            self.shape,
            self.ranking,
            self._declared.variables(),
            Objectives(
                tuple(self._objectives),
                np.array([sign for sign, _ in objectives]),
                self._forms([expression for _, expression in objectives]),
            ),
            Constraints(
                tuple(self._constraints),
                self._forms([comparison.left for comparison, _ in constraints]),
                self._forms([comparison.right for comparison, _ in constraints]),
                np.array([RELATIONS[comparison.relation] for comparison, _ in constraints], dtype=np.int64),
                np.array([lexicographic for _, lexicographic in constraints], dtype=bool),
            ),
        )

    def _variable(self, name: str, kind: Kind, lower: object, upper: object, of: str | None = None) -> Variable:
        with located(f"variable {shown(name)}"):
            return Variable(self._declared, name, self._declared.add(name, kind, lower, upper, of))

    def _objective(self, name: str, sign: float, expression: Operand) -> None:
        if isinstance(name, Expression):
            raise InputError("an objective takes its name first, as in minimize('cost', 2 * x)")
        require_name("objective", name)
        if name in self._objectives:
            raise InputError(f"two objectives are named {shown(name)}")
        self._objectives[name] = sign, Expression.of(expression, self._declared)

    def _forms(self, expressions: list[Expression]) -> Forms:
        rows = ((expression.terms(), expression.constant) for expression in expressions)
        return Forms.from_rows(
            (([v for v, _ in terms], [c for _, c in terms], constant) for terms, constant in rows), self.shape.size
        )


def constant_in(model: Model, value: NumberLike) -> Expression:
    return Expression.of(value, model._declared)

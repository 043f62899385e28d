"""Linear expressions and comparisons, written with Python's operators."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lexfront.exact.errors import InputError
from lexfront.exact.modelling.declarations import Declarations
from lexfront.exact.numbers.fuzzy import NumberLike, multiply, parameters_of
from lexfront.exact.numbers.notation import Parameters

Term = tuple[int, Parameters]
Operand: TypeAlias = "Expression | NumberLike"


class Expression:
    """A constant plus fuzzy multiples of one model's variables.

    A sum only links its parts, so that ``sum()`` over many terms takes linear time.
    """

    __slots__ = ("_parts", "_terms", "constant", "model")
    __array_ufunc__ = None

    def __init__(
        self, model: Declarations, terms: tuple[Term, ...], constant: Parameters, parts: tuple["Expression", ...] = ()
    ) -> None:
        self.model, self.constant, self._terms, self._parts = model, constant, terms, parts

    @classmethod
    def of(cls, value: Operand, model: Declarations) -> "Expression":
        """`value` as an expression of `model`."""
        if not isinstance(value, Expression):
            return cls(model, (), parameters_of(value, model.shape))
        if value.model is not model:
            raise InputError("an expression mixes variables of two models")
        return value

    def terms(self) -> list[Term]:
        """Each term's variable and coefficient, in the order written."""
        terms: list[Term] = []
        pending = [self]
        while pending:
            part = pending.pop()
            terms += part._terms
            pending += reversed(part._parts)
        return terms

    def __add__(self, other: Operand) -> "Expression":
        addend = Expression.of(other, self.model)
        constant = tuple(a + b for a, b in zip(self.constant, addend.constant, strict=True))
        return Expression(self.model, (), constant, (self, addend))

    def __mul__(self, other: NumberLike) -> "Expression":
        if isinstance(other, Expression):
            raise InputError("a product of two variables is not linear")
        factor, terms = parameters_of(other, self.model.shape), self.terms()
        if factor[0] != factor[-1] and not self._distributes(terms):
            raise InputError(
                "a fuzzy number does not distribute over a sum whose terms can be negative; multiply each term"
            )
        constant, *coefficients = multiply(np.array([self.constant, *(c for _, c in terms)]), np.array(factor)).tolist()
        scaled = tuple((variable, tuple(c)) for (variable, _), c in zip(terms, coefficients, strict=True))
        return Expression(self.model, scaled, tuple(constant))

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Expression":
        return self * (1 / divisor)

    def __neg__(self) -> "Expression":
        return self * -1

    def __sub__(self, other: Operand) -> "Expression":
        return self + -Expression.of(other, self.model)

    def __rsub__(self, other: Operand) -> "Expression":
        return -self + other

    def __le__(self, other: Operand) -> "Comparison":
        return Comparison(self, "<=", Expression.of(other, self.model))

    def __ge__(self, other: Operand) -> "Comparison":
        return Comparison(self, ">=", Expression.of(other, self.model))

    def __eq__(self, other: Operand) -> "Comparison":  # type: ignore[override]
        return Comparison(self, "=", Expression.of(other, self.model))

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        return f"<Expression of {len(self.terms())} terms>"

    def _distributes(self, terms: list[Term]) -> bool:
        if len(terms) + any(self.constant) <= 1:
            return True
        return self.constant[0] >= 0 and all(c[0] >= 0 and self.model.non_negative(v) for v, c in terms)


class Variable(Expression):
    """One variable of a model."""

    __slots__ = ("name", "position")

    def __init__(self, model: Declarations, name: str, position: int) -> None:
        size = model.shape.size
        super().__init__(model, ((position, (1.0,) * size),), (0.0,) * size)
        self.name, self.position = name, position

    def __repr__(self) -> str:
        return f"<Variable {self.name}>"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two expressions and the relation between them, to pass to `Model.constrain`."""

    left: Expression
    relation: str
    right: Expression

    def __bool__(self) -> bool:
        raise InputError("a comparison of expressions has no truth value; write a <= x <= b as two constraints")

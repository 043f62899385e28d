"""A fuzzy coefficient times a variable of either sign, made linear with binaries.

Each parameter x of the variable is split as x⁺ − x⁻, and a binary keeps one of the two at zero. The ends of the product
of two intervals (Definition 4) are then linear in the parts, unless the coefficient's interval holds zero inside it:
there each end is the greater of two terms, and takes one more binary. A variable whose sign the constraints
settle needs none of this.
"""

from collections import defaultdict

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.crisp.matrices import Entries, Extension


def _sum(*parts: tuple[float, Entries]) -> Entries:
    total: dict[int, float] = defaultdict(float)
    for factor, entries in parts:
        for column, value in entries.items():
            total[column] += factor * value
    return total


class SignedProducts:
    """Adds the columns and rows that such products need. Bounds must be finite for a variable of either sign."""

    def __init__(self, extension: Extension, lower: Floats, upper: Floats) -> None:
        self._extension = extension
        self._depth, self._height = (-lower).clip(min=0), upper.clip(min=0)
        self._negative_parts: dict[int, int] = {}

    def product(self, coefficient: Floats, columns: Ints) -> list[Entries]:
        """Each parameter of coefficient ⊙ variable, as a linear form."""
        size = len(coefficient)
        forms: list[Entries] = [{int(columns[size // 2]): float(coefficient[size // 2])}] * size
        for k in range(size // 2):
            forms[k], forms[-1 - k] = self._ends(coefficient[k], coefficient[-1 - k], columns[k], columns[-1 - k])
        return forms

    def _ends(self, a: float, b: float, low: int, high: int) -> tuple[Entries, Entries]:
        """The ends of [a, b]·[low, high]."""
        if not self._depth[low]:
            return {low if a >= 0 else high: a}, {high if b >= 0 else low: b}
        if not self._height[high]:
            return {low if b >= 0 else high: b}, {high if a >= 0 else low: a}
        (low_plus, low_minus), (high_plus, high_minus) = self._split(low), self._split(high)
        if a >= 0 or low == high:
            return _sum((a, low_plus), (-b, low_minus)), _sum((b, high_plus), (-a, high_minus))
        if b <= 0:
            return _sum((a, high_plus), (-b, high_minus)), _sum((b, low_plus), (-a, low_minus))
        height, depth = self._height[high], self._depth[low]
        below = self._greater(_sum((-a, high_plus)), -a * height, _sum((b, low_minus)), b * depth)
        above = self._greater(_sum((b, high_plus)), b * height, _sum((-a, low_minus)), -a * depth)
        return {below: -1.0}, {above: 1.0}

    def _split(self, column: int) -> tuple[Entries, Entries]:
        if column not in self._negative_parts:
            add, depth, height = self._extension, self._depth[column], self._height[column]
            minus, positive = add.column(0, depth), add.column(0, 1, integer=True)
            add.row({column: 1, minus: 1}, lower=0)
            add.row({column: 1, minus: 1, positive: -height}, upper=0)
            add.row({minus: 1, positive: depth}, upper=depth)
            self._negative_parts[column] = minus
        minus = self._negative_parts[column]
        return {column: 1.0, minus: 1.0}, {minus: 1.0}

    def _greater(self, first: Entries, first_top: float, second: Entries, second_top: float) -> int:
        """A column equal to the greater of two forms, each of which lies between zero and its top."""
        add = self._extension
        result, second_wins = add.column(0, max(first_top, second_top)), add.column(0, 1, integer=True)
        over_first, over_second = (_sum((1, {result: 1}), (-1, form)) for form in (first, second))
        add.row(over_first, lower=0)
        add.row(over_second, lower=0)
        add.row({**over_first, second_wins: -second_top}, upper=0)
        add.row({**over_second, second_wins: first_top}, upper=first_top)
        return result

"""Fuzzy linear forms, of which objectives and constraints are made."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexfront.exact.arrays import Floats, Ints, spans, totals
from lexfront.exact.numbers.fuzzy import multiply
from lexfront.exact.numbers.notation import Parameters


@dataclass(frozen=True, eq=False)
class Forms:
    """Fuzzy linear forms: row i is constant[i] ⊕ Σ coefficient ⊙ variable over the terms with that row.

    Terms are sorted by row. A variable may occur twice in a row, since a·x ⊕ b·x is not always (a ⊕ b)·x.
    """

    row: Ints
    variable: Ints
    coefficient: Floats
    constant: Floats

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[Sequence[int], Sequence[Parameters], Parameters]], size: int) -> "Forms":
        """Forms from each row's variables, their coefficients, and its constant."""
        listed = list(rows)
        return cls(
            np.repeat(np.arange(len(listed)), [len(row[0]) for row in listed]).astype(np.int64),
            np.array([variable for row in listed for variable in row[0]], dtype=np.int64),
            np.array([coefficient for row in listed for coefficient in row[1]], dtype=float).reshape(-1, size),
            np.array([row[2] for row in listed], dtype=float).reshape(-1, size),
        )

    @classmethod
    def constants(cls, constant: Floats) -> "Forms":
        """Forms with no terms."""
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), constant[:0], constant)

    def rows(self, chosen: Ints) -> "Forms":
        """The chosen rows alone; `chosen` ascends."""
        kept = np.isin(self.row, chosen)
        row = np.searchsorted(chosen, self.row[kept])
        return Forms(row, self.variable[kept], self.coefficient[kept], self.constant[chosen])

    def terms(self, row: int) -> slice:
        """Where one row's terms are."""
        return slice(*np.searchsorted(self.row, [row, row + 1]))

    def terms_in(self, variables: Ints) -> tuple[Ints, Ints]:
        """Where the terms in these variables are, and for each its variable's place among them."""
        order, starts = self._by_variable
        first, last = starts[np.minimum(variables, starts.size - 1)], starts[np.minimum(variables + 1, starts.size - 1)]
        return order[spans(first, last)], np.repeat(np.arange(variables.size), last - first)

    def only_terms(self, variables: Ints) -> Iterator[tuple[int, Ints]]:
        """Each row that has exactly one term in each of these distinct variables, and where those are."""
        terms = self.terms_in(variables)[0]
        for row in range(len(self.constant)):
            places = terms[self.row[terms] == row]
            if np.array_equal(self.variable[places], variables) and len(set(places.tolist())) == places.size:
                yield row, places

    def evaluate(self, variables: Ints, values: Floats) -> tuple[Floats, Floats]:
        """Each row's value by Definition 4 when only `variables` are nonzero, and the sum of its terms' sizes."""
        rows = len(self.constant)
        if not self.row.size:
            return self.constant, np.zeros(rows)
        terms, owners = self.terms_in(variables)
        products = multiply(self.coefficient.take(terms, axis=0), values.take(owners, axis=0))
        row = self.row.take(terms)
        sums = np.column_stack([totals(row, parameter, rows) for parameter in products.T])
        sizes = totals(row, np.maximum(-products[:, 0], products[:, -1]), rows)
        return self.constant + sums, sizes

    def leverage(self, variables: Ints) -> Floats:
        """The most that each row moves when each of these variables moves by 1."""
        used = np.isin(self.variable, variables)
        return np.bincount(self.row[used], np.abs(self.coefficient[used]).max(axis=1), len(self.constant)).astype(float)

    @cached_property
    def least_coefficients(self) -> Floats:
        """The size of each row's least nonzero coefficient; zero for a row with none."""
        sizes, least = np.abs(self.coefficient).max(axis=1), np.full(len(self.constant), np.inf)
        np.minimum.at(least, self.row[sizes > 0], sizes[sizes > 0])
        return np.where(np.isfinite(least), least, 0.0)

    @cached_property
    def _by_variable(self) -> tuple[Ints, Ints]:
        """The terms in the order of their variables, and where each variable's begin."""
        return np.argsort(self.variable, kind="stable"), np.append(0, np.bincount(self.variable).cumsum())

"""Crisp linear programs as sparse matrices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.numbers.decimals import settled

Csr: TypeAlias = "sparse.csr_array[np.float64, tuple[int, int]]"
Csc: TypeAlias = "sparse.csc_array[np.float64]"
Entries = Mapping[int, float]


def assemble(rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> Csr:
    """The matrix with these entries; repeated ones add up."""
    entries: Any = values.ravel(), (rows.ravel().astype(np.int32), columns.ravel().astype(np.int32))
    matrix: Csr = sparse.csr_array(entries, shape=shape, dtype=np.float64)
    matrix.eliminate_zeros()
    return matrix


def widen(matrix: Csr, width: int) -> Csr:
    """The matrix with empty columns added on the right."""
    return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], width))


def blockwise(block: Floats, weights: Floats) -> Csr:
    """The block-diagonal matrix of weights[i]·block."""
    rows, columns = np.nonzero(block)
    (height, width), count = block.shape, np.arange(len(weights))[:, None]
    values = weights[:, None] * block[rows, columns]
    return assemble(count * height + rows, count * width + columns, values, (count.size * height, count.size * width))


def settled_matrix(values: Csr, sizes: Csr) -> Csr:
    """Sums whose terms have these sizes, with the noise of any cancellation removed."""
    both = sparse.csr_array(sizes + values.astype(np.complex128) * 1j)  # This lines up the entries of the two.
    matrix: Csr = sparse.csr_array(
        (settled(both.data.imag.copy(), both.data.real), both.indices, both.indptr), both.shape
    )
    matrix.eliminate_zeros()
    return matrix


def product(a: Csr, b: Csr) -> Csr:
    """a·b, settled."""
    if all((np.abs(part.data) == np.abs(part.data[:1])).all() for part in (a, b)):
        return a @ b
    return settled_matrix(a @ b, abs(a) @ abs(b))


def entry_rows(matrix: Csr) -> Ints:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


@dataclass(frozen=True, eq=False)
class Rows:
    """lower ≤ matrix·x ≤ upper."""

    matrix: Csr
    lower: Floats
    upper: Floats

    @classmethod
    def at_most(cls, matrix: Csr, upper: Floats) -> "Rows":
        return cls(matrix, np.full(len(upper), -np.inf), upper)

    @classmethod
    def free(cls, matrix: Csr) -> "Rows":
        return cls.at_most(matrix, np.full(matrix.shape[0], np.inf))

    @classmethod
    def stack(cls, parts: Sequence["Rows"]) -> "Rows":
        width = max(part.matrix.shape[1] for part in parts)
        matrix: Csr = sparse.vstack([widen(part.matrix, width) for part in parts], format="csr")
        return cls(matrix, np.concatenate([p.lower for p in parts]), np.concatenate([p.upper for p in parts]))

    def with_free_row(self) -> "Rows":
        return Rows.stack([self, Rows.free(sparse.csr_array((1, self.matrix.shape[1])))])

    def take(self, chosen: Bools) -> "Rows":
        return Rows(self.matrix[np.flatnonzero(chosen)], self.lower[chosen], self.upper[chosen])


class Role(IntEnum):
    """What a row is there for, which decides how exactly it must hold."""

    STATED = 0
    """A constraint of the model. Its numbers may have been rounded, so it can give way within the tolerance."""
    DEFINING = 1
    """It ties columns together, and holds exactly."""
    ASKED = 2
    """A bound on an objective, or a strict inequality. It holds exactly, and no other row gives way for it."""


@dataclass(frozen=True, eq=False)
class Program:
    """The feasible set of a linear or mixed-integer program."""

    matrix: Csc
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    row_units: Floats | float = 1.0
    """What each row was divided by. Times this, its numbers are the user's decimals again."""
    roles: Ints | None = None
    """Each row's `Role`. Without them, no row gives way."""

    @classmethod
    def of(cls, rows: Rows, lower: Floats, upper: Floats, integer: Bools | None = None) -> "Program":
        integer = np.zeros(len(lower), dtype=bool) if integer is None else integer
        return cls(widen(rows.matrix, len(lower)).tocsc(), rows.lower, rows.upper, lower, upper, integer)

    def with_columns(self, block: Csr, lower: float, upper: Floats | float) -> "Program":
        """The program with more continuous columns."""
        zeros = np.zeros(block.shape[1])
        return replace(
            self,
            matrix=sparse.hstack([self.matrix, block.tocsc()], format="csc"),
            lower=np.concatenate([self.lower, zeros + lower]),
            upper=np.concatenate([self.upper, zeros + upper]),
            integer=np.pad(self.integer, (0, zeros.size)),
        )

    def with_rows(self, more: Rows) -> "Program":
        """The program with more rows, which are asked of it."""
        count = len(more.upper)
        return replace(
            Program.of(Rows.stack([self.rows(), more]), self.lower, self.upper, self.integer),
            row_units=np.append(np.broadcast_to(self.row_units, self.row_upper.shape), np.ones(count)),
            roles=None if self.roles is None else np.append(self.roles, np.full(count, Role.ASKED)),
        )

    @property
    def has_crossed_bounds(self) -> bool:
        return bool((self.row_lower > self.row_upper).any() or (self.lower > self.upper).any())

    def rows(self) -> Rows:
        return Rows(self.matrix.tocsr(), self.row_lower, self.row_upper)

    def admits(self, values: Floats) -> bool:
        """Whether these column values meet every row, to the simplex method's tolerance."""
        activity = np.asarray(self.matrix @ values)
        excess = np.maximum(activity - self.row_upper, self.row_lower - activity)
        return bool((excess <= tolerances.SIMPLEX * (1 + np.abs(activity))).all())


@dataclass
class Extension:
    """Columns and rows added one at a time after `start` existing columns."""

    start: int
    columns: list[tuple[float, float, bool]] = field(default_factory=list)
    _rows: list[tuple[Entries, float, float]] = field(default_factory=list)

    @property
    def width(self) -> int:
        return self.start + len(self.columns)

    def column(self, lower: float, upper: float, integer: bool = False) -> int:
        self.columns.append((lower, upper, integer))
        return self.width - 1

    def row(self, entries: Entries, lower: float = -np.inf, upper: float = np.inf) -> None:
        self._rows.append((entries, lower, upper))

    def rows(self) -> Rows:
        matrix = from_entries(dict(enumerate(row[0] for row in self._rows)), (len(self._rows), self.width))
        return Rows(matrix, np.array([row[1] for row in self._rows]), np.array([row[2] for row in self._rows]))


def from_entries(rows: Mapping[int, Entries], shape: tuple[int, int]) -> Csr:
    """The matrix whose given rows have the given entries."""
    cells = np.array([(i, j, value) for i, row in rows.items() for j, value in row.items()]).reshape(-1, 3)
    return assemble(cells[:, 0].astype(np.int64), cells[:, 1].astype(np.int64), cells[:, 2], shape)

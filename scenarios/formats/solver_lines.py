"""The LP and free MPS formats, kept to the part that HiGHS, CBC and GLPK all read alike.

That part has no constant in the objective, no row with two limits, and in MPS no way to maximise.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.matrices import Csr, Program, Rows, assemble

_TERMS_PER_LINE = 2
"""With the longest names and numbers, this keeps a line within the 255 characters that every reader takes."""
_RELATIONS = {"E": "=", "L": "<=", "G": ">="}


@dataclass(frozen=True, eq=False)
class Listing:
    """A program as the files list it: named columns, and rows that each have one relation."""

    names: list[str]
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: Csr
    relations: list[str]
    """For each row, MPS's letter: E, L or G."""
    limits: Floats

    @classmethod
    def of(cls, program: Program, names: Sequence[str], cost: Floats, constant: float) -> "Listing":
        """The constant becomes the cost of a column fixed at 1."""
        program = program.with_columns(_no_entries(len(program.row_lower)), 1.0, 1.0)
        # GLPK refuses a fraction as the bound of an integer, and bounds that cross; it takes the same as a row.
        lower = np.where(program.integer, np.ceil(program.lower), program.lower)
        upper = np.where(program.integer, np.floor(program.upper), program.upper)
        crossed = np.flatnonzero(lower > upper)
        picked = assemble(np.arange(crossed.size), crossed, np.ones(crossed.size), (crossed.size, len(lower)))
        rows = Rows.stack([program.rows(), Rows.at_most(picked, upper[crossed])])
        upper[crossed] = np.inf
        equal = rows.lower == rows.upper
        above, below = np.flatnonzero(np.isfinite(rows.lower)), np.flatnonzero(np.isfinite(rows.upper) & ~equal)
        return cls(
            [*names, "constant"],
            np.append(cost, constant),
            lower,
            upper,
            program.integer,
            rows.matrix[np.concatenate([above, below])],
            ["E" if both else "G" for both in equal[above]] + ["L"] * below.size,
            np.concatenate([rows.lower[above], rows.upper[below]]),
        )

    def negated(self) -> "Listing":
        return replace(self, cost=-self.cost)


def _no_entries(height: int) -> Csr:
    none = np.zeros(0, dtype=np.int64)
    return assemble(none, none, np.zeros(0), (height, 1))


def lp_lines(listing: Listing, maximise: bool, comment: str) -> Iterator[str]:
    """The lines of a file in CPLEX's LP format."""
    names, matrix = listing.names, listing.matrix
    yield from (f"\\ {comment}", "Maximize" if maximise else "Minimize", " objective:")
    # CBC knows only the columns that the objective or a row mentions.
    mentioned = np.flatnonzero((listing.cost != 0) | (np.bincount(matrix.indices, minlength=len(names)) == 0))
    yield from _sum_lines(names, mentioned.tolist(), listing.cost[mentioned].tolist())
    yield "Subject To"
    starts, columns, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    for i, (relation, limit) in enumerate(zip(listing.relations, listing.limits.tolist(), strict=True)):
        part = slice(starts[i], starts[i + 1])
        yield f" r{i}:"
        yield from _sum_lines(names, columns[part] or [len(names) - 1], values[part] or [0.0])
        yield f"  {_RELATIONS[relation]} {_number(limit)}"
    yield "Bounds"
    for name, low, high in zip(names, listing.lower.tolist(), listing.upper.tolist(), strict=True):
        if low == high:
            yield f" {name} = {_number(low)}"
        elif high < math.inf:
            yield f" {_number(low)} <= {name} <= {_number(high)}"
        elif low:
            yield f" {name} free" if low == -math.inf else f" {name} >= {_number(low)}"
    if listing.integer.any():
        yield "Generals"  # CBC takes the short "gen" for a name.
        yield from (f" {names[j]}" for j in np.flatnonzero(listing.integer))
    yield "End"


def _sum_lines(names: Sequence[str], columns: Iterable[int], values: Iterable[float]) -> Iterator[str]:
    terms = (f"{'-' if v < 0 else '+'} {_number(abs(v))} {names[j]}" for j, v in zip(columns, values, strict=True))
    while line := " ".join(islice(terms, _TERMS_PER_LINE)):
        yield f"  {line}"


def mps_lines(listing: Listing, comment: str) -> Iterator[str]:
    """The lines of a file in free MPS format, which minimises."""
    # Without the word FREE, CBC reads a line by fixed positions whenever its names are short enough.
    yield from (f"* {comment}", "NAME lexfront FREE", "ROWS", " N objective")
    yield from (f" {relation} r{i}" for i, relation in enumerate(listing.relations))
    yield "COLUMNS"
    matrix, inside = listing.matrix.tocsc(), False
    starts, rows, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    for j, (name, cost) in enumerate(zip(listing.names, listing.cost.tolist(), strict=True)):
        if listing.integer[j] != inside:  # The last column, the constant, closes any run of integers.
            inside = not inside
            yield f" m{j} 'MARKER' '{'INTORG' if inside else 'INTEND'}'"
        if cost or starts[j] == starts[j + 1]:
            yield f" {name} objective {_number(cost)}"
        yield from (f" {name} r{rows[e]} {_number(values[e])}" for e in range(starts[j], starts[j + 1]))
    yield "RHS"
    yield from (f" rhs r{i} {_number(limit)}" for i, limit in enumerate(listing.limits.tolist()) if limit)
    yield "BOUNDS"
    for column in zip(listing.names, listing.lower.tolist(), listing.upper.tolist(), listing.integer, strict=True):
        yield from _mps_bounds(*column)
    yield "ENDATA"


def _mps_bounds(name: str, low: float, high: float, integer: bool) -> Iterator[str]:
    if low == high:
        yield f" FX bound {name} {_number(low)}"
    elif (low, high) == (-math.inf, math.inf):
        yield f" FR bound {name}"
    else:
        if low:
            yield f" MI bound {name}" if low == -math.inf else f" LO bound {name} {_number(low)}"
        if high < math.inf:
            yield f" UP bound {name} {_number(high)}"
        elif integer:  # Readers differ on whether an integer with no upper bound is a binary.
            yield f" PL bound {name}"


def _number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(value + 0.0).removesuffix(".0")

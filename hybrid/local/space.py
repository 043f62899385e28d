"""The problem as the heuristics see it: one crisp program, and a row of costs for each objective's level.

A fuzzy variable's columns are its increments, whole ones too, so that a unit step keeps its parameters in order. Every
lexicographic inequality is strict as early as it can be, so that each plan of the program is one of the problem.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.back_ends.highs.disjunctions import Node, deepen
from lexfront.exact.back_ends.highs.matrix_builder import compile_problem
from lexfront.exact.clock import heed, heeded
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csc, Csr, Program, Rows, assemble, entry_rows
from lexfront.exact.crisp.units import scaled, unit_of
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.bulk_checking import all_with_indicators, feasible_among
from lexfront.exact.solving.plans import Plans
from lexfront.hybrid.local.walker import Lines, Matrix

_ROOM_IF_WHOLE, _ROOM_IF_NOT = 1e-13, 1e-10
"""By how much a row may be broken, relative to its limit and its largest entry. Both are well within the check's."""
_WIDE = 1e-6
"""An entry below this share of its row's largest stands beside a big M, and a solver's tolerance may hide its term."""


class Space:
    """Plans are rows of a sparse matrix over the program's columns. `box` bounds the levels."""

    def __init__(self, instance: Instance, box: Floats) -> None:
        self.problem, linear = instance.problem, instance.linear
        variables = self.problem.variables
        switches, self._followed = (
            linear.column[v].ravel() for v in (variables.indicators, variables.of[variables.indicators])
        )
        increments = linear.follows & ~np.isin(np.arange(len(linear.lower)), switches)
        compiled = compile_problem(linear, instance.settings.strict_gap, 1.0, increments)
        self._columns, self._switches, self.costs = compiled.columns, switches, compiled.costs[:, 0]
        upper = compiled.program.row_upper.copy()
        upper[compiled.level_rows] = box / compiled.row_units[:, 0]
        program, ranked = replace(compiled.program, row_upper=upper), compiled.ranked
        root = deepen(Simplex(), program, ranked, Node.root(len(ranked)), heeded())
        heed()
        self.program = _plain(replace(root, strict=root.undecided(ranked)).restrict(program, ranked))
        self.relaxed = _plain(root.restrict(program, ranked)) if root.undecided(ranked).any() else self.program
        """A program that has every plan of the problem."""
        self.width = len(program.lower)

    @cached_property
    def matrix(self) -> Matrix:
        return matrix_of(self.program, self.costs)

    @cached_property
    def has_big_m(self) -> bool:
        return bool((_least_entries(self.program.matrix.tocsr()) < _WIDE).any())

    def trusted(self, plans: Csr) -> Ints:
        """The places of the plans that may join a pool.

        An amount can leak through a closed switch within a row's room: as a mere trace, unless the M is big. Such a
        plan would push sound ones out, and pass its leak on to those made from it.
        """
        sizes, kept = np.abs(plans.data), np.ones(plans.shape[0], dtype=bool)
        traces = (sizes > 0) & (sizes < _WIDE * sizes.max(initial=0))
        suspects = np.flatnonzero(kept) if self.has_big_m else np.unique(entry_rows(plans)[traces])
        if suspects.size:
            stated = all_with_indicators(self.problem, self.plans(plans[suspects]))
            kept[suspects] = feasible_among(self.problem, stated)
        return np.flatnonzero(kept)

    def levels(self, plans: Csr) -> Floats:
        return np.ascontiguousarray(plans @ self.costs.T)

    def level_rows(self, ceilings: Floats) -> Rows:
        units = np.array([unit_of(cost) for cost in self.costs])
        return scaled(Rows.at_most(sparse.csr_array(self.costs), ceilings), units)

    def feasible(self, plans: Csr) -> Csr:
        """Those of the plans that meet every row, to a solver's precision."""
        program, activity = self.program, sparse.csr_array(plans @ self.program.matrix.T)
        row, column = entry_rows(activity), activity.indices
        room = tolerances.SIMPLEX * (1 + np.abs(activity.data))
        lower, upper = program.row_lower - tolerances.SIMPLEX, program.row_upper + tolerances.SIMPLEX
        broken = (activity.data < lower[column] - room) | (activity.data > upper[column] + room)
        needed = (lower > 0) | (upper < 0)  # A row with no entry here is at zero.
        met = np.bincount(row, needed[column], plans.shape[0]) == needed.sum()
        return plans[np.flatnonzero(met & (np.bincount(row, broken, plans.shape[0]) == 0))]

    def without_idle_indicators(self, plans: Csr) -> Csr:
        """The plans with each indicator off whose amount is zero, as the check will have it."""
        if not self._switches.size:
            return plans
        used = sparse.csr_array(self._parameters(plans)[:, self._followed] > 0).astype(float)
        place = assemble(
            np.arange(self._switches.size), self._switches, np.ones(self._switches.size), (used.shape[1], self.width)
        )
        others = sparse.diags_array(1.0 * ~np.isin(np.arange(self.width), self._switches))
        return sparse.csr_array(plans @ others + sparse.csr_array(used @ place).sign())

    def plans(self, plans: Csr) -> Plans:
        """In the problem's own variables."""
        of, parameters = self._columns.of, self._parameters(plans)
        owned = assemble(
            of.ravel(), np.repeat(np.arange(len(of)), of.shape[1]), np.ones(of.size), (self.width, len(of))
        )
        used = sparse.csr_array(abs(parameters) @ owned)
        used.sort_indices()
        parameters.sort_indices()
        rows = entry_rows(used)
        values = np.column_stack([parameters[rows, columns[used.indices]] for columns in of.T]) if rows.size else of[:0]
        return Plans(used.indptr.astype(np.int64), used.indices.astype(np.int64), values.astype(np.float64))

    def columns(self, plans: Plans) -> Csr:
        """The inverse of `plans`, for those that the program admits. Auxiliary columns stay at zero."""
        places, increment = self._columns.of[plans.variables], self._columns.increment
        values = plans.values - increment[places] * np.roll(plans.values, 1, axis=1)
        first = np.diff(places, axis=1, prepend=-1) > 0  # A crisp variable has one column for all its parameters.
        rows = np.broadcast_to(np.repeat(np.arange(len(plans)), np.diff(plans.starts))[:, None], places.shape)
        return self.feasible(assemble(rows[first], places[first], values[first], (len(plans), self.width)))

    def _parameters(self, plans: Csr) -> Csr:
        return sparse.csr_array(plans @ self._columns.sums.T)


def matrix_of(program: Program, costs: Floats) -> Matrix:
    rows = program.matrix.tocsr()
    whole = np.bincount(entry_rows(rows), ~program.integer[rows.indices], rows.shape[0]) == 0
    sizes = np.maximum(
        *(np.where(np.isfinite(side), np.abs(side), 0) for side in (program.row_lower, program.row_upper))
    )
    most = np.maximum(_ROOM_IF_NOT * _least_entries(rows) / _WIDE, tolerances.PRECISION)
    room = np.minimum(np.where(whole, _ROOM_IF_WHOLE, _ROOM_IF_NOT), most) * (1 + sizes)
    return Matrix(
        lines_of(program.matrix), lines_of(rows), program.row_lower - room, program.row_upper + room, room,
        program.lower, program.upper, program.integer, np.ascontiguousarray(costs.T),
    )  # fmt: skip


def lines_of(matrix: "Csr | Csc") -> Lines:
    return Lines(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data)


def _least_entries(rows: Csr) -> Floats:
    least = np.ones(rows.shape[0])
    np.minimum.at(least, entry_rows(rows), np.where(rows.data != 0, np.abs(rows.data), 1))
    return least


def _plain(program: Program) -> Program:
    """Without its free rows, and with the largest entry of each other one near 1."""
    rows = program.rows().take(np.isfinite(program.row_lower) | np.isfinite(program.row_upper))
    largest = np.zeros(len(rows.upper))
    np.maximum.at(largest, entry_rows(rows.matrix), np.abs(rows.matrix.data))
    units = np.exp2(np.log2(np.where(largest > 0, largest, 1)).round())
    return Program.of(scaled(rows, units), program.lower, program.upper, program.integer)

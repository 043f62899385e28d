"""The range of a program's coefficients, and narrowing it until HiGHS's branch and bound can be trusted."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.crisp.matrices import Program, Rows, entry_rows
from lexfront.exact.crisp.propagation import interval
from lexfront.exact.numbers.decimals import settled

EASY_ROWS = 1e4
"""Rows with no greater range than this give HiGHS no trouble."""
_WORTH_TIGHTENING = 10
"""A coefficient is cut only if it is this many times what it needs to be."""
_MARGIN = 1.01
"""And only to this many times, which leaves room for the rounding of the bounds."""
_PROHIBITIVE = 100
"""A cost that is this many times the largest in use rules a column out as surely as any greater one."""


def ranges(group: Ints, values: Floats, count: int) -> Floats:
    """For each group of nonzero coefficients: the largest, over the finest difference that a solver must see.

    That is the smallest coefficient, or the spread of a cluster such as 1e8 + (0, 2, 5). Of n numbers at random, the
    closest two are about 1/n² of their spread apart.
    """
    order = np.lexsort((np.abs(values), group))
    group, sizes = group[order], np.abs(values[order])
    largest, finest, steps = np.zeros(count), np.full(count, np.inf), np.diff(sizes)
    np.maximum.at(largest, group, sizes)
    np.minimum.at(finest, group, sizes)
    distinct = (group[1:] == group[:-1]) & (steps > tolerances.ROUNDING * sizes[1:])
    owners = group[1:][distinct]
    np.minimum.at(finest, owners, steps[distinct] * (1.0 + np.bincount(owners, minlength=count)[owners]) ** 2)
    return np.asarray(largest / finest)


def row_ranges(program: Program) -> Floats:
    return ranges(program.matrix.indices.astype(np.int64), program.matrix.data, len(program.row_upper))


def cost_ranges(costs: list[Floats]) -> Floats:
    stage, column = np.nonzero(costs)
    return ranges(stage, np.array(costs)[stage, column], len(costs))


def tightened(program: Program, lower: Floats, upper: Floats, dropping: bool = True) -> Program:
    """The program with each big-M coefficient cut to what these implied bounds need (Savelsbergh, 1994).

    If a row can be broken by at most E, no integer needs a coefficient above E: one step from its worst value already
    makes the row hold. Every plan with whole integers that is within the bounds stays feasible. With
    `dropping`, a row that the bounds imply is left out.
    """
    flipped = ~np.isfinite(program.row_upper)
    matrix = sparse.csr_array(sparse.diags_array(np.where(flipped, -1.0, 1.0)) @ program.matrix)
    limits = np.where(flipped, -program.row_lower, program.row_upper)
    floors = np.where(flipped, -np.inf, program.row_lower)
    row, column, value = entry_rows(matrix), matrix.indices, matrix.data
    worst = np.where(value > 0, upper[column], lower[column])
    sizes = np.abs(limits) + np.bincount(row, np.abs(value * worst), len(limits))
    one_sided, excess = ~np.isfinite(floors) & np.isfinite(limits), np.full(len(limits), np.inf)
    most = interval(matrix, lower, upper)[1]
    excess[one_sided] = most[one_sided] - limits[one_sided] + tolerances.ROUNDING * sizes[one_sided]
    needless, one_sided = one_sided & (excess <= 0) & dropping, one_sided & (excess > 0)
    big = program.integer[column] & one_sided[row] & (np.abs(value) > _WORTH_TIGHTENING * excess[row])
    taken = value[big] * worst[big]
    taken_sizes = np.abs(limits) + totals(row[big], np.abs(taken), len(limits))
    limits = settled(limits - np.bincount(row[big], taken, len(limits)), taken_sizes)
    value[big] = np.sign(value[big]) * _MARGIN * excess[row[big]]
    limits = limits + np.bincount(row[big], value[big] * worst[big], len(limits))
    value[needless[row]] = 0
    matrix.eliminate_zeros()
    rows = Rows(matrix, floors, np.where(needless, np.inf, limits))
    return replace(Program.of(rows, program.lower, program.upper, program.integer), roles=program.roles)


def capped(program: Program, costs: list[Floats], used: Bools) -> tuple[Program, list[Floats]]:
    """A relaxation in which prohibitive costs of the columns not `used`, also in bounds on objectives, are moderate."""
    tops = np.array([_PROHIBITIVE * np.abs(cost[used]).max(initial=0) or np.inf for cost in costs])
    idle, matrix = ~used & (program.lower == 0) & (costs > tops[:, None]).any(axis=0), program.matrix.copy()
    row, column = matrix.indices, np.repeat(np.arange(len(idle)), np.diff(matrix.indptr))
    in_use = np.zeros(len(program.row_upper))
    np.maximum.at(in_use, row[used[column]], np.abs(matrix.data[used[column]]))
    caps = np.where(np.isfinite(program.row_lower) | (in_use == 0), np.inf, _PROHIBITIVE * in_use)
    matrix.data = np.where(idle[column], np.minimum(matrix.data, caps[row]), matrix.data)
    lowered = [np.where(idle, np.minimum(cost, top), cost) for cost, top in zip(costs, tops, strict=True)]
    return replace(program, matrix=matrix), lowered

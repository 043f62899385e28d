"""A column for the total of an inequality whose terms share a large cost.

With a + b ≥ 1, a bound on 1e8·a + (1e8 + 2)·b is a row all but parallel to that one, and no basis with both is well
conditioned. With t = a + b, the two rows become t ≥ 1 and a bound on 1e8·t + 2b.
"""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.crisp.matrices import Csr, Rows, assemble, entry_rows
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.numbers.decimals import difference
from lexfront.exact.solving.offsets import plain_sums, shared_cost, shared_in


def with_totals(linear: Linear) -> Linear:
    """The same program, with such a column for each crisp inequality that calls for one."""
    problem, size = linear.problem, linear.problem.shape.size
    if len(problem.objectives.names) == 1:  # No search then bounds an objective.
        return linear
    for row in plain_sums(problem, problem.crisp_terms & (problem.constraints.relation != 0)):
        terms, left = problem.constraints.left.terms(row), problem.constraints.left
        columns, amounts = linear.column[left.variable[terms], 0], left.coefficient[terms, 0]
        if linear.integer[columns].all() or len(set(columns)) < columns.size:
            continue
        if not any(shared_in(problem.objectives.forms, problem.objectives.forms.coefficient, left, row)):
            continue
        costs = linear.objectives[:, columns].toarray().reshape(-1, size, columns.size)
        shared = np.repeat([shared_cost(cost / amounts) for cost in costs], size)
        if not shared.any():
            continue
        total, costs = len(linear.lower), costs.reshape(-1, columns.size)
        places, own = np.append(columns, total), np.arange(row * size, (row + 1) * size)
        rates = np.column_stack([difference(costs, np.outer(shared, amounts)), shared])
        in_total = np.outer(np.full(size, problem.constraints.relation[row]), places == total)
        defining = Rows(assemble(0 * places, places, np.append(amounts, -1), (1, total + 1)), np.zeros(1), np.zeros(1))
        linear = replace(
            linear,
            lower=np.append(linear.lower, 0),
            upper=np.append(linear.upper, np.inf),
            reach=np.append(linear.reach, np.inf),
            integer=np.append(linear.integer, False),
            follows=np.append(linear.follows, False),
            objectives=_overwritten(linear.objectives, np.arange(len(rates)), places, rates),
            constraints=_overwritten(linear.constraints, own, places, in_total),
            links=Rows.stack([linear.links, defining]),
        )
    return linear


def _overwritten(matrix: Csr, rows: Ints, columns: Ints, block: Floats) -> Csr:
    """The matrix with one more column, and with the block in these rows and columns."""
    row = entry_rows(matrix)
    kept = ~(np.isin(row, rows) & np.isin(matrix.indices, columns))
    return assemble(
        np.append(row[kept], np.repeat(rows, columns.size)),
        np.append(matrix.indices[kept], np.tile(columns, rows.size)),
        np.append(matrix.data[kept], block),
        (matrix.shape[0], matrix.shape[1] + 1),
    )

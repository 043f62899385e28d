"""A column for the total of an inequality whose terms share a large cost.

With a + b ≥ 1, a bound on 1e8·a + (1e8 + 2)·b is a row all but parallel to that one, and no basis with both is well
conditioned. With t = a + b, the two rows become t ≥ 1 and a bound on 1e8·t + 2b.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lexfront.exact.crisp.matrices import Rows, assemble, widen
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.numbers.decimals import difference
from lexfront.exact.solving.offsets import plain_sums, shared_cost, shared_in


def with_totals(linear: Linear) -> Linear:
    """The same program, with such a column for each crisp inequality that calls for one."""
    problem, size = linear.problem, linear.problem.shape.size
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
        objectives = widen(linear.objectives, total + 1).tolil()
        objectives[:, [*columns, total]] = np.column_stack([difference(costs, np.outer(shared, amounts)), shared])
        constraints = widen(linear.constraints, total + 1).tolil()
        constraints[row * size : (row + 1) * size, columns] = 0
        constraints[row * size : (row + 1) * size, total] = problem.constraints.relation[row]
        places = np.append(columns, total)
        defining = Rows(assemble(0 * places, places, np.append(amounts, -1), (1, total + 1)), np.zeros(1), np.zeros(1))
        linear = replace(
            linear,
            lower=np.append(linear.lower, 0),
            upper=np.append(linear.upper, np.inf),
            reach=np.append(linear.reach, np.inf),
            integer=np.append(linear.integer, False),
            follows=np.append(linear.follows, False),
            objectives=sparse.csr_array(objectives),
            constraints=sparse.csr_array(constraints),
            links=Rows.stack([linear.links, defining]),
        )
    return linear

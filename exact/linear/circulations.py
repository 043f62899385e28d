"""How much a route on a circle of depots need ever carry.

No constraint bounds what goes round such a circle. But each parameter's flows, less those of the parameter before,
split into paths and circles, and a circle can be left out if no objective gains by it and no minimum needs it. What
remains on a route is at most all that enters the depots from outside, plus the minimums and their opening stock.
"""

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.crisp.lp.extremes import close_by_lp
from lexfront.exact.crisp.matrices import Program, assemble, entry_rows
from lexfront.exact.crisp.propagation import touched
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.modelling.forms import Forms


def without_idle_circles(linear: Linear, relaxation: Program, upper: Floats) -> Floats:
    """`upper`, with a bound that loses no Pareto optimum for the routes on circles, if there is one."""
    problem, constraints = linear.problem, linear.problem.constraints
    if problem.routing is None or len(problem.routing.roles) != len(constraints.names):
        return upper
    roles, count = np.array(problem.routing.roles), len(problem.variables.names)
    exact = (constraints.relation == 0) & ~constraints.right.constant.any(axis=1)
    balances, totals = exact & (roles == "balance"), exact & (roles == "total")
    sides = constraints.left, constraints.right
    if any((np.bincount(side.variable[rows[side.row]]) > 1).any() for side in sides for rows in (balances, totals)):
        return upper
    into, out_of, part_of, total_of = (_row_of(side, rows, count) for rows in (balances, totals) for side in sides)
    circling = _on_circles(out_of, into, len(roles))
    shared = np.unique(part_of[circling & (part_of >= 0)])
    summing = np.isin(total_of, shared)
    plain = not (summing & ((into >= 0) | (out_of >= 0) | (part_of >= 0))).any() and (total_of[circling] < 0).all()
    plain = plain and (into[np.isin(part_of, shared)] >= 0).all() and (np.diff(np.sort(total_of[summing])) > 0).all()
    lowered = circling | summing
    minimums = (roles == "minimum") & (constraints.relation < 0) & ~constraints.lexicographic
    minimums[constraints.right.row] = False
    if not circling.any() or not plain or not _may_lower(linear, lowered, balances | totals | minimums):
        return upper
    feeding = linear.column[(into >= 0) & (out_of < 0), -1]
    least = np.append(constraints.right.constant[minimums, -1], problem.variables.lower[lowered, -1])
    least = np.append(least, constraints.left.constant[balances, -1])
    enough = close_by_lp(relaxation, feeding, upper, 1)[feeding].sum() + np.ceil(least.clip(min=0)).sum()
    bounded, columns = upper.copy(), linear.column[lowered]
    bounded[columns] = np.minimum(upper[columns], enough)
    return bounded


def _row_of(side: Forms, rows: Bools, count: int) -> Ints:
    """For each variable, the one of these rows that has it on this side; −1 if none has."""
    found, terms = np.full(count, -1), rows[side.row]
    found[side.variable[terms]] = side.row[terms]
    return found


def _on_circles(starts: Ints, ends: Ints, places: int) -> Bools:
    from scipy.sparse.csgraph import connected_components  # Slow to load, and seldom needed.

    inner = (starts >= 0) & (ends >= 0)
    graph = assemble(starts[inner], ends[inner], np.ones(int(inner.sum())), (places, places))
    _, component = connected_components(graph, connection="strong")
    return np.asarray(inner & (component[starts] == component[ends]))


def _may_lower(linear: Linear, lowered: Bools, settled: Bools) -> bool:
    """Whether less of these variables worsens no objective, and breaks no constraint but the `settled` ones."""
    problem, variables, size = linear.problem, linear.problem.variables, linear.problem.shape.size
    row = entry_rows(linear.constraints) // size
    needed = (linear.constraints.data < 0) | (problem.constraints.relation[row] == 0)
    wanted = linear.rewarded | touched(linear.constraints, needed & ~settled[row]) | (linear.lower < 0)
    affected = lowered | ((variables.of >= 0) & lowered[variables.of])
    whole = variables.integer[lowered]
    alike = whole[np.isin(np.flatnonzero(lowered), problem.routing.variables if problem.routing else [])].all()
    return problem.ranking.monotone and bool(alike or not whole.any()) and not wanted[linear.column[affected]].any()

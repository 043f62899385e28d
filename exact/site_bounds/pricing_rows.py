"""The constraints that the bound on sites prices, and how much each flow need ever carry.

A fuzzy flow's columns are its increments. Those of a site are its variable alone.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.back_ends.highs.columns import Columns
from lexfront.exact.crisp.matrices import Csr, Rows, blockwise, entry_rows, product
from lexfront.exact.crisp.propagation import propagate
from lexfront.exact.linear.parameters import linear_part
from lexfront.exact.numbers.decimals import difference
from lexfront.exact.site_bounds.siting import Siting, only_cost


@dataclass(frozen=True, eq=False)
class Increments:
    """For any plan there is one that meets these rows and bounds, and is as good in every level."""

    column: Ints
    """Of each variable's each parameter."""
    levels: Floats
    """What each column adds to each objective's level, signed so that less is better."""
    rows: Rows
    """Each is an equality, or has no lower limit."""
    constraint: Ints
    """Of each row."""
    upper: Floats
    demands: Bools
    """The constraints that ask for a sum of flows."""


def increments_of(siting: Siting) -> Increments:
    problem, linear = siting.problem, linear_part(siting.problem)
    count, width = len(problem.objectives.names), len(linear.lower)
    sums, demands = Columns(linear.column, linear.follows, np.ones(width)).sums, _demands(siting)
    equal, kept, most = problem.constraints.relation == 0, np.ones(demands.size, dtype=bool), np.inf
    if (trimmed := _trimmed(siting)) is not None:  # That does more for the bound than the minimums would.
        asked = (linear.limits * np.where(equal, 1, -1)[:, None]).max(axis=1)
        equal, kept, most = equal | trimmed, ~siting.minimums, asked.clip(min=0).sum()
    rows, constraint = _rows(product(linear.constraints, sums), linear.limits, equal, kept)
    to_levels = sparse.csr_array(np.kron(np.diag(problem.objectives.sign), problem.ranking.matrix[:1]))
    levels = (to_levels @ linear.objectives @ sums).toarray().reshape(count, width)
    upper = np.where(linear.integer, 1, np.minimum(linear.upper, most))
    reached = propagate(rows, np.zeros(width), upper, np.zeros(width, dtype=bool))[1]
    upper = np.where(linear.integer, 1, reached.clip(min=0) * (1 + tolerances.ROUNDING))
    return Increments(linear.column, levels, rows, constraint, upper, demands)


def _rows(matrix: Csr, limits: Floats, equal: Bools, kept: Bools) -> tuple[Rows, Ints]:
    """An equality holds increment by increment. A row that only repeats the one before is left out."""
    count, size = limits.shape
    changes = product(blockwise(np.eye(size) - np.eye(size, k=-1), np.ones(count)), matrix)
    changes.eliminate_zeros()
    steps = difference(limits, np.pad(limits, ((0, 0), (1, 0)))[:, :-1]).ravel()
    telling = ((np.diff(changes.indptr) > 0) | (steps != 0)) & np.repeat(kept, size)
    equalities = np.repeat(equal, size)
    parts = (
        (Rows(changes, steps, steps), telling & equalities),
        (Rows.at_most(matrix, limits.ravel()), telling & ~equalities),
    )
    constraint = np.concatenate([np.flatnonzero(chosen) // size for _, chosen in parts])
    return Rows.stack([rows.take(chosen) for rows, chosen in parts]), constraint


def _demands(siting: Siting) -> Bools:
    terms, relation = siting.terms, siting.problem.constraints.relation
    at_least = terms.rows_of_only(terms.unit < 0) & (terms.limits <= 0).all(axis=1)
    exactly = terms.rows_of_only(terms.unit > 0) & (terms.limits >= 0).all(axis=1) & (relation == 0)
    return np.asarray((at_least | exactly) & terms.limits.any(axis=1))


def _trimmed(siting: Siting) -> Bools | None:
    """The places that need get no more than they ask for, but for the minimums of sites. None if there are none.

    That is so if flows only cost, split into paths from place to place, and can otherwise only break limits. Taking
    the parameters in turn, a path that ends in a surplus can then be put off to the next, or dropped from the last.
    """
    problem, terms = siting.problem, siting.terms
    equal, is_site = problem.constraints.relation == 0, np.isin(terms.variable, siting.sites)
    limits = (~equal & terms.rows_of_only(is_site | (terms.unit > 0))) | terms.rows_of_only(is_site)
    places, inward = terms.rows_of_only(terms.unit != 0) & ~limits, np.where(equal, 1, -1)
    rising = (np.diff(terms.limits * inward[:, None], axis=1, prepend=0) >= 0).all(axis=1)
    fuzzy, arriving = problem.variables.fuzzy[siting.flows], terms.unit * inward[terms.row] > 0
    ends = (terms.variable[places[terms.row] & side] for side in (arriving, ~arriving))
    if not (limits | siting.minimums | (places & (rising | ~equal))).all() or not only_cost(problem, siting.flows):
        return None
    if problem.variables.lower.any() or (fuzzy != fuzzy[0]).any() or any((np.bincount(end) > 1).any() for end in ends):
        return None
    trimmed = places & rising & (fuzzy[0] | (np.ptp(terms.limits, axis=1) == 0))
    return None if siting.minimums.any() and not (trimmed & ~equal).any() else np.asarray(trimmed)


def least_in_rows(matrix: Csr, values: Floats) -> Floats:
    """For each row, the least value of the columns that it has; infinite if it has none."""
    least = np.full(matrix.shape[0], np.inf)
    np.minimum.at(least, entry_rows(matrix), values[matrix.indices])
    return least

"""Finding the network among a problem's constraints: rows in which each variable leaves one place and enters
another."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.modelling.problem import Problem


@dataclass(frozen=True, eq=False)
class Incidence:
    """The rows that are places. A variable that is in fewer than two has the root, one past the last place,
    for an end."""

    rows: Ints
    turn: Floats
    """The sign that makes each such row, as left minus right, read "what leaves minus what enters"."""
    tail: Ints
    head: Ints


def incidence_of(problem: Problem, flows: Ints) -> Incidence | None:
    """The network over these variables, which are all fuzzy or all crisp. None if one of them is in no place."""
    constraints, height = problem.constraints, len(problem.constraints.names)
    left, right = constraints.left, constraints.right
    row, variable = np.concatenate([left.row, right.row]), np.concatenate([left.variable, right.variable])
    value = np.concatenate([left.coefficient[:, 0], -right.coefficient[:, 0]])
    place = np.full(len(problem.variables.names), -1)
    place[flows] = np.arange(flows.size)
    # A fuzzy variable times −1 is mirrored, and is no flow the other way.
    allowed = (1.0,) if problem.variables.fuzzy[flows[0]] else (1.0, -1.0)
    unit = np.concatenate(
        [np.isin(f.coefficient[:, 0], allowed) & (f.coefficient[:, 0] == f.coefficient[:, -1]) for f in (left, right)]
    )
    plain = np.bincount(row, ~unit | (place[variable] < 0), height) == 0
    rank = _rank(constraints.relation, np.bincount(row, minlength=height))
    entries = np.flatnonzero(plain[row])
    entries = entries[np.argsort(variable[entries] * height + rank[row[entries]], kind="stable")]
    # A row that would be any variable's third, or that has a variable twice, is a side row.
    again = np.diff(variable[entries]) == 0
    plain[row[entries[2:][again[1:] & again[:-1]]]] = False
    plain[row[entries[1:][again & (np.diff(row[entries]) == 0)]]] = False
    entries = entries[plain[row[entries]]]
    if np.count_nonzero(np.bincount(place[variable[entries]], minlength=flows.size)) < flows.size:
        return None
    rows, node = np.flatnonzero(plain), (np.cumsum(plain) - 1)[row[entries]]
    pairs = np.flatnonzero(np.diff(variable[entries]) == 0)
    turn = _turns(node[pairs], node[pairs + 1], value[entries[pairs]] == value[entries[pairs + 1]], rows.size)
    if turn is None:
        return None
    ends = np.full((2, flows.size), rows.size)
    ends[(value[entries] * turn[node] < 0) * 1, place[variable[entries]]] = node
    return Incidence(rows, turn, ends[0], ends[1])


def _rank(relation: Ints, lengths: Ints) -> Ints:
    """Which rows become places first: equalities, then demands, then limits, as written; those of one variable last."""
    return np.argsort(np.lexsort((relation > 0, relation != 0, (lengths == 1) & (relation != 0))))


def _turns(one: Ints, other: Ints, alike: Bools, count: int) -> Floats | None:
    """A sign for each row, such that a variable's two entries differ. Rows whose entries are `alike` get opposite ones.

    Each row has a twin for its negative. The signs exist unless a row is connected to its own twin.
    """
    from scipy.sparse.csgraph import connected_components

    starts, ends = np.append(one, one + count), np.append(other + count * alike, other + count * ~alike)
    links = sparse.coo_array((np.ones(starts.size, dtype=bool), (starts, ends)), shape=(2 * count, 2 * count))
    own, twin = connected_components(links, directed=False)[1].reshape(2, count)
    return None if (own == twin).any() else np.where(own < twin, 1.0, -1.0)

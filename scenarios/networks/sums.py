"""A network's constraints: plain sums of flows, against an amount or against each other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import RELATIONS, Constraints, Forms

_BARE = ("supply", "demand", "capacity")
"""Constraints in these roles are named after their place alone, unless that names two of them."""


@dataclass(frozen=True, eq=False)
class Sums:
    """Constraints in one role. A variable is in at most one of them on each side."""

    role: str
    relation: str
    names: Sequence[str]
    amounts: Floats
    left: Ints
    """For each variable from the first on, the constraint that has it on the left; −1 for none."""
    right: Ints

    @classmethod
    def limiting(cls, role: str, relation: str, names: Sequence[str], amounts: Floats, rows: Ints) -> "Sums":
        """Sums against amounts, without those whose amount is NaN."""
        limited = ~np.isnan(amounts[:, 0])
        places = np.append(np.where(limited, np.cumsum(limited) - 1, -1), -1)
        kept = [name for name, has_limit in zip(names, limited.tolist(), strict=True) if has_limit]
        return cls(role, relation, kept, amounts[limited], places[rows], rows[:0])

    @classmethod
    def balancing(cls, role: str, names: Sequence[str], size: int, left: Ints, right: Ints) -> "Sums":
        """Sums that equal each other."""
        return cls(role, "=", names, np.zeros((len(names), size)), left, right)


def constraints_of(sums: Sequence[Sums]) -> Constraints:
    """The constraints in the order given, each compared componentwise."""
    counts, amounts = [len(part.names) for part in sums], np.vstack([part.amounts for part in sums])
    firsts = np.cumsum([0, *counts[:-1]])

    def forms(sides: list[Ints], constant: Floats) -> Forms:
        members = [np.flatnonzero(side >= 0) for side in sides]
        row = np.concatenate([side[own] + first for side, own, first in zip(sides, members, firsts, strict=True)])
        order = np.argsort(row, kind="stable")
        return Forms(row[order], np.concatenate(members)[order], np.ones((row.size, amounts.shape[1])), constant)

    uses = Counter(name for part in sums if part.role in _BARE for name in part.names)
    return Constraints(
        tuple(
            name if part.role in _BARE and uses[name] == 1 else f"{name} ({part.role})"
            for part in sums
            for name in part.names
        ),
        forms([part.left for part in sums], np.zeros_like(amounts)),
        forms([part.right for part in sums], amounts),
        np.repeat(np.array([RELATIONS[part.relation] for part in sums], dtype=np.int64), counts),
        np.zeros(len(amounts), dtype=bool),
    )

"""The constraints of a problem."""

from dataclasses import dataclass

from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.modelling.forms import Forms

RELATIONS = {"<=": 1, "=": 0, ">=": -1}
"""Each relation as the sign s for which s·(left − right) is at most zero."""


@dataclass(frozen=True, eq=False)
class Constraints:
    """The constraints. The two sides stay apart: moving a fuzzy term across would change the constraint."""

    names: tuple[str, ...]
    left: Forms
    right: Forms
    relation: Ints
    """A value of `RELATIONS`."""
    lexicographic: Bools
    """True for an inequality under Definition 8."""

    def rows(self, chosen: Ints) -> "Constraints":
        """The chosen constraints alone; `chosen` ascends."""
        names, sides = tuple(self.names[i] for i in chosen), (self.left.rows(chosen), self.right.rows(chosen))
        return Constraints(names, *sides, self.relation[chosen], self.lexicographic[chosen])

"""The shipments for known data, with what they rest on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact.errors import counted
from lexfront.exact.modelling.problem import Problem
from lexfront.results.wording import for_people
from lexfront.scenarios.operating.known import Outlier
from lexfront.scenarios.operating.operation import Shipments


@dataclass(frozen=True, eq=False)
class Dispatched:
    problem: Problem
    shipments: Shipments
    trade_off: str
    known: int
    """How many numbers were given."""
    outside: Sequence[Outlier]

    @property
    def variables(self) -> dict[str, float]:
        """Those that are not zero."""
        values, variables = self.shipments.values, self.problem.variables
        assert values is not None
        used = np.flatnonzero(values)
        pairs = zip(used.tolist(), values[used].tolist(), strict=True)
        return {variables.names[v]: int(x) if variables.integer[v] and x.is_integer() else x for v, x in pairs}

    @property
    def objectives(self) -> dict[str, float]:
        return dict(zip(self.problem.objectives.names, self.shipments.objectives.tolist(), strict=True))

    @property
    def assumptions(self) -> list[str]:
        some = f"Known: {counted(self.known, 'number')}. All others are at their likely values."
        notes = [some if self.known else "No data are known, so every number is at its likely value."]
        if self.problem.routing is not None and len(self.problem.routing.design.periods) > 1:
            notes.append("The data of all periods are taken as known at the start.")
        notes.append(f"The trade-off is {self.trade_off}.")
        return notes + [f"This is not proven best: {self.shipments.note}."] * bool(self.shipments.note)

    @property
    def surprises(self) -> list[str]:
        """A sentence for each known number outside its fuzzy range."""
        return [
            f"{name[0].upper()}{name[1:]} is {for_people(value)}, outside the problem's range"
            + (f" of {for_people(low)} to {for_people(high)}." if low < high else f": it has {for_people(low)}.")
            for name, value, low, high in self.outside
        ]

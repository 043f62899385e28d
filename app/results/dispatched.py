"""The shipments for known data, with what they rest on."""

import numpy as np

from lexfront.exact.errors import counted
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Status
from lexfront.results.wording import for_people
from lexfront.scenarios.operating.committed import operated_network
from lexfront.scenarios.operating.known import Known
from lexfront.scenarios.operating.operation import Shipments


class Dispatched:
    """The values of the public `Dispatch`, which adds the ways to write them."""

    def __init__(self, problem: Problem, shipments: Shipments, trade_off: str, known: Known) -> None:
        self.problem, self.network = problem, operated_network(problem)
        self.variables = _nonzero_variables(problem, shipments)
        self.objectives = dict(zip(problem.objectives.names, shipments.objectives.tolist(), strict=True))
        self.shortage, self.unmet = shipments.shortage, shipments.unmet
        """The total that falls short, and that of each demand."""
        self.off_plan = shipments.off_plan
        """What each route carries that the plan never uses."""
        self.broken = shipments.broken
        """How far each constraint or bound is broken, because the data or the plan's commitments leave no other way."""
        self.outside = list(known.outside)
        """The known numbers outside their fuzzy range, each with its `name`, `value`, `lowest` and `highest`."""
        self.proven = shipments.status is Status.SOLVED
        self.assumptions = _assumptions(problem, known.count, trade_off, shipments.note)
        self.notes = [*self.assumptions, *self.surprises]

    @property
    def summary(self) -> str:
        """In plain sentences: what falls short, leaves the plan or is broken."""
        sentences = []
        if self.network is not None:
            demands, routes = counted(len(self.unmet), "demand"), counted(len(self.off_plan), "route")
            short = f"The shipments fall short of {demands}, by {for_people(self.shortage)} in all."
            off = f"Outside the plan, {for_people(sum(self.off_plan.values()))} in all is sent on {routes}."
            sentences.append(short if self.unmet else "Every demand is met.")
            sentences.append(off if self.off_plan else "Only the plan's routes are used.")
        if self.broken:
            broken = counted(len(self.broken), "constraint")
            sentences.append(f"With these data and what the plan commits, {broken} cannot be kept.")
        return " ".join(sentences) or "Every constraint holds."

    @property
    def surprises(self) -> list[str]:
        """A sentence for each known number outside its fuzzy range."""
        return [
            f"{name[0].upper()}{name[1:]} is {for_people(value)}, outside the problem's range"
            + (f" of {for_people(low)} to {for_people(high)}." if low < high else f": it has {for_people(low)}.")
            for name, value, low, high in self.outside
        ]


def _nonzero_variables(problem: Problem, shipments: Shipments) -> dict[str, float]:
    values, variables = shipments.values, problem.variables
    assert values is not None
    used = np.flatnonzero(values)
    pairs = zip(used.tolist(), values[used].tolist(), strict=True)
    return {variables.names[v]: int(x) if variables.integer[v] and x.is_integer() else x for v, x in pairs}


def _assumptions(problem: Problem, known: int, trade_off: str, doubt: str | None) -> list[str]:
    some = f"Known: {counted(known, 'number')}. All others are at their likely values."
    notes = [some if known else "No data are known, so every number is at its likely value."]
    if problem.routing is not None and len(problem.routing.design.periods) > 1:
        notes.append("The data of all periods are taken as known at the start.")
    notes.append(f"The trade-off is {trade_off}.")
    return notes + [f"This is not proven best: {doubt}."] * bool(doubt)

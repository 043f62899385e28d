"""From a plan to the shipments for data that are now known."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexfront.api.chosen_plans import PlanLike, chosen_plans
from lexfront.api.problems import PathLike, ProblemLike, load
from lexfront.api.solve_and_front import clock_for
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Status
from lexfront.outputs.data_frames import data_frame
from lexfront.outputs.dispatch_files import one_table, write_dispatch
from lexfront.results.dispatched import Dispatched
from lexfront.results.wording import for_people, html_table
from lexfront.scenarios.operating.actual import read_actual
from lexfront.scenarios.operating.known import Known
from lexfront.scenarios.operating.operation import Operation
from lexfront.scenarios.operating.trade_offs import ChosenPlan
from lexfront.scenarios.tables.choices import Choices

if TYPE_CHECKING:
    import pandas


class Dispatch(Dispatched):
    """Plain shipments. Every mapping is by name, and but for `objectives` leaves out what is zero."""

    def save(self, path: PathLike) -> None:
        """Write JSON; or by the path's suffix a .csv table or an .xlsx workbook."""
        write_dispatch(self, Path(path))

    def to_frame(self) -> "pandas.DataFrame":
        """The table that a .csv file would hold."""
        return data_frame(one_table(self)).reset_index()

    def __repr__(self) -> str:
        totals = ", ".join(f"{name} {for_people(value)}" for name, value in self.objectives.items())
        return f"<Dispatch with {totals}: {self.summary}>"

    def _repr_html_(self) -> str:
        parts = {"objective": self.objectives, "short": self.unmet, "broken": self.broken, "variable": self.variables}
        return "".join(html_table([title, "value"], rows) for title, rows in parts.items() if rows)


class NoShipments(RuntimeError):
    """The solve ended without an answer."""

    def __init__(self, status: Status, note: str | None) -> None:
        super().__init__(f"there are no shipments: {note}")
        self.status = status


def dispatch(
    problem: ProblemLike | Mapping[str, Any],
    plan: PlanLike,
    actual: PathLike | Mapping[str, Any] | None = None,
    *,
    point: int | None = None,
    any_route: bool = False,
    time_limit: float | None = None,
    encoding: str | None = None,
    column: Mapping[str, str | Sequence[str]] | None = None,
    sheet: Mapping[str, str | Sequence[str]] | None = None,
) -> Dispatch:
    """What to ship under a plan, now that the `actual` data are known. The rest take their likely values.

    What the plan commits stays. The rest leaves the least demand unmet, then carries the least on routes that the plan
    never uses (unless `any_route`), and then is best by the plan's trade-off. `plan` is anything that `check` takes,
    or a front; `point` picks one of several, counting from 1.

    `actual` has the problem's own tables with plain numbers: a folder, a file, or a mapping of frames or dictionaries.
    For any model it may be a part of the model file, or map constraints to their right sides. `encoding`, `column`
    and `sheet` say how to read its tables, as in `load`.
    """
    clock, loaded = clock_for(time_limit), load(problem)
    chosen = one_plan(loaded, plan, point, encoding)
    known = read_actual(loaded, {} if actual is None else actual, encoding, Choices((), column or {}, sheet or {}))
    return dispatched(loaded, chosen, known, any_route, clock)


def one_plan(problem: Problem, plan: PlanLike, point: int | None, encoding: str | None) -> ChosenPlan:
    plans = chosen_plans(problem, plan, point, encoding)
    if len(plans) > 1:
        place = "the front" if isinstance(plan, Sequence) and not isinstance(plan, str) else f"{plan}:"
        raise InputError(f"{place} holds {len(plans):,} plans; pick one with --point N")
    return plans[0]


def dispatched(problem: Problem, chosen: ChosenPlan, known: Known, any_route: bool, clock: Clock) -> Dispatch:
    operation = Operation(problem, chosen, any_route)
    shipments = operation.ship_for(known.within(operation.uncertain.data(operation.uncertain.likely)), clock)
    if shipments.values is None:
        raise NoShipments(shipments.status, shipments.note)
    if shipments.status is Status.LIMIT and clock.cancelled.is_set():
        shipments = replace(shipments, note="stopped by Ctrl-C")
    return Dispatch(problem, shipments, chosen.trade_off.words, known)

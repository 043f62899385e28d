"""Giving a checkpoint's solves back to the search that asks for them again."""

from collections.abc import Collection, Mapping

from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.solving.tasks import Outcome, Scalarisation


class Replay:
    """The logged outcomes that the ledger does not hold yet.

    Those named in `redo` were cut short, and are solved again. The search then takes the path of an unbroken run, on
    which some logged solves do not lie.
    """

    def __init__(
        self, ledger: Ledger, logged: Mapping[Scalarisation, Outcome], redo: Collection[Scalarisation] = ()
    ) -> None:
        self._ledger, self._logged, self._redo = ledger, dict(logged), redo

    def __contains__(self, problem: Scalarisation) -> bool:
        """Whether the problem need not be solved."""
        return problem in self._logged and problem not in self._redo

    def take(self, problem: Scalarisation) -> Outcome | None:
        """The logged outcome, finished or not, which is then the caller's to record."""
        return self._logged.pop(problem, None)

    def before_new_solves(self, wanted: Collection[Scalarisation]) -> None:
        """Record logged solves that the search no longer asks for, as after an upgrade."""
        if not self._redo:
            self._record_all_but(wanted)

    def at_the_end(self, stopped_early: bool) -> None:
        """Record what is left. Where there is no room, list its proven plans; or all, if they were not bettered."""
        ledger = self._ledger
        self._record_all_but(())
        if ledger.ceiling is None or ledger.ceiling >= max(ledger.milestones, default=0):  # Else fewer are asked for.
            points = (point for outcome in self._logged.values() for point in (outcome.point, *outcome.others))
            ledger.admit([point for point in points if point is not None and (point.proven or stopped_early)])

    def _record_all_but(self, wanted: Collection[Scalarisation]) -> None:
        for problem in [problem for problem in self._logged if problem not in wanted][: self._ledger.room]:
            self._ledger.record(problem, self._logged.pop(problem))

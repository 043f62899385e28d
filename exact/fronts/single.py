"""One plan: the optimum of a weighted sum, or of objectives in order of priority."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.numbers.notation import format_real
from lexfront.exact.solving.dominance import noise_of
from lexfront.exact.solving.offsets import centred_bounds
from lexfront.exact.solving.plans import varying_in
from lexfront.exact.solving.tasks import Bound, Outcome, Scalarisation, Solved, Status

ZERO_WEIGHT = "with a weight of 0, the plan need not be Pareto optimal"
_PROBE_SECONDS = 10.0
"""The most that a mixed-integer solve is prolonged to see what λ has cost."""


@dataclass(frozen=True)
class Concession:
    """How much of an objective's best level may be given up: the larger of an amount and a share of that level."""

    amount: float
    share: float


@dataclass(frozen=True)
class Request:
    """What a user asks of `solve`, in the user's own levels."""

    scalarisation: Scalarisation
    concessions: Mapping[int, Concession] = field(default_factory=dict)
    default_lambda: bool = False
    """Whether some λ was not the user's choice."""


class SingleSolve:
    """The solves behind one request. A concession takes one of its own, to find the level that it starts from."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._last: Scalarisation | None = None
        self.warning: str | None = None

    def answer(self, ledger: Ledger) -> list[Solved]:
        """The plan of the centred problem, if there is one. It is proven only if every solve was made and proven."""
        points = [point for record in ledger.records if (point := record.outcome.priced) is not None]
        doubts = [point.note for point in points[:-1] if not point.proven]
        if points and points[-1].scalarisation != self._last:
            doubts.append("the later priorities were not reached")
        return [replace(points[-1], proven=False, gap=None, note=doubts[0])] if doubts else points[-1:]

    def search(self, ledger: Ledger) -> Search:
        asked = centred_bounds(ledger.problem, self._request.scalarisation)
        if not asked.in_turn and not all(asked.weights):
            ledger.notes.append(ZERO_WEIGHT)
        order, conceded = [asked.main, *asked.ties], self._request.concessions
        for r in [r for r in order if r in conceded]:
            yield Batch([step := _in_turn(asked, order[: order.index(r) + 1])])
            if (best := ledger[step].outcome.point) is None:
                return Ending(False)
            bounds = list(asked.bounds)
            bounds[r] = self._conceded(ledger, best, r, bounds[r])
            # What is conceded comes last, so that none of it is given up for nothing.
            asked, order = replace(asked, bounds=tuple(bounds)), [*(k for k in order if k != r), r]
        self._last = _in_turn(asked, order) if conceded else asked
        yield Batch([self._last])
        if self._request.default_lambda and (point := ledger[self._last].outcome.point) and point.proven:
            yield from self._probe(ledger, point)
        return Ending(all(record.outcome.status is Status.SOLVED for record in ledger.records))

    def _conceded(self, ledger: Ledger, point: Solved, r: int, bound: Bound) -> Bound:
        """The tighter of the objective's own bound and what is conceded."""
        problem, concession = ledger.problem, self._request.concessions[r]
        sign, level = problem.objectives.sign[r], problem.ranking.level
        best = level(point.objectives[r])
        amount = max(concession.amount, concession.share * abs(best + level(problem.objectives.offset[r])))
        limit = float(best + sign * amount)
        own = level(np.array(bound)) if isinstance(bound, tuple) else bound
        return limit if own is None or sign * limit < sign * own else bound

    def _probe(self, ledger: Ledger, point: Solved) -> Generator[Batch, None, None]:
        """Warn if the main objective could do better within the bounds."""
        problem, main = ledger.problem, point.scalarisation.main
        alone = replace(point.scalarisation, weights=tuple(np.eye(ledger.count)[main].tolist()))
        yield Batch([alone], aside=True, seconds=None if problem.continuous else _PROBE_SECONDS)
        outcome = ledger.asides.get(alone, Outcome(Status.LIMIT))
        name, offset = problem.objectives.names[main], problem.objectives.offset[main]
        reach = "be improved without limit" if outcome.status is Status.UNBOUNDED else None
        if outcome.point is not None:
            gain = problem.keys(point.objectives - outcome.point.objectives)[main, 0]
            # Less than this may be what the rounding of a bound, or the margin of strictness, is worth.
            if gain > 10 * noise_of(point)[main] + tolerances.MARGIN_EFFECT * varying_in(problem, point.plan)[main]:
                reach = (
                    f"reach {format_real(float(problem.ranking.level(outcome.point.objectives[main] + offset)), 12)}"
                )
        if reach is not None:
            self.warning = (
                f"the default λ, a small weight on the other objectives, has moved {name} off its optimum: its level "
                f"could {reach}. For the best {name}, use --priority {_quoted(name)}"
            )
        elif outcome.status is Status.LIMIT:
            ledger.notes.append(
                f"there was no time to see whether the weights moved {name} off its optimum; --priority has none"
            )


def _in_turn(asked: Scalarisation, order: list[int]) -> Scalarisation:
    weights = tuple(np.eye(len(asked.weights))[order[0]].tolist())
    return Scalarisation(order[0], weights, asked.bounds, tuple(order[1:]), in_turn=True)


def _quoted(name: str) -> str:
    return name if name.isalnum() else f'"{name}"'

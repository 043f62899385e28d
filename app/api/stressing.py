"""How plans fare on random data."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple, overload

import numpy as np

from lexfront.api.chosen_plans import PlanLike, chosen_plans
from lexfront.api.points import Point
from lexfront.api.problems import PathLike, ProblemLike, load
from lexfront.api.solve_and_front import clock_for, reading_within
from lexfront.api.trials import Trial, run_trial
from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError, counted, shown
from lexfront.exact.fronts.thinning import covering
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.drawing import Draws
from lexfront.exact.numbers.fuzzy import FuzzyNumber
from lexfront.exact.settings import Settings, require_count, require_positive
from lexfront.exact.solving.plans import objectives_of
from lexfront.hybrid.running.interrupts import cancelling
from lexfront.outputs.stress_files import write_stress, write_stress_page
from lexfront.results.reliability import Findings, Reliability, reliability_of
from lexfront.results.wording import html_table
from lexfront.scenarios.files.progress import announce
from lexfront.scenarios.operating.operation import Operation
from lexfront.scenarios.operating.trade_offs import ChosenPlan
from lexfront.scenarios.operating.uncertain import uncertain_numbers

_MOST_PLANS = 50
"""Of each front."""


class Stress(Findings, Sequence[Reliability]):
    """What `stress` found: a sequence with the figures of each plan."""

    @overload
    def __getitem__(self, place: int) -> Reliability: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Reliability]: ...
    def __getitem__(self, place: int | slice) -> Reliability | Sequence[Reliability]:
        return self.plans[place]

    def __len__(self) -> int:
        return len(self.plans)

    def save(self, path: PathLike) -> None:
        """Write JSON; or by the path's suffix a .csv or .xlsx export, or the .html report."""
        write_stress(self, Path(path))

    def report(self, path: PathLike) -> None:
        """Write a self-contained HTML page."""
        write_stress_page(self, Path(path))

    def __repr__(self) -> str:
        return f"<Stress: {self.summary}>"

    def _repr_html_(self) -> str:
        header, *rows = self.table()
        return html_table(header, {name: cells for name, *cells in rows}, len(rows))


@dataclass(frozen=True)
class StressOptions:
    """Validated once, here."""

    draws: int
    seed: int
    correlation: float
    any_route: bool
    point: int | None
    jobs: int | None
    time_limit: float | None
    solve_time_limit: float | None

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "draws": require_count("draws", self.draws),
            "seed": require_count("seed", self.seed, 0),
            "correlation": require_positive("correlation", self.correlation, zero=True),
        }
        for name in ("point", "jobs"):
            checked[name] = None if getattr(self, name) is None else require_count(name, getattr(self, name))
        for name in ("time_limit", "solve_time_limit"):
            checked[name] = None if getattr(self, name) is None else require_positive(name, getattr(self, name))
        if self.correlation > 1:
            raise InputError(f"correlation must be from 0 to 1, not {shown(self.correlation)}")
        if self.any_route not in (True, False):
            raise InputError(f"any_route must be True or False, not {shown(self.any_route)}")
        for name, value in (checked | {"any_route": bool(self.any_route)}).items():
            object.__setattr__(self, name, value)


def stress(
    problem: ProblemLike,
    plan: PlanLike | Sequence[PlanLike],
    *,
    draws: int = 1000,
    seed: int = 0,
    correlation: float = 0.0,
    point: int | None = None,
    any_route: bool = False,
    with_: PlanLike | Sequence[PlanLike] = (),
    jobs: int | None = None,
    time_limit: float | None = None,
    solve_time_limit: float | None = None,
    progress: Callable[[int], None] | None = None,
) -> Stress:
    """Dispatch plans on `draws` random sets of data, the same for each, and count how often they fall short.

    `plan` is a point, a mapping of variables to values, a front or a file; or a list of these, which `with_` adds to.
    Of each front, `point` picks one plan, counting from 1; without it, up to 50 well-spread plans are taken.
    `correlation` runs from 0 (every number on its own) to 1 (all low or all high together). `progress` is told how
    many draws are done. A time limit or Ctrl-C keeps those, and the result's `status` says so.
    """
    options = StressOptions(draws, seed, correlation, any_route, point, jobs, time_limit, solve_time_limit)
    clock = clock_for(time_limit)
    with reading_within(clock):
        test = StressTest(load(problem), [*_sources(plan), *_sources(with_)], options)
    with cancelling(clock):
        return test.run(clock, progress or (lambda _: None))


class _Entrant(NamedTuple):
    source: str
    point: int | None
    chosen: ChosenPlan
    promised: Floats


class StressTest:
    """The plans to test, ready to be operated."""

    def __init__(
        self, problem: Problem, sources: Sequence[PlanLike], options: StressOptions, encoding: str | None = None
    ) -> None:
        if not sources:
            raise InputError("there is no plan to test")
        self._options, self._entrants, self._remarks = options, list[_Entrant](), list[str]()
        for name, plans, numbered in _plans_by_source(problem, sources, options.point, encoding):
            self._enter(problem, name, plans, numbered)
        uncertain, operations = uncertain_numbers(problem), list[Operation]()
        if not len(uncertain.parameters):
            self._remarks.append("no number of this problem is fuzzy, so every draw is the same")
        for entrant in self._entrants:
            announce("preparing the plans", len(operations) / len(self._entrants))
            operations.append(Operation(problem, entrant.chosen, options.any_route, uncertain))
        draws = Draws(uncertain.parameters, problem.shape, options.seed, options.correlation)
        settings = Settings(solve_time_limit=options.solve_time_limit)
        self._trial = Trial(problem, settings, operations=tuple(operations), draws=draws)

    def run(self, clock: Clock, progress: Callable[[int], None]) -> Stress:
        problem, options = self._trial.problem, self._options
        tallies, done = run_trial(self._trial, options.draws, options.jobs, clock, progress)
        plans, alone = [], len({own.source for own in self._entrants}) == 1
        for own, tally in zip(self._entrants, tallies, strict=True):
            name = ", ".join([own.source] * (not alone or not own.point) + [f"point {own.point}"] * bool(own.point))
            numbers = (FuzzyNumber.computed(parameters, problem.shape) for parameters in own.promised)
            promised = dict(zip(problem.objectives.names, numbers, strict=True))
            plans.append(reliability_of(tally, name, own.source, own.point, promised))
        if done < options.draws:
            status = "interrupted" if clock.cancelled.is_set() else "time_limit"
        else:
            status = "complete" if all(plan.draws for plan in plans) else "failed"
        settings = {name: value for name, value in asdict(options).items() if name != "jobs"}
        return Stress(problem, tuple(plans), done, status, settings, tuple(self._remarks))

    def _enter(self, problem: Problem, name: str, plans: list[ChosenPlan], numbered: bool) -> None:
        promised, places = np.array([objectives_of(problem, own.plan) for own in plans]), list(range(len(plans)))
        if len(plans) > _MOST_PLANS:
            places = covering(problem.keys(promised), _MOST_PLANS).tolist()
            self._remarks.append(f"{len(places)} of the {len(plans):,} plans of {name} are tested, well spread")
        self._entrants += [_Entrant(name, plans[k].number if numbered else None, plans[k], promised[k]) for k in places]


def _sources(given: PlanLike | Sequence[PlanLike]) -> list[PlanLike]:
    """A list of points is one source, like a front. Any other list is several."""
    if isinstance(given, list | tuple) and not (given and all(isinstance(one, Point) for one in given)):
        return list(given)
    return [given]  # type: ignore[list-item]


def _plans_by_source(
    problem: Problem, sources: Sequence[PlanLike], point: int | None, encoding: str | None
) -> Iterator[tuple[str, list[ChosenPlan], bool]]:
    """Each source's name and plans, and whether to number them. A lone plan beside a front ignores `point`."""
    names, picked = _names(sources), False
    for name, source in zip(names, sources, strict=True):
        plans = chosen_plans(problem, source, point if len(sources) == 1 else None, encoding)
        numbered = len(plans) > 1 or plans[0].number > 1
        if point is not None and len(plans) > 1:
            if point > len(plans):
                raise InputError(f"{name}: there is no point {point:,}: it holds {counted(len(plans), 'plan')}")
            plans = [plans[point - 1]]
        picked |= numbered
        yield name, plans, numbered
    if point not in (None, 1) and not picked:
        raise InputError(f"there is no point {point:,}: each of {', '.join(names)} holds one plan")


def _names(sources: Sequence[PlanLike]) -> list[str]:
    """A file goes by its name, or by its path if two have one name. Names that are still equal get their place."""
    paths = [Path(source) if isinstance(source, str | os.PathLike) else None for source in sources]
    names = [
        (path.name if sum(bool(other and other.name == path.name) for other in paths) == 1 else str(path))
        if path
        else ("plan" if isinstance(source, Point | Mapping) else "front")
        for source, path in zip(sources, paths, strict=True)
    ]
    return [name if names.count(name) == 1 else f"{name} {place}" for place, name in enumerate(names, 1)]

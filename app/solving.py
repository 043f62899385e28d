"""Solving one scalarised problem, and computing a front."""

import platform
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any, Unpack

from lexfront import __version__
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError, InputWarning, located, shown
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.fuzzy import NumberLike, parameters_of
from lexfront.exact.notation import real
from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings, SettingsKeywords, require_positive
from lexfront.exact.tasks import Bound, Scalarisation, Status
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.driver import Progress
from lexfront.hybrid.running.runner import Run, run_search
from lexfront.points import Point
from lexfront.problems import PathLike, ProblemLike, load
from lexfront.results import Front

DEFAULT_LAMBDA = 0.01


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `front` holds the points found until then."""

    def __init__(self, front: Front) -> None:
        super().__init__(f"the {len(front)} points found so far are in this exception's .front")
        self.front = front


def solve(
    problem: ProblemLike,
    objective: str | None = None,
    bounds: Mapping[str, NumberLike] | None = None,
    weights: Mapping[str, float] | None = None,
    *,
    level_bounds: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Front:
    """Optimise `objective` (default: the first) plus λ times each other one. The result has one point, or none.

    `bounds` are the ε: upper bounds for minimised objectives and lower ones for maximised, in the lexicographic order.
    `level_bounds` bound only the level. `weights` are the λ, unscaled, 0.01 by default.
    """
    options, chosen = Options(solves=1, jobs=1, time_limit=time_limit, method="complete"), Settings(**settings)
    clock, loaded = Clock().within(time_limit), load(problem)
    scalarisation = scalarise(loaded, objective, bounds, weights, level_bounds)
    return unless_interrupted(solve_one(loaded, scalarisation, chosen, options, clock))


def front(
    problem: ProblemLike,
    method: str = "hybrid",
    *,
    solves: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Front:
    """The Pareto front, by the `hybrid`, `grid`, `sobol` or `complete` method.

    `solves` is a ceiling: 200 by default, and none for `complete` or with a `time_limit`. `jobs` is the number of
    worker processes, and `scheduler` the address of a Dask cluster to use instead; neither changes the front.
    `checkpoint` is a file to save to as the run goes, and to resume from. `progress` is called with the numbers of
    solves and of points. Ctrl-C raises `Interrupted`, which holds the front so far.
    """
    options = Options(
        method, solves, seed, jobs, time_limit, None if checkpoint is None else Path(checkpoint), scheduler
    )
    chosen, clock = Settings(**settings), Clock().within(time_limit)
    return unless_interrupted(search_front(load(problem), chosen, options, clock, progress))


def export(
    problem: ProblemLike,
    path: PathLike,
    objective: str | None = None,
    bounds: Mapping[str, NumberLike] | None = None,
    weights: Mapping[str, float] | None = None,
    *,
    level_bounds: Mapping[str, float] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> None:
    """Write the first stage of the problem that `solve` would solve, in the paper's formulation, as .lp or .mps."""
    from lexfront.exact.paper.export import write_first_stage

    if Path(path).suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: a solver file must end in .lp or .mps")
    loaded = load(problem)
    scalarisation = scalarise(loaded, objective, bounds, weights, level_bounds)
    if not write_first_stage(loaded, scalarisation, Settings(**settings), Path(path)):
        warnings.warn(
            f"the model's bounds do not show that L and m in {path} are large enough", InputWarning, stacklevel=2
        )


def scalarise(
    problem: Problem,
    objective: str | None,
    bounds: Mapping[str, NumberLike] | None,
    weights: Mapping[str, float] | None,
    level_bounds: Mapping[str, float] | None,
) -> Scalarisation:
    """The scalarised problem that a user's arguments describe."""
    position, count = problem.objectives.position, len(problem.objectives.names)
    main = 0 if objective is None else position(objective)
    lambdas = [1.0 if r == main else DEFAULT_LAMBDA for r in range(count)]
    for name, weight in (weights or {}).items():
        require_positive(f"the weight of {shown(name)}", weight, zero=True)
        if position(name) == main and weight != 1:
            raise InputError(f"{shown(name)} is the objective being optimised, so its weight is 1; weight the others")
        lambdas[position(name)] = float(weight)
    epsilon: list[Bound] = [None] * count
    for given, on_level in ((bounds, False), (level_bounds, True)):
        for name, bound in (given or {}).items():
            r = position(name)
            with located(f"the bound on {shown(name)}"):
                if epsilon[r] is not None:
                    raise InputError("it is given twice")
                epsilon[r] = real(bound) if on_level else parameters_of(bound, problem.shape)
    return Scalarisation(main, tuple(lambdas), tuple(epsilon))


def solve_one(
    problem: Problem, scalarisation: Scalarisation, settings: Settings, options: Options, clock: Clock
) -> Front:
    def once(ledger: Ledger) -> Search:
        yield Batch([scalarisation])
        if not all(scalarisation.weights):
            ledger.notes.append("with a weight of 0, the plan need not be Pareto optimal")
        return Ending(ledger[scalarisation].outcome.status is Status.SOLVED)

    run = run_search(problem, settings, options, clock, search=once)
    return front_of(run, settings, {"time_limit": options.time_limit}, clock, scalarisation)


def search_front(
    problem: Problem, settings: Settings, options: Options, clock: Clock, progress: Progress | None
) -> Front:
    return front_of(run_search(problem, settings, options, clock, progress), settings, described(options), clock)


def described(options: Options) -> dict[str, Any]:
    """The options that bear on the result."""
    return {"method": options.method, "solves": options.ceiling, "seed": options.seed, "time_limit": options.time_limit}


def front_of(
    run: Run, settings: Settings, options: Mapping[str, Any], clock: Clock, asked: Scalarisation | None = None
) -> Front:
    """The run as a result. An infeasible one is explained."""
    ledger, problem, notes = run.ledger, run.ledger.problem, list(run.notes)
    points = [Point(problem, solved) for solved in ledger.archive.in_order()]
    for record in [record for record in ledger.records if record.outcome.status is Status.UNBOUNDED][:1]:
        name = problem.objectives.names[record.scalarisation.main]
        together = "" if record.scalarisation.ties or ledger.count == 1 else ", with λ times the other objectives,"
        notes.append(record.outcome.message or f"{name}{together} can be improved without limit")
        points = points if record.outcome.message else []
    if run.status == "infeasible":
        from lexfront.explaining import explain_infeasible

        notes += explain_infeasible(problem, asked, settings, clock)
    notes += _doubts(points)
    statuses = Counter(record.outcome.status for record in ledger.records)
    stats = {
        "solves": len(ledger.records),
        "seconds": run.seconds,
        "infeasible": statuses[Status.INFEASIBLE],
        "failed": statuses[Status.FAILED],
    }
    return Front(problem, tuple(points), run.status, tuple(notes), stats, {**options, **asdict(settings)}, versions())


def _doubts(points: Sequence[Point]) -> list[str]:
    lines = []
    for note, count in Counter(point.note for point in points if not point.proven).items():
        gaps = [point.gap for point in points if point.note == note]
        size = "" if None in gaps else f" (gap at most {100 * max(gap or 0.0 for gap in gaps):.2g}%)"
        lines.append(f"{count:,} of {len(points):,} points not proven: {note}{size}")
    return lines


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("highspy", "pulp", "pymoo", "numpy", "scipy")}
    return {"lexfront": __version__, "python": platform.python_version(), **libraries}


def unless_interrupted(result: Front) -> Front:
    if result.status == "interrupted":
        raise Interrupted(result)
    return result

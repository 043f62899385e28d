"""Rerunning the compromise methods, and auditing what they return."""

import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np

from lexfront.api.front_class import Front
from lexfront.api.points import Audit, Point
from lexfront.api.problems import ProblemLike, load
from lexfront.api.runs import front_from
from lexfront.api.solve_and_front import unless_interrupted
from lexfront.exact.analysis.audit import Auditor
from lexfront.exact.analysis.compromise import Compromises
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError, InputWarning, located, shown, unknown
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_rows
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.numbers.notation import real
from lexfront.exact.settings import Settings, SettingsKeywords, require_positive
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.running.runner import run_alone
from lexfront.hybrid.solvers import solver_for

METHODS = ("zimmermann", "angelov", "goal")
_OTHER_NAMES = {"max-min": "zimmermann", "goal-programming": "goal"}


def compromise(
    problem: ProblemLike,
    method: str | Sequence[str] = METHODS,
    *,
    goals: Mapping[str, float] | None = None,
    hesitation: float = 0.1,
    **settings: Unpack[SettingsKeywords],
) -> Front:
    """The plan of each method: `zimmermann`, `angelov` or `goal`. Each point has its method's `label` and an `audit`.

    `goals` are the levels that goal programming aims at; the default is each objective's best. `hesitation` is the
    share of an objective's range, from its best level, in which Angelov's non-membership stays zero.
    """
    methods = [_OTHER_NAMES.get(name, name) for name in ([method] if isinstance(method, str) else method)]
    for name in methods:
        if name not in METHODS:
            raise InputError(unknown("method", name, METHODS))
    hesitation = require_positive("hesitation", hesitation, zero=True)
    if hesitation >= 1:
        raise InputError(f"hesitation must be below 1, not {shown(hesitation)}")
    if goals and "goal" not in methods:
        warnings.warn("the goals are not used: only the method 'goal' has any", InputWarning, stacklevel=2)
    chosen, loaded, clock, started = Settings(**settings), load(problem), Clock(), time.monotonic()
    objectives, targets = loaded.objectives, np.full(len(loaded.objectives.names), np.nan)
    for name, goal in (goals or {}).items():
        with located(f"the goal for {shown(name)}"):
            targets[objectives.position(name)] = real(goal)

    run = run_alone(loaded, chosen, _payoff_table, clock)
    table = unless_interrupted(front_from(run, {"method": methods}, clock))
    if table.status != "complete":
        return replace(table, points=())
    offset = loaded.ranking.level(run.ledger.problem.objectives.offset)
    rivals, auditor = Compromises(run.ledger), Auditor(loaded, run.ledger.instance, solver_for)
    targets = np.where(np.isnan(targets), rivals.best, (targets - offset) * objectives.sign)
    programs: dict[str, Callable[[Clock], Outcome]] = {
        "zimmermann": rivals.zimmermann,
        "angelov": partial(rivals.angelov, hesitation),
        "goal": partial(rivals.goal, targets),
    }
    points, notes, status = [], list(table.notes), "complete"
    for name in dict.fromkeys(methods):
        outcome = programs[name](clock)
        if outcome.point is None:
            notes.append(f"{name} gave no plan: {outcome.message or outcome.status}")
            status = "time_limit" if outcome.status is Status.LIMIT else "failed"
            continue
        audit = Audit(loaded, auditor.audit(outcome.point.plan, clock))
        proven = audit.dominated is False and audit.note is None
        note = None if proven else audit.note or "another plan dominates it"
        solved = replace(run.restored(outcome.point), proven=proven, gap=0.0 if proven else None, note=note)
        points.append(Point(loaded, solved, name, audit))
    used = {
        key: dict(zip(objectives.names, (levels * objectives.sign + offset).tolist(), strict=True))
        for key, levels in (("best", rivals.best), ("worst", rivals.worst), ("goals", targets))
    }
    stats = {**table.stats, "solves": table.stats["solves"] + len(points), "seconds": time.monotonic() - started}
    recorded = {**table.settings, **used, "hesitation": hesitation}
    return replace(table, points=tuple(points), status=status, notes=tuple(notes), stats=stats, settings=recorded)


def _payoff_table(ledger: Ledger) -> Search:
    rows = payoff_rows(ledger.count)
    yield Batch(rows)
    return Ending(all(ledger[row].levels is not None for row in rows))

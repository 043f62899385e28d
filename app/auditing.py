"""Checking a plan from anywhere."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from lexfront.exact.audit import Auditor, Verdict
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError
from lexfront.exact.files.writing import write_json
from lexfront.exact.fuzzy import NumberLike
from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings, SettingsKeywords, require_positive
from lexfront.point_document import point_document
from lexfront.points import Point, named_numbers
from lexfront.problems import PathLike, ProblemLike, load
from lexfront.scenarios.plan_file import plan_from, read_plans

FORMAT, VERSION = "lexfront-check", 1


class Audit:
    """Whether a plan is feasible, and whether it is Pareto optimal."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self.problem = problem
        self.feasible = not verdict.violations
        self.violations = verdict.violations
        """Each has the `constraint`, the `amount` by which it is broken, and `where`."""
        self.objectives = named_numbers(problem, verdict.objectives)
        self.levels = dict(
            zip(problem.objectives.names, problem.ranking.level(verdict.objectives).tolist(), strict=True)
        )
        self.dominated = verdict.dominated
        """False is a proof of Pareto optimality. None if the plan is infeasible, or the solver could not tell."""
        self.better = None if verdict.better is None else Point(problem, verdict.better)
        """A Pareto optimal point that dominates the plan."""
        self.note = verdict.note

    @property
    def verdict(self) -> str:
        """`infeasible`, `dominated`, `Pareto optimal` or `undecided`."""
        if not self.feasible:
            return "infeasible"
        return "undecided" if self.dominated is None else "dominated" if self.dominated else "Pareto optimal"

    def save(self, path: PathLike) -> None:
        """Write the audit as JSON."""
        write_audits([self], Path(path))

    def __repr__(self) -> str:
        broken = ", ".join(violation.constraint for violation in self.violations[:8])
        return f"<Audit: {self.verdict}{f'; breaks {broken}' * bool(broken)}>"


def check(
    problem: ProblemLike,
    plan: Point | Mapping[str, NumberLike] | PathLike,
    *,
    tolerance: float = 0.0,
    **settings: Unpack[SettingsKeywords],
) -> Audit:
    """Audit a point, a mapping of variables to values, a plan file or a table.

    `tolerance` is how far each number of the plan may be off, such as 0.001 for a plan cut to three decimals.
    """
    tolerance = require_positive("tolerance", tolerance, zero=True)
    loaded = load(problem)
    if isinstance(plan, str | os.PathLike):
        plans = read_plans(loaded, Path(plan))
        if len(plans) > 1:
            raise InputError(f"{plan}: holds {len(plans)} plans; check each point of read_front() in turn")
    elif isinstance(plan, Sequence):
        raise InputError("check takes one plan; check each point of a front in turn")
    else:
        plans = [plan_from(loaded, plan.variables if isinstance(plan, Point) else plan)]
    return Audit(loaded, Auditor(loaded, Settings(**settings), tolerance).audit(plans[0], Clock()))


def write_audits(audits: Sequence[Audit], path: Path) -> None:
    """One audit at the top level; several under `plans`, with `feasible` for all of them and `dominated` for any."""
    entries = [_entry(audit) for audit in audits]
    verdicts = {audit.dominated for audit in audits}
    whole = {
        "feasible": all(audit.feasible for audit in audits),
        "dominated": True if True in verdicts else None if None in verdicts else False,
        "plans": entries,
    }
    write_json(path, {"format": FORMAT, "version": VERSION, **(entries[0] if len(entries) == 1 else whole)})


def _entry(audit: Audit) -> dict[str, Any]:
    return {
        "feasible": audit.feasible,
        "violations": [vars(violation) for violation in audit.violations],
        "objectives": {name: value.parameters for name, value in audit.objectives.items()},
        "levels": audit.levels,
        "dominated": audit.dominated,
        "better": audit.better and point_document(audit.better),
        "note": audit.note,
    }

"""A point of a front, and the audit of a plan, as users see them."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lexfront.api.problems import PathLike
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError, unknown
from lexfront.exact.modelling.expressions import Variable
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.fuzzy import TIFN, FuzzyNumber
from lexfront.exact.numbers.notation import format_real
from lexfront.exact.numbers.shapes import TIFN_SHAPE, Shape
from lexfront.exact.solving.tasks import Solved, Verdict
from lexfront.outputs.audit_file import write_audits
from lexfront.results.result import Entry
from lexfront.results.summary import audit_summary
from lexfront.results.wording import DIGITS, html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _number(parameters: Floats, shape: Shape) -> FuzzyNumber:
    return (TIFN if shape is TIFN_SHAPE else FuzzyNumber).computed(parameters, shape)


def _named_numbers(problem: Problem, objectives: Floats) -> dict[str, FuzzyNumber]:
    return {name: _number(row, problem.shape) for name, row in zip(problem.objectives.names, objectives, strict=True)}


def _named_levels(problem: Problem, objectives: Floats) -> dict[str, float]:
    return dict(zip(problem.objectives.names, problem.ranking.level(objectives).tolist(), strict=True))


class Point(Entry):
    """A checked plan and its objectives. ``point["x"]`` or ``point[x]`` is the value of any variable."""

    def __init__(
        self, problem: Problem, solved: Solved, label: str | None = None, audit: "Audit | None" = None
    ) -> None:
        super().__init__(problem, solved, label, audit._verdict if audit else None)
        self.audit = audit
        """For a compromise, whether it is Pareto optimal."""

    @cached_property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return _named_numbers(self.problem, self.solved.objectives)

    @cached_property
    def levels(self) -> dict[str, float]:
        """Each objective's first ranking index."""
        return _named_levels(self.problem, self.solved.objectives)

    @cached_property
    def variables(self) -> dict[str, FuzzyNumber | float]:
        """The variables that are not zero."""
        plan, names = self.solved.plan, self.problem.variables.names
        return {names[v]: self._value(v, row) for v, row in zip(plan.variables.tolist(), plan.values, strict=True)}

    @property
    def proven(self) -> bool:
        """Whether every stage was solved to optimality."""
        return self.solved.proven

    @property
    def gap(self) -> float | None:
        """How far the weighted level can be from its optimum, relative to its size. None if no bound is known."""
        return self.solved.gap

    @property
    def note(self) -> str | None:
        """Why the point is not proven."""
        return self.solved.note

    @property
    def objective(self) -> str:
        """The objective that was optimised."""
        return self.problem.objectives.names[self.solved.scalarisation.main]

    @property
    def weights(self) -> dict[str, float]:
        """The λ of the other objectives."""
        pairs = zip(self.problem.objectives.names, self.solved.scalarisation.weights, strict=True)
        return {name: weight for name, weight in pairs if name != self.objective}

    @property
    def epsilon(self) -> dict[str, FuzzyNumber | float]:
        """The bounds: a fuzzy number bounds the objective, a plain one only its level."""
        pairs = zip(self.problem.objectives.names, self.solved.scalarisation.bounds, strict=True)
        shape = self.problem.shape
        return {name: b if isinstance(b, float) else _number(np.array(b), shape) for name, b in pairs if b is not None}

    def __getitem__(self, variable: str | Variable) -> FuzzyNumber | float:
        name, position = variable.name if isinstance(variable, Variable) else variable, self.problem.variables.position
        if name not in position:
            raise InputError(unknown("variable", name, position))
        return self._value(position[name], self.solved.plan.at(np.array([position[name]]))[0])

    def plot(self) -> "Figure":
        """A Matplotlib figure of each objective's membership and non-membership functions."""
        from lexfront.outputs.figures import point_figure

        return point_figure(self.objectives)

    def __repr__(self) -> str:
        levels = ", ".join(f"{name}={format_real(level, DIGITS)}" for name, level in self.levels.items())
        return f"<Point {self.label + ': ' if self.label else ''}{levels}{'' if self.proven else ', not proven'}>"

    def _repr_html_(self) -> str:
        return html_table(["objective", "value"], self.objectives) + html_table(["variable", "value"], self.variables)

    def _value(self, variable: int, parameters: Floats) -> FuzzyNumber | float:
        variables = self.problem.variables
        if variables.declared_fuzzy[variable]:
            return _number(parameters, self.problem.shape)
        return round(parameters[0]) if variables.integer[variable] else float(parameters[0])


class Audit:
    """Whether a plan is feasible, and whether it is Pareto optimal."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self.problem, self._verdict = problem, verdict
        self.feasible = not verdict.violations
        self.violations = verdict.violations
        """Each has the `constraint`, the `amount` by which it is broken, and `where`."""
        self.objectives = _named_numbers(problem, verdict.objectives)
        self.levels = _named_levels(problem, verdict.objectives)
        self.dominated = verdict.dominated
        """False is a proof of Pareto optimality. None if the plan is infeasible, or the solver could not tell."""
        self.better = None if verdict.better is None else Point(problem, verdict.better)
        """A Pareto optimal point that dominates the plan."""
        self.note = verdict.note

    @property
    def verdict(self) -> str:
        """`infeasible`, `dominated`, `Pareto optimal` or `undecided`."""
        return self._verdict.word

    @property
    def summary(self) -> str:
        """The verdict in a plain sentence."""
        return audit_summary(self._verdict)

    def save(self, path: PathLike) -> None:
        """Write the audit as JSON."""
        write_audits(self.problem, [self._verdict], Path(path))

    def __repr__(self) -> str:
        return f"<Audit: {self.summary}>"

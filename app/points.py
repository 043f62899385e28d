"""One point of a front, as users see it."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputError, unknown
from lexfront.exact.expressions import Variable
from lexfront.exact.fuzzy import TIFN, FuzzyNumber
from lexfront.exact.notation import format_real
from lexfront.exact.problem import Kind, Problem
from lexfront.exact.shapes import TIFN_SHAPE, Shape
from lexfront.exact.tasks import Solved
from lexfront.text import DIGITS, html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from lexfront.auditing import Audit


def number(parameters: Floats, shape: Shape) -> FuzzyNumber:
    return (TIFN if shape is TIFN_SHAPE else FuzzyNumber).computed(parameters, shape)


def named_numbers(problem: Problem, objectives: Floats) -> dict[str, FuzzyNumber]:
    return {name: number(row, problem.shape) for name, row in zip(problem.objectives.names, objectives, strict=True)}


class Point:
    """A checked plan and its objectives. ``point["x"]`` or ``point[x]`` is the value of any variable."""

    def __init__(
        self, problem: Problem, solved: Solved, label: str | None = None, audit: "Audit | None" = None
    ) -> None:
        self.problem, self._solved = problem, solved
        self.label = label
        """For a compromise, the method that chose it."""
        self.audit = audit
        """For a compromise, whether it is Pareto optimal."""

    @cached_property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return named_numbers(self.problem, self._solved.objectives)

    @cached_property
    def levels(self) -> dict[str, float]:
        """Each objective's first ranking index."""
        levels = self.problem.ranking.level(self._solved.objectives).tolist()
        return dict(zip(self.problem.objectives.names, levels, strict=True))

    @cached_property
    def variables(self) -> dict[str, FuzzyNumber | float]:
        """The variables that are not zero."""
        plan, names = self._solved.plan, self.problem.variables.names
        return {names[v]: self._value(v, row) for v, row in zip(plan.variables.tolist(), plan.values, strict=True)}

    @property
    def proven(self) -> bool:
        """Whether every stage was solved to optimality."""
        return self._solved.proven

    @property
    def gap(self) -> float | None:
        """How far the weighted level can be from its optimum, relative to its size. None if no bound is known."""
        return self._solved.gap

    @property
    def note(self) -> str | None:
        """Why the point is not proven."""
        return self._solved.note

    @property
    def objective(self) -> str:
        """The objective that was optimised."""
        return self.problem.objectives.names[self._solved.scalarisation.main]

    @property
    def weights(self) -> dict[str, float]:
        """The λ of the other objectives."""
        pairs = zip(self.problem.objectives.names, self._solved.scalarisation.weights, strict=True)
        return {name: weight for name, weight in pairs if name != self.objective}

    @property
    def epsilon(self) -> dict[str, FuzzyNumber | float]:
        """The bounds: a fuzzy number bounds the objective, a plain one only its level."""
        pairs = zip(self.problem.objectives.names, self._solved.scalarisation.bounds, strict=True)
        shape = self.problem.shape
        return {name: b if isinstance(b, float) else number(np.array(b), shape) for name, b in pairs if b is not None}

    def __getitem__(self, variable: str | Variable) -> FuzzyNumber | float:
        name, position = variable.name if isinstance(variable, Variable) else variable, self.problem.variables.position
        if name not in position:
            raise InputError(unknown("variable", name, position))
        return self._value(position[name], self._solved.plan.at(np.array([position[name]]))[0])

    def plot(self) -> "Figure":
        """A Matplotlib figure of each objective's membership and non-membership functions."""
        from lexfront.reports.figures import point_figure

        return point_figure(self)

    def __repr__(self) -> str:
        levels = ", ".join(f"{name}={format_real(level, DIGITS)}" for name, level in self.levels.items())
        return f"<Point {self.label + ': ' if self.label else ''}{levels}{'' if self.proven else ', not proven'}>"

    def _repr_html_(self) -> str:
        return html_table(["objective", "value"], self.objectives) + html_table(["variable", "value"], self.variables)

    def _value(self, variable: int, parameters: Floats) -> FuzzyNumber | float:
        variables = self.problem.variables
        if variables.fuzzy[variable]:
            return number(parameters, self.problem.shape)
        return round(parameters[0]) if variables.kind[variable] >= Kind.INTEGER else float(parameters[0])


def solved_of(point: Point) -> Solved:
    """The arrays behind a point, for the package's own writers. They are no part of the public interface."""
    return point._solved


def used_variables(points: Iterable[Point]) -> Ints:
    """The positions of the variables that any of the plans uses, ascending."""
    return np.unique(np.concatenate([np.zeros(0, np.int64), *(point._solved.plan.variables for point in points)]))

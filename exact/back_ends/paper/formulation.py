"""Problem (9) in PuLP, with every lexicographic inequality written as in problem (7)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pulp

from lexfront.exact.arrays import Floats, typical
from lexfront.exact.back_ends.paper.constants import Constants
from lexfront.exact.crisp.matrices import Csr, Extension, Program, Rows, blockwise
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.solving.tasks import Scalarisation

Fuzzy = list[Any]
"""A fuzzy expression: one PuLP expression per parameter."""


@dataclass
class Formulation:
    """A PuLP model, and what is needed to solve it in stages."""

    model: Any
    columns: list[Any] = field(default_factory=list)
    """The variables that stand for the columns of `Linear`."""
    switches: list[list[Any]] = field(default_factory=list)
    """The binaries y of each lexicographic inequality."""
    stages: list[Any] = field(default_factory=list)
    offset: float = 0.0
    """What to add to the first stage's value to get the weighted level."""
    safe: bool = True
    """Whether L and m are known to cut nothing off."""

    @cached_property
    def variables(self) -> list[Any]:
        """All the variables of the finished model: `columns`, then w, s, p and y."""
        own = {variable.name for variable in self.columns}
        return self.columns + [variable for variable in self.model.variables() if variable.name not in own]

    @cached_property
    def place(self) -> dict[str, int]:
        return {variable.name: j for j, variable in enumerate(self.variables)}

    def vector(self, expression: Any) -> Floats:
        """The expression's coefficients, without its constant."""
        vector = np.zeros(len(self.variables))
        for variable, coefficient in expression.items():
            vector[self.place[variable.name]] += coefficient
        return vector

    def program(self) -> Program:
        """The model as matrices."""
        rows, variables = Extension(len(self.variables)), self.variables
        for constraint in self.model.constraints():
            entries = {self.place[variable.name]: value for variable, value in constraint.items()}
            limit, sense = -constraint.constant, constraint.sense
            rows.row(entries, -np.inf if sense < 0 else limit, np.inf if sense > 0 else limit)
        lower = np.array([-np.inf if v.lowBound is None else v.lowBound for v in variables], dtype=float)
        upper = np.array([np.inf if v.upBound is None else v.upBound for v in variables], dtype=float)
        return Program.of(rows.rows(), lower, upper, np.array([v.cat == pulp.LpInteger for v in variables]))


class Builder:
    """Writes the scalarised problems of one problem."""

    def __init__(self, linear: Linear, constants: Constants) -> None:
        self._linear, self._constants = linear, constants
        problem = linear.problem
        self._size, self._ranking, count = problem.shape.size, problem.ranking.matrix, len(problem.objectives.names)
        self._ranked = linear.index_rows(problem.constraints.lexicographic)
        self._ranked_ranges = constants.ranges(self._ranked.matrix)
        self._key_ranges = constants.ranges(blockwise(self._ranking, problem.objectives.sign) @ linear.objectives)
        steps = np.diff(np.eye(self._size), axis=0)
        least_steps = constants.ranges(blockwise(steps, problem.objectives.sign) @ linear.objectives)[0]
        self._least_steps = least_steps.reshape(count, -1)

    def build(self, scalarisation: Scalarisation) -> Formulation:
        linear, problem, size = self._linear, self._linear.problem, self._size
        built = Formulation(pulp.LpProblem("lexfront", pulp.LpMinimize))
        # Names are made up, so that users' names need no escaping in any solver's files.
        for j, (low, high, whole) in enumerate(zip(linear.lower, linear.upper, linear.integer, strict=True)):
            ends = (float(end) if np.isfinite(end) else None for end in (low, high))
            built.columns.append(built.model.add_variable(f"x{j}", *ends, "Integer" if whole else "Continuous"))
        lexicographic = problem.constraints.lexicographic
        for rows in (linear.parameter_rows(~lexicographic), linear.ordering_rows(linear.follows), linear.links):
            self._add_rows(built, rows)
        sides = self._expressions(built, self._ranked.matrix)
        for i, limits in enumerate(linear.limits[lexicographic]):
            part = slice(i * size, (i + 1) * size)
            targets, (least, most) = self._ranked.upper[part], self._ranked_ranges
            slack = [float(target) - side for target, side in zip(targets, sides[part], strict=True)]
            margin = self._constants.margin(limits, typical(self._ranked.matrix[part].data))
            self._add_lexicographic(built, slack, targets - most[part], targets - least[part], limits, margin)
        self._add_scalarisation(built, scalarisation)
        return built

    def _add_scalarisation(self, built: Formulation, scalarisation: Scalarisation) -> None:
        """min w, where w ⊕ Σ λ·s = z_main ⊕ Σ λ·p ⊕ M, z_r ⊕ s = ε ⊕ p and p ≼ s.

        A maximised objective enters with the opposite sign, and has s ≼ p.
        """
        problem, size = self._linear.problem, self._size
        constants, signs = problem.objectives.forms.constant, problem.objectives.sign
        sums = self._expressions(built, self._linear.objectives)
        z = [[sums[r * size + k] + float(constant[k]) for k in range(size)] for r, constant in enumerate(constants)]
        weights = np.array(scalarisation.weights)
        terms, shifts = list(z), np.zeros_like(constants)
        for r, bound in enumerate(scalarisation.bounds):
            if bound is not None:
                excess, epsilon = self._add_bound(built, r, z[r], bound)
                if r != scalarisation.main:
                    terms[r], shifts[r] = excess, epsilon
        least_steps = self._least_steps + signs[:, None] * np.diff(constants - shifts)
        m, safe = self._constants.big_m(weights[weights > 0] @ least_steps[weights > 0])
        built.safe &= safe
        w, big_m = self._fuzzy_variable(built, "w", None), m * np.array(problem.shape.big_m)
        for k in range(size):
            total = pulp.lpSum(float(factor) * term[k] for factor, term in zip(weights * signs, terms, strict=True))
            built.model += w[k] == total + float(big_m[k])
        built.offset = float(weights @ problem.keys(shifts)[:, 0] - problem.ranking.level(big_m))
        ties = [self._indices([float(signs[r]) * part for part in z[r]]) for r in scalarisation.ties]
        built.stages = [[self._indices(w), *ties][part][index] for part, index in scalarisation.stages(size)]

    def _add_bound(self, built: Formulation, r: int, z: Fuzzy, bound: float | Sequence[float]) -> tuple[Fuzzy, Floats]:
        """Bound objective r. Returns p − s, which is z − ε, and ε."""
        problem, size = self._linear.problem, self._size
        sign, constant = float(problem.objectives.sign[r]), problem.objectives.forms.constant[r]
        if isinstance(bound, float):
            # Any number of this level will do as ε, since only the level is compared.
            epsilon = np.linalg.solve(self._ranking, bound * np.eye(size)[0])
            if crisp_level := self._ranking[0].sum():
                epsilon = np.full(size, bound / crisp_level)
        else:
            epsilon = np.array(bound)
        s, p = self._fuzzy_variable(built, f"s{r}", 0), self._fuzzy_variable(built, f"p{r}", 0)
        for k in range(size):
            built.model += z[k] + s[k] == float(epsilon[k]) + p[k]
        slack = self._indices([sign * (s[k] - p[k]) for k in range(size)])
        if isinstance(bound, float):
            built.model += slack[0] >= 0
        else:
            targets, part = sign * problem.ranking.indices(epsilon - constant), slice(r * size, (r + 1) * size)
            least, most = targets - self._key_ranges[1][part], targets - self._key_ranges[0][part]
            margin = self._constants.margin(epsilon - constant, problem.objectives.units[r])
            self._add_lexicographic(built, slack, least, most, epsilon, margin)
        return [p[k] - s[k] for k in range(size)], epsilon

    def _add_lexicographic(
        self, built: Formulation, slack: list[Any], least: Floats, most: Floats, limits: Floats, margin: Floats
    ) -> None:
        """Problem (7): −L·Σ_{k<t} y_k + margin·y_t ≤ slack_t ≤ L·y_t at every index t."""
        big_l, safe = self._constants.big_l(least, most, limits)
        built.safe &= safe
        y = [built.model.add_variable(f"y{len(built.switches)}_{t}", 0, 1, "Integer") for t in range(self._size)]
        for t, (big, small) in enumerate(zip(np.maximum(big_l, margin).tolist(), margin.tolist(), strict=True)):
            built.model += -big * pulp.lpSum(y[:t]) + small * y[t] <= slack[t]
            built.model += slack[t] <= big * y[t]
        built.switches.append(y)

    def _fuzzy_variable(self, built: Formulation, name: str, lower: float | None) -> Fuzzy:
        parameters = [built.model.add_variable(f"{name}_{k}", lower, None) for k in range(self._size)]
        for k in range(1, self._size):
            built.model += parameters[k - 1] <= parameters[k]
        return parameters

    def _indices(self, number: Fuzzy) -> list[Any]:
        return [
            pulp.lpSum(f * part for f, part in zip(row, number, strict=True) if f) for row in self._ranking.tolist()
        ]

    def _add_rows(self, built: Formulation, rows: Rows) -> None:
        expressions = self._expressions(built, rows.matrix)
        for expression, lower, upper in zip(expressions, rows.lower.tolist(), rows.upper.tolist(), strict=True):
            if lower == upper:
                built.model += expression == upper
                continue
            if np.isfinite(lower):
                built.model += expression >= lower
            if np.isfinite(upper):
                built.model += expression <= upper

    @staticmethod
    def _expressions(built: Formulation, matrix: Csr) -> list[Any]:
        columns, values, starts = matrix.indices.tolist(), matrix.data.tolist(), matrix.indptr.tolist()
        return [
            pulp.lpSum(values[e] * built.columns[columns[e]] for e in range(starts[i], starts[i + 1]))
            for i in range(matrix.shape[0])
        ]

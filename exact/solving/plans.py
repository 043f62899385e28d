"""Plans, and their check against the fuzzy model itself. Nothing here knows of any formulation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, typical, widest
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.numbers.ranking import Ranking


@dataclass(frozen=True, eq=False)
class Plan:
    """The nonzero variables of a plan: their positions, ascending, and one row of parameters each."""

    variables: Ints
    values: Floats

    @classmethod
    def sparse(cls, variables: Ints, values: Floats) -> "Plan":
        """A plan from variables in any order, some of which may be zero."""
        kept = np.flatnonzero(widest(np.abs(values)))
        kept = kept[np.argsort(variables[kept], kind="stable")]
        return cls(variables[kept], values[kept] + 0.0)

    @classmethod
    def of(cls, values: Mapping[int, Parameters], size: int) -> "Plan":
        """A plan from the `size` parameters of each variable, by its position."""
        table = np.array(list(values.values()), dtype=float).reshape(-1, size)
        return cls.sparse(np.array(list(values), dtype=np.int64), table)

    def at(self, variables: Ints) -> Floats:
        """The parameters of the given variables, zero ones included."""
        values = np.zeros((len(variables), self.values.shape[1]))
        if self.variables.size:
            places = np.minimum(np.searchsorted(self.variables, variables), self.variables.size - 1)
            found = self.variables[places] == variables
            values[found] = self.values[places[found]]
        return values


@dataclass(frozen=True, eq=False)
class Plans:
    """Many plans in one pair of arrays. Plan i has the entries from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    variables: Ints
    values: Floats

    @classmethod
    def of(cls, plans: Sequence[Plan], size: int) -> "Plans":
        return cls(
            np.cumsum([0, *(plan.variables.size for plan in plans)]),
            np.concatenate([np.zeros(0, dtype=np.int64), *(plan.variables for plan in plans)]),
            np.concatenate([np.zeros((0, size)), *(plan.values for plan in plans)]),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __add__(self, other: "Plans") -> "Plans":
        starts = np.append(self.starts, self.starts[-1] + other.starts[1:])
        return Plans(starts, np.append(self.variables, other.variables), np.vstack([self.values, other.values]))

    def __getitem__(self, place: int) -> Plan:
        own = slice(self.starts[place], self.starts[place + 1])
        return Plan(self.variables[own], self.values[own])


def in_blocks(plans: Sequence[Plan], entries: int = 250_000) -> Iterator[Plans]:
    """The plans in order, in blocks of about so many entries."""
    start, size = 0, 0
    for stop, plan in enumerate(plans, 1):
        size += 1 + plan.variables.size
        if size >= entries or stop == len(plans):
            yield Plans.of(plans[start:stop], plan.values.shape[1])
            start, size = stop, 0


@dataclass(frozen=True)
class Violation:
    """A broken constraint or variable rule, and by how much."""

    constraint: str
    amount: float
    where: str
    """The parameter or ranking index in which it is broken."""


def with_indicators(problem: Problem, plan: Plan) -> Plan:
    """The plan with every indicator recomputed from the variable that it follows."""
    variables = problem.variables
    if not variables.indicators.size:
        return plan
    others = variables.kind[plan.variables] != Kind.INDICATOR
    switched = (plan.at(variables.of[variables.indicators]) > 0).astype(float)
    return Plan.sparse(
        np.concatenate([plan.variables[others], variables.indicators]), np.vstack([plan.values[others], switched])
    )


def with_whole_numbers(problem: Problem, plan: Plan, tolerance: float) -> Plan:
    """The plan with its integer variables rounded, where they are within `tolerance` of a whole number."""
    whole = plan.values.round()
    close = problem.variables.integer[plan.variables, None] & (np.abs(plan.values - whole) <= tolerance)
    return Plan.sparse(plan.variables, np.where(close, whole, plan.values))


def continuous_in(problem: Problem, plan: Plan) -> Ints:
    """The plan's variables that printing may have rounded."""
    return plan.variables[~problem.variables.integer[plan.variables]]


def objectives_of(problem: Problem, plan: Plan) -> Floats:
    """Each objective's parameters, by fuzzy arithmetic."""
    return problem.objectives.forms.evaluate(plan.variables, plan.values)[0]


def measured(problem: Problem, forms: Forms, plan: Plan) -> tuple[Floats, Floats, Floats]:
    """Each form's value, the size of its terms, and the size of its continuous terms alone: the others are exact."""
    values, sizes = forms.evaluate(plan.variables, plan.values)
    real = ~problem.variables.integer[plan.variables]
    return values, sizes, sizes if real.all() else forms.evaluate(plan.variables[real], plan.values[real])[1]


def varying_in(problem: Problem, plan: Plan, rates: Floats | None = None) -> Floats:
    """For each objective, the size of the part of its continuous terms by which plans can differ.

    `rates` take the place of `Problem.varying`.
    """
    rates = problem.varying if rates is None else rates
    return np.asarray((rates[:, plan.variables] * widest(np.abs(plan.values))).sum(axis=1))


def with_noise(problem: Problem, plan: Plan, rates: Floats | None = None) -> tuple[Floats, Floats]:
    """Each objective's parameters, and the difference in them that may be rounding error."""
    objectives, sizes = problem.objectives.forms.evaluate(plan.variables, plan.values)
    return objectives, 2 * tolerances.PRECISION * sizes + tolerances.CLEAR * varying_in(problem, plan, rates)


def allowance(sizes: Floats, continuous: Floats, share: float = tolerances.FEASIBILITY) -> Floats:
    """By how much a plan may break rows of these sizes. A big M earns no more than its rounding."""
    return 4 * tolerances.PRECISION * sizes + share * continuous


def violations_of(
    problem: Problem, plan: Plan, tolerance: float = 0.0, share: float = tolerances.FEASIBILITY
) -> list[Violation]:
    """All that the plan breaks, each constraint in its own order, if its numbers may be off by `tolerance`.

    A constraint has room for this `share` of its continuous terms.
    """
    # An amount such as total − sum(parts) is meant to be zero, and may come out as 1e-15. No solver can ship that.
    nothing = tolerances.ROUNDING * typical(plan.values[:: 1 + len(plan.values) // 100]) if plan.variables.size else 0.0
    broken = _broken_constraints(problem, plan, tolerance, nothing, share)
    return broken + _broken_variables(problem, plan, tolerance, nothing)


def lexicographic_excess(
    ranking: Ranking, differences: Floats, sizes: Floats, allowed: Floats, tolerance: Floats | float = 0.0
) -> tuple[Floats, Ints]:
    """For each row v of `differences`, by how much and at which index F·v ≼ 0 fails; 0 where it holds.

    An excess up to `allowed` is equality.
    If v may be off by `tolerance`, an index that looks equal may have been strict, and so ends the comparison.
    """
    indices, scale = ranking.indices(differences), sizes[:, None] * ranking.sizes
    least = indices - tolerance * ranking.sizes
    above = least > allowed[:, None] * ranking.sizes
    first = (above | (least < -4 * tolerances.PRECISION * scale)).argmax(axis=1)
    rows = np.arange(len(differences))
    return np.where(above[rows, first], indices[rows, first], 0.0), first


def _broken_constraints(
    problem: Problem, plan: Plan, tolerance: float, nothing: float, share: float
) -> list[Violation]:
    constraints = problem.constraints
    left, left_sizes, left_real = measured(problem, constraints.left, plan)
    right, right_sizes, right_real = measured(problem, constraints.right, plan)
    sizes = left_sizes + right_sizes + widest(np.abs(constraints.left.constant - constraints.right.constant))
    slack, relation = allowance(sizes, 2 * (left_real + right_real), share), constraints.relation[:, None]
    slack += problem.rounded_by
    differences = np.where(relation == 0, np.abs(left - right), relation * (left - right))
    allowed = np.zeros(len(sizes))
    if tolerance:
        rounded = continuous_in(problem, plan)
        allowed = tolerance * (constraints.left.leverage(rounded) + constraints.right.leverage(rounded))
    amounts, places = widest(differences), differences.argmax(axis=1)
    amounts[amounts <= allowed + slack] = 0
    ranked = constraints.lexicographic
    if ranked.any():
        amounts[ranked], places[ranked] = lexicographic_excess(
            problem.ranking, differences[ranked], sizes[ranked], slack[ranked], allowed[ranked, None]
        )
    coefficients = np.maximum(constraints.left.least_coefficients, constraints.right.least_coefficients)
    amounts[sizes < nothing * coefficients] = 0
    return [
        Violation(
            constraints.names[i],
            float(amounts[i]),
            f"ranking index {places[i] + 1}" if ranked[i] else f"parameter {problem.shape.labels[places[i]]}",
        )
        for i in np.flatnonzero(amounts)
    ]


def _broken_variables(problem: Problem, plan: Plan, tolerance: float, nothing: float) -> list[Violation]:
    variables = problem.variables
    chosen = np.union1d(plan.variables, variables.away_from_zero) if variables.away_from_zero.size else plan.variables
    values = plan.values if chosen is plan.variables else plan.at(chosen)
    whole, fuzzy = variables.integer[chosen], variables.declared_fuzzy[chosen]
    rules = {
        "lower bound": variables.lower.take(chosen, axis=0) - values,
        "upper bound": values - variables.upper.take(chosen, axis=0),
        "integrality": np.abs(values - values.round()) * whole[:, None],
        "crispness": (values - values[:, :1]) * ~fuzzy[:, None],
        "ascending order": np.maximum.accumulate(values, axis=1) - values,
    }
    if not (rules := {rule: excess for rule, excess in rules.items() if excess.max(initial=0) > 0}):
        return []
    sizes = np.abs(values).max(axis=1).clip(max=np.where(whole, 1, np.inf))
    allowed = tolerance + tolerances.FEASIBILITY * sizes + nothing * (sizes == 0)
    return [
        Violation(
            f"{rule} of {variables.names[chosen[i]]}",
            float(excess[i].max()),
            f"parameter {problem.shape.labels[excess[i].argmax()]}" if fuzzy[i] else "its value",
        )
        for rule, excess in rules.items()
        for i in np.flatnonzero(excess.max(axis=1) > allowed)
    ]

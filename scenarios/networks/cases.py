"""The two plainer problems that a fuzzy one can be compared with: its likely case, and its cautious case."""

import logging
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.numbers.likely_values import likely
from lexfront.exact.transcript import record, warn
from lexfront.scenarios.networks.recognition import Network, network_of

LIKELY, CAUTIOUS = "--likely", "--cautious"
MEANINGS = {
    LIKELY: "With --likely, every number is at its likely value.",
    CAUTIOUS: "With --cautious, every supply, capacity or other limit is at its tightest, and must hold in every case.",
}


def in_case(problem: Problem, likely: bool, cautious: bool) -> Problem:
    """The problem under either switch, which its transcript then names."""
    if likely and cautious:
        raise InputError("--likely and --cautious are two different problems; give one of them")
    if not likely and not cautious:
        return problem
    if cautious:
        network = network_of(problem)
        problem = at_tightest(problem, network)
        _require_room(problem)
        _warn_of_equalities(problem, network)
    else:
        problem = _at_likely(problem)
    if (switch := LIKELY if likely else CAUTIOUS) not in (switches := problem.transcript.switches):
        switches = (*switches, switch)
        record(MEANINGS[switch])
        logging.getLogger("lexfront.tables").info("%s", MEANINGS[switch])
    return replace(_certain_if_crisp(problem), transcript=replace(problem.transcript, switches=switches))


def at_tightest(problem: Problem, network: Network | None) -> Problem:
    """The data on the greater side of each inequality at their lowest, and the sides compared in every parameter.

    In a network those are supplies, capacities, throughputs, maximums, loads and opening stock. Demands, minimums and
    rates stay fuzzy, and flows follow them.
    """
    constraints, variables, direction = problem.constraints, problem.variables, _directions(problem, network)
    left, from_left = _lowered(problem, constraints.left, direction < 0)
    right, from_right = _lowered(problem, constraints.right, direction > 0)
    left = _raised(left, (direction > 0) & _only_falls(problem, right))
    right = _raised(right, (direction < 0) & _only_falls(problem, left))
    left, right = _less(left, from_right), _less(right, from_left)
    upper = np.repeat(variables.upper[:, :1], problem.shape.size, axis=1)
    if network is not None:  # The ceiling of a shortage is its demand.
        unmet = network.unmet(problem)[1]
        upper[unmet] = variables.upper[unmet]
    constraints = replace(constraints, left=left, right=right, lexicographic=np.zeros(direction.size, dtype=bool))
    return replace(problem, variables=replace(variables, upper=upper), constraints=constraints)


def _at_likely(problem: Problem) -> Problem:
    def middle(numbers: Floats) -> Floats:
        return np.repeat(likely(numbers, problem.shape)[:, None], problem.shape.size, axis=1)

    def plain(forms: Forms) -> Forms:
        return replace(forms, coefficient=middle(forms.coefficient), constant=middle(forms.constant))

    variables, objectives, constraints = problem.variables, problem.objectives, problem.constraints
    return replace(
        problem,
        variables=replace(variables, lower=middle(variables.lower), upper=middle(variables.upper)),
        objectives=replace(objectives, forms=plain(objectives.forms)),
        constraints=replace(constraints, left=plain(constraints.left), right=plain(constraints.right)),
    )


def _certain_if_crisp(problem: Problem) -> Problem:
    """With no fuzzy number left, plans are plain too."""
    variables, sides = (
        problem.variables,
        (problem.objectives.forms, problem.constraints.left, problem.constraints.right),
    )
    numbers = [variables.lower, variables.upper, *(part for own in sides for part in (own.coefficient, own.constant))]
    certain = variables.kind == Kind.FUZZY
    if not certain.any() or any(_fuzzy(part).any() for part in numbers):
        return problem
    return replace(problem, variables=replace(variables, certain=certain))


def _directions(problem: Problem, network: Network | None) -> Ints:
    """Each constraint's relation. A network's equality counts as the inequality whose greater side provides."""
    direction = problem.constraints.relation.copy()
    if network is not None:
        equal = direction == 0
        direction[equal & network.in_role("supply", "capacity", "throughput")] = 1
        direction[equal & network.in_role("demand", "balance")] = -1
    return direction


def _lowered(problem: Problem, forms: Forms, rows: Bools) -> tuple[Forms, Forms]:
    """The forms with these rows' data at their lowest; and apart, their terms whose lowest depends on a sign."""
    chosen = rows[forms.row]
    coefficient = np.where(chosen[:, None], forms.coefficient[:, :1], forms.coefficient)
    constant = np.where(rows[:, None], forms.constant[:, :1], forms.constant)
    apart = chosen & problem.sign_dependent(forms)
    return (
        Forms(forms.row[~apart], forms.variable[~apart], coefficient[~apart], constant),
        Forms(forms.row[apart], forms.variable[apart], forms.coefficient[apart], 0 * constant),
    )


def _only_falls(problem: Problem, forms: Forms) -> Bools:
    """The rows whose fuzzy variables are all subtracted: −x ≥ −b states a capacity, and no demand."""
    fuzzy, rows = problem.variables.fuzzy[forms.variable], np.arange(len(forms.constant))
    return np.isin(rows, forms.row[fuzzy]) & ~np.isin(rows, forms.row[fuzzy & (forms.coefficient[:, -1] > 0)])


def _raised(forms: Forms, rows: Bools) -> Forms:
    return replace(forms, constant=np.where(rows[:, None], forms.constant[:, -1:], forms.constant))


def _less(forms: Forms, terms: Forms) -> Forms:
    """Subtracted on the lesser side, a term is at its worst in the last parameter, whatever its variable's sign."""
    if not terms.row.size:
        return forms
    order = np.argsort(rows := np.append(forms.row, terms.row), kind="stable")
    coefficient = np.vstack([forms.coefficient, -terms.coefficient[:, ::-1]])
    return Forms(rows[order], np.append(forms.variable, terms.variable)[order], coefficient[order], forms.constant)


def _fuzzy(numbers: Floats) -> Bools:
    return np.asarray(numbers[:, 0] != numbers[:, -1])


def _require_room(problem: Problem) -> None:
    variables = problem.variables
    if (crossed := np.flatnonzero((variables.lower > variables.upper).any(axis=1))).size:
        names = listed([shown(variables.names[v]) for v in crossed.tolist()])
        raise InputError(f"--cautious: for {names}, the minimum at its highest is above the maximum at its lowest")


def _warn_of_equalities(problem: Problem, network: Network | None) -> None:
    constraints = problem.constraints
    fuzzy = np.zeros(len(constraints.names), dtype=bool)
    for forms in (constraints.left, constraints.right):
        fuzzy |= _fuzzy(forms.constant)
        fuzzy[forms.row[_fuzzy(forms.coefficient)]] = True
    if (rows := np.flatnonzero(fuzzy & (_directions(problem, network) == 0))).size:
        names = listed([shown(constraints.names[row]) for row in rows.tolist()])
        warn(f"--cautious leaves the fuzzy data of {names} as they are, since an equality has no safe side")

"""Changing what a network asks for: exact demand, demand that may go unmet, and whole units."""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools, Ints, factorised
from lexfront.exact.errors import InputError, listed
from lexfront.exact.modelling.problem import Forms, Kind, Preference, Problem, Routing, Variables
from lexfront.scenarios.networks.recognition import Network, network_of

SHORTAGE = "shortage"


def varied(problem: Problem, exact_demand: bool, shortage: bool, whole_units: bool) -> Problem:
    """The network with these changes. One that it already has is not made again."""
    flags = {"--exact-demand": exact_demand, "--shortage": shortage, "--whole-units": whole_units}
    if not (asked := [flag for flag, wanted in flags.items() if wanted]):
        return problem
    if (network := network_of(problem)) is None:
        raise InputError(
            f"{listed(asked)}: only for a transportation network, and {problem.name or 'this problem'} is none: "
            "its constraints are not plain sums of flows against supplies, demands and capacities"
        )
    if (exact_demand or shortage) and problem.routing is None:
        problem = replace(problem, routing=_routing(network))
    if exact_demand:
        problem = _with_exact_demand(problem, network)
    if whole_units:
        problem = _with_whole_units(problem, network)
    return _with_shortage(problem, network) if shortage and not network.unmet(problem)[0].size else problem


def with_shortage_first(problem: Problem) -> Problem:
    """A network whose demand may go unmet, preferring less shortage to all else. Shipping nothing costs least."""
    objectives = problem.objectives
    if SHORTAGE not in objectives.names or SHORTAGE in objectives.preferences:
        return problem
    if (network := network_of(problem)) is None or not network.unmet(problem)[0].size:
        return problem
    top = max((stated.priority for stated in objectives.preferences.values()), default=0) + 1
    preferences = {**objectives.preferences, SHORTAGE: Preference(priority=top)}
    return replace(problem, objectives=replace(objectives, preferences=preferences))


def _routing(network: Network) -> Routing:
    names, codes = zip(*map(factorised, zip(*network.routes, strict=True)), strict=True)
    return Routing(network.variables, network.columns, tuple(map(tuple, names)), np.column_stack(codes), network.roles)


def _with_exact_demand(problem: Problem, network: Network) -> Problem:
    relation = problem.constraints.relation.copy()
    relation[network.rows_of("demand")] = 0
    ranked = problem.constraints.lexicographic & (relation != 0)
    return replace(problem, constraints=replace(problem.constraints, relation=relation, lexicographic=ranked))


def _with_whole_units(problem: Problem, network: Network) -> Problem:
    variables = problem.variables
    flows = np.isin(np.arange(len(variables.names)), network.variables)
    whole = (flows & (variables.kind == Kind.FUZZY)) | (False if variables.whole is None else variables.whole)
    kind = np.where(flows & (variables.kind == Kind.CONTINUOUS), Kind.INTEGER, variables.kind)
    return replace(problem, variables=replace(variables, kind=kind, whole=whole if whole.any() else None))


def _with_shortage(problem: Problem, network: Network) -> Problem:
    """Each demand gets a variable that makes up what does not arrive, and their sum is the last objective."""
    objectives, constraints, rows = problem.objectives, problem.constraints, network.rows_of("demand")
    rows = rows[constraints.relation[rows] <= 0]
    if not rows.size:
        raise InputError("--shortage: the network has no demand that must be met")
    if any(name.casefold() == SHORTAGE for name in objectives.names):
        raise InputError(f"--shortage adds the objective '{SHORTAGE}', but there is one of that name; rename it")
    unmet = len(problem.variables.names) + np.arange(rows.size)
    names = tuple(f"unmet {network.subject(problem, row)}" for row in rows.tolist())
    goals = replace(objectives.forms, constant=np.pad(objectives.forms.constant, ((0, 1), (0, 0))))
    goals = _with_terms(goals, np.full(rows.size, len(objectives.names)), unmet)
    return replace(
        problem,
        variables=_with_variables(problem.variables, names, network.variables),
        objectives=replace(
            objectives, names=(*objectives.names, SHORTAGE), sign=np.append(objectives.sign, 1.0), forms=goals
        ),
        constraints=replace(constraints, left=_with_terms(constraints.left, rows, unmet)),
    )


def _with_variables(variables: Variables, names: tuple[str, ...], flows: Ints) -> Variables:
    """More non-negative variables, as fuzzy as the flows. They are never whole, since a demand need not be."""
    kind = Kind.FUZZY if (variables.kind[flows] == Kind.FUZZY).any() else Kind.CONTINUOUS
    added = (0, len(names))

    def marked(marks: Bools | None, mark: bool) -> Bools | None:
        return None if marks is None else np.pad(marks, added, constant_values=mark)

    return Variables(
        variables.names + names,
        np.pad(variables.kind, added, constant_values=kind),
        np.pad(variables.lower, (added, (0, 0))),
        np.pad(variables.upper, (added, (0, 0)), constant_values=np.inf),
        np.pad(variables.of, added, constant_values=-1),
        marked(variables.whole, False),
        marked(variables.certain, kind is Kind.FUZZY and not variables.fuzzy[flows].any()),
    )


def _with_terms(forms: Forms, rows: Ints, variables: Ints) -> Forms:
    """The forms with each of these variables added at the end of its row."""
    places = np.searchsorted(forms.row, rows, side="right")
    return Forms(
        np.insert(forms.row, places, rows),
        np.insert(forms.variable, places, variables),
        np.insert(forms.coefficient, places, 1.0, axis=0),
        forms.constant,
    )

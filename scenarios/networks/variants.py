"""Changing what a network asks for: exact demand, demand that may go unmet, whole units, few sites, single sources."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools
from lexfront.exact.errors import InputError, listed, shown
from lexfront.exact.modelling.objectives import Preference
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.settings import require_count
from lexfront.scenarios.networks.assembly import Assembly
from lexfront.scenarios.networks.contents import SITES
from lexfront.scenarios.networks.derived_limits import with_estimated_limits
from lexfront.scenarios.networks.openings import choose_single_sources, limit_open
from lexfront.scenarios.networks.recognition import Network, network_of, routing_of

SHORTAGE = "shortage"


def varied(
    problem: Problem,
    exact_demand: bool,
    shortage: bool,
    whole_units: bool,
    max_open: Mapping[str, int] | None = None,
    single_source: bool = False,
) -> Problem:
    """The network with these changes. One that it already has is not made again."""
    flags = {"--exact-demand": exact_demand, "--shortage": shortage, "--whole-units": whole_units}
    flags |= {"--max-open": bool(max_open), "--single-source": single_source}
    if not (asked := [flag for flag, wanted in flags.items() if wanted]):
        return problem
    if (network := network_of(problem)) is None:
        raise InputError(
            f"{listed(asked)}: only for a transportation network, and {problem.name or 'this problem'} is none: "
            "its constraints are not plain sums of flows against supplies, demands and capacities"
        )
    if (exact_demand or shortage) and problem.routing is None:
        problem = replace(problem, routing=routing_of(network.variables, network.labels, network.roles, network.design))
    if exact_demand:
        problem = _with_exact_demand(problem, network)
    if whole_units:
        problem = _with_whole_units(problem, network)
    if shortage and not counts_shortage(problem, network):
        problem = _with_shortage(problem, network)
    if max_open or single_source:
        problem = _with_decisions(problem, network, max_open or {}, single_source)
    return problem


def counts_shortage(problem: Problem, network: Network) -> bool:
    """Whether the total unmet demand is an objective, as it is after `--shortage`."""
    if SHORTAGE not in problem.objectives.names or not (unmet := network.unmet(problem)[1]).size:
        return False
    forms = problem.objectives.forms
    return set(forms.variable[forms.terms(problem.objectives.names.index(SHORTAGE))].tolist()) == set(unmet.tolist())


def priced_shortages(problem: Problem, network: Network) -> Bools:
    """Which of `Network.unmet` have a shortage rate. The others are there because of `--shortage`."""
    unmet, forms = network.unmet(problem)[1], problem.objectives.forms
    if not counts_shortage(problem, network):
        return np.ones(unmet.size, dtype=bool)
    return np.isin(unmet, forms.variable[forms.row != problem.objectives.names.index(SHORTAGE)])


def with_shortage_first(problem: Problem) -> Problem:
    """A network whose demand may go unmet, preferring less shortage to all else. Shipping nothing costs least."""
    objectives = problem.objectives
    if SHORTAGE not in objectives.names or SHORTAGE in objectives.preferences:
        return problem
    if (network := network_of(problem)) is None or not counts_shortage(problem, network):
        return problem
    top = max((stated.priority for stated in objectives.preferences.values()), default=0) + 1
    preferences = {**objectives.preferences, SHORTAGE: Preference(priority=top)}
    return replace(problem, objectives=replace(objectives, preferences=preferences))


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
    """Each demand gets a variable that makes up what does not arrive, and their sum is the last objective.

    These are never whole, since a demand need not be. One with a shortage rate has its variable already.
    """
    rows, (priced, paid) = network.rows_of("demand"), network.unmet(problem)
    rows = rows[problem.constraints.relation[rows] <= 0]
    if not rows.size:
        raise InputError("--shortage: the network has no demand that must be met")
    if any(name.casefold() == SHORTAGE for name in problem.objectives.names):
        raise InputError(f"--shortage adds the objective '{SHORTAGE}', but there is one of that name; rename it")
    assembly, rows = Assembly.of(problem, network), np.setdiff1d(rows, priced)
    # More than the demand could be put in stock.
    holders = {label[:2] for label in network.design.stock.labels}
    holding = np.array([assembly.subjects[row][:2] in holders for row in rows.tolist()], dtype=bool)
    names = [f"unmet {network.subject(problem, row)}" for row in rows.tolist()]
    unmet = assembly.add_variables(names, upper=np.where(holding[:, None], assembly.amounts[rows], np.nan))
    assembly.left.add(rows, unmet)
    assembly.add_objective(SHORTAGE)
    assembly.charge(SHORTAGE, np.append(paid, unmet), np.ones((paid.size + unmet.size, problem.shape.size)))
    return assembly.problem()


def _with_decisions(problem: Problem, network: Network, max_open: Mapping[str, int], single_source: bool) -> Problem:
    assembly, sorts = Assembly.of(problem, network), {f"{sort}s": sort for sort in SITES.values()}
    if not isinstance(max_open, Mapping):
        raise InputError(
            f"max_open maps 'sources' or 'depots' to a count, as in {{'depots': 2}}, not {shown(max_open)}"
        )
    for key in max_open:
        if key not in sorts:
            raise InputError(f"--max-open takes sources=N or depots=N, not {shown(key)}")
    for key, sort in sorts.items():
        if key in max_open:
            limit_open(assembly, sort, require_count(f"--max-open {key}", max_open[key], 0))
    if single_source:
        choose_single_sources(assembly)
    return with_estimated_limits(assembly.problem())

"""The problem that a scenario stands for.

Supplies, demands and depots are nodes, one for each product and period. Flows, stock and unmet demand are arcs between
them, with rates and limits. Charges, vehicles and sites then tie some of the arcs to whole numbers.
"""

from collections.abc import Sequence

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputError, shown
from lexfront.exact.modelling.network_labels import Design
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.arcs import Arcs, arcs_of, in_every_period
from lexfront.scenarios.networks.assembly import Assembly
from lexfront.scenarios.networks.contents import ROLES, Contents, route_names, subject_name
from lexfront.scenarios.networks.derived_limits import with_estimated_limits
from lexfront.scenarios.networks.labels import Labels, Subject, cells_of
from lexfront.scenarios.networks.openings import add_priced_sites
from lexfront.scenarios.networks.stock import add_stock, needs_ceiling, stocked_nodes, with_stocked_rows


def problem_of(scenario: Contents) -> Problem:
    """The order of the steps is that of the variables and constraints, on which stored checkpoints rely."""
    scenario = with_stocked_rows(in_every_period(scenario))
    arcs = arcs_of(scenario)
    assembly = Assembly(scenario.shape, scenario.objectives, arcs.flows, scenario.certain)
    assembly.design = Design(scenario.periods, coordinates=scenario.coordinates)
    assembly.plain = not scenario.periods
    _add_flows(assembly, scenario, arcs)
    demands = _add_amounts(assembly, scenario, arcs)
    _add_depots(assembly, scenario, arcs)
    _add_shared_limits(assembly, scenario, arcs)
    _add_charges(assembly, scenario, arcs)
    add_stock(assembly, scenario)
    _add_shortage_rates(assembly, scenario, demands)
    add_priced_sites(assembly, scenario, arcs)
    return with_estimated_limits(assembly.problem(scenario.name))


def _add_flows(assembly: Assembly, scenario: Contents, arcs: Arcs) -> None:
    """A flow that has its leg to itself takes the leg's limits as its bounds."""
    _require_possible_limits(scenario, arcs)
    route, alone = arcs.route[arcs.leg], (arcs.carried == 1)[arcs.leg, None]
    lower, upper = (
        None if limits is None else np.where(alone, limits[route], np.nan)
        for limits in (scenario.minimum, scenario.maximum)
    )
    flows = assembly.add_variables(route_names(arcs.flows), lower=lower, upper=upper)
    # Rates that are in order already are not copied, which saves an eighth of a large network's peak memory.
    one_each = route.size == scenario.routes["source"].codes.size and bool((np.diff(route) == 1).all())
    for objective in scenario.objectives:
        rates = []
        if objective in scenario.per_unit:
            rates.append(scenario.per_unit[objective] if one_each else scenario.per_unit[objective][route])
        for name, table in scenario.tables.items():
            if name in ("supply", "depots") and objective in table.rates:
                rates.append(np.pad(table.rates[objective], ((0, 1), (0, 0)))[arcs.rows[name]])
        for term in _added_up(rates):
            assembly.charge(objective, flows, term)


def _added_up(rates: Sequence[Floats]) -> Sequence[Floats]:
    """Each flow's rates as one. Those of unlike sign stay apart, since they multiply opposite ends of a fuzzy flow."""
    if len(rates) < 2:
        return rates
    total, apart = rates[0], []
    for more in rates[1:]:
        unlike = (total * more < 0).any(axis=1, keepdims=True)
        total = total + more * ~unlike
        apart += [more * unlike] if unlike.any() else []
    return [total, *apart]


def _require_possible_limits(scenario: Contents, arcs: Arcs) -> None:
    if scenario.minimum is None:
        return
    idle = "a minimum, but its two ends share no product" + " in that period" * bool(scenario.periods)
    faults = [((scenario.minimum[arcs.route, -1] > 0) & (arcs.carried == 0), idle)]
    if scenario.maximum is not None:
        faults.append(((scenario.minimum > scenario.maximum)[arcs.route].any(axis=1), "a minimum above its maximum"))
    for wrong, cause in faults:
        if wrong.any():
            raise InputError(f"the route {shown(route_names(arcs.legs, np.flatnonzero(wrong)[:1])[0])} has {cause}")


def _add_amounts(assembly: Assembly, scenario: Contents, arcs: Arcs) -> Ints:
    """Supplies, demands and capacities. Returns the constraint of each row of `demand`, or −1."""
    numbers = {}
    for role, table in scenario.tables.items():
        if role in ROLES and role in arcs.rows:
            numbers[role] = assembly.add_rows(role, ">=" if role == "demand" else "<=", table.subjects, table.amounts)
            assembly.left.add(numbers[role][arcs.rows[role]], assembly.flows)
    return numbers["demand"][:-1]


def _add_depots(assembly: Assembly, scenario: Contents, arcs: Arcs) -> None:
    """What enters a depot leaves it, product by product, and is within its throughput."""
    if not arcs.entering.size and not arcs.leaving.size:
        return
    nodes, into, out_of = _depot_nodes(scenario, arcs)
    balances = assembly.add_rows("balance", "=", list(dict.fromkeys(nodes + stocked_nodes(scenario, nodes))))
    assembly.left.add(balances[into], arcs.entering)
    assembly.right.add(balances[out_of], arcs.leaving)
    if scenario.depots is not None:
        limits = assembly.add_rows("throughput", "<=", scenario.depots.subjects, scenario.depots.amounts)
        assembly.left.add(limits[arcs.rows["depots"]], assembly.flows)


def _depot_nodes(scenario: Contents, arcs: Arcs) -> tuple[list[Subject], Ints, Ints]:
    """Each depot, product and period that a flow touches; and the node of each entering flow, and of each leaving."""
    flows, blank = arcs.flows, Labels(("",), np.zeros(arcs.leg.size, np.int64))
    places = tuple(dict.fromkeys((*flows["destination"].names, *flows["source"].names)))
    product, periods = flows.get("product", blank), scenario.periods or ("",)
    extent, period = (len(periods), len(places), len(product.names)), flows.get("period", blank).among(periods)
    into, out_of = (
        np.ravel_multi_index((period[own], flows[end].among(places)[own], product.codes[own]), extent)
        for end, own in (("destination", arcs.entering), ("source", arcs.leaving))
    )
    keys = np.union1d(into, out_of)
    found = zip(*(codes.tolist() for codes in np.unravel_index(keys, extent)), strict=True)
    nodes: list[Subject] = [(places[place], product.names[kind], periods[when]) for when, place, kind in found]
    return nodes, np.searchsorted(keys, into), np.searchsorted(keys, out_of)


def _add_shared_limits(assembly: Assembly, scenario: Contents, arcs: Arcs) -> None:
    """The limits of a leg that carries several products are on their sum."""
    for role, relation, limits in (("minimum", ">=", scenario.minimum), ("maximum", "<=", scenario.maximum)):
        if limits is not None:
            legs = np.flatnonzero((arcs.carried > 1) & ~np.isnan(limits[arcs.route, 0]))
            _add_leg_sums(assembly, arcs, role, relation, legs, limits[arcs.route[legs]])


def _add_charges(assembly: Assembly, scenario: Contents, arcs: Arcs) -> None:
    """A leg's charge is paid for each vehicle if it has a load, and else once, if its flow or total is positive."""
    if not scenario.fixed:
        return
    charging = np.any([costs.any(axis=1) for costs in scenario.fixed.values()], axis=0)[arcs.route] & (arcs.carried > 0)
    loaded = np.zeros_like(charging) if scenario.load is None else ~np.isnan(scenario.load[arcs.route, 0])
    once, each = np.flatnonzero(charging & ~loaded), np.flatnonzero(charging & loaded)
    payers = [(once, _add_indicators(assembly, arcs, once))]
    if scenario.load is not None and each.size:
        payers.append((each, _add_vehicles(assembly, arcs, each, scenario.load[arcs.route[each]])))
    for objective, costs in scenario.fixed.items():
        for legs, variables in payers:
            assembly.charge(objective, variables, costs[arcs.route[legs]])


def _add_indicators(assembly: Assembly, arcs: Arcs, legs: Ints) -> Ints:
    """Whether each leg is used. That follows its one flow, or else a new variable for the total of its flows."""
    followed, summed = np.cumsum(arcs.carried) - arcs.carried, legs[arcs.carried[legs] > 1]
    followed[summed] = assembly.add_variables(route_names(arcs.legs, summed))
    assembly.right.add(_add_leg_sums(assembly, arcs, "total", "=", summed), followed[summed])
    names = [f"used {assembly.names[variable]}" for variable in followed[legs].tolist()]
    return assembly.add_variables(names, Kind.INDICATOR, of=followed[legs])


def _add_vehicles(assembly: Assembly, arcs: Arcs, legs: Ints, loads: Floats) -> Ints:
    names = route_names(arcs.legs, legs)
    if (empty := np.flatnonzero(loads[:, 0] <= 0)).size:
        raise InputError(f"the route {shown(names[empty[0]])} has a load that is not above 0")
    vehicles = assembly.add_variables([f"vehicles {name}" for name in names], whole=True)
    assembly.right.add(_add_leg_sums(assembly, arcs, "load", "<=", legs), vehicles, loads)
    assembly.describe("vehicles", vehicles, cells_of(arcs.legs, (*ROLES.values(), "period"), legs))
    return vehicles


def _add_leg_sums(
    assembly: Assembly, arcs: Arcs, role: str, relation: str, legs: Ints, amounts: Floats | None = None
) -> Ints:
    """A constraint on the sum of each of these legs' flows."""
    rows = np.full(arcs.route.size, -1)
    subjects = [(name, "", "") for name in route_names(arcs.legs, legs)]
    rows[legs] = assembly.add_rows(role, relation, subjects, amounts)[:-1]
    assembly.left.add(rows[arcs.leg], assembly.flows)
    return rows[legs]


def _add_shortage_rates(assembly: Assembly, scenario: Contents, demands: Ints) -> None:
    """A demand with a rate gets an arc from nowhere."""
    table = scenario.demand
    priced = np.any([np.zeros(demands.size, bool), *(~np.isnan(own[:, 0]) for own in table.rates.values())], axis=0)
    if not (rows := np.flatnonzero(priced & (demands >= 0))).size:
        return
    names = [f"unmet {subject_name(*assembly.subjects[row])}" for row in demands[rows].tolist()]
    ceilings = np.where(needs_ceiling(scenario)[:, None], table.amounts, np.nan)
    unmet = assembly.add_variables(names, upper=ceilings[rows])
    assembly.left.add(demands[rows], unmet)
    assembly.plain = False
    for objective, rates in table.rates.items():
        assembly.charge(objective, unmet, np.nan_to_num(rates[rows]))

"""Decisions that hold for all parameters, products and periods: which sites are open, and which routes are chosen."""

from collections.abc import Sequence

import numpy as np

from lexfront.exact.arrays import Floats, Ints, factorised
from lexfront.exact.errors import InputError, shown
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.arcs import Arcs
from lexfront.scenarios.networks.assembly import Assembly
from lexfront.scenarios.networks.contents import COLUMNS, SITES, Amounts, Contents, route_names
from lexfront.scenarios.networks.labels import cells_of, without
from lexfront.scenarios.networks.recognition import switches_in


def add_priced_sites(assembly: Assembly, scenario: Contents, arcs: Arcs) -> None:
    """A source or depot with a fixed cost or a minimum may be closed."""
    for name, sort in SITES.items():
        if (table := scenario.tables.get(name)) is None or not (table.fixed or table.minimum is not None):
            continue
        places, place = factorised(table.places)
        costs = {objective: _once_each(table, objective, place, len(places)) for objective in table.fixed}
        least = np.zeros_like(table.amounts) if table.minimum is None else np.nan_to_num(table.minimum)
        bound = np.flatnonzero(least.any(axis=1))
        closable = np.any([np.isin(np.arange(len(places)), place[bound]), *(c.any(axis=1) for c in costs.values())], 0)
        switch = np.full(len(places), -1)
        switch[closable] = add_sites(assembly, sort, [places[k] for k in np.flatnonzero(closable)])
        for objective, own in costs.items():
            assembly.charge(objective, switch[closable], own[closable])
        rows, subjects = np.full(len(table.places) + 1, -1), table.subjects
        rows[bound] = assembly.add_rows("site minimum", ">=", [subjects[row] for row in bound])[:-1]
        assembly.left.add(rows[arcs.rows[name]], assembly.flows)
        assembly.right.add(rows[bound], switch[place[bound]], least[bound])


def add_sites(assembly: Assembly, sort: str, places: Sequence[str]) -> Ints:
    """The binary of each of these sources or depots. One that has none yet gets it, and moves nothing if it is 0."""
    switches = switches_in(assembly.design, sort)
    if new := [place for place in places if place not in switches]:
        added = assembly.add_variables([f"open {place}" for place in new], Kind.BINARY)
        switches |= zip(new, added.tolist(), strict=True)
        assembly.describe("sites", added, [(place, sort) for place in new])
        _tie_flows(assembly, sort, {place: switches[place] for place in new})
    return np.array([switches[place] for place in places], dtype=np.int64)


def limit_open(assembly: Assembly, sort: str, most: int) -> None:
    """At most so many of the sources, or of the depots, are open."""
    depots = dict.fromkeys(assembly.subjects[row][0] for row in assembly.rows_of("balance"))
    starts = dict.fromkeys(assembly.labels["source"].at())
    if not (places := list(depots) if sort == "depot" else [place for place in starts if place not in depots]):
        raise InputError(f"--max-open {sort}s: the network has no {sort}s")
    subject = (f"{sort}s", "", "")
    if rows := [row for row in assembly.rows_of("max open") if assembly.subjects[row] == subject]:
        assembly.amounts[rows] = most
        return
    places += [place for place in switches_in(assembly.design, sort) if place not in places]
    switches = add_sites(assembly, sort, places)
    row = assembly.add_rows("max open", "<=", [subject], np.full((1, assembly.shape.size), float(most)))[0]
    assembly.left.add(np.full(switches.size, row), switches)


def choose_single_sources(assembly: Assembly) -> None:
    """Where several routes bring a product to a destination, one is chosen, and the others carry none of it."""
    if assembly.rows_of("single source"):
        return
    labels, depots = assembly.labels, list({assembly.subjects[row][0] for row in assembly.rows_of("balance")})
    arriving = np.flatnonzero(labels["destination"].among(depots) < 0)
    routes, route = factorised(cells_of(labels, COLUMNS[:4], arriving))
    needs, need = factorised([(cells[1], cells[3], "") for cells in routes])
    contested = np.bincount(need, minlength=len(needs)) > 1
    if not (rivals := np.flatnonzero(contested[need])).size:
        return
    names = route_names(without(labels, "period"), arriving[np.unique(route, return_index=True)[1][rivals]])
    switch = np.full(len(routes), -1)
    switch[rivals] = assembly.add_variables([f"chosen {name}" for name in names], Kind.BINARY)
    ones = np.where(contested[:, None], np.ones(assembly.shape.size), np.nan)
    assembly.left.add(assembly.add_rows("single source", "<=", needs, ones)[need[rivals]], switch[rivals])
    tied = switch[route] >= 0
    flows = assembly.flows[arriving[tied]]
    rows = assembly.add_rows("if chosen", "<=", [(assembly.names[flow], "", "") for flow in flows.tolist()])[:-1]
    assembly.left.add(rows, flows)
    assembly.right.add(rows, switch[route[tied]])
    assembly.describe("choices", switch[rivals], [routes[k] for k in rivals.tolist()])


def _once_each(table: Amounts, objective: str, place: Ints, count: int) -> Floats:
    """Each place's fixed cost, which any of its rows may give."""
    costs = table.fixed[objective]
    own, given = np.zeros((count, costs.shape[1])), costs.any(axis=1)
    own[place[given]] = costs[given]
    if (wrong := given & (own[place] != costs).any(axis=1)).any():
        raise InputError(f"the rows of {shown(table.places[int(wrong.argmax())])} disagree on its fixed {objective}")
    return own


def _tie_flows(assembly: Assembly, sort: str, switches: dict[str, int]) -> None:
    """A site's limits become limits times its binary. Its other flows get a derived limit in each period."""
    stocked = set(assembly.right.entries()[0].tolist())
    holding = {label[0] for label in assembly.design.stock.labels} if sort == "source" else set()
    own = [
        row
        for row in assembly.rows_of("supply" if sort == "source" else "throughput")
        if (place := assembly.subjects[row][0]) in switches and place not in holding and row not in stocked
    ]
    limits = np.array([row for row in own if assembly.relation[row] >= 0], dtype=np.int64)
    owners = np.array([switches[assembly.subjects[row][0]] for row in limits], dtype=np.int64)
    assembly.right.add(limits, owners, assembly.amounts[limits])
    assembly.amounts[limits] = 0

    places, labels, (rows, variables) = list(switches), assembly.labels, assembly.left.entries()
    site = labels["source" if sort == "source" else "destination"].among(places)
    site[np.isin(assembly.flows, variables[np.isin(rows, limits)])] = -1
    _add_derived_rows(assembly, switches, site, "")
    # Opening stock could leave a depot that nothing enters.
    filled = {assembly.subjects[row][0] for row in assembly.rows_of("balance") if assembly.openings[row].any()}
    if with_stock := {place: switch for place, switch in switches.items() if sort == "depot" and place in filled}:
        _add_derived_rows(assembly, with_stock, labels["source"].among(list(with_stock)), "what leaves")


def _add_derived_rows(assembly: Assembly, switches: dict[str, int], site: Ints, what: str) -> None:
    """`site` is each flow's place among the switches, or −1. The limit is left at 1, for `derived_limits` to set."""
    places, tied = list(switches), np.flatnonzero(site >= 0)
    periods = (cells[0] for cells in cells_of(assembly.labels, ["period"], tied))
    subjects, row = factorised([(places[k], what, when) for k, when in zip(site[tied].tolist(), periods, strict=True)])
    rows = assembly.add_rows("if open", "<=", subjects)[:-1]
    assembly.left.add(rows[row], assembly.flows[tied])
    assembly.right.add(rows, np.array([switches[subject[0]] for subject in subjects], dtype=np.int64))

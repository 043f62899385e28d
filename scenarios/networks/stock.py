"""Stock: an arc from a place in one period to the same place in the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.errors import InputError, shown
from lexfront.scenarios.networks.assembly import Assembly
from lexfront.scenarios.networks.contents import Amounts, Contents, Stock, subject_name
from lexfront.scenarios.networks.labels import Subject
from lexfront.scenarios.networks.recognition import NODES


def stocked_nodes(scenario: Contents, nodes: Iterable[Subject]) -> list[Subject]:
    """In every period, the nodes that hold stock at the places of these nodes."""
    if scenario.stock is None:
        return []
    holders = _holders(scenario.stock, nodes)
    return [(place, product, period) for period in scenario.periods or ("",) for place, product in holders]


def with_stocked_rows(scenario: Contents) -> Contents:
    """A source or destination that holds stock is there in every period: where it has no row, its amount is 0."""
    if scenario.stock is None:
        return scenario
    if both := set(scenario.stock.places) & set(scenario.supply.places) & set(scenario.demand.places):
        raise InputError(f"stock: {shown(min(both))} is both a source and a destination; give the two different names")

    def completed(table: Amounts, blank_rate: float) -> Amounts:
        subjects = table.subjects
        every = list(dict.fromkeys(subjects + stocked_nodes(scenario, subjects)))
        rows = np.arange(len(every))
        return table.rearranged(every, np.where(rows < len(subjects), rows, -1), blank_rate)

    demand = completed(scenario.demand, np.nan)
    demand.amounts[np.isnan(demand.amounts[:, 0]) & np.isin(demand.places, scenario.stock.places)] = 0
    return replace(scenario, supply=completed(scenario.supply, 0), demand=demand)


def add_stock(assembly: Assembly, scenario: Contents) -> None:
    if (stock := scenario.stock) is None or not stock.places:
        return
    periods, rows = scenario.periods or ("",), {assembly.subjects[row]: row for row in assembly.rows_of(*NODES)}
    holders = _holders(stock, [*rows, *scenario.supply.subjects])
    entry = np.array(list(holders.values()), dtype=np.int64)
    sharing = np.bincount(entry, minlength=len(stock.places))
    _require_one_home(stock, sharing)
    here = np.array([[rows.get((*holder, period), -1) for period in periods] for holder in holders], dtype=np.int64)
    then = np.pad(here[:, 1:], ((0, 0), (0, 1)), constant_values=-1)
    # A source without a limit has no constraint, and no use for stock unless it has one in the next period.
    holder, when = np.nonzero((here >= 0) | (then >= 0))
    keys = list(holders)
    labels = [(*keys[h], periods[t]) for h, t in zip(holder.tolist(), when.tolist(), strict=True)]
    own, alone = entry[holder], sharing[entry[holder]] == 1
    names = [f"stock {subject_name(*label)}" for label in labels]
    held = assembly.add_variables(names, upper=np.where(alone[:, None], stock.maximum[own], np.nan))
    for objective, rates in stock.rates.items():
        assembly.charge(objective, held, rates[own])

    # A supply has what leaves on its left; the others have what enters.
    supplying = np.append(np.array(assembly.roles) == "supply", False)
    for nodes, leaves in ((here[holder, when], True), (then[holder, when], False)):
        assembly.left.add(np.where(supplying[nodes] == leaves, nodes, -1), held)
        assembly.right.add(np.where(supplying[nodes] != leaves, nodes, -1), held)
    for constants, side in ((assembly.amounts, True), (assembly.openings, False)):
        first = (here[:, 0] >= 0) & (supplying[here[:, 0]] == side)
        constants[here[first, 0]] += stock.opening[entry[first]]
    _add_shared_maximums(assembly, stock, periods, held[~alone], own[~alone] * len(periods) + when[~alone])
    assembly.describe("stock", held, labels)


def needs_ceiling(scenario: Contents) -> Bools:
    """The rows of `demand` whose shortage must be kept within the demand, lest it be put in stock for a later one.

    That cannot pay if the place's rates are the same in every period, none is negative, and holding costs something.
    A ceiling is then left out, since it is no part of a network of fuzzy flows.
    """
    demand, stock = scenario.demand, scenario.stock
    needed = np.zeros(len(demand.places), dtype=bool)
    if stock is None:
        return needed
    subjects, rates, rows = demand.subjects, np.hstack(list(demand.rates.values())), defaultdict(list)
    for row, subject in enumerate(subjects):
        rows[subject[:2]].append(row)
    for holder, entry in _holders(stock, subjects).items():
        own, holding = rates[rows[holder]], np.array([column[entry] for column in stock.rates.values()])
        steady = np.array_equal(own[1:], own[:-1], equal_nan=True) and not (own < 0).any()
        costly = holding.size > 0 and (holding >= 0).all() and (holding > 0).all(axis=1).any()
        needed[rows[holder]] = not (steady and costly)
    return needed


def _holders(stock: Stock, nodes: Iterable[Subject]) -> dict[tuple[str, str], int]:
    """Each place and product that is held at the places of these nodes, with its row of the table."""
    products: dict[str, dict[str, None]] = defaultdict(dict)
    for place, product, _ in nodes:
        products[place][product] = None
    holders: dict[tuple[str, str], int] = {}
    for row, (place, product) in enumerate(zip(stock.places, stock.products or [""] * len(stock.places), strict=True)):
        if place not in products:
            continue
        if product and "" in products[place]:
            raise InputError(f"stock: {shown(place)} holds {shown(product)}, but its amounts are not by product")
        holders |= {(place, own): row for own in ([product] if product else products[place])}
    return holders


def _require_one_home(stock: Stock, sharing: Ints) -> None:
    for wrong, cause in (
        (sharing == 0, "is no source or destination, and no route reaches it"),
        ((sharing > 1) & stock.opening.any(axis=1), "has several products, so its opening stock needs a 'product'"),
    ):
        if wrong.any():
            raise InputError(f"stock: {shown(stock.places[int(wrong.argmax())])} {cause}")


def _add_shared_maximums(assembly: Assembly, stock: Stock, periods: Sequence[str], held: Ints, keys: Ints) -> None:
    """`keys` tell each variable's row of the table and its period."""
    distinct, places = np.unique(keys, return_inverse=True)
    entries, whens = np.divmod(distinct, len(periods))
    subjects = [(stock.places[e], "", periods[t]) for e, t in zip(entries.tolist(), whens.tolist(), strict=True)]
    assembly.left.add(assembly.add_rows("storage", "<=", subjects, stock.maximum[entries])[places], held)

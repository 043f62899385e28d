"""The case that a fuzzy plan does not cover: demand at its highest while supply is at its lowest."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import Caveat, counted
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.notation import format_real
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.labels import cells_of
from lexfront.scenarios.networks.recognition import NODES, Network, network_of


@dataclass(frozen=True)
class _Excess:
    """The totals of a product in a period or, where stock carries over, up to it."""

    subject: str
    demand: float
    supply: float


def warn_of_mixed_case(problem: Problem) -> None:
    """Point out the product and period in which the highest demand is furthest above the lowest supply."""
    constraints = problem.constraints
    amounts = (constraints.left.constant, constraints.right.constant, constraints.right.coefficient)
    if problem.transcript.switches or not any((own[:, 0] != own[:, -1]).any() for own in amounts):
        return
    if (network := network_of(problem)) is None or not (found := list(_excesses(problem, network))):
        return
    worst = max(found, key=lambda own: own.demand - own.supply)
    demand, supply = format_real(worst.demand, 9), format_real(worst.supply, 9)
    others = f" (and so in {counted(len(found) - 1, 'more total')}, by product or period)" * (len(found) > 1)
    firm = np.setdiff1d(network.rows_of("demand"), network.unmet(problem)[0]).size > 0
    warn(
        f"high demand would exceed low supply by {format_real(worst.demand - worst.supply, 6)}{worst.subject}: "
        f"{demand} against {supply}{others}. A fuzzy plan assumes that the two are low together or high together. "
        f"To plan for this case, use --cautious{' with --shortage' * firm}.",
        Caveat,
    )


def _excesses(problem: Problem, network: Network) -> Iterator[_Excess]:
    products, demand, supply = _totals(problem, network)
    periods, held = network.periods, {label[1] for label in network.design.stock.labels}
    for k, product in enumerate(products):
        carried = bool(held & {product, ""}) or (bool(held) and not product)
        wanted, offered = (own[k].cumsum(axis=0) if carried else own[k] for own in (demand, supply))
        fuzzy = (wanted[:, 0] != wanted[:, -1]) | (offered[:, 0] != offered[:, -1])
        for t in np.flatnonzero(fuzzy & (wanted[:, -1] * (1 - tolerances.FEASIBILITY) > offered[:, 0])).tolist():
            when = f" {'up to' if carried and t else 'in'} period {periods[t]}" * bool(periods[t])
            yield _Excess(f" of {product}" * bool(product) + when, float(wanted[t, -1]), float(offered[t, 0]))


def _totals(problem: Problem, network: Network) -> tuple[list[str], Floats, Floats]:
    """The products, or "" if they share amounts; and all demand and supply, by product, period and parameter.

    Every site is open, opening stock is supply, and a source with no limit has an infinite one.
    """
    left, right, amounts = problem.constraints.left, problem.constraints.right, network.amounts(problem)
    subjects = {row: network.about(problem, row) for row in network.rows_of(*NODES).tolist()}
    apart = all(product for _, product, _ in subjects.values())
    products = list(dict.fromkeys(product * apart for _, product, _ in subjects.values()))
    kinds, times = ({name: k for k, name in enumerate(names)} for names in (products, network.periods))
    demand, supply = np.zeros((2, len(kinds), len(times), problem.shape.size))
    for row, (_, product, period) in subjects.items():
        place = kinds[product * apart], times.get(period, 0)
        (demand if network.roles[row] == "demand" else supply)[place] += amounts[row]
        supply[place] += left.constant[row] * (network.roles[row] != "supply")
    unlimited = np.flatnonzero(~network.flows_in(left, "supply") & ~network.flows_in(right, "balance"))
    for product, period in set(cells_of(network.labels, ("product", "period"), unlimited)):
        if product * apart in kinds:
            supply[kinds[product * apart], times.get(period, 0)] = np.inf
    return products, demand, supply

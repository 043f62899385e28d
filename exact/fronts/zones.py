"""Every non-dominated level vector of a discrete problem, with any number of objectives.

Each solve optimises one objective under the bounds of one open zone on the others. It finds a point in the zone or
closes it, and the plan behind the zone's local upper bound is always there to start from. With two objectives in whole
numbers, `two_phases` first answers as many of these solves as it can.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_rows
from lexfront.exact.fronts.search_region import SearchRegion
from lexfront.exact.fronts.searches import Batch, Ending
from lexfront.exact.fronts.whole_program import WholeProgram, whole_program
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Scalarisation

IN_LEVELS = "the search is complete in levels; plans with the same levels may still differ in their fuzzy values"
_AT_ONCE = 8
_LEAST_COLUMNS, _LEAST_STEPS = 64, 16
"""With fewer columns, or fewer levels in a range, the solves take less time than loading compiled code."""
_LEAST_WEIGHT = 1e-6
"""Relative to the main objective's coefficients. Below this, ties are broken by further stages and not by λ."""


def accepts(instance: Instance) -> bool:
    return not instance.problem.continuous


def search(ledger: Ledger) -> Generator[Batch, None, Ending | None]:
    """Search zones until none is open. Returns None if the front proves to have a continuous piece."""
    region = SearchRegion(ledger)
    if (whole := _for_two_phases(ledger, region)) is None:
        return (yield from _by_solves(ledger, region))
    from lexfront.exact.fronts.two_phases import TwoPhases  # It loads Numba.

    yield Batch([], recall=True)
    region.update()
    phases, end = TwoPhases(ledger, region, whole), None
    try:
        yield from phases.search()
        if ledger.problem.crisp_objectives:  # As starts. A fuzzy plan might outlast the proven one with its levels.
            phases.hand_over()
        return (end := (yield from _by_solves(ledger, region)))
    finally:
        if end is None or not end.complete:
            phases.hand_over()


def _for_two_phases(ledger: Ledger, region: SearchRegion) -> WholeProgram | None:
    """The problem in whole numbers, if a search by reduced costs suits it and no other solver was asked for."""
    instance = ledger.instance
    if ledger.count != 2 or instance.settings.formulation != "fast" or instance.settings.strict_gap is not None:
        return None
    if len(instance.linear.lower) < _LEAST_COLUMNS or not region.lattice.exact.all():
        return None
    if (ledger.scale()[1] < _LEAST_STEPS * region.lattice.step).any():
        return None
    return whole_program(instance.linear) if all(ledger[row].settled for row in payoff_rows(2)) else None


def _by_solves(ledger: Ledger, region: SearchRegion) -> Generator[Batch, None, Ending | None]:
    if ledger.count == 2 and len(ledger.records) == 2:
        # Two objectives have one open zone at a time. Cutting the range first gives the workers several.
        ideal, spread = ledger.scale()
        cuts = [ideal[1] + spread[1] * k / _AT_ONCE for k in range(1, _AT_ONCE)]
        if len(ledger.archive) > 1 and spread[1] > 8 * _AT_ONCE * region.lattice.step[1]:
            yield Batch([deciding(ledger, region, np.array([np.inf, cut]), 0) for cut in cuts[1::2]])
    region.update()
    while not region.continuous and (batch := closing(ledger, region, _AT_ONCE)):
        yield Batch(batch)
        region.update()
    return None if region.continuous else ending(ledger, region)


def closing(ledger: Ledger, region: SearchRegion, count: int) -> list[Scalarisation]:
    """Up to `count` untried solves that each decide an open zone, those that cover most of the others first."""
    ideal, spread = ledger.scale()
    widths = np.minimum((region.upper_bounds - ideal) / spread, 2).clip(min=1e-9)
    uppers = region.upper_bounds[np.argsort(-widths[:, 1:].prod(axis=1), kind="stable")]
    chosen: dict[Scalarisation, None] = {}
    for upper in uppers:
        if (scalarisation := deciding(ledger, region, upper, 0)) not in ledger:
            chosen[scalarisation] = None
        if len(chosen) == count:
            break
    return list(chosen)


def deciding(ledger: Ledger, region: SearchRegion, upper: Floats, main: int) -> Scalarisation:
    """The solve that finds the zone's best point in the main objective, or shows that the zone is empty."""
    lattice, is_main = region.lattice, np.arange(ledger.count) == main
    ceilings = np.where(is_main, np.inf, lattice.below(upper))
    # λ is so small that all the other objectives together cannot outweigh one step of the main one.
    room = np.minimum(upper, lattice.worst) - ledger.scale()[0] + lattice.step
    weights = np.where(
        is_main, 1, np.exp2(np.floor(np.log2(lattice.step[main] / (ledger.count * room.clip(lattice.step, 1e100)))))
    )
    units = weights * ledger.problem.objectives.units
    if lattice.exact[main] and units.min() >= _LEAST_WEIGHT * units[main]:
        return ledger.scalarise(main, weights, ceilings)
    return replace(ledger.scalarise(main, is_main * 1.0, ceilings), ties=tuple(np.flatnonzero(~is_main).tolist()))


def ending(ledger: Ledger, region: SearchRegion) -> Ending:
    """What may be claimed once no zone is left to try."""
    if len(region.upper_bounds):
        return Ending(False, "some solves ended without proof, so points may be missing")
    notes = []
    if not region.lattice.exact.all():
        notes.append(f"levels within {tolerances.RESOLUTION:g} of each other, relative to their size, count as one")
    if not ledger.problem.crisp_objectives:
        notes.append(IN_LEVELS)
    return Ending(True, "; ".join(reversed(notes)) or None)

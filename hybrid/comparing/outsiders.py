"""Fronts from other tools. Only their levels are known, so they are held against what the runs have proven."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.errors import InputError
from lexfront.exact.fronts.floors import floors_of
from lexfront.exact.fronts.ledger import Ledger
from lexfront.hybrid.comparing.indicators import undominated_levels

_LENIENCE = 1e-3
"""The share of a range by which another tool's rounding and tolerances may flatter a level."""
_MOST_POINTS, _MOST_RECORDS = 2000, 2000


def as_in(ledger: Ledger, levels: Floats) -> Floats:
    """The user's levels as the ledger's: those that are within its box, distinct and not dominated."""
    signed = _signed(ledger, levels)
    return undominated_levels(signed[(signed <= ledger.box + tolerances.EQUAL * np.abs(signed)).all(axis=1)])


def require_possible(ledger: Ledger, name: str, levels: Floats) -> None:
    """Refuse a front that has a point which the ledger proves to be better than any plan."""
    if not len(ledger.archive):
        return
    signed, floors = _signed(ledger, levels), floors_of(ledger, ledger.records[:_MOST_RECORDS], ledger.planes)
    worse = signed + _LENIENCE * ledger.scale()[1] + 10 * tolerances.RESOLUTION * np.abs(levels)
    for place in sorted({*signed.argmin(axis=0).tolist(), *range(0, len(levels), 1 + len(levels) // _MOST_POINTS)}):
        point = worse[place]
        under = (floors.normals @ point < floors.values) & (point <= floors.ceilings).all(axis=1)
        if under.any() and (point <= ledger.box).all():
            raise InputError(
                f"{name}: its objectives do not match: no plan of this problem is as good as its point {place + 1}, "
                f"({', '.join(f'{level:.10g}' for level in levels[place])}); check its columns, units and signs"
            )


def _signed(ledger: Ledger, levels: Floats) -> Floats:
    objectives = ledger.problem.objectives
    return np.asarray((levels - ledger.problem.ranking.level(objectives.offset)) * objectives.sign)

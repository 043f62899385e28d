"""What the annealing's compiled code works on.

Column 0 of `rates`, `charges` and `values` is the cost, and the others are bounded levels. A route's *mask* has a bit
for each layer in which it carries anything, and the first sets its charge.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Floats, Ints

Places = NDArray[np.uint32]
"""Indices without a sign spare compiled code a test at every use, and a third of its time."""


class Network(NamedTuple):
    """The routes' arcs come first, route by route, and then the slack's."""

    tail: Places
    head: Places
    capacity: Floats
    route: Places
    """Of each route's arc."""
    layers: int
    first: Places
    """Each mask's first layer."""
    whole: bool
    starts: Ints
    """With `rows` and `entries`, the side rows by column."""
    rows: Ints
    entries: Floats


class Costs(NamedTuple):
    """The energy is the cost, plus the priced distance from each ceiling, less the relief."""

    rates: Floats
    """(arc, column)"""
    charges: Floats
    """(route, first layer, column)"""
    ceilings: Floats
    prices: Floats
    kink: float
    """A price is higher by this share above its ceiling, and lower below."""
    priced_rates: Floats
    priced_charges: Floats
    relief: Floats
    """The share of its charge that a route with each mask is let off."""


class Walk(NamedTuple):
    """The plan as it stands, its spanning tree, and the best plan met within the ceilings."""

    flow: Floats
    mask: Places
    values: Floats
    room: Floats
    """In each side row."""
    parent: Places
    pred: Places
    best_flow: Floats
    best_cost: Floats


class Chances(NamedTuple):
    """A move draws its arc from the `pool`, and the rise in energy that it may cause from the `allowances`."""

    pool: Places
    allowances: Floats
    doubt: float
    """How far a glance at one layer may misjudge a move in all."""


class Scratch(NamedTuple):
    """Room for one move. A number that changes is an array of one."""

    cycle: Places
    turn: Floats
    """1 where the cycle follows its arc, and −1 where it goes against it."""
    below: Places
    """The lower end of each tree arc of the cycle."""
    seen: Places
    stamp: Places
    change: Floats
    """Of each side row, for a unit around the cycle."""
    changed: Places
    """The arcs whose flow the move has changed."""
    old_flow: Floats
    moved: Places
    """The nodes that it has hung elsewhere."""
    old_parent: Places
    old_pred: Places
    old_values: Floats
    relieved: Floats
    random: Ints

    @classmethod
    def of(cls, walk: Walk, layers: int, seed: int) -> "Scratch":
        longest = layers * (len(walk.parent) + 1)
        cycle, below, seen, changed, moved, old_parent, old_pred = np.zeros((7, longest), np.uint32)
        turn, old_flow = np.zeros((2, longest))
        return cls(
            cycle, turn, below, seen, np.zeros(1, np.uint32), np.zeros(len(walk.room)), changed, old_flow,
            moved, old_parent, old_pred, walk.values.copy(), np.zeros(1), np.array([seed], np.int64),
        )  # fmt: skip

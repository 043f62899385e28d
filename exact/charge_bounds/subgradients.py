"""The inner loops of the bound: how the costs are split between the ends of arcs, and between parameters."""

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.charge_bounds.single_node import solve_nodes
from lexfront.exact.compiling import compiled

_MOMENTUM = 0.5
"""The share of the last direction in the next."""


@compiled
def move_charges(
    tied: Ints, charge: Floats, size: float, ties: Floats, opened: Floats, pace: Floats, step: float
) -> None:
    """Move charge to each parameter of a route from the next, which is open whenever it is. None becomes negative.

    The rows of `ties` are what is moved, relative to the size, and its drift.
    """
    for tie in range(len(tied) - 1, -1, -1):
        arc = tied[tie]
        ties[1, tie] = _MOMENTUM * ties[1, tie] + (1 - _MOMENTUM) * (opened[arc] - opened[arc + 1])
        moved = min(max(size * (ties[0, tie] + step * pace[arc] * ties[1, tie]), 0.0), charge[arc + 1])
        ties[0, tie], charge[arc], charge[arc + 1] = moved / size, charge[arc] + moved, charge[arc + 1] - moved


@compiled
def evaluate_and_move(
    starts: Ints, supply: Floats, sign: Floats, capacity: Floats, order: Ints, arcs: Ints, leaves: Floats,
    shared: Bools, rate: Floats, charge: Floats, size: float, split: Floats, drift: Floats, pace: Floats, step: float,
    use: Floats,
) -> tuple[float, float]:  # fmt: skip
    """The bound at this split and the size of its terms; then the split moves.

    Its rows are what the tail pays above its half: for the full arc, and of the charge. `use` receives each arc's flow
    and whether it is open, as the mean of its ends.
    """
    own_rate, own_charge, flow, terms = np.empty(len(arcs)), np.empty(len(arcs)), np.zeros(len(arcs)), 0.0
    for end, arc in enumerate(arcs):
        share = 0.5 if shared[arc] else 1.0
        moved = min(max(size * split[1, arc], -charge[arc] / 2), charge[arc] / 2)
        own_charge[end] = share * charge[arc] + leaves[end] * moved
        own_rate[end] = share * rate[arc] + leaves[end] * (size * split[0, arc] - moved) / capacity[end]
        terms += abs(own_rate[end]) * capacity[end] + charge[arc]
    value = solve_nodes(starts, supply, sign, capacity, own_rate, own_charge, order, flow)
    for arc in range(len(rate)):
        for row in range(2):
            use[row, arc], drift[row, arc] = 0.0, _MOMENTUM * drift[row, arc]
    for end, arc in enumerate(arcs):
        if flow[end] > 0:
            share, filled = 0.5 if shared[arc] else 1.0, flow[end] / capacity[end]
            use[0, arc] += share * flow[end]
            use[1, arc] += share
            drift[0, arc] += (1 - _MOMENTUM) * leaves[end] * filled
            drift[1, arc] += (1 - _MOMENTUM) * leaves[end] * (1 - filled)
    for arc in range(len(rate)):
        half = charge[arc] / (2 * size)
        split[0, arc] += step * pace[arc] * drift[0, arc]
        split[1, arc] = min(max(split[1, arc] + step * pace[arc] * drift[1, arc], -half), half)
    return value, terms

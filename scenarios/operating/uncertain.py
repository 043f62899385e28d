"""A problem's uncertain numbers, each once, and the plain data that a value for each of them makes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, totals
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.likely_values import likely
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.slots import Slots, parameters_in_slots
from lexfront.scenarios.operating.table_cells import FilledField, filled_fields


@dataclass(frozen=True, eq=False)
class Uncertain:
    """The fuzzy data of a problem. A cell of a table is one number, however many slots it adds to."""

    parameters: Floats
    """By number and parameter."""
    likely: Floats
    certain: Floats
    """What each slot holds besides these numbers."""
    slots: Ints
    numbers: Ints
    """With `slots`, the pairs of a slot and a number that is added to it."""

    def data(self, values: Floats) -> Floats:
        """What each slot holds when the numbers have these values."""
        return self.certain + totals(self.slots, values[self.numbers], self.certain.size)


def uncertain_numbers(problem: Problem) -> Uncertain:
    """A fuzzy slot that no cells account for, as in a general model or after `--spread`, holds a number of its own."""
    stated, network = parameters_in_slots(problem), network_of(problem)
    if network is not None:  # A ceiling on a shortage only repeats the demand.
        stated[Slots.of(problem).upper.start + network.unmet(problem)[1]] = np.inf
    cells, slots, cell = _cells([] if network is None else filled_fields(problem, network), problem.shape.size)
    sums, sizes = (
        np.column_stack([totals(slots, parameter[cell], len(stated)) for parameter in own.T])
        for own in (cells, np.abs(cells))
    )
    fuzzy = stated[:, 0] < stated[:, -1]
    explained = fuzzy & (np.abs(sums - stated) <= tolerances.ROUNDING * sizes).all(axis=1)

    # The other slots are one number where they come from one cell and are equal. One without a finite end is no limit.
    others, origin = np.flatnonzero(fuzzy & ~explained & np.isfinite(stated).all(axis=1)), -1 - np.arange(len(stated))
    origin[slots[::-1]] = cell[::-1]
    keys = np.column_stack([np.abs(origin[others]), origin[others] < 0, stated[others]])
    own, number = np.unique(keys, axis=0, return_inverse=True)
    slots, cell = np.append(slots[explained[slots]], others), np.append(cell[explained[slots]], len(cells) + number)
    cells = np.vstack([cells, own[:, 2:]])

    certain, varies = likely(stated, problem.shape), (cells[:, 0] < cells[:, -1])[cell]
    certain[slots] = 0
    certain += totals(slots[~varies], cells[cell[~varies], 0], certain.size)
    used, numbers = np.unique(cell[varies], return_inverse=True)
    return Uncertain(cells[used], likely(cells[used], problem.shape), certain, slots[varies], numbers)


def _cells(fields: Sequence[FilledField], size: int) -> tuple[Floats, Ints, Ints]:
    """All the fields' cells, and the pairs of a slot and a cell."""
    starts, none = np.cumsum([0, *(len(field.cells) for field in fields)]), np.zeros(0, np.int64)
    return (
        np.vstack([np.zeros((0, size)), *(field.cells for field in fields)]),
        np.concatenate([none, *(field.slots[field.cell >= 0] for field in fields)]),
        np.concatenate([none, *(start + f.cell[f.cell >= 0] for start, f in zip(starts, fields, strict=False))]),
    )

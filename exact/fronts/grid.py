"""The ε sweep: optimise the first objective under an even grid of bounds on the others.

How many cells of a grid need solving is not known until it is swept. So a coarse grid goes first, and shows what share
of its cells could be skipped; the next is the finest that should then fit the solves that are left, and so on.
"""

from collections.abc import Generator

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.fronts.lattice import lattice_of
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_table
from lexfront.exact.fronts.searches import Batch, Ending, Search

_PILOT = 1 / 8
"""The share of the solves that the first grid may take."""
_WORTH_A_NEW_GRID = 1.4
"""A grid less than this much finer than the last would mostly find the same points. Cells are halved instead."""
_MOST_CELLS = 200_000
_MOST_AT_ONCE = 64


def grid(ledger: Ledger) -> Search:
    """The payoff table, then the sweep."""
    return (yield from payoff_table(ledger)) or (yield from sweep(ledger))


def sweep(ledger: Ledger) -> Search:
    """Sweep finer and finer grids."""
    grids = _Grids(ledger)
    steps, share = 0, 1.0
    while steps < grids.finest:
        # With only a time limit, the sweep must be ready to stop anywhere.
        left = ledger.budget - len(ledger.records) if ledger.ceiling else 0
        # The first grid is a pilot, except on a continuous curve, where nothing can be skipped.
        fitting = grids.finest_within(left if steps or grids.curve else left * _PILOT, steps, share)
        fits = fitting > _WORTH_A_NEW_GRID * steps
        steps = fitting if fits else min(max(2 * steps, 2), grids.finest)
        before, cells = len(ledger.records), grids.open_cells(steps)
        yield from grids.solve(steps, cells, scattered=grids.curve or not fits)
        share = max(len(ledger.records) - before, 1) / max(cells.sum(), 1)
    return Ending(False, "the finest grid has no cell left to solve, but points may lie between its cells")


class _Grids:
    """The grids of one run. With m steps, an axis is no bound at all, then the m − 1 levels that divide the range."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._weights = ledger.sweep_weights(0)
        self._key = ledger.scalarise(0, self._weights, np.full(ledger.count, np.inf)).weights
        self._axes = ledger.count - 1
        self.curve = ledger.problem.continuous and self._axes == 1
        self.finest = max(2, int(_MOST_CELLS ** (1 / max(1, self._axes))))
        self._ideal, self._range = ledger.scale()
        self._lattice = None if ledger.problem.continuous else lattice_of(ledger)

    def finest_within(self, solves: float, coarsest: int, share: float) -> int:
        """The most steps for which `share` of the open cells is at most `solves`; at least `coarsest`."""
        low, high = coarsest, min(self.finest, max(8 * coarsest, int(solves ** (1 / self._axes)) + 1))
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if share * self.open_cells(middle).sum() <= solves else (low, middle - 1)
        return low

    def open_cells(self, steps: int) -> Bools:
        return self._unknown(self._ceilings(steps))

    def solve(self, steps: int, cells: Bools, scattered: bool) -> Generator[Batch, None, None]:
        """Solve the open cells: loosest first, which skips most, or scattered, so that stopping leaves no hole."""
        ledger, ceilings = self._ledger, self._ceilings(steps)
        places = np.indices((steps,) * self._axes).reshape(self._axes, -1).T
        order = np.argsort(_scatter(places) if scattered else places.sum(axis=1), kind="stable")
        queue = order[cells[order]]
        while queue.size:
            head, queue = queue[: 8 * _MOST_AT_ONCE], queue[8 * _MOST_AT_ONCE :]
            while (head := head[self._unknown(ceilings[head])]).size:
                if scattered:
                    chosen = np.arange(head.size) < ledger.batch_size
                else:  # No cell of a batch is looser than another, so none could have spared another.
                    looser = (places[head[:_MOST_AT_ONCE], None] >= places[head[:_MOST_AT_ONCE]]).all(axis=2)
                    chosen = np.pad(looser.sum(axis=1) == 1, (0, max(0, head.size - _MOST_AT_ONCE)))
                problems = [ledger.scalarise(0, self._weights, ceilings[cell]) for cell in head[chosen]]
                yield Batch([problem for problem in problems if problem not in ledger])
                head = head[~chosen]

    def _unknown(self, ceilings: Floats) -> Bools:
        blocks = np.array_split(ceilings, 1 + len(ceilings) * len(self._ledger.records) // 4_000_000)
        return ~np.concatenate([self._ledger.known(self._key, block) for block in blocks])

    def _ceilings(self, steps: int) -> Floats:
        shares = np.indices((steps,) * self._axes).reshape(self._axes, -1).T / steps
        bounds = np.where(shares > 0, self._ideal[1:] + (1 - shares) * self._range[1:], np.inf)
        ceilings = np.column_stack([np.full(len(bounds), np.inf), bounds])
        return ceilings if self._lattice is None else self._lattice.snap(ceilings, self._ideal)


def _scatter(places: Ints) -> Floats:
    """A rank for each cell such that the cells below any rank are spread evenly (an additive recurrence)."""
    axes, root = places.shape[1], 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (axes + 1))
    return np.asarray(places @ root ** -np.arange(1.0, axes + 1) % 1)

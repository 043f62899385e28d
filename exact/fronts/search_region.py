"""The search region: where points may remain (Klamroth, Lacour and Vanderpooten, 2015).

It is a union of search zones, each the levels strictly below one local upper bound. A point found inside a zone splits
it into one per objective. A solve also shows that nothing better than its answer lies within its bounds, which closes
every zone that it covers. With none left, every non-dominated level vector is known. No nadir is needed.
"""

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Table
from lexfront.exact.fronts.lattice import lattice_of
from lexfront.exact.fronts.ledger import Ledger, Record


class SearchRegion:
    """The open zones of a run, as their local upper bounds."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.lattice = lattice_of(ledger)
        self.upper_bounds = np.full((1, ledger.count), np.inf)
        self.continuous = False
        """Whether a point has landed on a bound that merely excluded another: the front then has a continuous piece."""
        self._proofs = Table(2 * ledger.count + 1)
        self._read = 0

    def update(self) -> None:
        """Take in the ledger's new records."""
        for record in self._ledger.records[self._read :]:
            if record.settled:
                self._prove(record)
            if record.levels is not None:
                self._split(record.levels)
            for other in record.outcome.others:
                self._split(self._ledger.problem.keys(other.objectives)[:, 0])
        self._read = len(self._ledger.records)

    def _prove(self, record: Record) -> None:
        weights = np.array(record.scalarisation.weights)
        value = np.inf if record.levels is None else weights @ (record.levels - record.noise)
        self._proofs.append(np.concatenate([record.ceilings, weights, [value]]))
        self.upper_bounds = self.upper_bounds[~self._covered(self.upper_bounds, self._proofs.columns[:, -1:])]

    def _covered(self, uppers: Floats, proofs: Floats) -> Bools:
        count = self._ledger.count
        # The best that a zone's worst level can be; the cap keeps 0·∞ out of the weighted sum.
        steps = self.lattice.step_at(uppers)
        tops = np.minimum(np.minimum(uppers - steps, self.lattice.worst), 1e100)
        within = tops @ proofs[count:-1] < proofs[-1]
        for r in range(count):
            within &= (tops - steps / 4)[:, r, None] <= proofs[r]
        return np.asarray(within.any(axis=1))

    def _split(self, levels: Floats) -> None:
        step = self.lattice.step_at(levels)
        inside = (levels < self.upper_bounds - step / 2).all(axis=1)
        if not inside.any():
            return
        split, kept = self.upper_bounds[inside], self.upper_bounds[~inside]
        beside = split[:, self.lattice.continuous] - levels[self.lattice.continuous]
        self.continuous |= bool((beside < 1.01 * step[self.lattice.continuous]).any())
        parts = [kept]
        for r, level in enumerate(levels):
            children = split.copy()
            children[:, r] = level
            # A child is redundant inside another zone. Of two that are equal but for noise, the first stays.
            rivals = np.vstack([children, kept[np.abs(kept[:, r] - level) < step[r] / 2]])
            within = np.asarray((children[:, None] <= rivals + self.lattice.step_at(rivals) / 4).all(axis=2))
            own = within[:, : len(children)]
            own &= ~np.triu(own.T)
            children = children[~within.any(axis=1)]
            parts.append(children[~self._covered(children, self._proofs.columns)])
        self.upper_bounds = np.vstack(parts)

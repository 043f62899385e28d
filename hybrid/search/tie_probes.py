"""Trade-offs that levels hide.

Two plans can have equal levels in every objective and still be incomparable, one being better in a later index of one
objective and the other in another. No ε on levels tells them apart; λ does. A probe holds all the levels of a known
point and changes only λ.
"""

from collections import deque

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.hybrid.search.nsga import Breeder

_SOLVES_PER_PROBE = 100
"""Such ties are rare, so while the front in levels is unfinished, probes must earn any more than this."""
_EARNED = 4


class TieProbes:
    """Proposes probes of the points that may have such ties."""

    def __init__(self, ledger: Ledger, breeder: Breeder) -> None:
        self._ledger, self._breeder = ledger, breeder
        self._waiting: deque[tuple[Floats, Floats]] = deque()
        self._sent: set[Scalarisation] = set()
        self._read = self._successes = 0

    def choose(self, solves: int, freely: bool) -> dict[Scalarisation, Floats]:
        """Up to `solves` probes, with their λ genes. Unless `freely`, only their share of the run."""
        ledger = self._ledger
        self._catch_up()
        if not freely:
            solves = min(solves, len(ledger.records) // _SOLVES_PER_PROBE + _EARNED * self._successes - len(self._sent))
        chosen: dict[Scalarisation, Floats] = {}
        while self._waiting and len(chosen) < solves:
            levels, genes = self._waiting.popleft()
            probe = ledger.scalarise(int(genes.argmax()), LEAST_LAMBDA ** (1 - genes) / ledger.scale()[1], levels)
            if probe not in self._sent and not ledger.is_known(probe):
                self._sent.add(probe)
                chosen[probe] = genes
        return chosen

    def _catch_up(self) -> None:
        ledger = self._ledger
        for record in ledger.records[self._read :]:
            if ledger.problem.crisp_objectives or record.levels is None or not (record.new and record.settled):
                continue
            if record.outcome.unique:
                continue
            if (np.abs(ledger.archive.levels - record.levels) <= 2 * record.noise).all(axis=1).sum() > 1:
                # There is a tie here, so other weights may find more of it.
                self._successes += 1
                bred = self._breeder.ask(_EARNED).lambdas
                self._waiting.extendleft((record.levels, 0.5 + genes / 2) for genes in bred)
            else:
                # Each objective in turn gets nearly all the weight; the one that had most comes last.
                turns = np.roll(np.eye(ledger.count), -1 - record.scalarisation.main, axis=0)
                self._waiting.extend((record.levels, genes) for genes in turns)
        self._read = len(ledger.records)

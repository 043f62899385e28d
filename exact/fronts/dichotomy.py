"""Every corner of a continuous two-objective front, by the dichotomy of Aneja and Nair.

The weights normal to the segment between two known corners either find a corner beyond it, or prove it to be an edge.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.fronts.ledger import Ledger, Record
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Edge, Scalarisation

_AT_ONCE = 64


def accepts(instance: Instance) -> bool:
    return instance.problem.continuous and len(instance.problem.objectives.names) == 2


def search(ledger: Ledger) -> Search:
    """Split segments, longest first, until every one is an edge."""
    found = sorted(
        (record for record in ledger.records if record.outcome.point in ledger.archive.points),
        key=lambda record: tuple(_levels(record)),
    )
    segments = [(found[0], found[-1])]
    spread, proven = ledger.scale()[1], all(record.settled for record in ledger.records)
    # The margin of a strict inequality shaves corners, and each shaving would count as two.
    shaving = 1 if ledger.convex else tolerances.MARGIN_EFFECT / tolerances.CLEAR

    def noise(*records: Record) -> Floats:
        return np.asarray(np.max([record.noise for record in records], axis=0) * shaving)

    while segments := [(a, b) for a, b in segments if ((_levels(a) - _levels(b)) * [-1, 1] > noise(a, b)).all()]:
        segments.sort(key=lambda ends: -np.hypot(*(_levels(ends[0]) - _levels(ends[1])) / spread))
        batch, segments = segments[:_AT_ONCE], segments[_AT_ONCE:]
        problems = [normal_to(ledger, _levels(a), _levels(b)) for a, b in batch]
        yield Batch(problems)
        for (a, b), problem in zip(batch, problems, strict=True):
            record, weights = ledger[problem], np.array(problem.weights)
            proven &= record.settled
            if record.levels is not None and weights @ (_levels(a) - record.levels) > weights @ noise(a, b, record):
                segments += [(a, record), (record, b)]
    if not proven:
        return Ending(False, "some solves ended without proof, so corners may be missing")
    ledger.edges = [
        Edge(ends)
        for ends in pairwise(ledger.archive.in_order())
        if (np.ptp([ledger.problem.keys(end.objectives)[:, 0] for end in ends], axis=0) > ledger.noise).any()
    ]
    return Ending(
        True, "these points are the corners of the front, in levels; a blend of two neighbours is Pareto optimal too"
    )


def _levels(record: Record) -> Floats:
    assert record.levels is not None
    return record.levels


def normal_to(ledger: Ledger, a: Floats, b: Floats) -> Scalarisation:
    # Breaking ties by the first objective gives an end of a parallel edge, never its middle.
    return replace(ledger.scalarise(0, np.array([a[1] - b[1], b[0] - a[0]]), np.full(2, np.inf)), ties=(0,))

"""What solves have ruled out, in one form: no plan within some ceilings has a weighted level below some value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.solution import UNDECIDED
from lexfront.exact.fronts.ledger import Ledger, Record
from lexfront.exact.solving.tasks import Hyperplane, Status


@dataclass(frozen=True, eq=False)
class Floors:
    """One row each: every plan with levels z ≤ `ceilings` has `normals`·z ≥ `values`."""

    ceilings: Floats
    normals: Floats
    values: Floats
    """Infinite where there is no such plan."""

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice | Bools) -> "Floors":
        return Floors(self.ceilings[rows], self.normals[rows], self.values[rows])


def floors_of(ledger: Ledger, records: Sequence[Record], planes: Sequence[Hyperplane] = ()) -> Floors:
    """What these records prove, less their noise, and what these planes do."""
    count, offset = ledger.count, ledger.problem.keys(ledger.problem.objectives.offset)[:, 0]
    rows = [np.concatenate(floor) for record in records for floor in _proven_by(ledger, record, offset)]
    rows += [np.concatenate([np.full(count, np.inf), plane.normal, [plane.offset]]) for plane in planes]
    table = np.array(rows).reshape(-1, 2 * count + 1)
    return Floors(table[:, :count], table[:, count:-1], table[:, -1])


def _proven_by(ledger: Ledger, record: Record, offset: Floats) -> Iterator[tuple[Floats, Floats, list[float]]]:
    outcome, point = record.outcome, record.outcome.point
    if tuple in map(type, record.scalarisation.bounds) or (point is not None and UNDECIDED in (point.note or "")):
        return
    # With lexicographic inequalities the plane is the relaxation's, which holds whether or not the plan is proven.
    relaxed = outcome.status is Status.SOLVED and not ledger.convex
    if (plane := outcome.plane) is not None and ledger.problem.continuous and (record.settled or relaxed):
        yield np.full(ledger.count, np.inf), plane.normal, [plane.offset - float(plane.normal @ ledger.noise)]
        if ledger.convex and point is not None and np.isinf(ledger.box).all():
            return  # The plane says all that the solve does.
    weights = np.array(record.scalarisation.weights)
    if outcome.status is Status.INFEASIBLE:
        yield record.ceilings, weights, [np.inf]
    elif point is not None and record.levels is not None:
        value, size = weights @ (record.levels - record.noise), abs(weights @ (record.levels + offset))
        if point.proven:
            yield record.ceilings, weights, [value]
        elif point.gap is not None and size > weights @ record.noise:  # A gap relative to zero gives no bound.
            yield record.ceilings, weights, [value - point.gap * size * (1 + tolerances.EQUAL)]

"""The isolated points and segments of a mixed-integer front with two objectives.

The envelope of the known slices is a guess at the front. One solve for each of its segments, and one for each jump,
proves that nothing lies below it, or finds a plan whose slice is then added. Compare the boxed line method of Perini,
Boland, Pecin and Savelsbergh (2020).
"""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats
from lexfront.exact.fronts import zones
from lexfront.exact.fronts.envelope import NEAR, Envelope
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.polygons import add_slices, integers_of
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.archive import Archive
from lexfront.exact.solving.checking import RejectedPlan, checked
from lexfront.exact.solving.plans import Plan, with_noise
from lexfront.exact.solving.tasks import Edge, Scalarisation, Solved

_AT_ONCE = 4
_UNPROVEN = Ending(False, "some solves ended without proof, so points and segments may be missing")


def accepts(instance: Instance) -> bool:
    return not instance.problem.continuous and len(instance.problem.objectives.names) == 2


def search(ledger: Ledger) -> Search:
    """List the front as a discrete one until it shows a segment, and from then on by slices."""
    if ending := (yield from zones.search(ledger)):
        return ending
    envelope, spread = Envelope(), ledger.scale()[1]
    plans, used = [point.plan for point in ledger.archive.in_order()], set[Plan]()
    while True:
        used.update(plans)
        yield from add_slices(ledger, envelope, plans, spread)
        trials = dict(_trials(ledger, envelope, spread))
        below = [plan for trial, least in trials.items() if (plan := _below(ledger, trial, least, spread))]
        if plans := [plan for plan in below if plan not in used]:
            continue
        if not (untried := [trial for trial in trials if trial not in ledger]):
            break
        yield Batch(untried[:: -(-len(untried) // _AT_ONCE)])
    if below or not all(record.settled for record in ledger.records):
        return _UNPROVEN
    return (yield from _listed(ledger, envelope, spread))


def _trials(ledger: Ledger, envelope: Envelope, spread: Floats) -> Iterator[tuple[Scalarisation, float]]:
    """The solves that prove the envelope, each with the weighted level that it should have."""
    for place, piece in enumerate(envelope.pieces):
        left, right = piece.ends
        if place and (envelope.step(place) > NEAR).all() and not envelope.joined(place):
            ceiling = envelope.pieces[place - 1].ends[1, 1] - tolerances.RESOLUTION
            jump = ledger.scalarise(0, np.array([1.0, 0.0]), np.array([np.inf, ceiling]) * spread)
            yield replace(jump, ties=(1,)), left[0] * spread[0]
        if not piece.is_point:
            # The bounds shut out the plan that dominates an open end.
            room = np.where(envelope.open(place)[::-1], -tolerances.RESOLUTION * spread, ledger.noise)
            trial = ledger.scalarise(0, piece.normal / spread, np.array([right[0], left[1]]) * spread + room)
            yield trial, float(np.array(trial.weights) @ (left * spread))


def _below(ledger: Ledger, trial: Scalarisation, least: float, spread: Floats) -> Plan | None:
    """The plan that the trial found below the envelope, if it did."""
    if trial not in ledger or (point := ledger[trial].outcome.point) is None:
        return None
    weights = np.array(trial.weights)
    return point.plan if least - weights @ ledger[trial].levels > 3 * NEAR * weights @ spread else None


def _listed(ledger: Ledger, envelope: Envelope, spread: Floats) -> Generator[Batch, None, Ending]:
    """Put the proven envelope in the ledger. Its closed ends replace the points that were met on the way."""
    problem, pieces = ledger.problem, envelope.pieces
    at = {
        (place, end): ledger.scalarise(0, 1 / spread, piece.ends[end] * spread)
        for place, piece in enumerate(pieces)
        for end in (0, 1)
    }
    closed = [(place, end) for place, end in at if not envelope.open(place)[end]]
    listed = [(place, end) for place, end in closed if not (pieces[place].is_point if end else envelope.joined(place))]
    try:
        ends = {key: checked(problem, at[key], pieces[key[0]].plan(key[1]), 0.0, None) for key in closed}
    except RejectedPlan:
        return _UNPROVEN
    # Slices know levels only, and those to a share of the whole range. Other integers may be better by less than that,
    # or in the later indices.
    yield Batch([at[key] for key in listed])
    points = [point for key in listed if (point := ledger[at[key]].outcome.point) and point.proven]
    if len(points) < len(listed):
        return _UNPROVEN
    if not problem.crisp_objectives:
        ends = {key: _best_like(ledger, end, points) for key, end in ends.items()}
    for key in at.keys() - ends.keys():
        plan = pieces[key[0]].plan(key[1])
        objectives, noise = with_noise(problem, plan)
        ends[key] = Solved(plan, objectives, at[key], False, None, "an open end, which is dominated", noise)
    ledger.archive = Archive(problem)
    for point in points:
        ledger.archive.add(point)
    ledger.edges = [
        Edge((ends[place, 0], ends[place, 1]), envelope.open(place))
        for place, piece in enumerate(pieces)
        if not piece.is_point
    ]
    return Ending(
        True,
        "these are the isolated points and closed ends of the front in levels; its segments are Pareto optimal too; "
        f"levels within {tolerances.RESOLUTION:g} of each other, relative to their range, count as one",
    )


def _best_like(ledger: Ledger, end: Solved, points: list[Solved]) -> Solved:
    """The listed point at a segment's end, if it is sure to blend with the other end."""
    problem, linear = ledger.problem, ledger.instance.linear
    levels = problem.keys(end.objectives)[:, 0]
    point = min(points, key=lambda point: np.abs(problem.keys(point.objectives)[:, 0] - levels).sum())
    signed = linear.integer[linear.column.max() + 1 :].any()
    if not signed and integers_of(problem, point.plan) == integers_of(problem, end.plan):
        return point
    return replace(end, proven=False, note="Pareto optimal in levels; the listed point may be better in later indices")

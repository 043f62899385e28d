"""The front of a slice, which is the problem with its integers fixed: a polygon, found by dichotomy.

These linear programs are solved aside. Their optima need not be Pareto optimal, and prove nothing of the whole problem.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.fronts.dichotomy import normal_to
from lexfront.exact.fronts.envelope import NEAR, Envelope, Piece
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_rows
from lexfront.exact.fronts.searches import Batch
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.solving.plans import Plan, objectives_of
from lexfront.exact.solving.tasks import Scalarisation


def integers_of(problem: Problem, plan: Plan) -> bytes:
    """Equal for plans with the same whole variables and indicators."""
    whole = problem.variables.integer[plan.variables]
    return plan.variables[whole].astype(np.int64).tobytes() + plan.values[whole].tobytes()


def add_slices(ledger: Ledger, envelope: Envelope, plans: list[Plan], spread: Floats) -> Generator[Batch, None, None]:
    """Add the plans and their slices to the envelope. A solve that fails only leaves more for later ones to find."""
    for plan in {integers_of(ledger.problem, plan): plan for plan in plans}.values():
        yield from _add_slice(ledger, envelope, plan, spread)
    for plan in plans:  # With equal integers, the signs in their products may still differ.
        envelope.add(_corner(ledger.problem, plan, plan, spread))


def _add_slice(ledger: Ledger, envelope: Envelope, plan: Plan, spread: Floats) -> Generator[Batch, None, None]:
    def corners(problems: list[Scalarisation]) -> Generator[Batch, None, list[Piece | None]]:
        problems = [replace(problem, fixed=plan) for problem in problems]
        yield Batch(problems, aside=True)
        points = [outcome and outcome.point for outcome in (ledger.asides.pop(p, None) for p in problems)]
        return [_corner(ledger.problem, point.plan, plan, spread) if point else None for point in points]

    first, last = yield from corners(payoff_rows(2))
    chords = [(first, last)] if first and last else []
    while chords:
        wide = []
        for a, b in chords:
            if not ((b.ends[0] - a.ends[0]) * [1, -1] > NEAR).all():
                envelope.add(min(a, b, key=lambda corner: corner.ends.sum()))
            elif envelope.uncovered(replace(a, corners=np.minimum(a.corners, b.corners))):
                wide.append((a, b))
        if not wide:
            break
        found = yield from corners([normal_to(ledger, a.ends[0] * spread, b.ends[0] * spread) for a, b in wide])
        chords = []
        for (a, b), corner in zip(wide, found, strict=True):
            chord = Piece((a.plans[0], b.plans[0]), np.array([a.ends[0], b.ends[0]]))
            if corner and chord.normal @ (a.ends[0] - corner.ends[0]) > NEAR:
                chords += [(a, corner), (corner, b)]
            else:
                envelope.add(chord)


def _corner(problem: Problem, plan: Plan, fixed: Plan, spread: Floats) -> Piece:
    """The plan with the slice's indicators. Where a flow vanishes, its charge is still paid, as all along the edge."""
    own, theirs = (problem.variables.kind[part.variables] == Kind.INDICATOR for part in (plan, fixed))
    plan = Plan.sparse(
        np.concatenate([plan.variables[~own], fixed.variables[theirs]]),
        np.vstack([plan.values[~own], fixed.values[theirs]]),
    )
    levels = problem.keys(objectives_of(problem, plan))[:, 0] / spread
    return Piece((plan, plan), np.array([levels, levels]))

"""A small set of constraints that cannot hold together."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lexfront.exact.back_ends.interface import SolverFor
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.elastic import least_violation
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.units import scaled, units_of_rows
from lexfront.exact.errors import InputError
from lexfront.exact.linear.instance import Instance
from lexfront.exact.linear.parameters import linear_part
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solving.tasks import Scalarisation, Status, Task


def is_infeasible(
    problem: Problem, rows: Sequence[int], settings: Settings, solver_for: SolverFor, clock: Clock
) -> bool:
    """Whether these constraints, with the variables' own rules, are proven to admit no plan."""
    if clock.expired:
        return False
    return has_plan(problem.only(np.sort(np.array(rows, dtype=np.int64))), settings, solver_for, clock) is False


def has_plan(part: Problem, settings: Settings, solver_for: SolverFor, clock: Clock) -> bool | None:
    """Whether a problem from `Problem.only` has a plan; None if that could not be settled."""
    try:
        solver = solver_for(Instance(part, Settings(strict_gap=settings.strict_gap)))
    except InputError:  # A big constant needs one of the rows that were left out.
        return None
    status = solver.solve(Task(Scalarisation(0, (1.0,), (None,))), clock).status
    return {Status.SOLVED: True, Status.INFEASIBLE: False}.get(status)


def conflict(problem: Problem, settings: Settings, solver_for: SolverFor, clock: Clock) -> list[str]:
    """Names of constraints of an infeasible problem that conflict. Unless time runs out, none of them can be spared.

    Blocks of constraints are dropped while the rest stay infeasible, and the blocks halved down to single ones.
    """
    kept = _suspects(problem, clock)
    if not kept or not is_infeasible(problem, kept, settings, solver_for, clock):
        kept = list(range(len(problem.constraints.names)))
    block = len(kept)
    while block and not clock.expired:
        start = 0
        while start < len(kept) and not clock.expired:
            rest = kept[:start] + kept[start + block :]
            if is_infeasible(problem, rest, settings, solver_for, clock):
                kept = rest
            else:
                start += block
        block = min(block, len(kept)) // 2 or (1 if block > 1 else 0)
    return [problem.constraints.names[i] for i in kept]


def _suspects(problem: Problem, clock: Clock) -> list[int]:
    """The constraints that the elastic form of the linear relaxation blames."""
    linear, plain = linear_part(problem), ~problem.constraints.lexicographic
    if not plain.any():
        return []
    rows, size = linear.parameter_rows(plain), problem.shape.size
    # A crisp constraint is the same row for each parameter.
    repeated = (problem.crisp_terms & (np.ptp(linear.limits, axis=1) == 0))[plain, None] & (np.arange(size) > 0)
    rows, owners = rows.take(~repeated.ravel()), np.repeat(np.flatnonzero(plain), size)[~repeated.ravel()]
    program = Program.of(scaled(rows, units_of_rows(rows.matrix)), linear.lower, linear.upper)
    return list(np.unique(owners[least_violation(program, partial(Simplex().solve, clock=clock)).rows]))

"""Setting up a run: its ledger, checkpoint and workers, and each solve's share of the time."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict, dataclass

import numpy as np

from lexfront.exact.clock import Clock
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Search
from lexfront.exact.offsets import centred, restored
from lexfront.exact.problem import Kind, Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solvers import require_solvable
from lexfront.exact.tasks import Solved
from lexfront.hybrid.methods import search_by
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.checkpoint import Checkpoint
from lexfront.hybrid.running.driver import Driver, Progress
from lexfront.hybrid.running.evaluator import Evaluator
from lexfront.hybrid.running.interrupts import cancelling
from lexfront.hybrid.running.pools import open_pool
from lexfront.hybrid.running.verdicts import mishaps

_FEW_INTEGERS = 200
_SOLVES_IF_FEW, _SOLVES_IF_MANY = 8, 160
"""A time limit is shared out so that at least this many mixed-integer solves fit in it."""


@dataclass(frozen=True, eq=False)
class Run:
    """A finished search."""

    problem: Problem
    ledger: Ledger
    """Of the centred problem."""
    status: str
    notes: tuple[str, ...]
    seconds: float

    def restored(self, point: Solved) -> Solved:
        """A point of the ledger, in the user's own levels."""
        return restored(self.problem, self.ledger.problem.objectives.offset, point)


def run_search(
    problem: Problem,
    settings: Settings,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    search: Callable[[Ledger], Search] | None = None,
) -> Run:
    """Run the method that the options name, or else `search`, until it ends, the clock runs out, or Ctrl-C."""
    started = time.monotonic()
    ledger, checkpoint = Ledger(centred(problem), options.ceiling), None
    ledger.notes += require_solvable(problem, settings)
    if options.checkpoint is not None:
        identity = {"method": options.method, "seed": options.seed, **asdict(settings)}
        checkpoint = Checkpoint(options.checkpoint, problem, ledger.problem, identity)
        ledger.milestones = checkpoint.milestones = sorted({*checkpoint.milestones, ledger.budget})
        started -= checkpoint.seconds
    with cancelling(clock), closing(Evaluator(open_pool(ledger.problem, settings, options, clock), clock)) as evaluator:
        share = _share(ledger, options, evaluator.pool.size)
        driver = Driver(
            ledger, evaluator, checkpoint, clock, progress, started, share, settings.solve_time_limit or np.inf
        )
        status, note = driver.drive(search or (lambda ledger: search_by(options.method, ledger, options.seed)))
    notes = (*ledger.notes, *([note] if note else []), *mishaps(ledger))
    return Run(problem, ledger, status, notes, time.monotonic() - started)


def _share(ledger: Ledger, options: Options, workers: int) -> float | None:
    """The seconds that one solve may take. A small problem gets enough to prove its points, a large one many points."""
    problem, variables = ledger.problem, ledger.problem.variables
    if options.time_limit is None or options.method == "complete" or problem.continuous:
        return None
    integers = np.where(variables.fuzzy, problem.shape.size, 1)[variables.kind >= Kind.INTEGER].sum()
    solves = min(ledger.budget, _SOLVES_IF_FEW if integers <= _FEW_INTEGERS else _SOLVES_IF_MANY)
    return options.time_limit * min(1 / 2, workers / solves)

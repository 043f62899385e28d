"""Operating plans on many draws, on the workers that a front uses."""

import math
import multiprocessing
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, ClassVar

from lexfront.exact.arrays import Floats
from lexfront.exact.clock import Clock
from lexfront.exact.linear.instance import Instance
from lexfront.exact.numbers.drawing import Draws
from lexfront.exact.solving.tasks import Outcome, Status
from lexfront.hybrid.running.evaluator import Evaluator
from lexfront.hybrid.running.pools import InProcess, Pool, Processes, Threads
from lexfront.hybrid.running.runner import worker_count
from lexfront.results.tally import Sample, Tally
from lexfront.scenarios.operating.operation import Operation

_VARIABLES_FOR_THREADS = 10_000
"""In a smaller problem most of a draw's time goes to Python, which threads cannot share."""
_SECONDS_FOR_PROCESSES = 5.0
"""Less work than this does not earn back their start."""
_BATCH_SECONDS, _BATCH_PER_WORKER, _MOST_IN_A_BATCH = 2.0, 8, 2000
"""A batch is long enough that workers seldom wait for its end, and has a bound so that memory has one."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial(Instance):
    """The problem with its plans and draws, which reach each worker once."""

    operations: tuple[Operation, ...]
    draws: Draws


@dataclass(frozen=True, eq=False)
class _Drawn(Outcome):
    samples: tuple[Sample, ...] = ()


@dataclass(frozen=True)
class _Draw:
    """The errand of operating every plan on one draw."""

    number: int
    aside: ClassVar[bool] = True

    def carry_out(self, instance: Instance, kept: dict[bytes, Any], clock: Clock) -> Outcome:
        assert isinstance(instance, Trial)
        values, samples = instance.draws.values(self.number), []
        data = instance.operations[0].uncertain.data(values)
        for operation in instance.operations:
            samples.append(_sample(operation, data, clock.within(instance.settings.solve_time_limit)))
            if clock.expired:
                return Outcome(Status.LIMIT)
        return _Drawn(Status.SOLVED, samples=tuple(samples))


def _sample(operation: Operation, data: Floats, clock: Clock) -> Sample:
    found = operation.ship_for(data, clock)
    if found.status is not Status.SOLVED:
        return Sample(failure=found.note or "the solver failed")
    return Sample(tuple(found.objectives.tolist()), found.unmet, tuple(found.broken), found.off_plan)


def run_trial(
    trial: Trial, count: int, jobs: int | None, clock: Clock, progress: Callable[[int], None]
) -> tuple[list[Tally], int]:
    """Each plan's tally over the first draws, and how many those are: `count`, unless the clock ran out."""
    tallies, done = [Tally(len(trial.problem.objectives.names)) for _ in trial.operations], 0
    for done, samples in enumerate(_in_order(trial, count, jobs, clock), 1):
        for tally, sample in zip(tallies, samples, strict=True):
            tally.add(sample)
        progress(done)
    return tallies, done


def _in_order(trial: Trial, count: int, jobs: int | None, clock: Clock) -> Iterator[tuple[Sample, ...]]:
    """Each draw's samples, up to the first that is unfinished. Processes start only if asked for, or worth it."""
    workers, problem = min(worker_count(jobs), count), trial.problem
    if workers > 1 and problem.continuous and len(problem.variables.names) >= _VARIABLES_FOR_THREADS:
        yield from _on_pool(Threads(trial, workers), trial, range(count), clock)
    elif workers == 1 or multiprocessing.current_process().daemon:  # A worker of Dask may have no children.
        yield from _on_pool(InProcess(trial), trial, range(count), clock)
    else:
        done = 0
        if jobs is None:
            done = yield from _on_pool(InProcess(trial), trial, range(count), clock, _SECONDS_FOR_PROCESSES)
        if done < count and not clock.expired:
            yield from _on_pool(Processes(trial, workers), trial, range(done, count), clock)


def _on_pool(
    pool: Pool, trial: Trial, numbers: range, clock: Clock, patience: float = math.inf
) -> Generator[tuple[Sample, ...], None, int]:
    """Returns how many draws it made. It gives up once the rest would take more than `patience` seconds."""
    done, size, least = 0, pool.size, 1 if pool.size == 1 else _BATCH_PER_WORKER * pool.size
    with closing(Evaluator(pool, clock)) as evaluator:
        while (batch := numbers[done : done + size]) and not clock.expired:
            started, before = time.monotonic(), done
            for samples in _batch(evaluator, batch, len(trial.operations)):
                done += 1
                yield samples
            each = max(time.monotonic() - started, 1e-6) / len(batch)
            # The first batch also loads the solver, so its pace says little.
            if done < before + len(batch) or (before and min(each * (len(numbers) - done), clock.left) > patience):
                break
            size = max(min(int(_BATCH_SECONDS / each), 8 * size, _MOST_IN_A_BATCH), least)
    return done


def _batch(evaluator: Evaluator, numbers: range, plans: int) -> Iterator[tuple[Sample, ...]]:
    evaluator.submit([_Draw(number) for number in numbers])
    early, place = dict[int, Outcome](), 0
    for answers in evaluator.answers():
        early.update(answers)
        while place in early and early[place].status is not Status.LIMIT:
            outcome, place = early.pop(place), place + 1
            yield outcome.samples if isinstance(outcome, _Drawn) else (Sample(failure=str(outcome.message)),) * plans

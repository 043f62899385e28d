"""The few calls into highspy that the LP and MIP solvers share."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import highspy
import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import THREAD, Clock
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.solving.tasks import Status

T = TypeVar("T")
Model = highspy.HighsModelStatus
STOPPED = (Model.kTimeLimit, Model.kInterrupt, Model.kIterationLimit, Model.kSolutionLimit)
_PATIENCE = 0.2
"""Seconds between looks for Ctrl-C, and then for HiGHS to stop."""
_SMALLEST_ENTRY = 1e-12
"""HiGHS drops smaller entries, with a warning. It takes no lower setting."""


def on_own_thread(work: Callable[[], T], clock: Clock) -> T:
    """Do the work on a thread named `THREAD`: this one, or a new one, which Ctrl-C then cancels.

    HiGHS fixes its thread count at the first solve on each calling thread, and fails any later solve there that asks
    for another. On threads of our own, our solves and the user's cannot spoil each other.
    """
    if threading.current_thread().name.startswith(THREAD):
        return work()
    with ThreadPoolExecutor(1, THREAD) as executor:
        try:
            return executor.submit(work).result()
        except KeyboardInterrupt:
            clock.cancelled.set()
            raise


def new_highs(**options: float | str) -> Any:
    """A silent, single-threaded HiGHS. Run it only through `on_own_thread`."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, "small_matrix_value": _SMALLEST_ENTRY, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def load(highs: Any, program: Program, cost: Floats, columns: Ints | None = None) -> bool:
    """Replace HiGHS's model by the program, or by some of its columns. False if HiGHS refuses or drops a number."""
    chosen = slice(None) if columns is None else columns
    matrix = program.matrix if columns is None else program.matrix[:, columns]
    height, width = matrix.shape
    status = highs.passModel(
        width, height, matrix.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0,
        cost[chosen], program.lower[chosen], program.upper[chosen], program.row_lower, program.row_upper,
        matrix.indptr[:-1], matrix.indices, matrix.data, program.integer[chosen].astype(np.int32),
    )  # fmt: skip
    return bool(status == highspy.HighsStatus.kOk)


def interrupt_on(clock: Clock) -> Any:
    """A HiGHS callback that stops the solve when the clock runs out."""

    def callback(_kind: int, _message: str, _output: Any, control: Any, _data: Any) -> None:
        control.user_interrupt = clock.expired

    return callback


def run_until_cancelled(highs: Any, clock: Clock) -> bool:
    """Run HiGHS. False if Ctrl-C came and it has not stopped: it is then left to stop by itself, and must not be used.

    Its heuristics can go for many seconds without asking whether to stop, and the plans in hand would be lost.
    """
    ended: Future[None] = Future()

    def run() -> None:
        try:
            highs.run()
            ended.set_result(None)
        except BaseException as error:
            ended.set_exception(error)

    thread = threading.Thread(target=run, name=THREAD, daemon=False)  # Python aborts if it exits under HiGHS.
    thread.start()
    while thread.is_alive() and not clock.cancelled.is_set():
        thread.join(_PATIENCE)
    thread.join(_PATIENCE)
    return ended.done() and ended.result() is None


def mip_result(highs: Any) -> tuple[Status, Floats | None, float]:
    """The status, the incumbent if any, and the dual bound. `UNBOUNDED` here includes "or infeasible"."""
    model, info = highs.getModelStatus(), highs.getInfo()
    has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if has_plan or model == Model.kOptimal else None
    status = {
        Model.kOptimal: Status.SOLVED,
        Model.kInfeasible: Status.INFEASIBLE,
        Model.kUnbounded: Status.UNBOUNDED,
        Model.kUnboundedOrInfeasible: Status.UNBOUNDED,
    }.get(model, Status.LIMIT if model in STOPPED else Status.FAILED)
    return status, values, info.mip_dual_bound if info.valid and info.mip_node_count >= 0 else -np.inf

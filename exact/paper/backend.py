"""Running a PuLP model on any solver, with PuLP 3 or PuLP 4."""

import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import highspy
import psutil
import pulp

from lexfront.exact import tolerances
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highs import interrupt_on, mip_result, on_own_thread
from lexfront.exact.errors import InputError, unknown
from lexfront.exact.tasks import Status

_CBC = ("PULP_CBC_CMD", "COIN_CMD")
_PULP_4_STATUSES = {
    "Optimal": Status.SOLVED,
    "Infeasible": Status.INFEASIBLE,
    "Unbounded": Status.UNBOUNDED,
    "Undefined": Status.UNBOUNDED,
    "GapLimit": Status.SOLVED,
    "NotSolved": Status.FAILED,
}


def solver_name(name: str) -> str:
    """PuLP's name for the solver, which must be installed."""
    known = {solver.lower(): solver for solver in pulp.listSolvers()}
    if name != "cbc" and name not in known:
        raise InputError(unknown("solver", name, ["cbc", *known]))
    for candidate in _CBC if name == "cbc" else (known[name],):
        if candidate.lower() in known and _solver(candidate).available():
            return str(candidate)
    advice = ": pip install 'pulp[cbc]'" if name == "cbc" else ""
    raise InputError(f"the solver {name} is not installed{advice}")


def run(model: Any, name: str, gap: float, careful: bool, clock: Clock) -> tuple[Status, bool, float]:
    """Solve. Returns why the solver stopped, whether it has a plan, and its bound. `UNBOUNDED` may be infeasible."""
    limit = None if clock.left == float("inf") else max(clock.left, 0.01)
    if name == "HiGHS":
        return on_own_thread(lambda: _run_highs(model, gap, careful, limit, clock), clock)
    options: dict[str, Any] = {"timeLimit": limit, "gapRel": gap}
    if name in _CBC:
        options["options"] = [f"integerTolerance {tolerances.INTEGRALITY_TIGHT}", "increment 0"]
        options["options"] += ["preprocess off", "presolve off", "cuts off"] * careful
    try:
        solver = _solver(name, **options)
    except TypeError:  # Not every solver takes a gap.
        solver = _solver(name, timeLimit=limit)
    with tempfile.TemporaryDirectory(prefix="lexfront-") as folder, _stopping_command(folder, clock):
        solver.tmpDir = folder
        try:
            result = model.solve(solver)
        except pulp.PulpSolverError:
            return Status.LIMIT if clock.expired else Status.FAILED, False, -float("inf")
    if hasattr(result, "has_solution"):
        status, has_plan = _PULP_4_STATUSES.get(result.status.name, Status.LIMIT), result.has_solution
    else:
        # PuLP 3 calls a solve that stopped at a limit "optimal"; only the solution's own status tells.
        status = {1: Status.SOLVED, -1: Status.INFEASIBLE, -2: Status.UNBOUNDED}.get(result, Status.FAILED)
        has_plan = result == 1
        if has_plan and model.sol_status != pulp.LpSolutionOptimal:
            status = Status.LIMIT
    if clock.expired and status is not Status.SOLVED:
        status = Status.LIMIT
    return status, has_plan, -float("inf")


def _run_highs(model: Any, gap: float, careful: bool, limit: float | None, clock: Clock) -> tuple[Status, bool, float]:
    solver = pulp.HiGHS(
        msg=False,
        threads=1,
        gapRel=gap,
        gapAbs=0.0,
        timeLimit=limit,
        callbackTuple=(interrupt_on(clock), None),
        callbacksToActivate=[highspy.cb.HighsCallbackType.kCallbackMipInterrupt],
        mip_feasibility_tolerance=tolerances.INTEGRALITY_TIGHT if careful else tolerances.INTEGRALITY,
        presolve="off" if careful else "choose",
    )
    with suppress(KeyError, IndexError):  # PuLP 3 has no word for some of HiGHS's statuses.
        model.solve(solver)
    status, values, bound = mip_result(model.solverModel)
    return status, values is not None, bound


def _solver(name: str, **options: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3 warns that its bundled CBC will go.
        return pulp.getSolver(name, msg=False, **options)


@contextmanager
def _stopping_command(folder: str, clock: Clock) -> Iterator[None]:
    """While the block runs, end the solver program that works in `folder` if the clock is cancelled."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.1):
            if clock.cancelled.is_set():
                for child in psutil.Process().children():
                    with suppress(psutil.Error):
                        if any(folder in argument for argument in child.cmdline()):
                            child.kill()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()

"""Running a PuLP model on any solver, with PuLP 3 or PuLP 4."""

import math
import os
import subprocess
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import highspy
import psutil
import pulp

from lexfront.exact import tolerances
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import interrupt_on, mip_result, on_own_thread
from lexfront.exact.errors import InputError, unknown
from lexfront.exact.solving.tasks import Status

_CBC = ("PULP_CBC_CMD", "COIN_CMD")
_GLPK = "GLPK_CMD"
_GLPK_MOST_SECONDS = 2_000_000
"""GLPK takes whole seconds, and counts them in milliseconds in 32 bits."""
_NEARLY_ALL = 0.9
"""A solve that took this share of its time limit may have been stopped by it, as solvers stop a little early."""
_PULP_3_STATUSES = {1: Status.SOLVED, -1: Status.INFEASIBLE, -2: Status.UNBOUNDED}
_PULP_4_STATUSES = {
    "Optimal": Status.SOLVED,
    "Infeasible": Status.INFEASIBLE,
    "Unbounded": Status.UNBOUNDED,
    "GapLimit": Status.SOLVED,
    "Undefined": Status.FAILED,
    "NotSolved": Status.FAILED,
    "NumericalError": Status.FAILED,
}
"""Any other status names a limit."""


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
    if name == "HiGHS":
        return on_own_thread(lambda: _run_highs(model, gap, careful, clock), clock)
    limit, started = _seconds(clock), time.monotonic()
    if name == _GLPK and limit is not None:
        limit = min(math.ceil(limit), _GLPK_MOST_SECONDS)
    status, has_plan = _run_other(model, _configured(name, gap, careful, limit), clock)
    # PuLP 3 calls a plan that GLPK or SCIP found before a limit optimal, and CBC may call a stopped solve infeasible.
    if clock.expired or (limit is not None and time.monotonic() - started >= _NEARLY_ALL * limit):
        status = Status.LIMIT
    elif status is Status.FAILED and not has_plan:
        # GLPK says "undefined" also of a relaxation that is infeasible or unbounded.
        relaxed, _, _ = on_own_thread(lambda: _run_highs(model, 0.0, careful, clock, mip=False), clock)
        status = Status.FAILED if relaxed is Status.SOLVED else relaxed
    return status, has_plan, -math.inf


def _seconds(clock: Clock) -> float | None:
    """The time limit to give a solver. Some read 0 as none."""
    return None if clock.left == math.inf else max(clock.left, 0.01)


def _configured(name: str, gap: float, careful: bool, limit: float | None) -> Any:
    options: dict[str, Any] = {"timeLimit": limit, "gapRel": gap}
    if name in _CBC:
        options["options"] = [f"integerTolerance {tolerances.INTEGRALITY_TIGHT}", "increment 0"]
        options["options"] += ["preprocess off", "presolve off", "cuts off"] * careful
    try:
        return _solver(name, **options)
    except TypeError:  # Not every solver takes a gap.
        return _solver(name, timeLimit=limit)


def _run_other(model: Any, solver: Any, clock: Clock) -> tuple[Status, bool]:
    """Why the solver stopped, in PuLP's opinion, and whether it has a plan."""
    with _scratch_folder() as folder, _stopping_command(folder, clock):
        solver.tmpDir = folder
        try:
            result = model.solve(solver)
        except (pulp.PulpSolverError, subprocess.CalledProcessError, AssertionError):  # Each is some interface's way.
            return Status.FAILED, False
    if hasattr(result, "has_solution"):
        return _PULP_4_STATUSES.get(result.status.name, Status.LIMIT), result.has_solution
    if result == pulp.LpStatusOptimal and model.sol_status != pulp.LpSolutionOptimal:
        return Status.LIMIT, True
    return _PULP_3_STATUSES.get(result, Status.FAILED), result == pulp.LpStatusOptimal


def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """A private folder, if possible with no space in its path: PuLP splits CBC's command line at every one."""
    for parent in (tempfile.gettempdir(), "/tmp", "/var/tmp", os.environ.get("PROGRAMDATA", "")):
        if parent.split() == [parent]:
            with suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="lexfront-", dir=parent)
    return tempfile.TemporaryDirectory(prefix="lexfront-")


def _run_highs(model: Any, gap: float, careful: bool, clock: Clock, mip: bool = True) -> tuple[Status, bool, float]:
    solver = pulp.HiGHS(
        mip=mip,
        msg=False,
        threads=1,
        gapRel=gap,
        gapAbs=0.0,
        timeLimit=_seconds(clock),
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

"""What the benchmarks share: timing whole processes, and HiGHS models that owe nothing to lexfront's solver."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import psutil
from scipy import sparse

import lexfront


@dataclass(frozen=True)
class Timed:
    """One run of `lexfront front`."""

    seconds: float
    gigabytes: float
    """The peak of the memory of all its processes together."""
    result: dict[str, Any]

    @property
    def levels(self) -> Any:
        return np.array([list(point["levels"].values()) for point in self.result["points"]])

    @property
    def per_point(self) -> float:
        return self.seconds / len(self.result["points"])


def time_front(problem: lexfront.Problem, *options: object) -> Timed:
    """Run the command with two workers, from reading the model file to writing the result."""
    with tempfile.TemporaryDirectory() as folder:
        lexfront.save(problem, model := Path(folder, "model.json"))
        return time_command(["front", model, "--jobs", 2, *options])


def time_command(arguments: list[object], python: str = sys.executable) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "front.json")
        command = [python, "-m", "lexfront", *arguments, "--out", out]
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while True:
            try:
                process.wait(0.2)
                break
            except psutil.TimeoutExpired:
                peak = max(peak, sum(map(_memory, [process, *process.children(recursive=True)])))
        return Timed(time.perf_counter() - started, peak / 1e9, json.loads(out.read_text("utf-8")))


def _memory(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def network_rows(problem: lexfront.Problem, routes: int) -> tuple[Any, Any]:
    """A generated network's supply and demand rows over the flows' parameters, as matrix ≤ limits."""
    constraints, size = problem.constraints, problem.shape.size
    places = constraints.left.row, constraints.left.variable
    sums = sparse.coo_array((constraints.relation[constraints.left.row], places), (len(constraints.names), routes))
    return sparse.kron(sums, sparse.eye_array(size)), (
        constraints.right.constant * constraints.relation[:, None]
    ).ravel()


def level_rows(problem: lexfront.Problem) -> Any:
    """Each objective's level over the parameters of all the variables of a generated network."""
    return (problem.objectives.forms.coefficient * problem.ranking.matrix[0]).reshape(len(problem.objectives.names), -1)


def highs_with(matrix: Any, limits: Any) -> Any:
    """HiGHS at its default settings, holding matrix·x ≤ limits and x ≥ 0."""
    highs, matrix = highspy.Highs(), sparse.csr_array(matrix, dtype=float)
    highs.setOptionValue("output_flag", False)
    highs.addVars(matrix.shape[1], np.zeros(matrix.shape[1]), np.full(matrix.shape[1], np.inf))
    highs.addRows(
        len(limits), np.full(len(limits), -np.inf), limits, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    return highs


def minimise(highs: Any, cost: Any) -> Any:
    highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
    highs.run()
    return np.array(highs.getSolution().col_value)

"""What the benchmarks share: timing whole processes."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import psutil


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

"""What is shown while a command works: a progress bar, with the best plan or the points so far and their gap."""

import io
import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column

from lexfront.cli.wrapping import say
from lexfront.exact.errors import counted
from lexfront.exact.solving.checking import relative_gap
from lexfront.results.wording import level_text
from lexfront.scenarios.files.progress import watched_by
from lexfront.scenarios.tables.account import LOG

_FIRST_PAUSE, _LONGEST_PAUSE = 5.0, 60.0
"""Seconds between the lines that stand in for a bar. Each pause is twice the last."""
_PATIENCE = 0.3
"""Seconds before a file gets a progress bar. Most are done by then, and a bar would only flicker."""


class LiveStatus:
    """A progress bar, which words what it is told."""

    def __init__(self, bar: Progress, text: str, total: int | None, hint: str) -> None:
        self._bar, self._hint = bar, hint
        self._front = self._median = self._solve = ""
        self.text = text + hint
        self._task = bar.add_task(self.text, total=total)

    def show(self, text: str, done: float | None = None) -> None:
        self.text = text + self._hint
        self._bar.update(self._task, description=self.text, completed=done)

    def plan(self, name: str, sign: float, value: float, bound: float) -> None:
        """The best plan of a single solve. `value` and `bound` are signed by `sign`, so that less is better."""
        if math.isfinite(value):
            self.show(f"best {name} {level_text(sign * value, sign)}, {_gap(value, bound)}")

    def running(self, value: float, bound: float) -> None:
        """The best plan of one of a front's solves."""
        if math.isfinite(value):
            self._solve = f"latest plan: {_gap(value, bound)}"
            self._show_front()

    def solves(self, solves: int, points: int) -> None:
        self._front = f"{counted(solves, 'solve')}, {counted(points, 'point')}"
        self._show_front(solves)

    def median_gap(self, gap: float) -> None:
        self._median = f", median gap {gap:.1%}"

    def _show_front(self, solves: int | None = None) -> None:
        self.show("; ".join(filter(None, [self._front + self._median, self._solve])), solves)


def _gap(value: float, bound: float) -> str:
    gap = relative_gap(value, bound)
    return "no bound yet" if gap is None else f"gap {gap:.2%}"


@contextmanager
def live_status(text: str, total: int | None = None, long: bool = False) -> Iterator[LiveStatus]:
    """A bar on a terminal. A `long` run also says how to stop it, and with no terminal writes a line now and then."""
    errors, ended = Console(stderr=True), threading.Event()
    words = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=False))
    columns = (BarColumn(min(40, errors.width // 4)), words, TimeElapsedColumn())
    bar = Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal, refresh_per_second=5)

    def write_lines() -> None:
        pause, elapsed = _FIRST_PAUSE, 0.0
        while not ended.wait(pause):
            pause, elapsed = min(2 * pause, _LONGEST_PAUSE), elapsed + pause
            say(f"After {elapsed:.0f} s: {status.text}.")

    with bar:
        status = LiveStatus(bar, text, total, "; Ctrl-C stops and keeps the best" * long)
        if long and bar.disable:
            threading.Thread(target=write_lines, daemon=True).start()
        try:
            yield status
        finally:
            ended.set()


@contextmanager
def file_progress() -> Iterator[None]:
    """Show how far the block's reading and writing have come, once they have taken a while."""
    start = time.monotonic()
    status: LiveStatus | None = None

    def show(step: str, share: float) -> None:
        nonlocal status
        if status is None and time.monotonic() - start >= _PATIENCE:
            status = stack.enter_context(live_status(step, 1))
        if status is not None:
            status.show(step, share)

    with ExitStack() as stack, watched_by(show):
        yield


@contextmanager
def reading_account() -> Iterator[None]:
    """Say how the block read its tables, once its progress bar is gone."""
    lines, level = io.StringIO(), LOG.level
    handler = logging.StreamHandler(lines)
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)
    say(*lines.getvalue().splitlines())

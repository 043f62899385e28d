"""How a run stands while it goes on: its best plan or its points, and their gap."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lexfront.cli import display
from lexfront.exact.errors import counted
from lexfront.exact.solving.checking import relative_gap
from lexfront.results.wording import level_text

_FIRST_PAUSE, _LONGEST_PAUSE = 5.0, 60.0
"""Seconds between the lines that stand in for a bar. Each pause is twice the last."""


class Standing:
    """Words what it is told, for a progress bar."""

    def __init__(self, bar: display.Bar, hint: str) -> None:
        self._bar, self._hint = bar, hint
        self._front = self._median = self._solve = ""
        self._solves: int | None = None

    @property
    def text(self) -> str:
        parts = [self._front + self._median, self._solve]
        return "; ".join(filter(None, [*(parts if any(parts) else ["solving"]), self._hint]))

    def plan(self, name: str, sign: float, value: float, bound: float) -> None:
        """The best plan of a single solve. `value` and `bound` are signed by `sign`, so that less is better."""
        if math.isfinite(value):
            self._solve = f"best {name} {level_text(sign * value, sign)}, {_gap(value, bound)}"
            self._show()

    def running(self, value: float, bound: float) -> None:
        """The best plan of one of a front's solves."""
        if math.isfinite(value):
            self._solve = f"latest plan: {_gap(value, bound)}"
            self._show()

    def solves(self, solves: int, points: int) -> None:
        self._solves, self._front = solves, f"{counted(solves, 'solve')}, {counted(points, 'point')}"
        self._show()

    def median_gap(self, gap: float) -> None:
        self._median = f", median gap {gap:.1%}"

    def _show(self) -> None:
        self._bar.show(self.text, self._solves)


def _gap(value: float, bound: float) -> str:
    gap = relative_gap(value, bound)
    return "no bound yet" if gap is None else f"gap {gap:.2%}"


@contextmanager
def standing(total: int | None, long: bool) -> Iterator[Standing]:
    """A bar on a terminal. A `long` run also says how to stop it, and with no terminal writes a line now and then."""
    ended = threading.Event()

    def write_lines() -> None:
        pause, elapsed = _FIRST_PAUSE, 0.0
        while not ended.wait(pause):
            pause, elapsed = min(2 * pause, _LONGEST_PAUSE), elapsed + pause
            display.say(f"After {elapsed:.0f} s: {shown.text}.")

    with display.progress_bar(total) as bar:
        shown = Standing(bar, "Ctrl-C stops and keeps the best" if long else "")
        bar.show(shown.text)
        if long and not bar.drawn:
            threading.Thread(target=write_lines, daemon=True).start()
        try:
            yield shown
        finally:
            ended.set()

"""What was said while a problem was read, kept so that its results can repeat it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from lexfront.exact.errors import InputWarning


@dataclass(frozen=True)
class Transcript:
    """The lines that say how the input was understood, and the warnings about it."""

    lines: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    switches: tuple[str, ...] = ()
    """The flags that replaced data, and that the problem itself therefore cannot show: --likely or --cautious."""

    def __bool__(self) -> bool:
        return bool(self.lines or self.warnings)


_HEARD: ContextVar[tuple[list[str], list[str]] | None] = ContextVar("heard", default=None)


@contextmanager
def listening() -> Iterator[tuple[list[str], list[str]]]:
    """Gather the block's lines and its warnings, whatever the filters of `warnings` and `logging` let through."""
    heard: tuple[list[str], list[str]] = [], []
    token = _HEARD.set(heard)
    try:
        yield heard
    finally:
        _HEARD.reset(token)


def record(line: str) -> None:
    if (heard := _HEARD.get()) is not None:
        heard[0].append(line)


def warn(message: str, category: type[InputWarning] = InputWarning) -> None:
    """Give an `InputWarning`, and keep it with the problem that is being read."""
    if (heard := _HEARD.get()) is not None:
        heard[1].append(message)
    warnings.warn(message, category, stacklevel=2)

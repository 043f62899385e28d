"""The entry point. It turns every error into a line of text and an exit status."""

import gc
import io
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Sequence
from typing import NoReturn

from lexfront.cli.wrapping import say
from lexfront.exact.clock import THREAD
from lexfront.exact.errors import Caveat, InputError, InputWarning, reason

_CLOSED_PIPE = 141
"""What a shell reports of any program whose reader has gone, as after `| head`."""


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status. It is 1 only for a verdict, never for a mishap."""
    caveats: list[str] = []

    def show(message: Warning | str, *_: object, **__: object) -> None:
        (caveats.append if isinstance(message, Caveat) else say)(f"Warning: {message}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show
            status = _dispatch(arguments)
        sys.stdout.flush()
        say(*dict.fromkeys(caveats))
        return status
    except InputError as error:
        return _fail(2, *str(error).splitlines())
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return _fail(3, "there is not enough memory; try fewer --jobs")
    except BaseException as error:
        # Typer and Rich answer a closed pipe by exiting with 1.
        if isinstance(error.__context__ if isinstance(error, SystemExit) else error, BrokenPipeError):
            return _CLOSED_PIPE
        if isinstance(error, SystemExit) and not error.code:
            return 0
        # Typer's usage errors have no public base class that holds across its versions.
        if hasattr(error, "format_message"):
            return _fail(2, f"{error.format_message()} (--help lists the options)")
        if os.environ.get("LEXFRONT_TRACEBACK"):
            say(traceback.format_exc())
        return _fail(3, _described(error))


def _described(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'input or output failed'}: {reason(error)}"
    words = " ".join(str(error).split())[:300]
    return f"lexfront failed unexpectedly ({type(error).__name__}: {words}); LEXFRONT_TRACEBACK=1 shows where"


def _dispatch(arguments: Sequence[str]) -> int:
    import typer  # Here, so that Ctrl-C while it loads is caught too.

    from lexfront.cli.commands import app

    try:
        return int(app(list(arguments) or ["--help"], "lexfront", standalone_mode=False) or 0)
    except typer.Abort:
        raise KeyboardInterrupt from None


def _fail(status: int, *lines: str) -> int:
    say(*(f"Error: {line}" for line in lines))
    return status


def _flush_or_discard() -> None:
    """Output that cannot be written would be reported once more as Python exits, with a status of its own."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The work is in HiGHS. BLAS threads would only spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # A large model is millions of small objects, none of them in a cycle.
    status = run(sys.argv[1:])
    _flush_or_discard()
    if any(thread.name.startswith(THREAD) for thread in threading.enumerate()):
        # A solve has not yet noticed that it was cancelled, and would crash a normal exit.
        os._exit(status)
    gc.freeze()  # The interpreter would otherwise walk all those objects again as it exits.
    sys.exit(status)

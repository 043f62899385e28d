"""The entry point. It turns every error into a line of text and an exit status."""

import gc
import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import NoReturn

from lexfront.exact.clock import THREAD
from lexfront.exact.errors import InputError, InputWarning


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            return _dispatch(arguments)
    except InputError as error:
        return _fail(2, *str(error).splitlines())
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return _fail(3, "there is not enough memory; try fewer --jobs")
    except Exception as error:
        # Typer's usage errors have no public base class that holds across its versions.
        if hasattr(error, "format_message"):
            return _fail(2, f"{error.format_message()} (--help lists the options)")
        raise


def _dispatch(arguments: Sequence[str]) -> int:
    import typer  # Here, so that Ctrl-C while it loads is caught too.

    from lexfront.cli.commands import app

    try:
        return int(app(list(arguments) or ["--help"], "lexfront", standalone_mode=False) or 0)
    except typer.Abort:
        raise KeyboardInterrupt from None


def _fail(status: int, *lines: str) -> int:
    for line in lines:
        print(f"Error: {line}", file=sys.stderr)
    return status


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The work is in HiGHS. BLAS threads would only spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # A large model is millions of small objects, none of them in a cycle.
    status = run(sys.argv[1:])
    if any(thread.name.startswith(THREAD) for thread in threading.enumerate()):
        # A solve has not yet noticed that it was cancelled, and would crash a normal exit.
        sys.stdout.flush()
        os._exit(status)
    gc.freeze()  # The interpreter would otherwise walk all those objects again as it exits.
    sys.exit(status)
